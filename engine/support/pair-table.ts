import { grown } from './arrays.ts';

/** Numbers pairs of integers 0, 1, 2, … in the order in which they are first seen. */
export class PairTable {
  count = 0;
  /** Two words for each number. */
  pairs = new Int32Array(512);
  /** Open addressing; each slot holds a number plus 1. */
  private slots = new Int32Array(512);

  numberOf(a: number, b: number): number {
    const slot = this.slotOf(a, b);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    if (2 * this.count === this.pairs.length) this.pairs = grown(this.pairs, 4 * this.count);
    this.pairs[2 * this.count] = a;
    this.pairs[2 * this.count + 1] = b;
    this.slots[slot] = ++this.count;
    if (2 * this.count > this.slots.length) {
      this.slots = new Int32Array(4 * this.slots.length);
      for (let k = 0; k < this.count; k++) this.slots[this.slotOf(this.pairs[2 * k], this.pairs[2 * k + 1])] = k + 1;
    }
    return this.count - 1;
  }

  private slotOf(a: number, b: number): number {
    const { slots, pairs } = this;
    const mask = slots.length - 1;
    const first = Math.imul(a ^ (a >> 16), 0x2c1b3c6d) ^ b;
    const second = Math.imul(first ^ (first >> 15), 0x297a2d39);
    let slot = (second ^ (second >> 15)) & mask;
    while (slots[slot] !== 0 && (pairs[2 * slots[slot] - 2] !== a || pairs[2 * slots[slot] - 1] !== b)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
