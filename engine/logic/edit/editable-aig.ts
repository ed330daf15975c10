import { grown } from '../../support/arrays.ts';
import { Aig, TRUE, translate } from '../aig.ts';
import { LinkedAig } from './linked-aig.ts';

const WAITING = 0;
const SETTLED = 1;
const DEAD = 2;
const UNLIMITED_LEVEL = 2 ** 29;

export interface EditOptions {
  /** No output may end up deeper than this, or than it already is. Without it, depth is free. */
  readonly maxDepth?: number;
}

/**
 * A graph that is edited in place during one sweep from inputs to outputs.
 *
 * `nextNode` hands out each AND after its fanins. The pass may then draft new logic with `and`, and either
 * `replace` the node or `discardDrafts`. A node that has been handed out, or that a replacement uses, is settled:
 * its cone never changes again. So its level, cuts and simulated values stay true, with nothing to update.
 * Drafts are in no fanout list, and count as no reference.
 */
export class EditableAig extends LinkedAig {
  /** Exact for settled nodes and drafts. */
  levels: Int32Array;
  /** The greatest level at which a waiting node still meets `maxDepth`. */
  required: Int32Array;
  /** 0 if the node drives no output, 1 + the output's index if it drives one, and −1 if several. */
  drivenOutput: Int32Array;
  /** Whether a draft has run into the node being visited. Replacing it then would change nothing, or close a loop. */
  draftMeetsRoot = false;

  private states: Uint8Array;
  /** The literal that took a node's place, or −1. */
  private successors: Int32Array;
  private readonly outputs: readonly number[];
  private readonly originalCount: number;
  private readonly toVisit: number[] = [];
  private readonly stack: number[] = [];
  private readonly replaced: number[] = [];
  private firstDraft: number;
  private cursor: number;
  private root = 0;

  constructor(aig: Aig, { maxDepth = UNLIMITED_LEVEL }: EditOptions = {}) {
    const capacity = 2 * aig.nodeCount + 512;
    super(aig.inputCount, aig.nodeCount, capacity);
    this.originalCount = this.firstDraft = aig.nodeCount;
    this.cursor = aig.firstAnd;
    this.outputs = aig.outputs;
    this.levels = new Int32Array(capacity);
    for (const name of ['fanin0', 'fanin1', 'levels'] as const) this[name].set(aig[name].subarray(0, aig.nodeCount));
    this.required = new Int32Array(capacity).fill(UNLIMITED_LEVEL);
    this.drivenOutput = new Int32Array(capacity);
    this.states = new Uint8Array(capacity).fill(SETTLED, 0, aig.firstAnd);
    this.successors = new Int32Array(capacity).fill(-1);
    this.connect(Math.min(maxDepth, UNLIMITED_LEVEL));
  }

  /** The next AND to work on, or 0 at the end of the sweep. */
  nextNode(): number {
    const { toVisit, states, fanin0, fanin1 } = this;
    if (states[this.root] === WAITING) states[this.root] = SETTLED;
    while (toVisit.length > 0 || this.cursor < this.originalCount) {
      const node = toVisit.length > 0 ? (toVisit.pop() as number) : this.cursor++;
      if (states[node] !== WAITING) continue;
      if (states[fanin0[node] >> 1] === WAITING) toVisit.push(node, fanin0[node] >> 1);
      else if (states[fanin1[node] >> 1] === WAITING) toVisit.push(node, fanin1[node] >> 1);
      else {
        this.refreshLevel(node);
        this.root = node;
        return node;
      }
    }
    return 0;
  }

  isSettled(node: number): boolean {
    return this.states[node] === SETTLED;
  }

  isDraft(node: number): boolean {
    return node >= this.firstDraft;
  }

  refreshLevel(node: number): void {
    const { levels } = this;
    levels[node] = 1 + Math.max(levels[this.fanin0[node] >> 1], levels[this.fanin1[node] >> 1]);
  }

  and(a: number, b: number): number {
    const found = this.find(a, b);
    if (found >= 0) {
      if (found >> 1 === this.root) this.draftMeetsRoot = true;
      if (found > TRUE && found !== a && found !== b) this.refreshLevel(found >> 1);
      return found;
    }
    const node = this.nodeCount++;
    if (node === this.fanin0.length) this.grow(2 * node);
    this.fanin0[node] = Math.min(a, b);
    this.fanin1[node] = Math.max(a, b);
    this.refreshLevel(node);
    this.hash(node);
    return 2 * node;
  }

  xor(a: number, b: number): number {
    return this.and(this.and(a, b) ^ 1, this.and(a ^ 1, b ^ 1) ^ 1);
  }

  /** Drops the drafts from node `first` on; by default, all. */
  discardDrafts(first = this.firstDraft): void {
    while (this.nodeCount > first) this.unhash(--this.nodeCount);
    this.draftMeetsRoot = false;
  }

  /** Puts `literal` in the place of the node being visited, merges what becomes equal, and frees what is unused. */
  replace(literal: number): void {
    const { replaced, firstDraft } = this;
    for (let node = firstDraft; node < this.nodeCount; node++) this.link(node);
    this.firstDraft = this.nodeCount;
    this.settle(literal >> 1);
    this.unhash(this.root);
    this.successors[this.root] = literal;
    replaced.push(this.root);
    for (let k = 0; k < replaced.length; k++) this.moveFanouts(replaced[k]);
    while (replaced.length > 0) this.freeIfUnused(replaced.pop() as number);
    for (let node = this.nodeCount - 1; node >= firstDraft; node--) this.freeIfUnused(node);
    this.draftMeetsRoot = false;
  }

  /** Takes a node and its cone out of the sweep. */
  settle(top: number): void {
    const { stack, states, fanin0, fanin1 } = this;
    if (states[top] === WAITING) stack.push(top);
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      if (states[fanin0[node] >> 1] === WAITING) stack.push(fanin0[node] >> 1);
      else if (states[fanin1[node] >> 1] === WAITING) stack.push(fanin1[node] >> 1);
      else {
        this.refreshLevel(node);
        states[node] = SETTLED;
        stack.pop();
      }
    }
  }

  /** The graph as it now stands, with only the first `outputCount` outputs. */
  toAig(outputCount = this.outputs.length): Aig {
    const { stack, fanin0, fanin1 } = this;
    const aig = new Aig(this.inputCount, this.originalCount - this.inputCount);
    const images = new Int32Array(this.nodeCount).fill(-1);
    for (let node = 0; node <= this.inputCount; node++) images[node] = 2 * node;
    for (let index = 0; index < outputCount; index++) {
      const output = this.resolve(this.outputs[index]);
      if (images[output >> 1] < 0) stack.push(output >> 1);
      while (stack.length > 0) {
        const node = stack[stack.length - 1];
        if (images[fanin0[node] >> 1] < 0) stack.push(fanin0[node] >> 1);
        else if (images[fanin1[node] >> 1] < 0) stack.push(fanin1[node] >> 1);
        else images[stack.pop() as number] = aig.and(translate(images, fanin0[node]), translate(images, fanin1[node]));
      }
      aig.outputs.push(translate(images, output));
    }
    return aig;
  }

  private connect(maxDepth: number): void {
    const { outputs, required, references, drivenOutput, fanin0, fanin1 } = this;
    for (let index = 0; index < outputs.length; index++) {
      const node = outputs[index] >> 1;
      references[node]++;
      drivenOutput[node] = drivenOutput[node] === 0 ? index + 1 : -1;
      required[node] = Math.max(maxDepth, this.levels[node]);
    }
    for (let node = this.nodeCount - 1; node > this.inputCount; node--) {
      if (references[node] === 0) {
        this.states[node] = DEAD;
        continue;
      }
      this.link(node);
      this.hash(node);
      required[fanin0[node] >> 1] = Math.min(required[fanin0[node] >> 1], required[node] - 1);
      required[fanin1[node] >> 1] = Math.min(required[fanin1[node] >> 1], required[node] - 1);
    }
  }

  private resolve(literal: number): number {
    let current = literal;
    while (this.successors[current >> 1] >= 0) current = translate(this.successors, current);
    return current;
  }

  private moveFanouts(old: number): void {
    const { fanin0, fanin1, references, successors, drivenOutput } = this;
    const literal = this.resolve(2 * old);
    const successor = literal >> 1;
    this.required[successor] = Math.min(this.required[successor], this.required[old]);
    while (this.firstEdge[old] !== 0) {
      const node = this.firstEdge[old] >> 1;
      const a = fanin0[node] >> 1 === old ? literal ^ (fanin0[node] & 1) : fanin0[node];
      const b = fanin1[node] >> 1 === old ? literal ^ (fanin1[node] & 1) : fanin1[node];
      const isLive = successors[node] < 0;
      if (isLive) this.unhash(node);
      this.unlink(node);
      fanin0[node] = Math.min(a, b);
      fanin1[node] = Math.max(a, b);
      this.link(node);
      if (!isLive) continue;
      successors[node] = this.find(a, b);
      if (successors[node] < 0) this.hash(node);
      else this.replaced.push(node);
    }
    references[successor] += references[old];
    references[old] = 0;
    if (drivenOutput[old] !== 0) drivenOutput[successor] = drivenOutput[successor] === 0 ? drivenOutput[old] : -1;
  }

  private freeIfUnused(top: number): void {
    const { stack, states, references } = this;
    stack.push(top);
    while (stack.length > 0) {
      const node = stack.pop() as number;
      if (references[node] !== 0 || node <= this.inputCount || states[node] === DEAD) continue;
      states[node] = DEAD;
      if (this.successors[node] < 0) this.unhash(node);
      this.unlink(node);
      stack.push(this.fanin0[node] >> 1, this.fanin1[node] >> 1);
    }
  }

  private link(node: number): void {
    this.linkEdge(2 * node, this.fanin0[node] >> 1);
    this.linkEdge(2 * node + 1, this.fanin1[node] >> 1);
  }

  private unlink(node: number): void {
    this.unlinkEdge(2 * node, this.fanin0[node] >> 1);
    this.unlinkEdge(2 * node + 1, this.fanin1[node] >> 1);
  }

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.levels = grown(this.levels, capacity);
    this.required = grown(this.required, capacity, UNLIMITED_LEVEL);
    this.drivenOutput = grown(this.drivenOutput, capacity);
    this.states = grown(this.states, capacity);
    this.successors = grown(this.successors, capacity, -1);
  }
}
