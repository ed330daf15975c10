import type { Target } from '../../optimise/sizing/costs.ts';
import type { GeometricProgram, Quantity } from './solver/program.ts';

/** Without some weight on cost, gates off the critical path would have no best size. */
const TIE_BREAKING_EXPONENT = 0.002;

export function aimAt(program: GeometricProgram, target: Target, totals: { delay: Quantity; cost: Quantity }): void {
  const { minimise, maxCost = Infinity, maxDelayNs = Infinity } = target;
  const { delay, cost } = totals;
  const costExponent = minimise === 'product' ? 1 : TIE_BREAKING_EXPONENT;
  program.objective = minimise === 'cost' ? cost : program.product(delay, program.power(cost, costExponent));
  program.limit(cost, maxCost);
  program.limit(delay, maxDelayNs);
}

/** Takes the tie-breaker out of a lower bound on the objective of `aimAt`. No solution can cost more than `mostCost`. */
export function objectiveBound({ minimise, maxCost = Infinity }: Target, lowerBound: number, mostCost: number): number {
  return minimise === 'delay' ? lowerBound / Math.min(maxCost, mostCost) ** TIE_BREAKING_EXPONENT : lowerBound;
}
