import { boxAround, middleOf } from '../../../engine/design/boxes.ts';
import type { LibraryCell } from '../../../engine/design/library-cell.ts';
import { Entity, type Model, NONE } from '../../../engine/design/model.ts';
import type { Point } from '../../../engine/design/placement.ts';
import { bound } from '../../../engine/design/primitives.ts';
import type { Technology } from '../../../engine/design/technology.ts';
import { Bisection } from '../../../engine/physical/placement/bisection.ts';
import { treeToHalfPerimeter } from '../../../engine/physical/placement/graph.ts';
import { technologyOf } from '../../../engine/physical/technology.ts';
import { range } from '../../../engine/support/arrays.ts';
import { Random } from '../../../engine/support/random.ts';
import { sum } from '../../../engine/support/statistics.ts';

/** The textbook problem: cells of 1 × 1 with their pins in the middle, no ports, and a weight for each net. */
export interface Squares {
  readonly cellCount: number;
  /** The cells of each net. */
  readonly nets: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** Each cell is wired to the one on its right and the one above, and no net can be shorter than 1. */
export function grid(side: number): Squares {
  const numbers = range(side * side);
  new Random(side).shuffle(numbers);
  const nets = numbers.flatMap((cell, at) => [
    ...((at + 1) % side > 0 ? [[cell, numbers[at + 1]]] : []),
    ...(at + side < numbers.length ? [[cell, numbers[at + side]]] : []),
  ]);
  return { cellCount: numbers.length, nets, weights: nets.map(() => 1) };
}

/** A netlist's wiring, with weights that are spread evenly over `decades`. */
export function squaresOf(netlist: Model, decades: number): Squares {
  const numbers = new Map(netlist.cells().map((cell, number) => [cell, number]));
  const nets = range(netlist.netCount)
    .map((net) => [netlist.driverCell(net), ...netlist.sinks(net).map((pin) => netlist.pinCell(pin))])
    .map((cells) => [...new Set(cells)].flatMap((cell) => numbers.get(cell) ?? []))
    .filter((cells) => cells.length > 1);
  const random = new Random(1);
  return { cellCount: numbers.size, nets, weights: nets.map(() => 10 ** (decades * random.fraction())) };
}

/** What 1 of a net's half perimeter costs. */
export function costOfNet({ nets, weights }: Squares, net: number): number {
  return weights[net] * treeToHalfPerimeter(nets[net].length);
}

export function costOf(squares: Squares, points: readonly Point[]): number {
  return sum(
    squares.nets.map((cells, net) => {
      const { left, bottom, right, top } = boxAround(cells.map((cell) => points[cell]));
      return costOfNet(squares, net) * (right - left + top - bottom);
    }),
  );
}

/** Where our placer puts the cells, in a core with no room to spare, and how large that is. */
export function placeSquares(squares: Squares): { points: Point[]; columns: number; rows: number } {
  const { model, technology } = modelOf(squares);
  const level = {
    areasUm2: new Float64Array(squares.cellCount).fill(1),
    netWeights: Float64Array.from(squares.weights),
  };
  const placement = new Bisection(model, technology, { seed: 1, utilisation: 1, ...level }).finish(level);
  const { core, rowCount } = placement.floor;
  const points = range(squares.cellCount).map((cell) => middleOf(placement.boxOf(cell)));
  return { points, columns: Math.round(core.right - core.left), rows: rowCount };
}

function modelOf({ cellCount, nets }: Squares): { model: Model; technology: Technology } {
  const [inputs, outputs] = [0, 1].map(() => range(cellCount).map((): number[] => []));
  for (const [net, [driver, ...sinks]] of nets.entries()) {
    outputs[driver].push(net);
    for (const sink of sinks) inputs[sink].push(net);
  }
  const [inputCount, outputCount] = [inputs, outputs].map((lists) => Math.max(...lists.map((list) => list.length)));
  const limits = { maxSlewNs: Infinity, maxLoadFf: Infinity };
  const square: LibraryCell = {
    name: 'square',
    area: 1,
    leakageUw: 0,
    dontUse: false,
    inputs: range(inputCount).map((k) => ({ name: `a${k}`, capacitanceFf: 1, edgeCapacitanceFf: [1, 1], ...limits })),
    outputs: range(outputCount).map((k) => ({ name: `y${k}`, arcs: [], energyFj: [], ...limits })),
  };
  const model = new Entity('squares', []).addModel('netlist');
  for (const _ of nets) model.addNet();
  for (const cell of range(cellCount)) {
    model.addCell(bound(square), [...range(inputCount).map((k) => inputs[cell][k] ?? NONE), ...outputs[cell]]);
  }
  const pins = new Map([...square.inputs, ...square.outputs].map(({ name }) => [name, { x: 0.5, y: 0.5 }]));
  const technology = {
    ...technologyOf({ library: { name: 'squares', voltageV: 1, cells: new Map([[square.name, square]]) } }),
    site: { name: 'square', widthUm: 1, heightUm: 1 },
    macros: new Map([[square.name, { widthUm: 1, heightUm: 1, pins }]]),
  };
  return { model, technology };
}
