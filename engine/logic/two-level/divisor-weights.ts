import { grown } from '../../support/arrays.ts';
import { MinHeap } from '../../support/min-heap.ts';
import { PairTable } from '../../support/pair-table.ts';
import { not } from '../aig.ts';
import type { Cube } from './cube.ts';

/** Literals are packed as 16 bits, and 0 marks an absent one. */
export const MAX_LITERAL = 0xfffe;

/**
 * How many ANDs each small divisor would save. A divisor is a product of two literals, or a sum of two cubes with at
 * most four literals in all. A divisor and its complement count together where both have such a form.
 */
export class DivisorWeights {
  private readonly table = new PairTable();
  private weights = new Int32Array(256);
  private isRaised = new Uint8Array(256);
  private readonly raised: number[] = [];
  private readonly heap = new MinHeap();
  private readonly onlyA = new Int32Array(4);
  private readonly onlyB = new Int32Array(4);

  /** Counts (sign 1) or uncounts (−1) the products of two of the cube's literals. */
  countCube(cube: Cube, sign: number): void {
    for (let j = 1; j < cube.length; j++) for (let i = 0; i < j; i++) this.countProduct(cube[i], cube[j], sign);
  }

  /** The same for the divisor that two cubes of one sum leave when their common literals are taken out. */
  countPair(a: Cube, b: Cube, sign: number): void {
    const { onlyA, onlyB } = this;
    let sizeA = 0;
    let sizeB = 0;
    for (let i = 0, j = 0; i < a.length || j < b.length; ) {
      const x = i < a.length ? a[i] : MAX_LITERAL + 1;
      const y = j < b.length ? b[j] : MAX_LITERAL + 1;
      if (x <= y) i++;
      if (y <= x) j++;
      if (x === y) continue;
      if (sizeA + sizeB === 4) return;
      if (x < y) onlyA[sizeA++] = x;
      else onlyB[sizeB++] = y;
    }
    if (sizeA === 0 || sizeB === 0 || sizeA > 2 || sizeB > 2) return;
    const saving = sign * (a.length + sizeB - 1);
    if (sizeA + sizeB === 2) {
      if (onlyA[0] !== not(onlyB[0])) this.countProduct(not(onlyA[0]), not(onlyB[0]), saving);
      return;
    }
    if (sizeA + sizeB === 4) this.normaliseMultiplexer();
    const keyA = packed(onlyA[0], sizeA === 2 ? onlyA[1] : -1);
    const keyB = packed(onlyB[0], sizeB === 2 ? onlyB[1] : -1);
    this.add(Math.min(keyA, keyB), Math.max(keyA, keyB), sizeA + sizeB - 1, saving);
  }

  /** Takes the divisor that saves the most, as its one or two cubes; undefined if none saves anything. */
  takeBest(): Cube[] | undefined {
    const { heap, weights, raised, table } = this;
    while (raised.length > 0) {
      const divisor = raised.pop() as number;
      this.isRaised[divisor] = 0;
      if (weights[divisor] > 0) heap.push(divisor, -weights[divisor]);
    }
    while (heap.size > 0) {
      const listed = -heap.leastKey;
      const divisor = heap.pop();
      if (weights[divisor] === listed) {
        return [table.pairs[2 * divisor], table.pairs[2 * divisor + 1]].filter((key) => key !== 0).map(unpacked);
      }
      if (weights[divisor] > 0 && weights[divisor] < listed) heap.push(divisor, -weights[divisor]);
    }
    return undefined;
  }

  private countProduct(a: number, b: number, saving: number): void {
    this.add(packed(a, b), 0, 1, saving);
  }

  /** sa + s'b and sa' + s'b' are complements: of the two, this keeps the one whose a is positive. */
  private normaliseMultiplexer(): void {
    const { onlyA, onlyB } = this;
    for (let k = 0; k < 4; k++) {
      const i = k >> 1;
      const j = k & 1;
      if (onlyA[i] !== not(onlyB[j])) continue;
      const negated = (onlyA[i] & 1 ? onlyB[1 - j] : onlyA[1 - i]) & 1;
      onlyA[1 - i] ^= negated;
      onlyB[1 - j] ^= negated;
      return;
    }
  }

  private add(keyA: number, keyB: number, cost: number, saving: number): void {
    const known = this.table.count;
    const divisor = this.table.numberOf(keyA, keyB);
    if (divisor === this.weights.length) {
      this.weights = grown(this.weights, known + 1);
      this.isRaised = grown(this.isRaised, known + 1);
    }
    if (divisor === known) this.weights[divisor] = -cost;
    this.weights[divisor] += saving;
    if (saving < 0 || this.weights[divisor] <= 0 || this.isRaised[divisor] === 1) return;
    this.isRaised[divisor] = 1;
    this.raised.push(divisor);
  }
}

/** The divisor's complement, if `DivisorWeights` counts it along. */
export function complementOf([a, b]: readonly Cube[]): Cube[] | undefined {
  if (!b) return a.map((literal) => [not(literal)]);
  const select = a.find((literal) => b.includes(not(literal)));
  if (select === undefined || a.length + b.length < 4) return undefined;
  return [a, b].map((cube) => cube.map((literal) => (literal >> 1 === select >> 1 ? literal : not(literal))));
}

function packed(a: number, b: number): number {
  return ((Math.min(a, b) + 1) << 16) | (Math.max(a, b) + 1);
}

function unpacked(key: number): Cube {
  return [(key >>> 16) - 1, (key & 0xffff) - 1].filter((literal) => literal >= 0);
}
