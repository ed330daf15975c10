import type { Schedule } from '../../optimise/annealing/annealer.ts';
import { clamp } from '../../support/clamp.ts';
import type { Effort, Goal } from '../flow.ts';

/** How much of each kind of work the default flow does. */
export interface EffortPlan {
  /** How many starting points of the logic to follow. With 1 or less, there is one structure and no race. */
  readonly breadth: number;
  readonly polishRounds: number;
  readonly speedRounds: number;
  readonly hasChoices: boolean;
  readonly cutsPerNode: number;
  /** Of the winning netlist. Each candidate gets a small share of its sweeps. */
  readonly schedule: Required<Schedule>;
}

/** For a circuit of `USUAL_NODES`. */
const USUAL = {
  normal: { breadth: 3, polishRounds: 12, speedRounds: 4, sweeps: 150 },
  high: { breadth: 5, polishRounds: 60, speedRounds: 6, sweeps: 1200 },
};
const USUAL_NODES = 400;
/** Above this, few structures are tried. */
const MANY_NODES = 20_000;
/** Up to this, a quick run has time for a round of polishing. */
const FEW_NODES = 2000;
/**
 * Between registers, a small part of the logic has nearly all the activity and all the late paths, so sweeps are focused
 * on it. Area is spread evenly.
 */
const CLOCKED: Readonly<Record<Goal, { focus: number; sweepShare: number }>> = {
  balanced: { focus: 3, sweepShare: 0.7 },
  power: { focus: 2, sweepShare: 0.8 },
  delay: { focus: 4, sweepShare: 0.7 },
  area: { focus: 1, sweepShare: 1.3 },
};
/** With so many visits to the usual gate, an anneal can recover from the full heat. */
const VISITS_FOR_FULL_HEAT = 100;

/** Work for each node falls slowly as circuits grow, so that small ones are searched well and large ones finish. */
export function planFor(
  { effort, goal }: { effort: Effort; goal: Goal },
  nodes: number,
  isClocked: boolean,
): EffortPlan {
  if (effort === 'low') {
    const schedule =
      isClocked || nodes > MANY_NODES ? { sweeps: 8, start: 0.7, focus: 4 } : { sweeps: 6, start: 0.7, focus: 0 };
    return {
      breadth: 0,
      polishRounds: Number(isClocked && nodes < FEW_NODES),
      speedRounds: 1,
      hasChoices: false,
      cutsPerNode: 8,
      schedule,
    };
  }
  const usual = USUAL[effort];
  const scale = Math.min(1.5, (USUAL_NODES / nodes) ** 0.35, nodes / 20);
  const narrowed = (count: number): number => (nodes > MANY_NODES ? Math.ceil(count / 3) : count);
  const { focus, sweepShare } = isClocked ? CLOCKED[goal] : { focus: 0, sweepShare: 1 };
  const sweeps = Math.max(3, Math.round(usual.sweeps * sweepShare * scale));
  const isNarrow = isClocked && effort === 'normal';
  return {
    breadth: isNarrow ? 1 : narrowed(usual.breadth),
    polishRounds: Math.ceil(usual.polishRounds * Math.min(1, scale) ** 2 * (goal === 'area' ? 2 : 1)),
    speedRounds: Math.max(2, narrowed(usual.speedRounds)),
    hasChoices: !isNarrow || goal === 'area' || nodes < FEW_NODES,
    cutsPerNode: isNarrow ? 12 : 16,
    schedule: {
      sweeps,
      focus,
      start: clamp(0.3 * Math.log(VISITS_FOR_FULL_HEAT / (sweeps / Math.max(1, focus))), 0, 0.7),
    },
  };
}
