import { sum } from '../../support/statistics.ts';
import { ScaledNetlist } from '../constant-delay/scaled-netlist.ts';
import type { Layout } from './layout.ts';
import type { LayoutTask } from './task.ts';
import { WireModel } from './wire-model.ts';

/** Wires far longer than their fanout suggests can leave a mapping too slow for any sizes. Beyond this, none will do. */
const MAX_LATENESS = 1.15;

/** For a layout that is a little late: the task again, with the wires that it showed, and aiming lower by its miss. */
export function secondTaskFor({ netlist, delayNs, routing }: Layout, task: LayoutTask): LayoutTask | undefined {
  const lateness = delayNs / task.aim.targetNs;
  if (lateness <= 1 || lateness > MAX_LATENESS) return undefined;
  const estimatedUm = new WireModel(task).estimatedLengthsUm(
    new ScaledNetlist(netlist, task.conditions, task.scalings),
  );
  const wireFactor = Math.max(1, routing.lengthUm / sum(estimatedUm));
  return { ...task, wireFactor, aim: { ...task.aim, targetNs: task.aim.targetNs / lateness } };
}
