/**
 * Traces a flat netlist's area and power back to the design: to its instances, registers and lines. Some cells are known
 * to belong somewhere, by their names or because they compute what a net of the source does. Every other cell hands its
 * cost on to the cells and ports that it feeds, in equal parts, so all rows together are the whole.
 */
import { basename } from 'node:path';
import { registerName } from '../../design/constraints.ts';
import type { Cost, Figures } from '../../design/figures.ts';
import { instancePathOf, instancePathsOf, pathKeyOf } from '../../design/hierarchy.ts';
import { storedBitsOf } from '../../design/library-cell.ts';
import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import { outputBitsByNet } from '../../design/wire.ts';
import { nodeOf } from '../../logic/aig.ts';
import { lowerModel, UNDRIVEN } from '../../logic/lower.ts';
import { AigSimulator } from '../../logic/simulation/aig-simulator.ts';
import { popcount } from '../../support/bits.ts';
import { Random } from '../../support/random.ts';
import { fillRandomly } from '../simulation/stimulus.ts';
import type { Breakdown } from './breakdown.ts';

export interface AttributionOptions {
  /** What the netlist was made from. With it, logic is found in its own instance even if that has no register. */
  readonly source?: Model;
  /** Adds `registers`, and with a source `lines`. */
  readonly details?: boolean;
}

/** The row for the top module, and for what feeds nothing. */
const TOP = '';
/** A signature with fewer ones or zeros than this is shared by too many different functions. */
const MIN_MINORITY_BITS = 6;

export function attributionOf(
  netlist: Model,
  breakdown: Breakdown,
  { source, details }: AttributionOptions = {},
): Pick<Figures, 'modules' | 'registers' | 'lines'> {
  const instances = instancePathsOf(source ?? netlist);
  const origins = source && (details || instances.length > 0) ? originsOf(netlist, source) : undefined;
  const isStored = (cell: number): boolean => holdsState(netlist.master(cell));
  const nameOf = (cell: number): string =>
    netlist.libraryCell(cell)?.macro ? (netlist.cellName(cell) ?? TOP) : registerName(netlist, cell);
  const known = new Set(instances);
  const pathOf = (cell: number): string | undefined => {
    const own = instancePathOf(netlist, cell);
    if (own !== TOP || (!source && known.size > 0)) return own;
    if (source && origins && origins[cell] !== NONE) return instancePathOf(source, origins[cell]);
    let path = parentOf(netlist.cellName(cell) ?? TOP) || (isStored(cell) ? parentOf(nameOf(cell)) : TOP);
    // A name also has parts for blocks and fields, which only the source can tell from instances.
    while (source && path !== TOP && !known.has(path)) path = parentOf(path);
    return path !== TOP || isStored(cell) ? path : undefined;
  };
  const costs = new CostFlow(netlist, breakdown);
  const modules = costs.gather(pathOf, () => TOP, [TOP, ...instances]).map(([path, cost]) => ({ path, ...cost }));
  if (!details) return { modules };

  const wordOf = (cell: number): string | undefined => (isStored(cell) ? withoutIndices(nameOf(cell)) : undefined);
  const bits = new Map<string | undefined, number>();
  for (const cell of netlist.cells()) {
    const storage = netlist.libraryCell(cell)?.storage;
    if (storage) bits.set(wordOf(cell), (bits.get(wordOf(cell)) ?? 0) + storedBitsOf(storage).length);
  }
  const registers = costs
    .gather(wordOf, (bit) => withoutIndices(netlist.entity.outputNames[bit]))
    .map(([name, cost]) => ({ name, bits: bits.get(name) ?? 0, ...cost }));
  if (!source || !origins) return { modules, registers };

  const lineOf = (cell: number): string | undefined => {
    const { file, line } = origins[cell] === NONE ? { file: TOP, line: 0 } : source.locationOf(origins[cell]);
    return line ? `${basename(file)}:${line}` : isStored(cell) ? TOP : undefined;
  };
  const lines = costs
    .gather(lineOf, () => TOP)
    .flatMap(([place, cost]) => {
      const colon = place.lastIndexOf(':');
      return colon < 0 ? [] : { file: place.slice(0, colon), line: Number(place.slice(colon + 1)), ...cost };
    });
  return {
    modules,
    registers,
    lines: lines.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1)),
  };
}

/** Names that a tool makes up hold the path of a file, not of an instance. */
function parentOf(name: string): string {
  const path = name.startsWith('$') ? TOP : pathKeyOf(name);
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** All the words of a memory are one register. */
function withoutIndices(name: string): string {
  return pathKeyOf(name).replace(/(?<=.)(\[-?\d+\]){1,8}$/, '');
}

class CostFlow {
  private readonly model: Model;
  private readonly breakdown: Breakdown;
  private order: Int32Array | undefined;

  constructor(model: Model, breakdown: Breakdown) {
    this.model = model;
    this.breakdown = breakdown;
  }

  /** The cost under each label, in order of label. Every cell that holds state must have a label. */
  gather(
    labelOf: (cell: number) => string | undefined,
    labelOfOutput: (bit: number) => string,
    always: readonly string[] = [],
  ): [string, Cost][] {
    const { model } = this;
    const rows = new Map(always.map((label) => [label, { area: 0, powerUw: 0 }]));
    const add = (label: string, area: number, powerUw: number): void => {
      const row = rows.get(label) ?? { area: 0, powerUw: 0 };
      row.area += area;
      row.powerUw += powerUw;
      rows.set(label, row);
    };
    const cells = model.cells();
    const labels: (string | undefined)[] = [];
    const [areas, powersUw] = [new Float64Array(model.cellCount), this.breakdown.cellsUw.slice()];
    for (const cell of cells) {
      labels[cell] = labelOf(cell);
      areas[cell] = model.libraryCell(cell)?.area ?? 0;
    }
    if (this.breakdown.portsUw > 0) add(TOP, 0, this.breakdown.portsUw);
    const bitsByNet = outputBitsByNet(model.outputs);
    const isOneRow =
      cells.every((cell) => (labels[cell] ?? TOP) === TOP) &&
      model.outputs.every((_, bit) => labelOfOutput(bit) === TOP);
    if (!isOneRow) this.order ??= topologicalOrder(model);
    for (const cell of (!isOneRow && this.order) || []) {
      if (labels[cell] !== undefined) continue;
      const nets = [...model.netsOf(cell).subarray(model.inputCount(cell))].filter((net) => net !== NONE);
      const sinks = nets.flatMap((net) => model.sinks(net));
      const bits = nets.flatMap((net) => bitsByNet.get(net) ?? []);
      const parts = sinks.length + bits.length;
      if (parts === 0) continue;
      for (const bit of bits) add(labelOfOutput(bit), areas[cell] / parts, powersUw[cell] / parts);
      for (const pin of sinks) {
        areas[model.pinCell(pin)] += areas[cell] / parts;
        powersUw[model.pinCell(pin)] += powersUw[cell] / parts;
      }
      areas[cell] = powersUw[cell] = 0;
    }
    for (const cell of cells) if (areas[cell] || powersUw[cell]) add(labels[cell] ?? TOP, areas[cell], powersUw[cell]);
    return [...rows].sort(([a], [b]) => (a < b ? -1 : 1));
  }
}

/**
 * By cell of the netlist: the first cell of the source that computes the same as it, or its inverse; else NONE. Both are
 * simulated with the same random values on ports and registers of the same name. It is a guess, and proves nothing.
 */
function originsOf(netlist: Model, source: Model): Int32Array {
  const random = new Random(1);
  const rowsByName = new Map<string, Int32Array>();
  const signaturesOf = (model: Model): ((cell: number) => number | undefined) => {
    const { network, literals } = lowerModel(model);
    const simulator = new AigSimulator(network.aig);
    const names = [...network.entity.inputNames, ...network.registers.map(({ name }) => name)];
    for (const [input, name] of names.map(pathKeyOf).entries()) {
      if (!rowsByName.has(name)) rowsByName.set(name, fillRandomly(new Int32Array(simulator.words), random));
      simulator.inputRow(input).set(rowsByName.get(name) as Int32Array);
    }
    simulator.run();
    return (cell) => {
      const net = model.netsOf(cell).findLast((own, pin) => own !== NONE && pin >= model.inputCount(cell));
      if (net === undefined || literals[net] === UNDRIVEN) return undefined;
      // A buffer of a port or a register belongs to those whom it serves.
      if (!network.aig.isAnd(nodeOf(literals[net])) && !holdsState(model.master(cell))) return undefined;
      const literal = literals[net] ^ (simulator.word(literals[net], 0) & 1);
      let [ones, low, high] = [0, 0, 0];
      for (let k = 0; k < simulator.words; k++) {
        const word = simulator.word(literal, k);
        ones += popcount(word);
        low = Math.imul(low ^ word, 0x9e3779b1) ^ (low >>> 15);
        high = Math.imul(high + word, 0x85ebca6b) ^ (high >>> 13);
      }
      const isTelling = Math.min(ones, 32 * simulator.words - ones) >= MIN_MINORITY_BITS;
      return isTelling ? (low >>> 0) * 2 ** 20 + (high >>> 12) : undefined;
    };
  };
  const [ofSource, ofNetlist] = [signaturesOf(source), signaturesOf(netlist)];
  const cellsBySignature = new Map<number | undefined, number>();
  for (const cell of topologicalOrder(source).reverse()) cellsBySignature.set(ofSource(cell), cell);
  cellsBySignature.delete(undefined);
  const origins = new Int32Array(netlist.cellCount).fill(NONE);
  for (const cell of netlist.cells()) origins[cell] = cellsBySignature.get(ofNetlist(cell)) ?? NONE;
  return origins;
}
