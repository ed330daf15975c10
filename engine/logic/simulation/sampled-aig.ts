import type { Aig } from '../aig.ts';
import { BitRows } from './bit-rows.ts';

/** Three-valued vectors: by input, the lanes in which it is known to be 1, and those in which it is known to be 0. */
export interface TernaryRows {
  readonly ones: readonly Int32Array[];
  readonly zeros: readonly Int32Array[];
}

/** The values of a graph that still grows, on a fixed set of vectors. A node is simulated when it is first asked for. */
export class SampledAig {
  readonly words: number;
  private readonly aig: Aig;
  private readonly rows: BitRows;
  /** With three values each literal has a row, of where it is known to be 1; with two, each node. */
  private readonly isTernary: boolean;
  private known: number;

  constructor(aig: Aig, inputs: readonly Int32Array[] | TernaryRows) {
    const byRow = 'ones' in inputs ? inputs.ones.flatMap((row, k) => [row, inputs.zeros[k]]) : inputs;
    this.aig = aig;
    this.isTernary = 'ones' in inputs;
    this.words = byRow[0]?.length ?? 1;
    this.known = aig.firstAnd;
    const rowsPerNode = this.isTernary ? 2 : 1;
    this.rows = new BitRows(rowsPerNode * this.words * (aig.nodeCount + (aig.nodeCount >> 2) + 64));
    if (this.isTernary) this.rows.data.fill(-1, this.words, 2 * this.words);
    for (const [k, row] of byRow.entries()) this.rows.data.set(row, (rowsPerNode + k) * this.words);
  }

  /** A copy of the lanes in which the literal is 1. */
  rowOf(literal: number): Int32Array {
    const start = this.startOf(literal);
    const row = this.rows.data.slice(start, start + this.words);
    if (!this.isTernary && literal & 1) for (let k = 0; k < row.length; k++) row[k] = ~row[k];
    return row;
  }

  /** The share of the lanes in which the literal is 1. */
  shareOf(literal: number): number {
    const share = this.rows.countOnes(this.startOf(literal), this.words) / (32 * this.words);
    return !this.isTernary && literal & 1 ? 1 - share : share;
  }

  /** Whether a literal is 0 or 1 in every lane. */
  isKnown(literal: number): boolean {
    return this.shareOf(literal) + this.shareOf(literal ^ 1) === 1;
  }

  /** The share of the lanes of a row's first half in which its second half differs. */
  toggleRateOf(literal: number): number {
    const [start, half] = [this.startOf(literal), this.words / 2];
    return this.rows.countDifferences(start, start + half, half) / (32 * half);
  }

  private startOf(literal: number): number {
    const { aig, rows, words, isTernary } = this;
    if (literal >> 1 >= this.known) rows.reserve((isTernary ? 2 : 1) * words * aig.nodeCount);
    for (; this.known <= literal >> 1; this.known++) {
      const [node, a, b] = [this.known, aig.fanin0[this.known], aig.fanin1[this.known]];
      if (!isTernary) rows.andLiterals(node, a, b, words);
      else {
        rows.and(2 * node * words, a * words, b * words, words);
        rows.setInput(0, (a ^ 1) * words);
        rows.setInput(1, (b ^ 1) * words);
        rows.cover((2 * node + 1) * words, EITHER, false, words);
      }
    }
    return (isTernary ? literal : literal >> 1) * words;
  }
}

const EITHER = Int32Array.of(0b0001, 0b0100);
