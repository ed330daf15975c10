import { rungAt } from '../../optimise/sizing/ladder.ts';
import { Greedy } from '../../optimise/sizing/snap/greedy.ts';
import { pinOrdersOf } from '../../optimise/sizing/snap/pin-table.ts';
import type { Snapping } from '../../optimise/sizing/snap/snapping.ts';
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

const TRIALS_PER_KICK = 40;
const MAX_KICKS_PER_GATE = 20;
/** The search goes on from a result that is no better, and returns to the best after this many. */
const MAX_WALK = 3;

/**
 * Iterated local search, for netlists so small that one gate is a large step: a gate is forced to another size, and the
 * greedy loops repair the rest. `work` is kicks times gates. Not in Toh's report.
 */
export function searchByKicks(snapping: Snapping, work: number): void {
  const { sizing, random, mayReorderPins } = snapping;
  const greedy = new Greedy(snapping);
  sizing.restore();
  const cells = sizing.model.cells().filter((cell) => sizing.sizesOf(cell).length > 0);
  const gates = sizing.model.cells().length;
  const kicks = Math.min(Math.floor(work / gates), MAX_KICKS_PER_GATE * gates);
  for (let kick = 0, walked = 0; kick < kicks && cells.length > 0; kick++) {
    const cell = random.pick(cells);
    const size = random.pick(sizing.sizesOf(cell));
    sizing.resize(cell, size, random.pick(pinOrdersOf(size, mayReorderPins).orders));
    greedy.settle(TRIALS_PER_KICK, cell);
    sizing.keepIfBest();
    greedy.settle(TRIALS_PER_KICK);
    walked = sizing.keepIfBest() ? 0 : (walked + 1) % MAX_WALK;
    if (walked === 0) sizing.restore();
  }
}
