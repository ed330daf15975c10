import { grown } from '../../../support/arrays.ts';

/** A positive quantity of a program: a variable, or something defined from earlier quantities. */
export type Quantity = number;

/** The quantity whose value is 1. */
export const UNIT: Quantity = 0;

/** A coefficient that is not negative, times up to two quantities. */
export type Term = readonly [coefficient: number, first?: Quantity, second?: Quantity];
export type Posynomial = readonly Term[];

export interface Variable {
  readonly quantity: Quantity;
  readonly min: number;
  readonly max: number;
  readonly start: number;
}

export interface Limit {
  readonly quantity: Quantity;
  readonly max: number;
}

/**
 * A geometric program in generalised form (Boyd, Kim, Vandenberghe and Hassibi, "A tutorial on geometric programming"):
 * bounded variables, quantities defined from them by sums, products, powers and maxima, and limits on quantities.
 *
 * The standard form would give each arrival time and slew a variable, and each arc a constraint. Here they stay
 * definitions, in the order of the netlist, so that one pass forward evaluates the program and one pass back gives
 * its gradient.
 *
 *     quantity ─ firstBranch ─▶ [ posynomials, of which it is the largest ]
 *     branch ─── firstTerm ───▶ [ coefficient × quantity × quantity ]
 *
 * A quantity without branches is a variable, or a power of `bases[quantity]`.
 */
export class GeometricProgram {
  readonly variables: Variable[] = [];
  readonly limits: Limit[] = [];
  /** What is minimised. */
  objective: Quantity = UNIT;

  quantityCount = 1;
  branchCount = 0;
  termCount = 0;
  firstBranch = new Int32Array(16);
  bases = new Int32Array(16);
  /** 0 for anything but a power. */
  exponents = new Float64Array(16);
  firstTerm = new Int32Array(16);
  coefficients = new Float64Array(16);
  /** Two for each term. */
  factors = new Int32Array(32);

  private readonly variableQuantities = new Set<Quantity>([UNIT]);

  variable(min: number, max: number, start = Math.sqrt(min * max)): Quantity {
    if (!(min > 0 && min <= max && Number.isFinite(max))) throw new RangeError(`no variable lies in [${min}, ${max}]`);
    const quantity = this.addQuantity();
    this.variables.push({ quantity, min, max, start: Math.min(max, Math.max(min, start)) });
    this.variableQuantities.add(quantity);
    return quantity;
  }

  /** Only a variable may have a negative exponent: anything else would make the program non-convex. */
  power(base: Quantity, exponent: number): Quantity {
    if (exponent === 0 || base === UNIT) return UNIT;
    if (exponent < 0 && !this.variableQuantities.has(base)) throw new RangeError('only a variable can be a divisor');
    const quantity = this.addQuantity();
    this.bases[quantity] = base;
    this.exponents[quantity] = exponent;
    return quantity;
  }

  product(first: Quantity, second: Quantity): Quantity {
    return this.sum([[1, first, second]]);
  }

  sum(terms: Posynomial): Quantity {
    return this.maximum([terms]);
  }

  maximum(branches: readonly Posynomial[]): Quantity {
    if (branches.length === 0) throw new RangeError('a maximum needs at least one posynomial');
    for (const terms of branches) this.addBranch(terms);
    return this.addQuantity();
  }

  limit(quantity: Quantity, max: number): void {
    if (!(max > 0)) throw new RangeError(`a positive quantity cannot be at most ${max}`);
    if (Number.isFinite(max)) this.limits.push({ quantity, max });
  }

  private addQuantity(): Quantity {
    const quantity = this.quantityCount++;
    this.firstBranch = grown(this.firstBranch, quantity + 2);
    this.bases = grown(this.bases, quantity + 1);
    this.exponents = grown(this.exponents, quantity + 1);
    this.firstBranch[quantity + 1] = this.branchCount;
    return quantity;
  }

  private addBranch(terms: Posynomial): void {
    const start = this.termCount;
    this.coefficients = grown(this.coefficients, start + terms.length);
    this.factors = grown(this.factors, 2 * (start + terms.length));
    for (const term of terms) {
      if (!(term[0] >= 0 && Number.isFinite(term[0])))
        throw new RangeError(`a posynomial has the coefficient ${term[0]}`);
      if (term[0] === 0) continue;
      this.coefficients[this.termCount] = term[0];
      this.factors[2 * this.termCount] = term[1] ?? UNIT;
      this.factors[2 * this.termCount++ + 1] = term[2] ?? UNIT;
    }
    if (this.termCount === start) throw new RangeError('a posynomial needs a positive term');
    this.firstTerm = grown(this.firstTerm, this.branchCount + 2);
    this.firstTerm[++this.branchCount] = this.termCount;
  }
}
