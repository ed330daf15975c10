import { FALSE, not, TRUE } from '../aig.ts';
import { add, fullAdder, halfAdder } from './adders.ts';
import { resized, withoutSignCopies } from './bit.ts';
import type { Gates } from './gates.ts';
import type { GuidedTree } from './guided-tree.ts';

/** One bit of an operand, which counts ±2^position. */
interface Term {
  readonly literal: number;
  readonly position: number;
  readonly isNegative: boolean;
}

interface Timed {
  readonly literal: number;
  readonly level: number;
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
    for (const { literal, position, isNegative } of this.termsOf(word))
      this.put(literal, position, isNegative !== negate);
    return this;
  }

  /** Sign bits count negatively, as Baugh and Wooley have it, so no partial product is sign-extended. */
  addProduct(a: readonly number[], b: readonly number[]): this {
    const negated = this.gates.styles.guide?.negatedOperand;
    if (negated !== undefined) return negated === 1 ? this.addRows(a, b) : this.addRows(b, a);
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

  /**
   * Bits that can only be 0, or copies of the sign, are known as such, so that later operators stay narrow. `arrivals`
   * has a level for each bit of each column, or else is given those.
   */
  total(arrivals: number[], guided?: GuidedTree): number[] {
    const [least, most] = this.bounds();
    const isSigned = least < 0n;
    const needed = isSigned ? 1 + Math.max(bitLength(~least), bitLength(most < 0n ? 0n : most)) : bitLength(most);
    const bits = this.addUp(Math.min(needed, this.columns.length), arrivals, guided);
    return resized(bits, this.columns.length, isSigned ? bits[bits.length - 1] : FALSE);
  }

  private termsOf(word: readonly number[]): Term[] {
    if (this.gates.styles.guide?.negatedOperand === undefined) return termsOf(word);
    return word.map((literal, position) => ({ literal, position, isNegative: false }));
  }

  /** A row of the extended `a` for each bit of `b`. That of a sign bit is (!a + 1) times the bit. */
  private addRows(a: readonly number[], b: readonly number[]): this {
    const rows = withoutSignCopies(b);
    for (const [row, bit] of rows.entries()) {
      const isSign = row === rows.length - 1 && rows.length < b.length;
      for (let k = 0; row + k < a.length; k++) this.put(this.gates.and(a[k] ^ Number(isSign), bit), row + k, false);
      if (isSign) this.put(bit, row, false);
    }
    return this;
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
  private addUp(width: number, arrivals: number[], guided: GuidedTree | undefined): number[] {
    const { gates } = this;
    const digits = BigInt.asUintN(width, this.constant).toString(2);
    const columns = this.columns
      .slice(0, width)
      .map((column, position) => (digits.at(-1 - position) === '1' ? [...column, TRUE] : column));
    if (guided?.leads && columns.some((column) => column.length > 2)) return guided.addUp(columns);
    const bits = columns.flat();
    if (arrivals.length !== bits.length) arrivals.length = 0;
    for (let k = arrivals.length; k < bits.length; k++) arrivals.push(gates.levelOf(bits[k]));
    const reduced: number[][] = [];
    let carries: Timed[] = [];
    let next = 0;
    for (const [position, own] of columns.entries()) {
      const column = own.map((literal) => ({ literal, level: arrivals[next++] })).concat(carries);
      // The last adder has a carry input.
      const height = position === 0 ? 3 : 2;
      column.sort((a, b) => b.level - a.level);
      carries = [];
      while (column.length > height) {
        const [a, b, c] = column.splice((column.length - height) % 2 === 1 ? -2 : -3).reverse();
        const { sum, carry } = c
          ? fullAdder(gates, a.literal, b.literal, c.literal)
          : halfAdder(gates, a.literal, b.literal);
        const level = c ? Math.max(b.level + 2, c.level) + 2 : b.level + 2;
        guided?.count(sum, carry);
        column.splice(column.findLastIndex((other) => other.level > level) + 1, 0, { literal: sum, level });
        if (carry !== FALSE) carries.push({ literal: carry, level: c ? level : level - 1 });
      }
      reduced.push(column.map(({ literal }) => literal));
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
