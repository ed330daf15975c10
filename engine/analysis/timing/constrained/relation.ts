import type { Clock } from '../../../design/constraints.ts';
import type { Edge } from '../../../design/library-cell.ts';

/** Clocks that have not met again after this many cycles of the slower one are followed no further. */
const MAX_CYCLES = 1000;
/** Edges closer than this share of a period coincide. */
const FUZZ = 1e-6;

/** The least time from a launching edge to the next capturing edge after it, over the clocks' common period. */
export function relationNs(launch: Clock, launchEdge: Edge, capture: Clock, captureEdge: Edge): number {
  const fastNs = Math.min(launch.periodNs, capture.periodNs);
  const slowNs = Math.max(launch.periodNs, capture.periodNs);
  const firstNs = capture.edgesNs[captureEdge] - launch.edgesNs[launchEdge];
  const strideNs = launch.periodNs === slowNs ? -slowNs : slowNs;
  let leastNs = fastNs;
  for (let cycle = cyclesInCommon(launch, capture) ?? MAX_CYCLES; cycle > 0; cycle--) {
    const gapNs = firstNs + (cycle - 1) * strideNs;
    leastNs = Math.min(leastNs, gapNs - fastNs * Math.floor(gapNs / fastNs - FUZZ));
  }
  return leastNs;
}

/** The time from a launching edge to the latest capturing edge that is not after it: 0 or less. */
export function holdRelationNs(launch: Clock, launchEdge: Edge, capture: Clock, captureEdge: Edge): number {
  const commonNs = relationNs({ ...launch, edgesNs: [0, 0] }, launchEdge, { ...capture, edgesNs: [0, 0] }, captureEdge);
  return relationNs(launch, launchEdge, capture, captureEdge) - commonNs;
}

/** How many cycles of the slower clock the common period has; undefined if there is none within reach. */
function cyclesInCommon(one: Clock, other: Clock): number | undefined {
  const ratio = Math.max(one.periodNs, other.periodNs) / Math.min(one.periodNs, other.periodNs);
  for (let cycles = 1; cycles <= MAX_CYCLES; cycles++) {
    if (Math.abs(cycles * ratio - Math.round(cycles * ratio)) < FUZZ) return cycles;
  }
  return undefined;
}
