import { grown } from '../../support/arrays.ts';
import { lowestBit, popcount } from '../../support/bits.ts';
import { PairTable } from '../../support/pair-table.ts';
import { type Aig, not } from '../aig.ts';
import { Isop } from '../truth/isop.ts';
import { TreeBuilder } from './tree-builder.ts';

const MAX_CUBES = 12;
/** A form is its number of cubes (−1 if too many), its ANDs, and its cubes. */
const FORM_WORDS = 2 + MAX_CUBES;
/** Leaves that are earlier than the latest by more levels than this all count as equally early. */
const LEVEL_RANGE = 16;
export const NO_DEPTH = 1 << 28;

/** Sums of products for functions of six variables. Form 2f covers function f, and form 2f + 1 its complement. */
export class SopForms {
  private readonly functions = new PairTable();
  private readonly isop = new Isop(6, MAX_CUBES);
  private words = new Int32Array(256 * FORM_WORDS);
  /** 2^level of each literal of the leaves, over 2^`baseLevel`. */
  private readonly weights = new Int32Array(12);
  private baseLevel = 0;

  /** The plain form of the function in two words at `at`. */
  formOf(tables: Int32Array, at: number): number {
    const known = this.functions.count;
    const form = 2 * this.functions.numberOf(tables[at], tables[at + 1]);
    if (this.functions.count > known) {
      this.words = grown(this.words, (form + 2) * FORM_WORDS);
      this.store(form, this.isop.cover(tables, at, 6, false));
      this.store(form + 1, this.isop.cover(tables, at, 6, true));
    }
    return form;
  }

  areaOf(form: number): number {
    return this.words[form * FORM_WORDS + 1];
  }

  /** Sets the leaves for `depthOf`: `count` nodes from offset `first` of `leaves`. */
  setLeaves(leaves: Int32Array, first: number, count: number, arrivals: Int32Array): void {
    let latest = 0;
    for (let k = 0; k < count; k++) latest = Math.max(latest, arrivals[leaves[first + k]]);
    this.baseLevel = latest - LEVEL_RANGE;
    for (let k = 0; k < count; k++) {
      this.weights[2 * k] = this.weights[2 * k + 1] = 1 << Math.max(0, arrivals[leaves[first + k]] - this.baseLevel);
    }
  }

  /** By Kraft's inequality, the best tree over operands of levels l has level ⌈log₂ Σ 2^l⌉. */
  depthOf(form: number): number {
    const { words, weights } = this;
    const start = form * FORM_WORDS;
    if (words[start] < 0) return NO_DEPTH;
    let total = 0;
    for (let at = start + 2; at < start + 2 + words[start]; at++) {
      let product = 0;
      for (let bits = words[at]; bits !== 0; bits &= bits - 1) product += weights[lowestBit(bits)];
      if (product > 0) total += 1 << (32 - Math.clz32(product - 1));
    }
    return total === 0 ? 0 : this.baseLevel + 32 - Math.clz32(total - 1);
  }

  /** Gives a function that adds a form to `aig`, over the given literals of its leaves. */
  builderFor(aig: Aig): (form: number, leaves: Int32Array) => number {
    const products = new TreeBuilder(aig);
    const sum = new TreeBuilder(aig);
    return (form, leaves) => {
      const start = form * FORM_WORDS;
      for (let at = start + 2; at < start + 2 + this.words[start]; at++) {
        for (let bits = this.words[at]; bits !== 0; bits &= bits - 1) {
          products.add(leaves[lowestBit(bits) >> 1] ^ (lowestBit(bits) & 1));
        }
        sum.add(not(products.and()));
      }
      return not(sum.and()) ^ (form & 1);
    };
  }

  private store(form: number, cubeCount: number): void {
    const start = form * FORM_WORDS;
    let literals = 0;
    for (let k = 0; k < cubeCount; k++) {
      this.words[start + 2 + k] = this.isop.cubes[k];
      literals += popcount(this.isop.cubes[k]);
    }
    this.words[start] = cubeCount;
    this.words[start + 1] = Math.max(0, literals - 1);
  }
}
