import { rungAt } from '../../optimise/sizing/ladder.ts';
import type { ContinuousSizing } from './continuous-sizing.ts';

/** Section 4.2: a size this close to a real one is rounded and fixed. */
const NEAR = 0.1;
const MAX_RESIZINGS = 6;
/** A size this little above a real one has only missed it by the solver's error. */
const ROUND_UP_FROM = 0.02;

/** Toh's section 4.1: gives each gate the nearest cell of its ladder, by ratio, or the next stronger one. */
export function round(continuous: ContinuousSizing, way: 'nearest' | 'up'): void {
  const { sizing, costs, sizes } = continuous;
  for (const cell of continuous.stages.flatMap(({ cells }) => cells)) {
    const ladder = costs.ladderOf(cell);
    const { lower, upper, fraction } = rungAt(ladder, sizes[cell]);
    const size = ladder.cells[fraction > (way === 'up' ? ROUND_UP_FROM : 0.5) ? upper : lower];
    if (size !== sizing.model.libraryCell(cell)) sizing.resize(cell, size);
  }
}

/** Section 4.2: fixes the gates that are near a real size and solves for the others, until no more come near one. */
export function roundAndResize(continuous: ContinuousSizing): void {
  const { costs, sizes, isFixed } = continuous;
  let free = continuous.stages.flatMap(({ cells }) => cells);
  for (let resizing = 0; resizing < MAX_RESIZINGS; resizing++) {
    for (const cell of free) {
      const near = costs.ladderOf(cell).sizes.find((size) => Math.abs(sizes[cell] / size - 1) <= NEAR);
      if (near === undefined) continue;
      sizes[cell] = near;
      isFixed[cell] = 1;
    }
    const left = free.filter((cell) => !isFixed[cell]);
    if (left.length === 0 || left.length === free.length) break;
    free = left;
    continuous.refit(1);
  }
  round(continuous, 'up');
}
