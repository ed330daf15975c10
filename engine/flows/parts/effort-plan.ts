import type { Effort } from '../flow.ts';

/** How much of each kind of work the default flow does. */
export interface EffortPlan {
  /** How many starting points of the logic to follow; with 0, one quick script is all. */
  readonly breadth: number;
  readonly polishRounds: number;
  readonly speedRounds: number;
  /** Of the winning netlist. Each rival gets a small share of that. */
  readonly sweeps: number;
}

/** The plans for a circuit of `USUAL_NODES`. */
const USUAL: Readonly<Record<Effort, EffortPlan>> = {
  low: { breadth: 0, polishRounds: 0, speedRounds: 0, sweeps: 6 },
  normal: { breadth: 3, polishRounds: 20, speedRounds: 4, sweeps: 200 },
  high: { breadth: 5, polishRounds: 60, speedRounds: 6, sweeps: 1200 },
};
const USUAL_NODES = 400;
/** Above this, few structures are tried. */
const MANY_NODES = 20_000;

/** Work for each node falls slowly as circuits grow, so that small ones are searched well and large ones finish. */
export function planFor(effort: Effort, nodes: number): EffortPlan {
  const { breadth, polishRounds, speedRounds, sweeps } = USUAL[effort];
  const scale = Math.min(1.5, (USUAL_NODES / nodes) ** 0.35, nodes / 20);
  const narrowed = (count: number): number => (nodes > MANY_NODES ? Math.ceil(count / 3) : count);
  return {
    breadth: narrowed(breadth),
    polishRounds: Math.ceil(polishRounds * Math.min(1, scale) ** 2),
    speedRounds: narrowed(speedRounds),
    sweeps: Math.max(3, Math.round(sweeps * scale)),
  };
}
