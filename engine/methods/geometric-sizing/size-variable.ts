import { type Ladder, type Rung, rungAt } from '../../optimise/sizing/ladder.ts';
import { type GeometricProgram, type Quantity, type Term, UNIT } from './solver/program.ts';

export interface SizeRange {
  readonly min: number;
  readonly max: number;
}

const MIN_EXPONENT = -1;
const MAX_EXPONENT = 2;

/** One gate's size in a program, and the means to write what depends on it around its present value. */
export class SizeVariable {
  readonly ladder: Ladder;
  readonly present: number;
  readonly rung: Rung;
  readonly quantity: Quantity;
  readonly reciprocal: Quantity;
  /** From `MIN_EXPONENT` to `MAX_EXPONENT`. */
  private readonly powers: readonly Quantity[];

  constructor(program: GeometricProgram, ladder: Ladder, present: number, { min, max }: SizeRange) {
    this.ladder = ladder;
    this.present = present;
    this.rung = rungAt(ladder, present);
    this.quantity = ladder.cells.length > 1 ? program.variable(min, max, present) : UNIT;
    this.reciprocal = program.power(this.quantity, -1);
    this.powers = [this.reciprocal, UNIT, this.quantity, program.power(this.quantity, MAX_EXPONENT)];
  }

  /** Appends two neighbouring powers of the size, whose sum has the given value and log-log slope at the present size. */
  addTerms(terms: Term[], value: number, slope: number, times: Quantity = UNIT): void {
    if (value <= 0) return;
    if (this.quantity === UNIT) {
      terms.push([value, times]);
      return;
    }
    const exponent = Math.max(MIN_EXPONENT, Math.min(MAX_EXPONENT, slope));
    const low = Math.min(MAX_EXPONENT - 1, Math.floor(exponent));
    const scale = value / this.present ** low;
    terms.push(
      [scale * (low + 1 - exponent), this.powers[low - MIN_EXPONENT], times],
      [(scale * (exponent - low)) / this.present, this.powers[low + 1 - MIN_EXPONENT], times],
    );
  }

  /** As `addTerms`, for a figure that each cell of the ladder has. Returns its value at the present size. */
  addFigure(terms: Term[], figureOf: (rung: number) => number): number {
    const { lower, upper, fraction, logStep } = this.rung;
    const [below, above] = [figureOf(lower), figureOf(upper)];
    const isGeometric = below > 0 && above > 0;
    const value = isGeometric ? below * (above / below) ** fraction : below + fraction * (above - below);
    this.addTerms(terms, value, (isGeometric ? Math.log(above / below) : (above - below) / value) / logStep);
    return value;
  }
}
