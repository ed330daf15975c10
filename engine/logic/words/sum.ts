import { FALSE, not, TRUE } from '../aig.ts';
import { add, fullAdder, halfAdder } from './adders.ts';
import { resized, withoutSignCopies } from './bit.ts';
import type { Gates } from './gates.ts';

/** One bit of an operand, which counts ±2^position. */
interface Term {
  readonly literal: number;
  readonly position: number;
  readonly isNegative: boolean;
}

/**
 * A sum modulo 2^width that is not yet added up: a constant, and bits in columns by weight. Any number of words and
 * products go through one carry-save tree, and then one adder.
 */
export class Sum {
  private readonly gates: Gates;
  private readonly columns: number[][];
  private constant = 0n;

  constructor(gates: Gates, width: number) {
    this.gates = gates;
    this.columns = Array.from({ length: width }, () => []);
  }

  /** Words are as wide as the sum. */
  addWord(word: readonly number[], negate: boolean): this {
    for (const { literal, position, isNegative } of termsOf(word)) this.put(literal, position, isNegative !== negate);
    return this;
  }

  /** Sign bits count negatively, as Baugh and Wooley have it, so no partial product is sign-extended. */
  addProduct(a: readonly number[], b: readonly number[]): this {
    const rows = termsOf(b);
    for (const x of termsOf(a)) {
      for (const y of rows) {
        const position = x.position + y.position;
        if (position >= this.columns.length) break;
        this.put(this.gates.and(x.literal, y.literal), position, x.isNegative !== y.isNegative);
      }
    }
    return this;
  }

  addSum(other: Sum, negate: boolean): void {
    this.constant += negate ? -other.constant : other.constant;
    for (const [position, column] of other.columns.slice(0, this.columns.length).entries()) {
      this.gates.spend(column.length / 64);
      for (const literal of column) this.put(literal, position, negate);
    }
  }

  /** Whether its value, before any wrapping round, always fits a number of this width. */
  fits(width: number, signed: boolean): boolean {
    const [least, most] = this.bounds();
    const limit = 1n << BigInt(signed ? width - 1 : width);
    return least >= (signed ? -limit : 0n) && most < limit;
  }

  /** Bits that can only be 0, or copies of the sign, are known as such, so that later operators stay narrow. */
  total(): number[] {
    const [least, most] = this.bounds();
    const isSigned = least < 0n;
    const needed = isSigned ? 1 + Math.max(bitLength(~least), bitLength(most < 0n ? 0n : most)) : bitLength(most);
    const bits = this.addUp(Math.min(needed, this.columns.length));
    return resized(bits, this.columns.length, isSigned ? bits[bits.length - 1] : FALSE);
  }

  /** −b is !b − 1. */
  private put(literal: number, position: number, isNegative: boolean): void {
    const counted = isNegative ? not(literal) : literal;
    const units = Number(counted === TRUE) - Number(isNegative);
    if (units !== 0) this.constant += BigInt(units) << BigInt(position);
    if (counted > TRUE) this.columns[position].push(counted);
  }

  private bounds(): [least: bigint, most: bigint] {
    const span = this.columns.reduceRight((above, column) => 2n * above + BigInt(column.length), 0n);
    return [this.constant, this.constant + span];
  }

  /** The three-dimensional method of Oklobdzija, Villeger and Liu: each adder takes its column's earliest bits. */
  private addUp(width: number): number[] {
    const { gates } = this;
    const latestFirst = (a: number, b: number): number => gates.levelOf(b) - gates.levelOf(a);
    const digits = BigInt.asUintN(width, this.constant).toString(2);
    const reduced: number[][] = [];
    let carries: number[] = [];
    for (let position = 0; position < width; position++) {
      const column = this.columns[position].concat(carries, digits.at(-1 - position) === '1' ? [TRUE] : []);
      const earliest = (): number => column.pop() as number;
      // The last adder has a carry input.
      const height = position === 0 ? 3 : 2;
      column.sort(latestFirst);
      carries = [];
      while (column.length > height) {
        const isOdd = (column.length - height) % 2 === 1;
        const { sum, carry } = isOdd
          ? halfAdder(gates, earliest(), earliest())
          : fullAdder(gates, earliest(), earliest(), earliest());
        column.splice(column.findLastIndex((other) => latestFirst(other, sum) < 0) + 1, 0, sum);
        if (carry !== FALSE) carries.push(carry);
      }
      reduced.push(column);
    }
    const [a, b] = [0, 1].map((row) => reduced.map((column) => column[row] ?? FALSE));
    return add(gates, a, b, reduced[0]?.[2]).slice(0, width);
  }
}

function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

function termsOf(word: readonly number[]): Term[] {
  if (word.every((literal) => literal <= TRUE)) return signedDigitsOf(word);
  const short = withoutSignCopies(word);
  const sign = short.length < word.length ? short.length - 1 : -1;
  return short.flatMap((literal, position) =>
    literal === FALSE ? [] : { literal, position, isNegative: position === sign },
  );
}

/** The canonical signed digits of a constant: times 7 is times 8, less times 1. */
function signedDigitsOf(constant: readonly number[]): Term[] {
  const terms: Term[] = [];
  for (let position = 0, carry = 0; position < constant.length; position++) {
    const digit = constant[position] + carry;
    const isNegative = digit === 1 && constant[position + 1] === TRUE;
    if (digit === 1) terms.push({ literal: TRUE, position, isNegative });
    carry = Number(digit === 2 || isNegative);
  }
  return terms;
}
