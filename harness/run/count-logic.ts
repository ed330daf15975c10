/**
 * Counts unmapped logic as it was written, as ABC's `print_stats` does. A reader splits an expression, or one of
 * Yosys's cells, into gates on nets without names; so an element of the file is the cone of a net that has a name.
 */
import { holdsState } from '../../engine/design/master.ts';
import { type Model, NONE } from '../../engine/design/model.ts';
import { topologicalOrder } from '../../engine/design/order.ts';
import { NEGATIVE } from '../../engine/design/primitives.ts';
import { MULTIPLEXER } from '../../engine/reading/draft.ts';
import type { LogicCounts } from '../records/run-record.ts';

/** In an AND-inverter graph an inverter is only a mark on an edge, and there are no LUTs. */
export function countLogic(model: Model, isAig: boolean): LogicCounts {
  const registers = model.cells().filter((cell) => holdsState(model.master(cell)));
  const isRoot = rootsOf(model, registers);
  const levels = new Int32Array(model.netCount);
  /** For a net within an element, the roots that it reads. */
  const supports = new Map<number, ReadonlySet<number>>();
  const counts = { nodes: 0, luts: 0, lutInputs: 0, levels: 0 };
  for (const cell of topologicalOrder(model)) {
    const net = model.outputNet(cell);
    if (net === NONE || holdsState(model.master(cell))) continue;
    const inputs = Array.from(model.netsOf(cell).subarray(0, model.inputCount(cell)));
    const support = new Set(inputs.flatMap((input) => [...(supports.get(input) ?? [input])]));
    if (!isRoot[net] || support.size === 0) {
      supports.set(net, support);
      continue;
    }
    const isNode = isAig ? inputs.length > 1 : support.size > 1;
    const isLut = isNode || (!isAig && !isBuffer(model, cell));
    levels[net] = [...support].reduce((level, input) => Math.max(level, levels[input] ?? 0), 0) + Number(isLut);
    counts.nodes += Number(isNode);
    counts.luts += Number(isLut);
    counts.lutInputs = Math.max(counts.lutInputs, isLut ? support.size : 0);
    counts.levels = Math.max(counts.levels, levels[net]);
  }
  const { nodes, luts, lutInputs, levels: depth } = counts;
  return { nodes, ...(!isAig && { luts, lutInputs }), levels: depth, registers: registers.length };
}

/** The nets that have a name, or that a register reads. Its enable, reset and polarities belong to the register. */
function rootsOf(model: Model, registers: readonly number[]): Uint8Array {
  const isNamed = (net: number): boolean => model.netName(net) !== undefined || model.outputPortCount(net) > 0;
  const isRoot = Uint8Array.from({ length: model.netCount }, (_, net) => Number(isNamed(net)));
  for (const register of registers) {
    const isFixed = (net: number): boolean =>
      net === model.outputNet(register) ||
      (model.driverCell(net) !== NONE && model.inputCount(model.driverCell(net)) === 0);
    const pending = Array.from(model.netsOf(register).subarray(0, model.inputCount(register)));
    for (const net of pending) {
      const cell = net === NONE || isNamed(net) ? NONE : model.driverCell(net);
      if (cell === NONE) continue;
      const inputs = Array.from(model.netsOf(cell).subarray(0, model.inputCount(cell)));
      const master = model.master(cell);
      const isControl =
        master === MULTIPLEXER ? inputs.slice(1).some(isFixed) : master.kind === 'and' && inputs.length < 2;
      if (isControl) pending.push(...inputs);
      else isRoot[net] = 1;
    }
  }
  return isRoot;
}

function isBuffer(model: Model, cell: number): boolean {
  const master = model.master(cell);
  if (model.inputCount(cell) !== 1) return false;
  if (master.kind === 'cover') return master.cubeCount === 1 && (master.cubes[0] === NEGATIVE) === master.inverted;
  return 'inverted' in master && !master.inverted;
}
