/**
 * Algebraic factoring by level-0 kernels (Brayton, "Factoring Logic Functions").
 *
 * A cube is `words` words in which bit 2v stands for variable v and bit 2v + 1 for its negation. Covers are runs of
 * cubes on one stack, named by their first offset and the offset past their end. Operands of the sums and products
 * under construction wait on a second stack, so that each wide gate is built whole, as a balanced tree.
 */
import { grown } from '../../support/arrays.ts';
import { lowestBit } from '../../support/bits.ts';
import { not, TRUE } from '../aig.ts';
import { type GateSink, TreeBuilder } from '../balance/tree-builder.ts';

/** Below this nesting the rest is left as a flat sum, so that no cover can exhaust the call stack. */
const MAX_NESTING = 200;
const COMMONEST = 1;
const RAREST = -1;

export class Factorer {
  private readonly trees: TreeBuilder;
  private readonly operands: number[] = [];
  private inputs: ArrayLike<number> = [];
  private words = 1;
  private cubes = new Int32Array(256);
  private top = 0;
  private readonly counts = new Int32Array(32);
  private buckets = new Int32Array(64);
  private bucketMask = 0;
  private isUsed = new Uint8Array(256);

  constructor(graph: GateSink) {
    this.trees = new TreeBuilder(graph);
  }

  /** Builds the sum of `cubeCount` distinct cubes, of `words` words each, over the literals `inputs`. */
  build(cubes: Int32Array, cubeCount: number, words: number, inputs: ArrayLike<number>): number {
    this.inputs = inputs;
    this.words = words;
    this.top = 0;
    this.reserve(cubeCount * words);
    for (; this.top < cubeCount * words; this.top++) this.cubes[this.top] = cubes[this.top];
    return this.sum(0, this.top, 0);
  }

  /** Consumes the cover. */
  private sum(first: number, last: number, nesting: number): number {
    const { operands, top } = this;
    const base = operands.length;
    let end = last;
    while (nesting < MAX_NESTING && end - first > this.words) {
      const literal = this.repeatedLiteral(first, end, -1, COMMONEST);
      if (literal < 0) break;
      const termBase = operands.length;
      end = this.takeTerm(first, end, literal, nesting + 1);
      operands.push(not(this.joinOperands(termBase)));
      this.top = top;
    }
    for (let cube = first; cube < end; cube += this.words) {
      const termBase = operands.length;
      this.takeCommonCube(cube, cube + this.words, true);
      operands.push(not(this.joinOperands(termBase)));
    }
    return not(this.joinOperands(base));
  }

  /** Moves one product out of the cover, pushes its factors, and returns the cover's new end. */
  private takeTerm(first: number, end: number, commonest: number, nesting: number): number {
    const kernel = this.top;
    this.pushKernel(first, end, commonest);
    const quotient = this.top;
    this.pushQuotient(first, end, kernel, quotient);
    const divisor = this.top;
    let literal = commonest;
    if (divisor - quotient > this.words) {
      this.takeCommonCube(quotient, divisor, false);
      this.pushQuotient(first, end, quotient, divisor);
      const divisorEnd = this.top;
      literal = this.commonLiteral(divisor, divisorEnd);
      if (literal < 0) {
        const rest = this.removeProducts(first, end, quotient, divisor);
        const left = this.sum(quotient, divisor, nesting);
        const right = this.sum(divisor, divisorEnd, nesting);
        this.operands.push(left, right);
        return rest;
      }
      literal = this.repeatedLiteral(first, end, this.top, COMMONEST);
    }
    this.top = kernel;
    const rest = this.moveCubesWith(first, end, literal);
    this.takeCommonCube(kernel, this.top, true);
    const factor = this.sum(kernel, this.top, nesting);
    this.operands.push(factor);
    return rest;
  }

  /** Of the literals in two cubes or more, the commonest or rarest; else −1. `among` is −1, or a cube to pick from. */
  private repeatedLiteral(first: number, end: number, among: number, preference: number): number {
    const { cubes, counts, words } = this;
    let best = -1;
    let bestMerit = first - end - 1;
    for (let word = 0; word < words; word++) {
      const mask = among < 0 ? -1 : cubes[among + word];
      let seen = 0;
      for (let at = first + word; at < end; at += words) {
        seen |= cubes[at] & mask;
        for (let bits = cubes[at] & mask; bits !== 0; bits &= bits - 1) counts[lowestBit(bits)]++;
      }
      for (; seen !== 0; seen &= seen - 1) {
        const bit = lowestBit(seen);
        if (counts[bit] > 1 && preference * counts[bit] > bestMerit) {
          bestMerit = preference * counts[bit];
          best = 32 * word + bit;
        }
        counts[bit] = 0;
      }
    }
    return best;
  }

  /** Some literal that all cubes share, or −1. Leaves their common cube just above the stack. */
  private commonLiteral(first: number, end: number): number {
    this.reserve(this.words);
    const { cubes, words, top } = this;
    let literal = -1;
    for (let word = 0; word < words; word++) {
      let common = -1;
      for (let at = first + word; at < end; at += words) common &= cubes[at];
      cubes[top + word] = common;
      if (common !== 0) literal = 32 * word + lowestBit(common);
    }
    return literal;
  }

  /** Makes the cover cube-free. With `keep`, the literals taken out become operands. */
  private takeCommonCube(first: number, end: number, keep: boolean): void {
    if (this.commonLiteral(first, end) < 0) return;
    const { cubes, words, top } = this;
    for (let word = 0; word < words; word++) {
      for (let at = first + word; at < end; at += words) cubes[at] &= ~cubes[top + word];
      for (let bits = keep ? cubes[top + word] : 0; bits !== 0; bits &= bits - 1) {
        const literal = 32 * word + lowestBit(bits);
        this.operands.push(this.inputs[literal >> 1] ^ (literal & 1));
      }
    }
  }

  /** Moves the cubes that hold the literal to the top of the stack, and returns the cover's new end. */
  private moveCubesWith(first: number, end: number, literal: number): number {
    this.reserve(end - first);
    const { cubes, words } = this;
    let kept = first;
    for (let cube = first; cube < end; cube += words) {
      const moves = (cubes[cube + (literal >> 5)] >> (literal & 31)) & 1;
      for (let word = 0; word < words; word++) cubes[moves ? this.top++ : kept++] = cubes[cube + word];
    }
    return kept;
  }

  /** Divides by the commonest literal, then by rare ones, until none is left that two cubes share. */
  private pushKernel(first: number, end: number, commonest: number): void {
    this.reserve(end - first);
    const { words } = this;
    const kernel = this.top;
    let from = first;
    let to = end;
    for (let literal = commonest; literal >= 0; literal = this.repeatedLiteral(from, to, -1, RAREST)) {
      const { cubes } = this;
      this.top = kernel;
      for (let cube = from; cube < to; cube += words) {
        if (((cubes[cube + (literal >> 5)] >> (literal & 31)) & 1) === 0) continue;
        for (let word = 0; word < words; word++) cubes[this.top++] = cubes[cube + word];
      }
      from = kernel;
      to = this.top;
      this.takeCommonCube(from, to, false);
    }
  }

  /** Weak division: the cubes q such that q·d is in the cover for every cube d of the divisor. */
  private pushQuotient(first: number, end: number, divisor: number, divisorEnd: number): void {
    this.reserve(end - first);
    this.index(first, end);
    const { cubes, words } = this;
    for (let cube = first; cube < end; cube += words) {
      let missing = 0;
      for (let word = 0; word < words; word++) {
        missing |= cubes[divisor + word] & ~cubes[cube + word];
        cubes[this.top + word] = cubes[cube + word] & ~cubes[divisor + word];
      }
      if (missing !== 0) continue;
      let other = divisor + words;
      while (other < divisorEnd && this.findProduct(this.top, other) >= 0) other += words;
      if (other === divisorEnd) this.top += words;
    }
  }

  /** Removes the product of the two covers at the top of the stack from the indexed one, and returns its new end. */
  private removeProducts(first: number, end: number, left: number, right: number): number {
    if (end > this.isUsed.length) this.isUsed = new Uint8Array(2 * end);
    const { cubes, words, isUsed } = this;
    for (let a = left; a < right; a += words) {
      for (let b = right; b < this.top; b += words) isUsed[this.findProduct(a, b)] = 1;
    }
    let kept = first;
    for (let cube = first; cube < end; cube += words) {
      if (isUsed[cube] === 0) for (let word = 0; word < words; word++) cubes[kept++] = cubes[cube + word];
      isUsed[cube] = 0;
    }
    return kept;
  }

  private index(first: number, end: number): void {
    const size = 2 << (32 - Math.clz32((end - first) / this.words));
    if (size > this.buckets.length) this.buckets = new Int32Array(size);
    const { buckets } = this;
    this.bucketMask = size - 1;
    for (let bucket = 0; bucket < size; bucket++) buckets[bucket] = -1;
    for (let cube = first; cube < end; cube += this.words) {
      let bucket = this.bucketOf(cube, cube);
      while (buckets[bucket] >= 0) bucket = (bucket + 1) & this.bucketMask;
      buckets[bucket] = cube;
    }
  }

  private bucketOf(a: number, b: number): number {
    const { cubes } = this;
    let hash = 0;
    for (let word = 0; word < this.words; word++) {
      hash = Math.imul(hash ^ (cubes[a + word] | cubes[b + word]), 0x2c1b3c6d);
      hash = Math.imul(hash ^ (hash >> 16), 0x297a2d39);
    }
    return (hash ^ (hash >> 15)) & this.bucketMask;
  }

  /** Where the indexed cover holds the product of two cubes that share no literal, or −1. */
  private findProduct(a: number, b: number): number {
    const { cubes, words, buckets } = this;
    for (let bucket = this.bucketOf(a, b); buckets[bucket] >= 0; bucket = (bucket + 1) & this.bucketMask) {
      let wrong = 0;
      for (let word = 0; word < words; word++) {
        const x = cubes[a + word];
        const y = cubes[b + word];
        wrong |= (x & y) | ((x | y) ^ cubes[buckets[bucket] + word]);
      }
      if (wrong === 0) return buckets[bucket];
    }
    return -1;
  }

  private joinOperands(base: number): number {
    const { operands, trees } = this;
    if (operands.length <= base + 1) return operands.length === base ? TRUE : (operands.pop() as number);
    while (operands.length > base) trees.add(operands.pop() as number);
    return trees.and();
  }

  private reserve(words: number): void {
    if (this.top + words + this.words > this.cubes.length)
      this.cubes = grown(this.cubes, this.top + words + this.words);
  }
}
