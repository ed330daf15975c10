import { grown } from '../support/arrays.ts';

/** Two-input ANDs by their fanin literals, in a chained hash table. Every kind of and-inverter graph builds on it. */
export abstract class StructuralHash {
  /** The fanin literals of each AND. Adding nodes may replace these arrays. */
  fanin0: Int32Array;
  fanin1: Int32Array;
  /** 0 ends a chain. */
  protected nextInBucket: Int32Array;
  private buckets: Int32Array;

  constructor(capacity: number) {
    this.fanin0 = new Int32Array(capacity);
    this.fanin1 = new Int32Array(capacity);
    this.nextInBucket = new Int32Array(capacity);
    this.buckets = bucketsFor(capacity);
  }

  /** The literal of `a` AND `b`, or −1 if it would need a new node. It takes `fanin0` to be the lesser fanin. */
  find(a: number, b: number): number {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    if (low <= 1) return low === 1 ? high : 0;
    if (low >> 1 === high >> 1) return low === high ? low : 0;
    let node = this.firstInBucket(low, high);
    while (node !== 0 && (this.fanin0[node] !== low || this.fanin1[node] !== high)) node = this.nextInBucket[node];
    return node === 0 ? -1 : 2 * node;
  }

  protected firstInBucket(a: number, b: number): number {
    return this.buckets[this.bucketOf(a, b)];
  }

  /** A node's fanins must not change between `hash` and `unhash`. */
  protected hash(node: number): void {
    const bucket = this.bucketOf(this.fanin0[node], this.fanin1[node]);
    this.nextInBucket[node] = this.buckets[bucket];
    this.buckets[bucket] = node;
  }

  protected unhash(node: number): void {
    const { nextInBucket, buckets } = this;
    const bucket = this.bucketOf(this.fanin0[node], this.fanin1[node]);
    let before = buckets[bucket];
    if (before === node) buckets[bucket] = nextInBucket[node];
    else {
      while (nextInBucket[before] !== node) before = nextInBucket[before];
      nextInBucket[before] = nextInBucket[node];
    }
  }

  protected grow(capacity: number): void {
    const { buckets, nextInBucket } = this;
    this.fanin0 = grown(this.fanin0, capacity);
    this.fanin1 = grown(this.fanin1, capacity);
    this.nextInBucket = new Int32Array(capacity);
    this.buckets = bucketsFor(capacity);
    for (const first of buckets) for (let node = first; node !== 0; node = nextInBucket[node]) this.hash(node);
  }

  private bucketOf(a: number, b: number): number {
    const mixed = (Math.imul(Math.min(a, b), 0x2c1b3c6d) + Math.imul(Math.max(a, b), 0x297a2d39)) | 0;
    return (mixed ^ (mixed >> 15)) & (this.buckets.length - 1);
  }
}

function bucketsFor(capacity: number): Int32Array {
  return new Int32Array(2 << (32 - Math.clz32(capacity)));
}
