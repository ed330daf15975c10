import type { AndGraph } from '../../logic/aig.ts';
import { literalOf, nodeOf, not, TRUE, translate } from '../../logic/aig.ts';
import { LinkedAig } from '../../logic/edit/linked-aig.ts';
import { grown } from '../../support/arrays.ts';

/** No node or literal. */
export const NONE = -1;

/** New nodes fit between the whole levels, so an edit seldom has to move the nodes above it. */
const LEVEL_STEP = 2 ** -10;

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
 *
 * A port has one fanin. The fanins of an AND are in no particular order.
 */
export class UndoableGraph extends LinkedAig {
  readonly firstAnd: number;
  andCount = 0;
  levels: Float64Array;

  /** Pairs of an edge and the literal that it had. */
  private readonly journal: number[] = [];
  private readonly maybeUnread: number[] = [];
  private readonly observers: GraphObserver[] = [];

  constructor(source: AndGraph) {
    const firstAnd = source.inputCount + source.outputs.length + 1;
    super(source.inputCount, firstAnd, source.nodeCount + source.outputs.length);
    this.firstAnd = firstAnd;
    this.levels = new Float64Array(this.fanin0.length);
    this.fanin0.fill(NONE);
    this.fanin1.fill(NONE);

    const images = Int32Array.from({ length: source.nodeCount }, (_, node) => literalOf(node));
    for (let node = source.inputCount + 1; node < source.nodeCount; node++) {
      images[node] = this.newAnd(translate(images, source.fanin0[node]), translate(images, source.fanin1[node]));
      this.levels[nodeOf(images[node])] = Math.ceil(this.levels[nodeOf(images[node])]);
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
    return node >= this.firstAnd && this.fanin0[node] !== NONE;
  }

  fanin(node: number, side: number): number {
    return side === 0 ? this.fanin0[node] : this.fanin1[node];
  }

  /** Every edit keeps the levels in order. */
  refreshLevel(): void {}

  observe(observer: GraphObserver): void {
    this.observers.push(observer);
  }

  /** The literal that `and` would give, or NONE if it would need a new node. The node `except` is never found. */
  override find(a: number, b: number, except = NONE): number {
    if (Math.min(a, b) <= TRUE || nodeOf(a) === nodeOf(b)) return super.find(a, b);
    // Undo reorders the chains, so of equal nodes the oldest is taken: a move must do what its trial did.
    let oldest = Infinity;
    for (let node = this.firstInBucket(a, b); node !== 0; node = this.nextInBucket[node]) {
      const x = this.fanin0[node];
      const y = this.fanin1[node];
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
    if (node === this.levels.length) this.grow(2 * node);
    this.fanin0[node] = this.fanin1[node] = NONE;
    this.levels[node] = 0;
    this.connect(2 * node, a);
    this.connect(2 * node + 1, b);
    this.maybeUnread.push(node);
    for (const observer of this.observers) observer.added(node);
    return literalOf(node);
  }

  /** Moves every reader of `node` to an equivalent literal that does not depend on it, and removes what is unread. */
  replace(node: number, literal: number): void {
    while (nodeOf(literal) !== node && this.firstEdge[node] !== 0) {
      const edge = this.firstEdge[node];
      this.connect(edge, literal ^ (this.literalOn(edge) & 1));
    }
    this.maybeUnread.push(node);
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
    return ands.sort((a, b) => this.levels[a] - this.levels[b]);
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
    for (let node = this.maybeUnread.pop(); node !== undefined; node = this.maybeUnread.pop()) {
      if (this.references[node] > 0 || !this.isAnd(node)) continue;
      for (let side = 0; side < 2; side++) {
        this.maybeUnread.push(nodeOf(this.fanin(node, side)));
        this.connect(2 * node + side, NONE);
      }
    }
  }

  private connect(edge: number, literal: number): void {
    this.journal.push(edge, this.literalOn(edge));
    this.setEdge(edge, literal);
  }

  private setEdge(edge: number, literal: number): void {
    const reader = edge >> 1;
    const old = this.literalOn(edge);
    const hasSibling = this.literalOn(edge ^ 1) !== NONE;
    if (hasSibling) this.andCount += Number(literal !== NONE) - Number(old !== NONE);
    if (old !== NONE) {
      if (hasSibling) this.unhash(reader);
      this.unlinkEdge(edge, nodeOf(old));
      this.notify(nodeOf(old));
    }
    (edge & 1 ? this.fanin1 : this.fanin0)[reader] = literal;
    if (literal !== NONE) {
      if (hasSibling) this.hash(reader);
      this.linkEdge(edge, nodeOf(literal));
      this.notify(nodeOf(literal));
      if (this.levels[reader] <= this.levels[nodeOf(literal)]) this.raise(reader, nodeOf(literal));
    }
    this.notify(reader);
  }

  private literalOn(edge: number): number {
    return this.fanin(edge >> 1, edge & 1);
  }

  /** Puts `reader` above `fanin`, and its own readers above it in turn. */
  private raise(reader: number, fanin: number): void {
    const { levels } = this;
    levels[reader] = levels[fanin] + LEVEL_STEP;
    if (this.firstEdge[reader] === 0) return;
    const raised = [reader];
    for (const node of raised) {
      for (let edge = this.firstEdge[node]; edge !== 0; edge = this.nextEdge[edge]) {
        if (levels[edge >> 1] > levels[node]) continue;
        levels[edge >> 1] = levels[node] + LEVEL_STEP;
        raised.push(edge >> 1);
      }
    }
  }

  private notify(node: number): void {
    for (let k = 0; k < this.observers.length; k++) this.observers[k].touched(node);
  }

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.levels = grown(this.levels, capacity);
  }
}
