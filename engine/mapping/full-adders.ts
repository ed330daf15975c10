/**
 * Full-adder cells. The mapper covers one output at a time, so pairs of a three-input XOR and a majority are taken out of
 * the graph before it, as Yosys's `extract_fa` does; but only where the cell's delay fits, and in the phase that needs the
 * fewest inverters.
 */
import type { Conditions } from '../design/conditions.ts';
import type { LibraryCell } from '../design/library-cell.ts';
import { Catalog } from '../library/catalog.ts';
import { lookUp } from '../library/table.ts';
import { truthOf, VARIABLE_LOW } from '../library/truth.ts';
import { type Aig, nodeOf } from '../logic/aig.ts';
import { type LogicNetwork, withMacros } from '../logic/network.ts';
import { leastBy, range } from '../support/arrays.ts';
import { addTo } from '../support/multimap.ts';
import { sum } from '../support/statistics.ts';
import { typicalPointOf, wireFfOf } from './gate-costs.ts';

const [A, B, C] = VARIABLE_LOW;
const PARITY = A ^ B ^ C;
const majority = (a: number, b: number, c: number): number => (a & b) | (c & (a | b));
/** As gates, a full adder is two XORs and about this many of the smallest gates. */
const CARRY_GATES = 1.6;
const MAX_FANOUTS = 40;
const MAX_WINDOW = 32;

export interface AdderCell {
  readonly cell: LibraryCell;
  /** For each output: whether it is the sum, and whether it is inverted. */
  readonly outputs: readonly { readonly isSum: boolean; readonly phase: number }[];
  readonly delayNs: number;
}

/** The library's smallest full adder, if it is smaller than the gates that it would replace. */
export function adderCellOf(conditions: Conditions): AdderCell | undefined {
  const { library } = conditions;
  const catalog = Catalog.of(library);
  const found = [...library.cells.values()].flatMap((cell): AdderCell[] => {
    if (cell.inputs.length !== 3 || cell.outputs.length !== 2 || cell.storage || !catalog.sizesOf(cell).includes(cell))
      return [];
    const kinds = cell.outputs.map(({ logic }) =>
      [PARITY, ~PARITY, majority(A, B, C), ~majority(A, B, C)].indexOf(logic ? truthOf(logic).low : 0),
    );
    if (kinds.includes(-1) || kinds[0] >> 1 === kinds[1] >> 1) return [];
    const loadFf = Math.max(...cell.inputs.map((pin) => pin.capacitanceFf)) + wireFfOf(conditions, 1);
    const delays = cell.outputs.flatMap(({ arcs }) =>
      arcs.map((arc) => lookUp(arc.delayNs, typicalPointOf(catalog).slewNs, loadFf)),
    );
    const outputs = kinds.map((kind) => ({ isSum: kind < 2, phase: kind & 1 }));
    return [{ cell, outputs, delayNs: (Math.max(...delays) + sum(delays) / delays.length) / 2 }];
  });
  const areasOf = (isWanted: (truth: number) => boolean): number[] =>
    catalog.families
      .filter(({ inputCount, truth }) => inputCount === 2 && isWanted(truth.low))
      .map(({ cells }) => cells[0].area);
  const gateArea = Math.min(...areasOf(() => true));
  const xorArea = Math.min(3 * gateArea, ...areasOf((truth) => truth === (A ^ B) || truth === ~(A ^ B)));
  const best = leastBy(found, ({ cell }) => cell.area);
  return best && best.cell.area < 2 * xorArea + CARRY_GATES * gateArea ? best : undefined;
}

/** The sum and the carry are literals; the carry is the majority of `inputs`, and the sum their parity. */
interface Adder {
  readonly inputs: readonly number[];
  readonly sum: number;
  readonly carry: number;
}

export interface WithAdders {
  readonly network: LogicNetwork;
  /** The literal of the old graph for each new input, which stand after the old ports. */
  readonly added: readonly number[];
  /** In levels, through the cells: by input when it is ready, and by output how much is still to come. */
  readonly startLevels: readonly number[];
  readonly downstreamLevels: readonly number[];
}

/** The cells become macros. Each takes `cellLevels`, and no path through one takes more than `maxDepth`. */
export function withFullAdders(
  network: LogicNetwork,
  adderCell: AdderCell,
  cellLevels: number,
  maxDepth: number,
): WithAdders | undefined {
  const { aig, entity } = network;
  const adders = findAdders(aig);
  const plainDownstream = downstreamOf(aig, new Map(), cellLevels);
  const levels = new Float64Array(aig.nodeCount);
  const chosen = new Map<number, Adder>();
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    const adder = adders.get(node);
    const readyAt = adder ? cellLevels + Math.max(...adder.inputs.map((input) => levels[nodeOf(input)])) : 0;
    const outputs = adder ? [nodeOf(adder.sum), nodeOf(adder.carry)] : [];
    if (
      adder &&
      node === Math.min(...outputs) &&
      outputs.every((output) => readyAt + plainDownstream[output] <= maxDepth)
    ) {
      for (const output of outputs) chosen.set(output, adder);
    }
    levels[node] = chosen.has(node)
      ? readyAt
      : 1 + Math.max(levels[nodeOf(aig.fanin0[node])], levels[nodeOf(aig.fanin1[node])]);
  }
  if (chosen.size === 0) return undefined;

  const replaced = new Map<number, number>();
  const added: number[] = [];
  const isInverted = (literal: number): number => {
    const source = replaced.get(nodeOf(literal));
    return source === undefined ? (aig.isAnd(nodeOf(literal)) ? 0.5 : literal & 1) : (source ^ literal) & 1;
  };
  const macros = [...new Set(chosen.values())].map(({ inputs, sum: total, carry }) => {
    // With all its inputs inverted, a full adder inverts both outputs.
    const flip = Number(sum(inputs.map(isInverted)) > 1.5);
    for (const { isSum, phase } of adderCell.outputs) {
      const literal = (isSum ? total : carry) ^ flip ^ phase;
      replaced.set(nodeOf(literal), 2 * (aig.nodeCount + added.length) + (literal & 1));
      added.push(literal);
    }
    const pins = inputs.toSorted((a, b) => levels[nodeOf(a)] - levels[nodeOf(b)]).map((input) => input ^ flip);
    return { instance: '', cell: adderCell.cell, pins, outputs: added.slice(-2) };
  });
  const downstream = downstreamOf(aig, chosen, cellLevels);
  const [portCount, outputCount] = [entity.inputNames.length, entity.outputNames.length];
  const zeros = (count: number): number[] => new Array(count).fill(0);
  const ofPins = macros.flatMap(({ pins, outputs }) =>
    pins.map(() => cellLevels + Math.max(...outputs.map((output) => downstream[nodeOf(output)]))),
  );
  return {
    network: withMacros(network, macros, replaced),
    added,
    startLevels: [
      ...zeros(portCount),
      ...added.map((literal) => levels[nodeOf(literal)]),
      ...zeros(aig.inputCount - portCount),
    ],
    downstreamLevels: [...zeros(outputCount), ...ofPins, ...zeros(aig.outputs.length - outputCount)],
  };
}

function downstreamOf(aig: Aig, chosen: ReadonlyMap<number, Adder>, cellLevels: number): Float64Array {
  const downstream = new Float64Array(aig.nodeCount);
  for (let node = aig.nodeCount - 1; node >= aig.firstAnd; node--) {
    const adder = chosen.get(node);
    for (const fanin of adder?.inputs ?? [aig.fanin0[node], aig.fanin1[node]]) {
      downstream[nodeOf(fanin)] = Math.max(downstream[nodeOf(fanin)], downstream[node] + (adder ? cellLevels : 1));
    }
  }
  return downstream;
}

/** By the nodes of both outputs: the adders whose inner nodes serve nothing else. */
function findAdders(aig: Aig): Map<number, Adder> {
  const references = aig.referenceCounts();
  const fanouts = new Map<number, number[]>();
  const faninsOf = (node: number): number[] => [nodeOf(aig.fanin0[node]), nodeOf(aig.fanin1[node])];
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    if (references[node] > 0) for (const fanin of faninsOf(node)) addTo(fanouts, fanin, node);
  }
  const adders = new Map<number, Adder>();
  const taken = new Set<number>();
  const adderAt = (root: number, leaves: readonly number[]): Adder | undefined => {
    const truths = new Map(leaves.map((leaf, k) => [leaf, VARIABLE_LOW[k]]));
    const truthAt = (literal: number): number => (truths.get(nodeOf(literal)) as number) ^ -(literal & 1);
    for (const known of truths.keys()) {
      for (const node of fanouts.get(known)?.slice(0, MAX_FANOUTS) ?? []) {
        if (truths.size >= MAX_WINDOW || truths.has(node) || !faninsOf(node).every((fanin) => truths.has(fanin)))
          continue;
        truths.set(node, truthAt(aig.fanin0[node]) & truthAt(aig.fanin1[node]));
      }
    }
    for (const [node, truth] of truths.has(root) ? truths : []) {
      const phases = range(8).find(
        (bits) => truth === majority(A ^ -(bits & 1), B ^ -((bits >> 1) & 1), C ^ -(bits >> 2)),
      );
      if (phases === undefined) continue;
      const cone = new Set([root, node]);
      for (const inner of cone) for (const fanin of faninsOf(inner)) if (!leaves.includes(fanin)) cone.add(fanin);
      const isClosed = (inner: number): boolean =>
        inner === root ||
        inner === node ||
        references[inner] === fanouts.get(inner)?.filter((other) => cone.has(other)).length;
      if (![...cone].every((inner) => !taken.has(inner) && isClosed(inner))) continue;
      for (const inner of cone) taken.add(inner);
      const inputs = leaves.map((leaf, k) => 2 * leaf + ((phases >> k) & 1));
      const parity = inputs.reduce((total, input) => total ^ truthAt(input), 0);
      return { inputs, sum: 2 * root + Number(truths.get(root) !== parity), carry: 2 * node };
    }
    return undefined;
  };
  for (let root = aig.firstAnd; root < aig.nodeCount; root++) {
    if (references[root] === 0 || !aig.isXor(root)) continue;
    const operands = faninsOf(nodeOf(aig.fanin0[root]));
    for (const [k, first] of operands.entries()) {
      const leaves = aig.isXor(first) ? [...faninsOf(nodeOf(aig.fanin0[first])), operands[1 - k]] : [];
      const adder = new Set(leaves).size === 3 ? adderAt(root, leaves) : undefined;
      if (adder) adders.set(root, adder).set(nodeOf(adder.carry), adder);
    }
  }
  return adders;
}
