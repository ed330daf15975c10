import { dependsOn, MAX_CELL_INPUTS, swapVariables, VARIABLE_HIGH, VARIABLE_LOW } from '../../library/truth.ts';
import { cofactorOfWord } from '../../logic/truth/truth-table.ts';

/** A function of up to six operands, which is reshaped in place. */
export class SmallFunction {
  /** The low word and the high word. */
  readonly truth = new Int32Array(2);
  /** What each variable stands for: twice an operand, plus 1 for its negation. */
  readonly literals = new Int32Array(MAX_CELL_INPUTS);
  count = 0;

  copy(other: SmallFunction): this {
    this.truth[0] = other.truth[0];
    this.truth[1] = other.truth[1];
    this.count = other.count;
    for (let k = 0; k < other.count; k++) this.literals[k] = other.literals[k];
    return this;
  }

  /** Fixes a variable at 0 or 1. It keeps its place until `compact`. */
  fix(variable: number, value: number): this {
    const { truth } = this;
    if (variable === 5) truth[1 - value] = truth[value];
    else {
      truth[0] = cofactorOfWord(truth[0], variable, value);
      truth[1] = cofactorOfWord(truth[1], variable, value);
    }
    return this;
  }

  /** Fixes each variable of `variables` at its bit in `values`. */
  fixAll(variables: number, values: number): this {
    for (let k = 0; k < this.count; k++) if ((variables >> k) & 1) this.fix(k, (values >> k) & 1);
    return this;
  }

  /** Drops the variables that the function does not depend on. */
  compact(): this {
    const { truth, literals } = this;
    let count = 0;
    for (let k = 0; k < this.count; k++) {
      if (!dependsOn(truth[0], truth[1], k)) continue;
      if (count < k) swapVariables(truth, 0, count, k);
      literals[count++] = literals[k];
    }
    this.count = count;
    return this;
  }

  /** Whether it is 1 wherever `other` is. */
  contains(other: SmallFunction): boolean {
    return ((other.truth[0] & ~this.truth[0]) | (other.truth[1] & ~this.truth[1])) === 0;
  }

  equals(other: SmallFunction): boolean {
    return this.truth[0] === other.truth[0] && this.truth[1] === other.truth[1];
  }
}

export function variableHalf(variable: number, half: number): number {
  return half === 0 ? VARIABLE_LOW[variable] : VARIABLE_HIGH[variable];
}
