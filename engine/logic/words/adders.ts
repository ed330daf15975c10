import { FALSE, not } from '../aig.ts';
import type { Gates } from './gates.ts';

export interface SumAndCarry {
  readonly sum: number;
  readonly carry: number;
}

/** The sum shares the carry's gate, whatever the operands' phases. */
export function halfAdder(gates: Gates, a: number, b: number): SumAndCarry {
  const carry = gates.and(a, b);
  return { sum: gates.and(not(carry), gates.or(a, b)), carry };
}

export function fullAdder(gates: Gates, a: number, b: number, latest: number): SumAndCarry {
  const first = halfAdder(gates, a, b);
  const second = halfAdder(gates, first.sum, latest);
  return { sum: second.sum, carry: gates.or(first.carry, second.carry) };
}

/** Two words of one width and a carry. The result has one bit more. */
export function add(gates: Gates, a: readonly number[], b: readonly number[], carryIn = FALSE): number[] {
  if (gates.adders === 'prefix') {
    const carries = prefixCarries(gates, a, b, carryIn);
    return carries.map((carry, k) => (k < a.length ? gates.xor(halfAdder(gates, a[k], b[k]).sum, carry) : carry));
  }
  const result = [carryIn];
  for (let k = 0; k < a.length; k++) {
    const { sum, carry } = fullAdder(gates, a[k], b[k], result[k]);
    result.splice(k, 1, sum, carry);
  }
  return result;
}

/** Sklansky's tree: the carry into each bit, and out of the last. Of the least depth, it has the fewest gates. */
function prefixCarries(gates: Gates, a: readonly number[], b: readonly number[], carryIn: number): number[] {
  const generates = a.map((literal, k) => gates.and(literal, b[k]));
  const passes = a.map((literal, k) => gates.or(literal, b[k]));
  if (a.length > 0) generates[0] = gates.or(generates[0], gates.and(passes[0], carryIn));
  for (let span = 1; span < a.length; span *= 2) {
    for (let k = span; k < a.length; k++) {
      if ((k & span) === 0) continue;
      const below = (k & -span) - 1;
      generates[k] = gates.or(generates[k], gates.and(passes[k], generates[below]));
      passes[k] = gates.and(passes[k], passes[below]);
    }
  }
  return [carryIn, ...generates];
}

/** Whether a > b, for unsigned words of one width: the carry out of a + ~b. */
export function isGreater(gates: Gates, a: readonly number[], b: readonly number[]): number {
  if (gates.adders === 'prefix') return prefixCarries(gates, a, b.map(not), FALSE)[a.length];
  return a.reduce(
    (carry, literal, k) => gates.or(gates.and(literal, not(b[k])), gates.and(carry, gates.or(literal, not(b[k])))),
    FALSE,
  );
}

export function negatedWhen(gates: Gates, condition: number, word: readonly number[]): number[] {
  const flipped = word.map((literal) => gates.xor(literal, condition));
  return add(gates, flipped, new Array(word.length).fill(FALSE), condition).slice(0, -1);
}
