import type { Timer } from '../../analysis/timing/timer.ts';
import type { Edge } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { Tangent } from './tangent.ts';

/** What an output or a register's input adds to the paths that end there. */
export interface Ending {
  readonly ns: number;
  readonly perSlew: number;
}

const tangent = new Tangent();

/**
 * The worst ending on a net at the given slew, with setup times as a line in the slew (Toh's (5-1) and (5-2)).
 * Undefined if no timed path ends there.
 */
export function endingAt(timer: Timer, net: number, edge: Edge, slewNs: number): Ending | undefined {
  const plain = plainEndingAt(timer.model, net, edge, slewNs);
  if (!plain || !(timer.conditions.constraints || timer.boundary.wire(net))) return plain;
  const endingNs = timer.endingNs(net, edge);
  if (endingNs === -Infinity) return undefined;
  const presentNs = endingNs - timer.arrivalNs(net, edge);
  return { ns: presentNs + plain.perSlew * (slewNs - timer.slewNs(net, edge)), perSlew: plain.perSlew };
}

function plainEndingAt(model: Model, net: number, edge: Edge, slewNs: number): Ending | undefined {
  let worst = model.outputPortCount(net) > 0 ? { ns: 0, perSlew: 0 } : undefined;
  for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
    const cell = model.libraryCell(model.pinCell(pin));
    const setupNs = cell?.storage && cell.inputs[model.pinIndex(pin)].setupNs;
    if (!setupNs) continue;
    const { value, perSlew } = tangent.of(setupNs[edge], slewNs, 0);
    if (!worst || value > worst.ns) worst = { ns: value, perSlew: Math.max(0, perSlew) };
  }
  return worst;
}
