import { topologicalOrder } from '../../design/order.ts';
import { symmetriesOf } from '../../library/catalog.ts';
import { isBetter } from '../../optimise/sizing/limits.ts';
import type { Sizer } from '../../optimise/sizing/sizer.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { InputError } from '../../support/errors.ts';

export interface ExhaustiveOptions {
  /** Also tries every pin order that keeps a gate's function. */
  readonly orderInputs?: boolean;
  /** A larger search is refused, not cut short. */
  readonly maxCombinations?: number;
}

export interface ExhaustiveReport {
  readonly combinations: number;
}

/** Each version of one cell, as the edit that brings it in and returns its undoing. */
type Versions = (() => () => void)[];

/** Tries every combination of sizes (Tan's brute force, section 7.2). It adds and removes no buffer. */
export function exhaustiveSizer(options: ExhaustiveOptions = {}): Sizer<ExhaustiveReport> {
  const { orderInputs = false, maxCombinations = 2_000_000 } = options;
  return (sizing) => {
    // The first digit turns most often, and an edit near the outputs is the cheapest to retime.
    const digits = [...topologicalOrder(sizing.model)]
      .reverse()
      .map((cell) => versionsOf(sizing, cell, orderInputs))
      .filter((versions) => versions.length > 0);
    const combinations = digits.reduce((product, versions) => product * versions.length, 1);
    if (combinations > maxCombinations) {
      const count = Number.isFinite(combinations) ? combinations.toPrecision(2) : 'countless';
      throw new InputError(`exhaustive search would try ${count} combinations; its limit is ${maxCombinations}`);
    }
    const positions = digits.map(() => 0);
    const undos = digits.map(([first]) => first());
    for (let tried = 0; tried < combinations; tried++) {
      if (mayBeBest(sizing)) sizing.keepIfBest();
      for (let digit = 0; digit < digits.length; digit++) {
        positions[digit] = (positions[digit] + 1) % digits[digit].length;
        undos[digit]();
        undos[digit] = digits[digit][positions[digit]]();
        if (positions[digit] > 0) break;
      }
    }
    sizing.restore();
    return { combinations };
  };
}

function versionsOf(sizing: Sizing, cell: number, orderInputs: boolean): Versions {
  return sizing.sizesOf(cell).flatMap((size) =>
    symmetriesOf(size)
      .slice(0, orderInputs ? undefined : 1)
      .map((order) => () => sizing.resize(cell, size, order)),
  );
}

/** Whether the present state would win if it broke no rule and had no area: most fail this cheap test. */
function mayBeBest({ timer, power, best, limits }: Sizing): boolean {
  const delayNs = timer.delayNs();
  if (best.score.ruleExcess === 0 && delayNs > Math.max(limits.maxDelayNs, best.score.delayNs)) return false;
  return isBetter({ delayNs, powerUw: power.powerUw(), area: 0, ruleExcess: 0 }, best.score, limits);
}
