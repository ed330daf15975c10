import { clamp } from '../../support/clamp.ts';
import type { SplitOptions } from './splitter.ts';

/** How much work each step of a placement gets. */
export interface Effort extends SplitOptions {
  /** Rounds of smoothing. */
  readonly relaxations: number;
  /** Of the detailed placement. */
  readonly movesPerCell: number;
}

/** A small circuit gets more moves for each cell, since they are cheap there; from 5,000 cells up all get the same. */
const MOVES = { inAll: 2e6, leastPerCell: 400, mostPerCell: 1200 };

export const HASTY: Effort = { starts: 1, revisits: 0, relaxations: 8, movesPerCell: 16 };

export function effortFor(cellCount: number, scale = 1): Effort {
  const movesPerCell = clamp(MOVES.inAll / cellCount, MOVES.leastPerCell, MOVES.mostPerCell);
  return {
    starts: Math.ceil(2 * scale),
    revisits: scale < 1 ? 0 : 1,
    relaxations: Math.ceil(30 * Math.sqrt(scale)),
    movesPerCell: Math.max(HASTY.movesPerCell, scale * movesPerCell),
  };
}

/** The wire length that an effort reaches, against that of the hasty one. Fitted on the ISCAS-85 circuits. */
export function lengthAgainstHasty({ movesPerCell }: Effort): number {
  return (movesPerCell / HASTY.movesPerCell) ** -0.029;
}
