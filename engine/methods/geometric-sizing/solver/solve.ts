/**
 * An augmented-Lagrangian solver for geometric programs. The method of multipliers, on the logarithms of the variables.
 * Each round minimises a smooth convex function that lies below the objective wherever the limits hold, then moves the
 * multipliers to raise that minimum. It ends when the minimum has come up to the true objective.
 */
import { type BoxFunction, BoxMinimiser } from './box-minimiser.ts';
import type { GeometricProgram } from './program.ts';
import { SmoothedProgram } from './smoothed-program.ts';

export interface SolveOptions {
  /** The relative error allowed in the objective and in each limit. */
  readonly tolerance?: number;
  /** The effort allowed, in passes over the program. */
  readonly maxEvaluations?: number;
  /** A limit that is still broken at this price is taken to be out of reach. */
  readonly highestPrice?: number;
  /** From a program with the same maxima and limits; its coefficients may differ. */
  readonly multipliers?: Multipliers;
}

export interface Multipliers {
  /** For each posynomial, its share of the maximum that it belongs to. */
  readonly weights: Float64Array;
  /** For each limit, the percentage by which the objective falls if the limit is eased by 1%. */
  readonly prices: Float64Array;
}

export interface Solution {
  /** If `infeasible`, the values are those that came nearest to the limits. */
  readonly status: 'optimal' | 'infeasible' | 'unfinished';
  /** By `Quantity`. */
  readonly values: Float64Array;
  /** By `Quantity`: the derivative by it of the Lagrangian, which is in the objective's logarithm. */
  readonly sensitivities: Float64Array;
  readonly objective: number;
  /** Proved by duality, whatever the status: no point within the limits has a smaller objective. */
  readonly lowerBound: number;
  readonly multipliers: Multipliers;
  readonly evaluations: number;
}

/** The smoothing's exponent is 2 to a power that rises between these. A higher one needs fewer rounds, but harder ones. */
const FIRST_SQUARINGS = 3;
const LAST_SQUARINGS = 7;
/** If a round is solved to this share of the error, only the multipliers are behind, and a higher exponent hurries them. */
const STALLED = 1e-4;
const STALLED_SQUARINGS = 11;
const STEPS_PER_ROUND = 15;
/** A round is solved to this share of the error that the last one left. */
const INNER_ACCURACY = 0.05;
/** Of a limit's penalty, against a maximum's. */
const STIFFNESS = 0.5;
/** A limit without a price yet is as stiff as one with this price, shared among the limits. */
const MIN_PRICE = 0.3;
/** For how many converged rounds a limit must stay broken at the highest price. */
const INFEASIBLE_ROUNDS = 4;

export function solve(program: GeometricProgram, options: SolveOptions = {}): Solution {
  const { tolerance = 1e-4, maxEvaluations = 20_000, highestPrice = 1e4 } = options;
  const lagrangian = new AugmentedLagrangian(program, options.multipliers);
  const { smoothed } = lagrangian;
  const minimiser = new BoxMinimiser(
    lagrangian,
    Float64Array.from(program.variables, ({ start }) => Math.log(start)),
  );
  let status: Solution['status'] = 'unfinished';
  let logBound = Number.NEGATIVE_INFINITY;
  let error = 1;
  let infeasibleRounds = 0;
  smoothed.squarings = options.multipliers ? LAST_SQUARINGS - 2 : FIRST_SQUARINGS;
  do {
    const promised = minimiser.descend(Math.max(tolerance, Math.min(error, 0.1)) * INNER_ACCURACY, STEPS_PER_ROUND);
    logBound = Math.max(logBound, minimiser.lowerBound());
    lagrangian.updateMultipliers(highestPrice);
    smoothed.evaluate(true);
    const { worst, priced } = lagrangian.violations();
    const gap = Math.log(smoothed.values[program.objective]) - minimiser.value;
    error = Math.max(worst, Math.abs(gap), gap + priced, promised);
    // At the highest price the penalty is all but the whole function, and its minimum is the nearest to the limits.
    const seemsInfeasible = worst > tolerance && lagrangian.prices.includes(highestPrice);
    infeasibleRounds = seemsInfeasible ? infeasibleRounds + Number(promised < tolerance * highestPrice) : 0;
    if (error <= tolerance) status = 'optimal';
    else if (infeasibleRounds === INFEASIBLE_ROUNDS) status = 'infeasible';
    const maxSquarings = promised < STALLED * error ? STALLED_SQUARINGS : promised < error ? LAST_SQUARINGS : 0;
    if (smoothed.squarings < maxSquarings) smoothed.squarings++;
  } while (status === 'unfinished' && lagrangian.evaluations < maxEvaluations);
  return {
    status,
    values: smoothed.values,
    sensitivities: smoothed.adjoints,
    objective: smoothed.values[program.objective],
    lowerBound: Math.exp(logBound),
    multipliers: { weights: smoothed.weights, prices: lagrangian.prices },
    evaluations: lagrangian.evaluations,
  };
}

/** The logarithm of the smoothed objective, plus Rockafellar's penalty on the logarithm of each limit. */
class AugmentedLagrangian implements BoxFunction {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly smoothed: SmoothedProgram;
  readonly prices: Float64Array;
  evaluations = 0;

  private readonly program: GeometricProgram;
  /** The derivative of each limit's penalty at the last point: its next price. */
  private readonly forces: Float64Array;

  constructor(program: GeometricProgram, multipliers?: Multipliers) {
    const fits =
      multipliers?.weights.length === program.branchCount && multipliers.prices.length === program.limits.length;
    this.program = program;
    this.lower = Float64Array.from(program.variables, ({ min }) => Math.log(min));
    this.upper = Float64Array.from(program.variables, ({ max }) => Math.log(max));
    this.smoothed = new SmoothedProgram(program, fits ? multipliers.weights : undefined);
    this.prices = fits ? multipliers.prices.slice() : new Float64Array(program.limits.length);
    this.forces = new Float64Array(program.limits.length);
  }

  valueAt(point: Float64Array): number {
    const { variables, limits, objective } = this.program;
    const { prices, forces } = this;
    const { values } = this.smoothed;
    this.evaluations++;
    for (let k = 0; k < point.length; k++) values[variables[k].quantity] = Math.exp(point[k]);
    this.smoothed.evaluate(false);
    let value = Math.log(values[objective]);
    // A penalty is as stiff as its price is high, so that a limit on one net and a limit on all delay converge alike.
    const minPrice = MIN_PRICE / Math.sqrt(limits.length);
    for (let k = 0; k < limits.length; k++) {
      const ratio = values[limits[k].quantity] / limits[k].max;
      forces[k] = 0;
      if (ratio <= 1 && prices[k] === 0) continue;
      const stiffness = Math.max(prices[k], minPrice) * 2 ** this.smoothed.squarings * STIFFNESS;
      forces[k] = Math.max(0, prices[k] + stiffness * Math.log(ratio));
      value += (forces[k] ** 2 - prices[k] ** 2) / (2 * stiffness);
    }
    return value;
  }

  differentiate(gradient: Float64Array, curvature: Float64Array): void {
    const { variables, limits, objective } = this.program;
    const { values, adjoints, powerSlopes, powerCurvatures } = this.smoothed;
    adjoints.fill(0);
    adjoints[objective] = 1 / values[objective];
    for (let k = 0; k < limits.length; k++) adjoints[limits[k].quantity] += this.forces[k] / values[limits[k].quantity];
    this.smoothed.differentiate();
    for (let k = 0; k < variables.length; k++) {
      const { quantity } = variables[k];
      gradient[k] = adjoints[quantity] * values[quantity];
      curvature[k] = Math.max(1e-12, gradient[k] - powerSlopes[quantity] + powerCurvatures[quantity]);
    }
  }

  updateMultipliers(highestPrice: number): void {
    this.smoothed.adoptShares();
    for (let k = 0; k < this.prices.length; k++) this.prices[k] = Math.min(highestPrice, this.forces[k]);
  }

  /** By how much the current values break the limits, in logarithms: at most, and in all at the current prices. */
  violations(): { worst: number; priced: number } {
    let worst = 0;
    let priced = 0;
    for (const [k, { quantity, max }] of this.program.limits.entries()) {
      const excess = Math.max(0, Math.log(this.smoothed.values[quantity] / max));
      worst = Math.max(worst, excess);
      priced += this.prices[k] * excess;
    }
    return { worst, priced };
  }
}
