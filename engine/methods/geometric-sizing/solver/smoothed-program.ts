import { type GeometricProgram, UNIT } from './program.ts';

/** Spread evenly over a maximum's branches: one without any weight could not come back when it turns critical. */
const RESERVED_WEIGHT = 1e-4;
/** A branch whose power is below e^-40 of the largest one's counts for nothing. */
const NEGLIGIBLE_LOG = -40;

/**
 * Evaluates a program with each maximum replaced by the weighted mean (Σ wᵢ bᵢᵖ)^(1/p), where Σ wᵢ = 1.
 * That mean is smooth, keeps the program convex and never exceeds the maximum. It equals the maximum once all weight
 * lies on the largest branches, so the weights are the Lagrange multipliers of the standard form's constraints.
 */
export class SmoothedProgram {
  readonly values: Float64Array;
  /** The derivative of the caller's function by each quantity: seeded by the caller, completed by `differentiate`. */
  readonly adjoints: Float64Array;
  /** For a variable: the part of the second derivative by its logarithm that comes from its powers. */
  readonly powerCurvatures: Float64Array;
  /** For a variable: the part of the first derivative by its logarithm that comes from its powers. */
  readonly powerSlopes: Float64Array;
  readonly weights: Float64Array;
  /** p is 2 to this power, so that bᵖ takes a few multiplications. */
  squarings = 0;

  private readonly program: GeometricProgram;
  private readonly branchValues: Float64Array;
  private readonly shares: Float64Array;

  constructor(program: GeometricProgram, weights?: Float64Array) {
    this.program = program;
    this.values = new Float64Array(program.quantityCount);
    this.values[UNIT] = 1;
    this.adjoints = new Float64Array(program.quantityCount);
    this.powerCurvatures = new Float64Array(program.quantityCount);
    this.powerSlopes = new Float64Array(program.quantityCount);
    this.branchValues = new Float64Array(program.branchCount);
    this.shares = new Float64Array(program.branchCount);
    for (let quantity = 1; quantity < program.quantityCount; quantity++) {
      const [first, end] = [program.firstBranch[quantity], program.firstBranch[quantity + 1]];
      for (let branch = first; branch < end; branch++) this.shares[branch] = 1 / (end - first);
    }
    this.weights = (weights ?? this.shares).slice();
  }

  /** Brings `values` up to date with the variables' values; with `exact`, maxima are true maxima. */
  evaluate(exact: boolean): void {
    const { quantityCount, firstBranch, firstTerm, coefficients, factors, bases, exponents } = this.program;
    const { values, branchValues } = this;
    const negligible = Math.exp(NEGLIGIBLE_LOG / 2 ** this.squarings);
    for (let quantity = 1; quantity < quantityCount; quantity++) {
      const first = firstBranch[quantity];
      const end = firstBranch[quantity + 1];
      if (first === end) {
        const exponent = exponents[quantity];
        if (exponent === -1) values[quantity] = 1 / values[bases[quantity]];
        else if (exponent !== 0) values[quantity] = Math.exp(exponent * Math.log(values[bases[quantity]]));
        continue;
      }
      let largest = 0;
      for (let branch = first; branch < end; branch++) {
        let total = 0;
        for (let term = firstTerm[branch], last = firstTerm[branch + 1]; term < last; term++) {
          total += coefficients[term] * values[factors[2 * term]] * values[factors[2 * term + 1]];
        }
        branchValues[branch] = total;
        if (total > largest) largest = total;
      }
      values[quantity] = largest;
      if (!exact && end - first > 1) this.soften(quantity, negligible);
    }
  }

  /** Reverse-mode differentiation of the last smooth evaluation. */
  differentiate(): void {
    const { quantityCount, firstBranch, firstTerm, coefficients, factors, bases, exponents } = this.program;
    const { values, adjoints, branchValues, shares, powerSlopes, powerCurvatures } = this;
    powerSlopes.fill(0);
    powerCurvatures.fill(0);
    for (let quantity = quantityCount - 1; quantity > 0; quantity--) {
      const elasticity = adjoints[quantity] * values[quantity];
      if (elasticity === 0) continue;
      const exponent = exponents[quantity];
      if (exponent !== 0) {
        const base = bases[quantity];
        adjoints[base] += (exponent * elasticity) / values[base];
        powerSlopes[base] += exponent * elasticity;
        powerCurvatures[base] += exponent * exponent * elasticity;
        continue;
      }
      for (let branch = firstBranch[quantity], end = firstBranch[quantity + 1]; branch < end; branch++) {
        if (shares[branch] === 0) continue;
        const adjoint = (elasticity * shares[branch]) / branchValues[branch];
        for (let term = firstTerm[branch], last = firstTerm[branch + 1]; term < last; term++) {
          const scaled = adjoint * coefficients[term];
          const first = factors[2 * term];
          const second = factors[2 * term + 1];
          adjoints[first] += scaled * values[second];
          adjoints[second] += scaled * values[first];
        }
      }
    }
  }

  /** The multiplier step: each branch's weight becomes its share of the last smooth evaluation. */
  adoptShares(): void {
    const { quantityCount, firstBranch } = this.program;
    const { weights, shares } = this;
    for (let quantity = 1; quantity < quantityCount; quantity++) {
      const end = firstBranch[quantity + 1];
      const reserve = RESERVED_WEIGHT / (end - firstBranch[quantity]);
      for (let branch = firstBranch[quantity]; branch < end; branch++) {
        weights[branch] = shares[branch] * (1 - RESERVED_WEIGHT) + reserve;
      }
    }
  }

  private soften(quantity: number, negligible: number): void {
    const { values, branchValues, shares, weights, squarings } = this;
    const first = this.program.firstBranch[quantity];
    const end = this.program.firstBranch[quantity + 1];
    const scale = 1 / values[quantity];
    let total = 0;
    for (let branch = first; branch < end; branch++) {
      let ratio = branchValues[branch] * scale;
      if (ratio < negligible) ratio = 0;
      else for (let step = 0; step < squarings; step++) ratio *= ratio;
      shares[branch] = weights[branch] * ratio;
      total += shares[branch];
    }
    const share = 1 / total;
    for (let branch = first; branch < end; branch++) shares[branch] *= share;
    values[quantity] *= Math.exp(Math.log(total) / (1 << squarings));
  }
}
