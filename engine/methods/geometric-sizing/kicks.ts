import { Greedy } from '../../optimise/sizing/snap/greedy.ts';
import { pinOrdersOf } from '../../optimise/sizing/snap/pin-table.ts';
import type { Snapping } from '../../optimise/sizing/snap/snapping.ts';

const TRIALS_A_KICK = 40;
const MAX_KICKS_A_GATE = 20;
/** The search goes on from a result that is no better, and returns to the best after this many. */
const LONGEST_WALK = 3;

/**
 * Iterated local search, for netlists so small that one gate is a large step: a gate is forced to another size, and the
 * greedy loops mend the rest. `work` is kicks times gates. Not in Toh's report.
 */
export function searchByKicks(snapping: Snapping, work: number): void {
  const { sizing, random, mayReorderPins } = snapping;
  const greedy = new Greedy(snapping);
  sizing.restore();
  const cells = sizing.model.cells().filter((cell) => sizing.sizesOf(cell).length > 0);
  const gates = sizing.model.cells().length;
  const kicks = Math.min(Math.floor(work / gates), MAX_KICKS_A_GATE * gates);
  for (let kick = 0, walked = 0; kick < kicks && cells.length > 0; kick++) {
    const cell = random.pick(cells);
    const size = random.pick(sizing.sizesOf(cell));
    sizing.resize(cell, size, random.pick(pinOrdersOf(size, mayReorderPins).orders));
    greedy.settle(TRIALS_A_KICK, cell);
    sizing.keepIfBest();
    greedy.settle(TRIALS_A_KICK);
    walked = sizing.keepIfBest() ? 0 : (walked + 1) % LONGEST_WALK;
    if (walked === 0) sizing.restore();
  }
}
