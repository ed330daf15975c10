import type { Sizing } from '../../optimise/sizing/sizing.ts';
import type { Estimate, Site } from './site.ts';

/** Gains below this are rounding errors. */
export const MIN_GAIN_NS = 1e-7;

/** What the real timer and power model must confirm of a move that the estimate favours. */
export interface Bounds {
  readonly delayNs: number;
  readonly powerUw: number;
}

/** Makes the first of the moves that keeps within the bounds and the slew and load limits, and returns it. */
export function makeFirst(
  sizing: Sizing,
  site: Site,
  moves: readonly Estimate[],
  bounds: Bounds,
): Estimate | undefined {
  if (moves.length === 0) return undefined;
  const excess = sizing.excessAround(site.cell);
  return moves.find(({ version }) => {
    const undo = sizing.resize(site.cell, version.size, version.order);
    const holds =
      (bounds.powerUw === Infinity || sizing.power.powerUw() <= bounds.powerUw) &&
      sizing.timer.delayNs() <= bounds.delayNs &&
      sizing.excessAround(site.cell) <= excess;
    if (!holds) undo();
    return holds;
  });
}
