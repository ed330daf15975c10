import type { Model } from '../../design/model.ts';
import { FixedTiming } from '../constant-delay/fixed-timing.ts';
import type { Divergence } from '../constant-delay/linear-system.ts';
import { ScaledNetlist } from '../constant-delay/scaled-netlist.ts';
import { Scalings } from '../constant-delay/scaling.ts';
import { solveSizes } from '../constant-delay/size-equations.ts';
import { stretchAndCompress } from '../constant-delay/stretching.ts';
import type { LayoutTask } from './task.ts';

/** A gate's gain requirement under even shares, as a share of its typical gain. */
export const MIN_GAIN = 0.1;
const MAX_NETS_NAMED = 12;

/** The loop through registers, if any, that the target leaves with too little gain even for cells of any size. */
export function loopBehindMiss(model: Model, { conditions, aim }: LayoutTask): Divergence | undefined {
  const netlist = new ScaledNetlist(model, conditions, new Scalings(conditions.library, 'generator'));
  const options = { keptGain: MIN_GAIN, mayStretch: false };
  return stretchAndCompress(new FixedTiming(netlist), aim.targetNs, options) ?? solveSizes(netlist);
}

export function describeLoop(model: Model, { loop, eigenvalue }: Divergence): string {
  const names = loop
    .slice(0, MAX_NETS_NAMED)
    .map((net) => model.netName(net) ?? `(${model.libraryCell(model.driverCell(net))?.name})`);
  const path = [...names, loop.length > MAX_NETS_NAMED ? '…' : names[0]].join(' → ');
  return `the gate delays that the target asks for are infeasible: no sizes keep them around the loop ${path}, whose dominant eigenvalue is ${eigenvalue.toFixed(3)}`;
}
