import { FALSE, not, TRUE } from '../aig.ts';
import { add, negatedWhen } from './adders.ts';
import { resized, withoutLeadingZeros, withoutSignCopies } from './bit.ts';
import type { Gates } from './gates.ts';
import { Sum } from './sum.ts';

/** A two's complement or unsigned number. */
export interface Integer {
  readonly word: readonly number[];
  readonly signed: boolean;
}

export interface Result {
  readonly word: readonly number[];
  /** Where Verilog leaves the result open. */
  readonly isX: number;
}

export function signOf({ word, signed }: Integer): number {
  return signed ? (word.at(-1) ?? FALSE) : FALSE;
}

function extended(integer: Integer, width: number): number[] {
  return resized(integer.word, width, signOf(integer));
}

/** The quotient is rounded towards zero, and the remainder has the dividend's sign. */
export function divide(gates: Gates, part: 'div' | 'mod', [a, b]: readonly Integer[], width: number): Result {
  const [dividend, divisor] = [a, b].map((integer) => {
    const word = integer.signed ? withoutSignCopies(integer.word) : integer.word;
    return withoutLeadingZeros(negatedWhen(gates, signOf(integer), word));
  });
  const magnitude = divideUnsigned(gates, dividend, divisor)[part];
  const isNegative = part === 'div' ? gates.xor(signOf(a), signOf(b)) : signOf(a);
  const word = negatedWhen(gates, isNegative, [...magnitude, FALSE]);
  return { word: extended({ word, signed: true }, width), isX: not(gates.orAll(b.word)) };
}

/** Restoring division. Each row is only as wide as the remainder can be by then. */
function divideUnsigned(gates: Gates, dividend: number[], divisor: number[]): Record<'div' | 'mod', number[]> {
  const shift = divisor.length - 1;
  if (divisor[shift] === TRUE && divisor.slice(0, shift).every((literal) => literal === FALSE)) {
    return { div: dividend.slice(shift), mod: dividend.slice(0, shift) };
  }
  const quotient: number[] = [];
  let remainder: number[] = [];
  for (const next of dividend.toReversed()) {
    const partial = [next, ...remainder];
    const difference = add(gates, partial, resized(divisor, partial.length, FALSE).map(not), TRUE);
    const fits = gates.and(difference[partial.length], not(gates.orAll(divisor.slice(partial.length))));
    remainder = partial.slice(0, divisor.length).map((literal, k) => gates.mux(fits, difference[k], literal));
    quotient.push(fits);
  }
  return { div: quotient.reverse(), mod: remainder };
}

/** By repeated squaring; for a negative exponent, by table 5-6 of IEEE 1364-2005. */
export function power(gates: Gates, [base, exponent]: readonly Integer[], width: number): Result {
  const times = (a: number[], b: number[]): number[] => new Sum(gates, width).addProduct(a, b).total([]);
  const isNegative = signOf(exponent);
  const digits = withoutLeadingZeros(exponent.signed ? withoutSignCopies(exponent.word).slice(0, -1) : exponent.word);
  let result = resized([TRUE], width, FALSE);
  let square = extended(base, width);
  for (const [k, digit] of digits.entries()) {
    if (k > 0) square = times(square, square);
    if (digit === FALSE) continue;
    const product = times(result, square);
    result = result.map((literal, bit) => gates.mux(digit, product[bit], literal));
  }
  const isMinusOne = base.signed ? gates.andAll(base.word) : FALSE;
  const isUnit = gates.or(isMinusOne, gates.and(base.word[0] ?? FALSE, not(gates.orAll(base.word.slice(1)))));
  const reciprocal = resized([isUnit], width, gates.and(isMinusOne, exponent.word[0] ?? FALSE));
  return {
    word: result.map((literal, bit) => gates.mux(isNegative, reciprocal[bit], literal)),
    isX: gates.and(isNegative, not(gates.orAll(base.word))),
  };
}
