/**
 * Liberty's state-dependent power: how much of the time each `when` of a cell holds. As in a sign-off tool that has only
 * each net's own statistics, a cell's pins count as independent of each other.
 */
import type { Expression } from '../../design/library-cell.ts';
import { type BooleanAlgebra, evaluate } from '../../library/expression.ts';

/** Conditions over more variables are weighed from their expressions, as if none named a variable twice. */
const MAX_TABLE_VARIABLES = 10;

const CHANCES: BooleanAlgebra = {
  zero: 0,
  not: (chance) => 1 - chance,
  and: (chances) => chances.reduce((all, chance) => all * chance, 1),
  or: (chances) => 1 - chances.reduce((none, chance) => none * (1 - chance), 1),
  xor: (chances) => chances.reduce((odd, chance) => odd + chance - 2 * odd * chance, 0),
};

type Entries = readonly { readonly when?: Expression }[];

/** The states in which a toggle of `input` reaches an output with this `logic`. No others count. */
interface Path {
  readonly logic: Expression;
  readonly input: number;
}

export class StateShares {
  private static readonly known = new WeakMap<Entries, StateShares>();
  /** By entry, as `weigh` left them. An entry without `when` has the states that no other has. */
  readonly shares: Float64Array;
  private readonly entries: Entries;
  private readonly variables: readonly number[];
  /** Triples of a state, an entry, and the entry's part of that state. */
  private readonly claims: number[] | undefined;
  private readonly chances: Float64Array;

  static of(entries: Entries, path?: Path): StateShares {
    const found = StateShares.known.get(entries) ?? new StateShares(entries, path);
    StateShares.known.set(entries, found);
    return found;
  }

  private constructor(entries: Entries, path: Path | undefined) {
    this.entries = entries;
    this.shares = new Float64Array(entries.length);
    this.variables = variablesOf([...entries.map(({ when }) => when), path?.logic]);
    const isTabled = this.variables.length <= MAX_TABLE_VARIABLES;
    this.chances = new Float64Array(isTabled ? 2 ** this.variables.length : 0);
    this.claims = isTabled ? this.tabulate(path) : undefined;
  }

  /** Fills `shares` from how often each of the cell's variables is 1, and returns their sum. */
  weigh(probabilities: Float64Array): number {
    const { shares, claims, chances, variables } = this;
    if (!claims) return this.weighWide(probabilities);
    chances[0] = 1;
    for (let k = 0, states = 1; k < variables.length; k++, states *= 2) {
      const probability = probabilities[variables[k]];
      for (let state = 0; state < states; state++) {
        chances[states + state] = chances[state] * probability;
        chances[state] -= chances[states + state];
      }
    }
    let total = 0;
    for (let entry = 0; entry < shares.length; entry++) shares[entry] = 0;
    for (let k = 0; k < claims.length; k += 3) {
      const share = chances[claims[k]] * claims[k + 2];
      shares[claims[k + 1]] += share;
      total += share;
    }
    return total;
  }

  private tabulate(path: Path | undefined): number[] {
    const claims: number[] = [];
    const values: number[] = [];
    const holds = (logic: Expression): number => evaluate(logic, values) & 1;
    const numbered = [...this.entries.entries()];
    const defaults = numbered.filter(([, { when }]) => !when);
    for (let state = 0; state < this.chances.length; state++) {
      for (const [k, variable] of this.variables.entries()) values[variable] = state >> k;
      const holding = numbered.filter(([, { when }]) => when && holds(when));
      if (path && this.variables.includes(path.input)) {
        const before = holds(path.logic);
        values[path.input] ^= 1;
        if (holds(path.logic) === before) continue;
      }
      const owners = holding.length > 0 ? holding : defaults;
      for (const [entry] of owners) claims.push(state, entry, 1 / owners.length);
    }
    return claims;
  }

  private weighWide(probabilities: Float64Array): number {
    const { shares, entries } = this;
    const values = Array.from(probabilities);
    let total = 0;
    for (const [entry, { when }] of entries.entries()) {
      shares[entry] = when ? evaluate(when, values, CHANCES) : 0;
      total += shares[entry];
    }
    if (total > 1) for (let entry = 0; entry < shares.length; entry++) shares[entry] /= total;
    const fallback = entries.findIndex(({ when }) => !when);
    if (fallback >= 0) shares[fallback] = Math.max(0, 1 - total);
    return fallback >= 0 ? 1 : Math.min(1, total);
  }
}

function variablesOf(expressions: readonly (Expression | undefined)[]): number[] {
  const variables = new Set<number>();
  const waiting = [...expressions];
  for (const expression of waiting) {
    if (expression?.op === 'variable') variables.add(expression.index);
    else if (expression?.op === 'not') waiting.push(expression.operand);
    else if (expression && expression.op !== 'constant') waiting.push(...expression.operands);
  }
  return [...variables];
}
