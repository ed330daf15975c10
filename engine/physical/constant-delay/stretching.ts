import { NONE } from '../../design/model.ts';
import { DELAY_PER_SLEW } from '../../mapping/gate-costs.ts';
import { type FixedTiming, NEVER } from './fixed-timing.ts';
import type { Divergence } from './linear-system.ts';
import { solveSizes } from './size-equations.ts';
import { type DelayGraph, shareSlack } from './slack-sharing.ts';

/** Slews and the two edges make each round slightly wrong. The later ones only compress, so that the last is safe. */
const STRETCHING_ROUNDS = 2;
const MAX_ROUNDS = 12;
const CLOSE_ENOUGH = 1.0005;

export interface StretchOptions {
  /** The gain requirement: every gate keeps at least this share of its present gain. */
  readonly keptGain: number;
  readonly mayStretch: boolean;
}

/**
 * Changes the gates' delays until every path ends on the target, as far as their gains allow, and solves for the sizes.
 * It stops at a loop that compressing has left without enough gain, and returns that.
 */
export function stretchAndCompress(
  timing: FixedTiming,
  targetNs: number,
  options: StretchOptions,
): Divergence | undefined {
  const { netlist } = timing;
  const floorsFf = netlist.unitLoadsFf.map((unitFf) => options.keptGain * unitFf);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const mayStretch = options.mayStretch && round < STRETCHING_ROUNDS;
    if (timing.update() <= CLOSE_ENOUGH * targetNs && !mayStretch) break;
    const slopes = slopesOf(timing);
    const changesNs = shareSlack({ ...delaysOf(timing, targetNs), ...roomsOf(timing, slopes, floorsFf, mayStretch) });
    for (const [gate, net] of netlist.order.entries()) {
      if (changesNs[gate] !== 0) netlist.unitLoadsFf[net] = netlist.timedLoadFf(net) + changesNs[gate] / slopes[gate];
    }
    const divergence = solveSizes(netlist);
    if (divergence) return divergence;
  }
  timing.update();
  return undefined;
}

/** By gate: the most that 1 fF for each unit of size adds to a path, through the delay and the slew. */
function slopesOf({ steps, firstSteps, netlist }: FixedTiming): Float64Array {
  return Float64Array.from(netlist.order, (_, gate) => {
    let slope = 0;
    for (let at = firstSteps[gate]; at < firstSteps[gate + 1]; at++) {
      slope = Math.max(slope, steps[at].delayPerLoad + DELAY_PER_SLEW * steps[at].slewPerLoad);
    }
    return slope;
  });
}

function roomsOf(
  { netlist }: FixedTiming,
  slopes: Float64Array,
  floorsFf: Float64Array,
  mayStretch: boolean,
): Pick<DelayGraph, 'maxCompressionsNs' | 'maxStretchesNs'> {
  const maxCompressionsNs = new Float64Array(slopes.length);
  const maxStretchesNs = new Float64Array(slopes.length);
  for (const [gate, net] of netlist.order.entries()) {
    const scaling = netlist.scalingOf[net];
    if (!scaling) continue;
    const presentFf = netlist.timedLoadFf(net);
    const minFf = Math.max(floorsFf[net], netlist.loadsFf[net] / scaling.maxSize);
    maxCompressionsNs[gate] = Math.max(0, presentFf - minFf) * slopes[gate];
    if (mayStretch) maxStretchesNs[gate] = Math.max(0, scaling.maxUnitLoadFf - presentFf) * slopes[gate];
  }
  return { maxCompressionsNs, maxStretchesNs };
}

/** One time stands for both edges of a net: the later. Each delay is what makes that time come out right. */
function delaysOf(timing: FixedTiming, targetNs: number): Omit<DelayGraph, 'maxCompressionsNs' | 'maxStretchesNs'> {
  const { steps, firstSteps, arrivalsNs, netlist } = timing;
  const { order, model } = netlist;
  const timeOf = (point: number): number => Math.max(arrivalsNs[point], arrivalsNs[point ^ 1]);
  const gateOfNet = new Int32Array(model.netCount);
  const starts = new Int32Array(order.length + 1);
  const launchesNs = new Float64Array(order.length);
  const others: number[] = [];
  const delaysNs: number[] = [];
  for (const [gate, net] of order.entries()) {
    gateOfNet[net] = gate;
    launchesNs[gate] = model.isInput(net) ? timeOf(2 * net) : NEVER;
    for (let at = firstSteps[gate]; at < firstSteps[gate + 1]; at++) {
      const { source, startNs, delayNs } = steps[at];
      if (source === NONE) launchesNs[gate] = Math.max(launchesNs[gate], startNs + delayNs);
      if (source === NONE || startNs === NEVER) continue;
      if (others.length === starts[gate] || others.at(-1) !== gateOfNet[source >> 1]) {
        others.push(gateOfNet[source >> 1]);
        delaysNs.push(NEVER);
      }
      delaysNs[others.length - 1] = Math.max(delaysNs[others.length - 1], startNs + delayNs - timeOf(source));
    }
    starts[gate + 1] = others.length;
  }
  const deadlinesNs = new Float64Array(order.length).fill(Infinity);
  for (const end of timing.ends) {
    const gate = gateOfNet[end.point >> 1];
    if (timing.pathAt(end) > NEVER)
      deadlinesNs[gate] = Math.min(deadlinesNs[gate], timeOf(end.point) + targetNs - timing.pathAt(end));
  }
  return { starts, others: Int32Array.from(others), delaysNs: Float64Array.from(delaysNs), launchesNs, deadlinesNs };
}
