/**
 * Greedy sensitivity-based sizing (Tan's 1994 thesis, chapters 4 to 6): from minimum sizes, along the critical path, by
 * delay gained for power spent. Unlike Tan, we confirm each change with the incremental timer, count internal power and
 * leakage, and recover power from slack.
 */
import { PinDelayModel } from '../../library/pin-delay.ts';
import { isBetter, objectiveOf } from '../../optimise/sizing/limits.ts';
import { repairRules } from '../../optimise/sizing/repair-rules.ts';
import type { Sizer } from '../../optimise/sizing/sizer.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { Descent, orderAllNodes } from './descent.ts';
import { DEFAULTS, type GreedyOptions } from './options.ts';
import { relax } from './relaxation.ts';
import type { SiteContext } from './site.ts';

/** Tan needs a delay target. Where the goal gives none, each target is this share of the delay so far. */
const TARGET_STEP = 0.98;
/** Steps in a row that may worsen power × delay before the descent ends. */
const MAX_WORSE_STEPS = 4;
const MAX_ROUNDS = 8;

export function greedySizer(choices: Partial<GreedyOptions> = {}): Sizer {
  const options = { ...DEFAULTS, ...choices };
  return (sizing) => {
    const context = contextOf(sizing, options);
    if (options.start !== 'minimum') optimise(context, options);
    if (options.start === 'given') return;
    useMinimumSizes(sizing);
    optimise(context, options);
  };
}

/** As far as the slew and load limits allow. */
export function useMinimumSizes(sizing: Sizing): void {
  for (const cell of sizing.model.cells()) {
    const [smallest] = sizing.sizesOf(cell);
    if (smallest) sizing.resize(cell, smallest);
  }
  repairRules(sizing);
}

function contextOf(sizing: Sizing, { delayModel }: GreedyOptions): SiteContext {
  // No sizing changes a rate, and asking for one would bring the whole power analysis up to date.
  const rates: number[] = [];
  return {
    sizing,
    pinModel: delayModel === 'pin' ? new PinDelayModel(sizing.conditions.library) : undefined,
    toggleRate: (net) => (rates[net] ??= sizing.power.toggleRate(net)),
  };
}

/** Descends and relaxes in turn, for as long as that gains anything. */
function optimise(context: SiteContext, options: GreedyOptions): void {
  const { sizing } = context;
  const { timer, limits } = sizing;
  const descent = new Descent(context, options);
  const wantsSpeed = limits.goal === 'delay' || limits.goal === 'balanced';
  sizing.keepIfBest();
  if (options.orderAllNodes) orderAllNodes(context, () => descent.bounds());
  let previous = sizing.score();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    descent.reach(limits.maxDelayNs);
    if (wantsSpeed) descendInSteps(sizing, descent);
    sizing.keepIfBest();
    if (!options.relax) return;
    relax(context, wantsSpeed ? timer.delayNs() : Math.max(limits.maxDelayNs, timer.delayNs()));
    repairRules(sizing);
    sizing.keepIfBest();
    const score = sizing.score();
    if (round > 0 && !isBetter(score, previous, limits)) return;
    previous = score;
  }
}

/** Ends at the best of the states that it passed. */
function descendInSteps(sizing: Sizing, descent: Descent): void {
  const { timer, limits } = sizing;
  let best = sizing.snapshot();
  for (let worse = 0, goesOn = true; goesOn && worse < MAX_WORSE_STEPS && timer.delayNs() > 0; ) {
    goesOn = descent.reach(TARGET_STEP * timer.delayNs());
    const score = sizing.score();
    worse = objectiveOf(score, limits) < objectiveOf(best.score, limits) ? 0 : worse + 1;
    if (worse === 0) best = sizing.snapshot(score);
  }
  sizing.restore(best);
}
