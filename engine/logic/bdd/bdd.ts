/**
 * Reduced ordered binary decision diagrams with negated edges (Brace, Rudell and Bryant, "Efficient Implementation of a
 * BDD Package"). Functions are literals, as in an `Aig`. Node 0 is the constant 0, and no low edge is negated. Nodes
 * are freed only by `collect` and `sift`, which are told the functions to keep.
 */
import { grown } from '../../support/arrays.ts';
import { FALSE, TRUE } from '../aig.ts';

/** Operations recurse once for each variable, so their number is limited. */
const MAX_VARIABLES = 1500;

const OUT_OF_WORK = new Error('the decision diagram has used up its work');

/** The result of `attempt`, or undefined if a diagram ran out of work on the way. */
export function unlessOutOfWork<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error === OUT_OF_WORK) return undefined;
    throw error;
  }
}

export class Bdd {
  readonly variableCount: number;
  /** Level 0 is the top. The constant has a variable of its own, on the last level. */
  readonly levelOf: Int32Array;
  readonly variableAt: Int32Array;
  variables = new Int32Array(256);
  lows = new Int32Array(256);
  highs = new Int32Array(256);
  /** One more than the highest node ever used. */
  nodeLimit = 1;
  liveCount = 0;
  workLeft: number;

  /** Links the nodes of a hash bucket, and the free nodes. */
  private next = new Int32Array(256);
  private buckets = new Int32Array(256);
  private firstFree = 0;
  /** Three words an entry: two operands and their AND. */
  private cache = new Int32Array(3 * 256);

  constructor(variableCount: number, work: number) {
    this.variableCount = variableCount;
    this.workLeft = Math.min(work, 2 ** 30 - 1) | 0;
    this.levelOf = new Int32Array(variableCount + 1).map((_, variable) => variable);
    this.variableAt = this.levelOf.slice();
    this.variables[0] = variableCount;
    if (variableCount > MAX_VARIABLES) throw OUT_OF_WORK;
  }

  spend(work: number): void {
    this.workLeft -= work;
    if (this.workLeft < 0) throw OUT_OF_WORK;
  }

  level(f: number): number {
    return this.levelOf[this.variables[f >> 1]];
  }

  /** The cofactors of `f` by a variable that is not below its top one. */
  low(f: number, variable: number): number {
    return this.variables[f >> 1] === variable ? this.lows[f >> 1] ^ (f & 1) : f;
  }

  high(f: number, variable: number): number {
    return this.variables[f >> 1] === variable ? this.highs[f >> 1] ^ (f & 1) : f;
  }

  topVariable(f: number, g: number): number {
    return this.variableAt[Math.min(this.level(f), this.level(g))];
  }

  /** The function with these cofactors, which must lie below the variable. */
  branch(variable: number, lowCofactor: number, highCofactor: number): number {
    if (lowCofactor === highCofactor) return lowCofactor;
    const negated = lowCofactor & 1;
    const low = lowCofactor ^ negated;
    const high = highCofactor ^ negated;
    let node = this.buckets[this.bucketOf(variable, low, high)];
    while (node !== 0 && (this.lows[node] !== low || this.highs[node] !== high || this.variables[node] !== variable)) {
      node = this.next[node];
    }
    if (node === 0) {
      node = this.allocate();
      this.enter(node, variable, low, high);
    }
    return 2 * node + negated;
  }

  and(a: number, b: number): number {
    const f = Math.min(a, b);
    const g = Math.max(a, b);
    if (f <= TRUE) return f === TRUE ? g : FALSE;
    if (f >> 1 === g >> 1) return f === g ? f : FALSE;
    const { cache } = this;
    const entry = 3 * this.bucketOf(0, f, g);
    if (cache[entry] === f && cache[entry + 1] === g) return cache[entry + 2];
    this.spend(1);
    const variable = this.topVariable(f, g);
    const low = this.and(this.low(f, variable), this.low(g, variable));
    const result = this.branch(variable, low, this.and(this.high(f, variable), this.high(g, variable)));
    cache[entry] = f;
    cache[entry + 1] = g;
    cache[entry + 2] = result;
    return result;
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** Frees all that `roots` do not need, and returns how often each node is referred to. */
  collect(roots: Iterable<number>): Int32Array {
    const references = new Int32Array(this.variables.length);
    const stack: number[] = [];
    references[0] = 1;
    for (const root of roots) if (references[root >> 1]++ === 0) stack.push(root >> 1);
    while (stack.length > 0) {
      const node = stack.pop() as number;
      if (references[this.lows[node] >> 1]++ === 0) stack.push(this.lows[node] >> 1);
      if (references[this.highs[node] >> 1]++ === 0) stack.push(this.highs[node] >> 1);
    }
    this.buckets.fill(0);
    this.cache.fill(0);
    this.firstFree = 0;
    this.liveCount = this.nodeLimit - 1;
    for (let node = this.nodeLimit - 1; node > 0; node--) {
      if (references[node] === 0) this.free(node);
      else this.enter(node, this.variables[node], this.lows[node], this.highs[node]);
    }
    return references;
  }

  /** For reordering: gives a node that is not in the hash table its contents, and puts it there. */
  enter(node: number, variable: number, low: number, high: number): void {
    const bucket = this.bucketOf(variable, low, high);
    this.variables[node] = variable;
    this.lows[node] = low;
    this.highs[node] = high;
    this.next[node] = this.buckets[bucket];
    this.buckets[bucket] = node;
  }

  /** For reordering: takes a node out of the hash table. */
  withdraw(node: number): void {
    const { buckets, next } = this;
    const bucket = this.bucketOf(this.variables[node], this.lows[node], this.highs[node]);
    let before = buckets[bucket];
    if (before === node) buckets[bucket] = next[node];
    else {
      while (next[before] !== node) before = next[before];
      next[before] = next[node];
    }
  }

  /** For reordering: makes a withdrawn node available again. */
  free(node: number): void {
    this.next[node] = this.firstFree;
    this.firstFree = node;
    this.liveCount--;
  }

  private bucketOf(variable: number, low: number, high: number): number {
    const mixed = (Math.imul(low, 0x2c1b3c6d) + Math.imul(high, 0x297a2d39) + Math.imul(variable, 0x1b873593)) | 0;
    return (mixed ^ (mixed >> 14)) & (this.buckets.length - 1);
  }

  private allocate(): number {
    this.liveCount++;
    const node = this.firstFree;
    if (node !== 0) {
      this.firstFree = this.next[node];
      return node;
    }
    if (this.nodeLimit === this.variables.length) this.grow();
    return this.nodeLimit++;
  }

  /** Only called when no node is free, so that every node is in the hash table. */
  private grow(): void {
    const capacity = 4 * this.variables.length;
    this.variables = grown(this.variables, capacity);
    this.lows = grown(this.lows, capacity);
    this.highs = grown(this.highs, capacity);
    this.next = new Int32Array(capacity);
    this.buckets = new Int32Array(capacity);
    this.cache = new Int32Array(3 * capacity);
    for (let node = 1; node < this.nodeLimit; node++) {
      this.enter(node, this.variables[node], this.lows[node], this.highs[node]);
    }
  }
}
