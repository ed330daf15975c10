import type { PathStep } from '../../engine/design/figures.ts';
import type { Box } from '../../engine/design/kd-tree.ts';
import { type Model, NONE } from '../../engine/design/model.ts';
import type { Placement } from '../../engine/design/placement.ts';
import type { Wire } from '../../engine/design/wire.ts';
import type { RoutingReport } from '../../engine/physical/routing/route.ts';
import { placementOf } from '../../engine/physical/routing/terminals.ts';
import { range } from '../../engine/support/arrays.ts';
import { sum } from '../../engine/support/statistics.ts';
import { type Drawing, type DrawnBox, type Grid, MAX_DRAWING_BYTES, MAX_GRID_SIDE } from '../records/drawing.ts';

const UNITS_IN_ROW = 100;
const MAX_STEPS = 200;
const MAX_NAME_LENGTH = 48;
/** No more than this many cells could fit, so they are not even tried. */
const MAX_CELLS = MAX_DRAWING_BYTES / 20;

/** The most detailed picture of a routed netlist that fits `MAX_DRAWING_BYTES`. */
export function drawLayout(netlist: Model, routing: RoutingReport, criticalPath: readonly PathStep[]): Drawing {
  const pen = new Pen(netlist);
  const { die, core } = pen.placement.floor;
  const cells = netlist.cells().filter((cell) => netlist.libraryCell(cell) && pen.placement.isPlaced(cell));
  const [, , width, height] = pen.box(die);
  const bare: Drawing = {
    format: 'gatewatch-drawing',
    version: 1,
    unitUm: pen.unitUm,
    width,
    height,
    core: pen.box(core),
    cellCount: cells.length,
    utilisation: Number(
      (sum(cells.map((cell) => boxAreaUm2(pen.placement.boxOf(cell)))) / boxAreaUm2(core) || 0).toFixed(4),
    ),
    overflowUm: routing.overflowUm,
    congestion: congestionOf(routing),
    types: [],
    skippedSteps: Math.max(0, criticalPath.length - MAX_STEPS),
    path: pen.path(criticalPath.slice(-MAX_STEPS)),
  };
  const fits = (drawing: Drawing): boolean => Buffer.byteLength(JSON.stringify(drawing)) <= MAX_DRAWING_BYTES;
  const ports = pen.ports();
  if (cells.length <= MAX_CELLS) {
    const detailed = { ...bare, ports, ...pen.cells(cells) };
    if (fits(detailed)) return [{ ...detailed, wires: pen.wires() }].find(fits) ?? detailed;
  }
  const coarse = { ...bare, density: densityOf(pen.placement, cells) };
  const straight = coarse.path.map((step) => ({ ...step, runs: [...step.runs.slice(0, 2), ...step.runs.slice(-2)] }));
  return [{ ...coarse, ports }, coarse].find(fits) ?? { ...coarse, path: straight };
}

function boxAreaUm2({ left, bottom, right, top }: Box): number {
  return (right - left) * (top - bottom);
}

function shortened(name: string): string {
  const plain = name.replace(/[\p{Cc}\p{Cs}]/gu, '?');
  return plain.length > MAX_NAME_LENGTH ? `…${[...plain.slice(1 - MAX_NAME_LENGTH)].slice(1).join('')}` : plain;
}

/** Turns the parts of a layout into the drawing's whole units. */
class Pen {
  readonly placement: Placement;
  readonly unitUm: number;
  private readonly netlist: Model;

  constructor(netlist: Model) {
    this.netlist = netlist;
    this.placement = placementOf(netlist);
    const { core, rowCount } = this.placement.floor;
    this.unitUm = Number(((core.top - core.bottom) / Math.max(1, rowCount) / UNITS_IN_ROW).toPrecision(9)) || 1;
  }

  point(xUm: number, yUm: number): [number, number] {
    const { left, bottom } = this.placement.floor.die;
    return [Math.round((xUm - left) / this.unitUm), Math.round((yUm - bottom) / this.unitUm)];
  }

  box({ left, bottom, right, top }: Box): DrawnBox {
    const [[x, y], [farX, farY]] = [this.point(left, bottom), this.point(right, top)];
    return [x, y, Math.max(1, farX - x), Math.max(1, farY - y)];
  }

  ports(): Drawing['ports'] {
    const { entity } = this.netlist;
    const { inputs, outputs } = this.placement.floor;
    return [
      ...inputs.map(({ x, y }, bit) => [shortened(entity.inputNames[bit]), 'input', ...this.point(x, y)]),
      ...outputs.map(({ x, y }, bit) => [shortened(entity.outputNames[bit]), 'output', ...this.point(x, y)]),
    ] as Drawing['ports'];
  }

  cells(cells: readonly number[]): Pick<Drawing, 'types' | 'cells'> {
    const masters = cells.flatMap((cell) => this.netlist.libraryCell(cell) ?? []);
    const types = [...new Set(masters)];
    return {
      types: types.map(({ name, storage }) => [shortened(name), storage ? 'register' : 'logic']),
      cells: cells.map((cell, k) => [this.nameOf(cell), types.indexOf(masters[k]), this.boxOf(cell)]),
    };
  }

  wires(): Drawing['wires'] {
    const { netlist } = this;
    return range(netlist.netCount).flatMap((net) => {
      const wire = netlist.wire(net);
      return wire ? [[shortened(netlist.describeNet(net)), this.runs(wire, range(wire.parents.length))]] : [];
    });
  }

  /** Each step has the wire to the next step's cell; the last has all of its net's. */
  path(steps: readonly PathStep[]): Drawing['path'] {
    const { netlist } = this;
    const netsByName = new Map(range(netlist.netCount).map((net) => [netlist.describeNet(net), net]));
    const nets = steps.map(({ net }) => netsByName.get(net) as number);
    return steps.flatMap(({ net: name, cell: type, arrivalNs }, step) => {
      const wire = netlist.wire(nets[step]);
      if (!wire) return [];
      const driver = netlist.driverCell(nets[step]);
      const next = step + 1 < nets.length ? netlist.driverCell(nets[step + 1]) : NONE;
      const tap = next === NONE ? undefined : wire.taps.find(({ cell }) => cell === next);
      return {
        net: shortened(name),
        cell:
          type === undefined
            ? undefined
            : { name: this.nameOf(driver), type: shortened(type), box: this.boxOf(driver) },
        arrivalNs: Number(arrivalNs.toPrecision(6)),
        at: this.nodePoint(wire, 0),
        runs: this.runs(wire, tap ? nodesUpTo(wire, tap.node) : range(wire.parents.length)),
      };
    });
  }

  private nameOf(cell: number): string {
    return shortened(this.netlist.cellName(cell) ?? '');
  }

  private boxOf(cell: number): DrawnBox {
    return this.box(this.placement.boxOf(cell));
  }

  private nodePoint({ pointsUm }: Wire, node: number): [number, number] {
    return this.point(pointsUm?.[2 * node] ?? 0, pointsUm?.[2 * node + 1] ?? 0);
  }

  /** To each of these nodes from its parent. */
  private runs(wire: Wire, nodes: readonly number[]): number[] {
    return nodes.flatMap((node) => {
      if (node === 0) return [];
      const [from, to] = [this.nodePoint(wire, wire.parents[node]), this.nodePoint(wire, node)];
      return from[0] === to[0] && from[1] === to[1] ? [] : [...from, ...to];
    });
  }
}

function nodesUpTo({ parents }: Wire, last: number): number[] {
  const nodes: number[] = [];
  for (let node = last; node > 0; node = parents[node]) nodes.push(node);
  return nodes.reverse();
}

/** A square that stands for several buckets shows the fullest. Any overflow shows as more than 100%. */
function congestionOf({ congestion }: RoutingReport): Grid {
  const [columns, rows] = [congestion.columns, congestion.rows].map((count) => Math.min(count, MAX_GRID_SIDE));
  const percents = new Array<number>(columns * rows).fill(0);
  for (const [bucket, fullness] of congestion.fullness.entries()) {
    const column = Math.floor(((bucket % congestion.columns) * columns) / congestion.columns);
    const row = Math.floor((Math.floor(bucket / congestion.columns) * rows) / congestion.rows);
    percents[row * columns + column] = Math.max(
      percents[row * columns + column],
      Math.min(999, Math.ceil(100 * fullness)),
    );
  }
  return { columns, rows, percents };
}

/** The share of each square that cells cover. */
function densityOf(placement: Placement, cells: readonly number[]): Grid {
  const { die, rowCount } = placement.floor;
  const side = Math.max(1, Math.min(MAX_GRID_SIDE, rowCount >> 1));
  const shares = new Float64Array(side * side);
  const across = (xUm: number): number => (side * (xUm - die.left)) / (die.right - die.left);
  const up = (yUm: number): number => (side * (yUm - die.bottom)) / (die.top - die.bottom);
  const overlap = (square: number, low: number, high: number): number =>
    Math.min(square + 1, high) - Math.max(square, low);
  for (const cell of cells) {
    const box = placement.boxOf(cell);
    const [left, right, bottom, top] = [across(box.left), across(box.right), up(box.bottom), up(box.top)];
    for (let row = Math.floor(bottom); row < Math.min(side, top); row++) {
      for (let column = Math.floor(left); column < Math.min(side, right); column++) {
        shares[row * side + column] += overlap(column, left, right) * overlap(row, bottom, top);
      }
    }
  }
  return { columns: side, rows: side, percents: Array.from(shares, (share) => Math.round(100 * share)) };
}
