import type { AndGraph } from '../../logic/aig.ts';
import { FALSE, literalOf, nodeOf, not, TRUE, translate } from '../../logic/aig.ts';
import { grown } from '../../support/arrays.ts';

/** No edge, node or literal. */
export const NONE = -1;

/** Ranks start as levels. New nodes fit in between, so an edit seldom has to move the nodes above it. */
const RANK_STEP = 2 ** -10;

export interface GraphObserver {
  /** A new AND has its fanins. Its index may be that of a node which was rolled back. */
  added(node: number): void;
  /** The node gained or lost a fanin or a fanout. */
  touched(node: number): void;
}

/** A state that `rollBack` can return to. */
export interface Checkpoint {
  readonly journalLength: number;
  readonly nodeCount: number;
}

/**
 * An and-inverter graph in which any node can be edited, and the edit taken back. A node never changes its function;
 * edits move its readers to an equivalent literal. `EditableAig` cannot serve a search: it edits in one sweep, for
 * good, and merges equal nodes, which rule Rd2 must keep apart.
 *
 *     node:  0 | inputs | one port for each output | ANDs, live or removed
 *     edge:  2 × reader + side                       a port has side 0 only
 */
export class UndoableGraph {
  readonly inputCount: number;
  readonly firstAnd: number;
  nodeCount: number;
  andCount = 0;
  /** A node ranks above its fanins. */
  ranks: Float64Array;
  fanoutCounts: Int32Array;

  private literals: Int32Array;
  private firstEdges: Int32Array;
  private nextEdges: Int32Array;
  private previousEdges: Int32Array;
  /** ANDs by their fanins, chained; 0 ends a chain. */
  private readonly buckets: Int32Array;
  private nextInBucket: Int32Array;
  /** Pairs of an edge and the literal that it had. */
  private readonly journal: number[] = [];
  private readonly unclaimed: number[] = [];
  private readonly observers: GraphObserver[] = [];

  constructor(source: AndGraph) {
    this.inputCount = source.inputCount;
    this.firstAnd = source.inputCount + source.outputs.length + 1;
    this.nodeCount = this.firstAnd;
    const capacity = source.nodeCount + source.outputs.length;
    this.ranks = new Float64Array(capacity);
    this.fanoutCounts = new Int32Array(capacity);
    this.firstEdges = new Int32Array(capacity).fill(NONE);
    this.nextInBucket = new Int32Array(capacity);
    this.literals = new Int32Array(2 * capacity).fill(NONE);
    this.nextEdges = new Int32Array(2 * capacity);
    this.previousEdges = new Int32Array(2 * capacity);
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity)));

    const images = Int32Array.from({ length: source.nodeCount }, (_, node) => literalOf(node));
    for (let node = source.inputCount + 1; node < source.nodeCount; node++) {
      images[node] = this.newAnd(translate(images, source.fanin0[node]), translate(images, source.fanin1[node]));
      this.ranks[nodeOf(images[node])] = Math.ceil(this.ranks[nodeOf(images[node])]);
    }
    for (const [bit, output] of source.outputs.entries()) this.connect(2 * this.port(bit), translate(images, output));
    this.removeUnread();
    this.commit();
  }

  get outputCount(): number {
    return this.firstAnd - this.inputCount - 1;
  }

  port(bit: number): number {
    return this.inputCount + 1 + bit;
  }

  isPort(node: number): boolean {
    return node > this.inputCount && node < this.firstAnd;
  }

  /** False for a removed AND. */
  isAnd(node: number): boolean {
    return node >= this.firstAnd && this.literals[2 * node] !== NONE;
  }

  fanin(node: number, side: number): number {
    return this.literals[2 * node + side];
  }

  /** `for (let edge = graph.firstFanout(node); edge !== NONE; edge = graph.nextFanout(edge))` */
  firstFanout(node: number): number {
    return this.firstEdges[node];
  }

  nextFanout(edge: number): number {
    return this.nextEdges[edge];
  }

  observe(observer: GraphObserver): void {
    this.observers.push(observer);
  }

  /** The literal that `and` would give, or NONE if it would need a new node. The node `except` is never found. */
  find(a: number, b: number, except = NONE): number {
    if (a === FALSE || b === FALSE || a === not(b)) return FALSE;
    if (a === TRUE || a === b) return b;
    if (b === TRUE) return a;
    // Undo reorders the chains, so of equal nodes the oldest is taken: a move must do what its trial did.
    let oldest = Infinity;
    for (let node = this.buckets[this.bucketOf(a, b)]; node !== 0; node = this.nextInBucket[node]) {
      const x = this.literals[2 * node];
      const y = this.literals[2 * node + 1];
      if (node !== except && ((x === a && y === b) || (x === b && y === a))) oldest = Math.min(oldest, node);
    }
    return oldest === Infinity ? NONE : literalOf(oldest);
  }

  and(a: number, b: number): number {
    const found = this.find(a, b);
    return found === NONE ? this.newAnd(a, b) : found;
  }

  or(a: number, b: number): number {
    return not(this.and(not(a), not(b)));
  }

  /** A new node, even if an equal one exists. */
  newAnd(a: number, b: number): number {
    const node = this.nodeCount++;
    if (node === this.ranks.length) this.grow();
    this.ranks[node] = 0;
    this.connect(2 * node, a);
    this.connect(2 * node + 1, b);
    this.unclaimed.push(node);
    for (const observer of this.observers) observer.added(node);
    return literalOf(node);
  }

  /** Moves every reader of `node` to an equivalent literal that does not depend on it, and removes what is unread. */
  replace(node: number, literal: number): void {
    while (nodeOf(literal) !== node && this.firstEdges[node] !== NONE) {
      const edge = this.firstEdges[node];
      this.connect(edge, literal ^ (this.literals[edge] & 1));
    }
    this.unclaimed.push(node);
    this.removeUnread();
  }

  checkpoint(): Checkpoint {
    return { journalLength: this.journal.length, nodeCount: this.nodeCount };
  }

  rollBack({ journalLength, nodeCount }: Checkpoint): void {
    const { journal } = this;
    for (let entry = journal.length - 2; entry >= journalLength; entry -= 2)
      this.setEdge(journal[entry], journal[entry + 1]);
    journal.length = journalLength;
    this.nodeCount = nodeCount;
  }

  /** Makes the edits so far final; earlier checkpoints become void. */
  commit(): void {
    this.journal.length = 0;
  }

  /** The live ANDs, each after its fanins. */
  ands(): number[] {
    const ands: number[] = [];
    for (let node = this.firstAnd; node < this.nodeCount; node++) if (this.isAnd(node)) ands.push(node);
    return ands.sort((a, b) => this.ranks[a] - this.ranks[b]);
  }

  /** A compact copy, in which equal nodes stay apart. */
  snapshot(): AndGraph {
    const nodeCount = this.inputCount + 1 + this.andCount;
    const fanin0 = new Int32Array(nodeCount);
    const fanin1 = new Int32Array(nodeCount);
    const images = new Int32Array(this.nodeCount);
    let next = 0;
    for (; next <= this.inputCount; next++) images[next] = literalOf(next);
    for (const node of this.ands()) {
      fanin0[next] = translate(images, this.fanin(node, 0));
      fanin1[next] = translate(images, this.fanin(node, 1));
      images[node] = literalOf(next++);
    }
    const outputs = Array.from({ length: this.outputCount }, (_, bit) =>
      translate(images, this.fanin(this.port(bit), 0)),
    );
    return { inputCount: this.inputCount, nodeCount, fanin0, fanin1, outputs };
  }

  private removeUnread(): void {
    for (let node = this.unclaimed.pop(); node !== undefined; node = this.unclaimed.pop()) {
      if (this.fanoutCounts[node] > 0 || !this.isAnd(node)) continue;
      for (let side = 0; side < 2; side++) {
        this.unclaimed.push(nodeOf(this.fanin(node, side)));
        this.connect(2 * node + side, NONE);
      }
    }
  }

  private connect(edge: number, literal: number): void {
    this.journal.push(edge, this.literals[edge]);
    this.setEdge(edge, literal);
  }

  private setEdge(edge: number, literal: number): void {
    const reader = edge >> 1;
    const old = this.literals[edge];
    const hasSibling = this.literals[edge ^ 1] !== NONE;
    if (old !== NONE) {
      if (hasSibling) this.unhash(reader);
      this.unlink(edge, nodeOf(old));
    }
    this.literals[edge] = literal;
    if (literal !== NONE) {
      if (hasSibling) this.hash(reader);
      this.link(edge, nodeOf(literal));
      if (this.ranks[reader] <= this.ranks[nodeOf(literal)]) this.raise(reader, nodeOf(literal));
    }
    this.announce(reader);
  }

  private link(edge: number, node: number): void {
    const next = this.firstEdges[node];
    this.nextEdges[edge] = next;
    this.previousEdges[edge] = NONE;
    if (next !== NONE) this.previousEdges[next] = edge;
    this.firstEdges[node] = edge;
    this.fanoutCounts[node]++;
    this.announce(node);
  }

  private unlink(edge: number, node: number): void {
    const next = this.nextEdges[edge];
    const previous = this.previousEdges[edge];
    if (next !== NONE) this.previousEdges[next] = previous;
    if (previous === NONE) this.firstEdges[node] = next;
    else this.nextEdges[previous] = next;
    this.fanoutCounts[node]--;
    this.announce(node);
  }

  /** Ranks `reader` above `fanin`, and its own readers above it in turn. */
  private raise(reader: number, fanin: number): void {
    const { ranks } = this;
    ranks[reader] = ranks[fanin] + RANK_STEP;
    if (this.firstEdges[reader] === NONE) return;
    const raised = [reader];
    for (const node of raised) {
      for (let edge = this.firstEdges[node]; edge !== NONE; edge = this.nextEdges[edge]) {
        if (ranks[edge >> 1] > ranks[node]) continue;
        ranks[edge >> 1] = ranks[node] + RANK_STEP;
        raised.push(edge >> 1);
      }
    }
  }

  private bucketOf(a: number, b: number): number {
    const hash = Math.imul(Math.min(a, b), 0x9e3779b1) + Math.imul(Math.max(a, b), 0x85ebca6b);
    return (hash ^ (hash >>> 15)) & (this.buckets.length - 1);
  }

  private hash(node: number): void {
    const bucket = this.bucketOf(this.fanin(node, 0), this.fanin(node, 1));
    this.nextInBucket[node] = this.buckets[bucket];
    this.buckets[bucket] = node;
    this.andCount++;
  }

  private unhash(node: number): void {
    const bucket = this.bucketOf(this.fanin(node, 0), this.fanin(node, 1));
    let before = this.buckets[bucket];
    if (before === node) this.buckets[bucket] = this.nextInBucket[node];
    else {
      while (this.nextInBucket[before] !== node) before = this.nextInBucket[before];
      this.nextInBucket[before] = this.nextInBucket[node];
    }
    this.andCount--;
  }

  private announce(node: number): void {
    for (let k = 0; k < this.observers.length; k++) this.observers[k].touched(node);
  }

  private grow(): void {
    const length = 2 * this.ranks.length;
    this.ranks = grown(this.ranks, length);
    this.fanoutCounts = grown(this.fanoutCounts, length);
    this.firstEdges = grown(this.firstEdges, length, NONE);
    this.nextInBucket = grown(this.nextInBucket, length);
    this.literals = grown(this.literals, 2 * length, NONE);
    this.nextEdges = grown(this.nextEdges, 2 * length);
    this.previousEdges = grown(this.previousEdges, 2 * length);
  }
}
