import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import { DisjointSets } from '../../support/disjoint-sets.ts';

/** A part of a netlist that no path leaves. A register belongs to the stage that it drives. */
export interface Stage {
  readonly inputs: readonly number[];
  /** Library cells, each after those that drive it. */
  readonly cells: readonly number[];
}

export function wholeNetlist(model: Model): Stage {
  return { inputs: [...model.inputs], cells: [...topologicalOrder(model)].filter((cell) => model.libraryCell(cell)) };
}

/** Toh's section 5.3: a register loads its driver alike in every size, so the logic on its two sides is independent. */
export function stagesOf(model: Model): Stage[] {
  const joined = new DisjointSets(model.netCount);
  const netsJoinedBy = (cell: number): Int32Array =>
    model
      .netsOf(cell)
      .subarray(holdsState(model.master(cell)) ? model.inputCount(cell) : 0)
      .filter((net) => net !== NONE);
  const whole = wholeNetlist(model);
  for (const cell of whole.cells) {
    const [first, ...others] = netsJoinedBy(cell);
    for (const net of others) joined.join(first, net);
  }
  const stages = new Map<number, { inputs: number[]; cells: number[] }>();
  const stageAt = (net: number | undefined): { inputs: number[]; cells: number[] } => {
    const root = net === undefined ? NONE : joined.rootOf(net);
    const stage = stages.get(root) ?? { inputs: [], cells: [] };
    stages.set(root, stage);
    return stage;
  };
  for (const net of whole.inputs) stageAt(net).inputs.push(net);
  for (const cell of whole.cells) stageAt(netsJoinedBy(cell)[0]).cells.push(cell);
  return [...stages.values()];
}
