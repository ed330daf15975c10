import { grown } from '../../support/arrays.ts';
import { popcount } from '../../support/bits.ts';
import type { EditableAig } from '../edit/editable-aig.ts';
import { swapInWord } from '../truth/truth-table.ts';

/** A cut is four leaves in rising order, padded with `NO_LEAF`, then its truth table and a hash of its leaves. */
export const CUT_WORDS = 6;
export const TRUTH = 4;
export const NO_LEAF = 0x3fffffff;
const SIGNATURE = 5;
const MAX_CUTS = 10;
const NODE_WORDS = CUT_WORDS * (MAX_CUTS + 1);

const MAX_SHARED_WORDS = 1 << 21;

/** Fresh memory is slow to touch, so passes over small graphs, which never overlap, reuse one array. */
let sharedData = new Int32Array(0);

/** Cuts of up to four leaves, found on demand for nodes whose cones are settled. A node's first cut is itself. */
export class SmallCuts {
  data: Int32Array;
  private readonly graph: EditableAig;
  /** Where each node's cuts begin and end in `data`; the end is 0 until they are known. */
  private starts: Int32Array;
  private ends: Int32Array;
  private top = 0;
  private readonly stack: number[] = [];

  constructor(graph: EditableAig) {
    this.graph = graph;
    const words = (graph.nodeCount + 2) * NODE_WORDS;
    if (words <= MAX_SHARED_WORDS) sharedData = grown(sharedData, words);
    this.data = words <= MAX_SHARED_WORDS ? sharedData : new Int32Array(words);
    this.starts = new Int32Array(graph.fanin0.length);
    this.ends = new Int32Array(graph.fanin0.length);
  }

  /** Finds the node's cuts, and returns the offset of the first. */
  startOf(root: number): number {
    const { fanin0, fanin1, inputCount, nodeCount } = this.graph;
    if (nodeCount > this.ends.length) {
      this.starts = grown(this.starts, nodeCount);
      this.ends = grown(this.ends, nodeCount);
    }
    const { stack, ends } = this;
    stack.push(root);
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      if (node > inputCount && ends[fanin0[node] >> 1] === 0) stack.push(fanin0[node] >> 1);
      else if (node > inputCount && ends[fanin1[node] >> 1] === 0) stack.push(fanin1[node] >> 1);
      else this.enumerate(stack.pop() as number);
    }
    return this.starts[root];
  }

  endOf(node: number): number {
    return this.ends[node];
  }

  private enumerate(node: number): void {
    if (this.top + NODE_WORDS > this.data.length) this.data = grown(this.data, this.top + NODE_WORDS);
    const { data, starts, ends, graph } = this;
    const start = this.top;
    data[start] = node;
    data[start + 1] = data[start + 2] = data[start + 3] = NO_LEAF;
    data[start + TRUTH] = 0xaaaa;
    data[start + SIGNATURE] = 1 << (node % 30);
    let end = start + CUT_WORDS;
    const a = graph.fanin0[node];
    const b = graph.fanin1[node];
    const endA = node > graph.inputCount ? ends[a >> 1] : 0;
    for (let cutA = starts[a >> 1]; cutA < endA; cutA += CUT_WORDS) {
      for (let cutB = starts[b >> 1]; cutB < ends[b >> 1] && end < start + NODE_WORDS; cutB += CUT_WORDS) {
        const signature = data[cutA + SIGNATURE] | data[cutB + SIGNATURE];
        if (popcount(signature) > 4 || !merge(data, cutA, cutB, end)) continue;
        data[end + SIGNATURE] = signature;
        if (isDominated(data, start + CUT_WORDS, end)) continue;
        data[end + TRUTH] =
          (expanded(data, cutA, end) ^ ((a & 1) * 0xffff)) & (expanded(data, cutB, end) ^ ((b & 1) * 0xffff));
        end += CUT_WORDS;
      }
    }
    starts[node] = start;
    ends[node] = this.top = end;
  }
}

function merge(data: Int32Array, cutA: number, cutB: number, to: number): boolean {
  let a = cutA;
  let b = cutB;
  for (let k = 0; k < 4; k++) {
    const leafA = data[a];
    const leafB = data[b];
    data[to + k] = Math.min(leafA, leafB);
    if (leafA <= leafB) a++;
    if (leafB <= leafA) b++;
  }
  return (a === cutA + 4 || data[a] === NO_LEAF) && (b === cutB + 4 || data[b] === NO_LEAF);
}

/** Whether some cut before `cut` has only leaves of `cut`. */
function isDominated(data: Int32Array, first: number, cut: number): boolean {
  for (let other = first; other < cut; other += CUT_WORDS) {
    if ((data[other + SIGNATURE] & ~data[cut + SIGNATURE]) !== 0) continue;
    let matched = 0;
    for (let k = 0; k < 4; k++) if (data[other + matched] === data[cut + k]) matched++;
    if (matched === 4 || data[other + matched] === NO_LEAF) return true;
  }
  return false;
}

/** The truth table of cut `part` over the leaves of cut `whole`. */
function expanded(data: Int32Array, part: number, whole: number): number {
  let truth = data[part + TRUTH];
  let to = 3;
  for (let from = 3; from >= 0; from--) {
    const leaf = data[part + from];
    if (leaf === NO_LEAF) continue;
    while (data[whole + to] !== leaf) to--;
    if (to > from) truth = swapInWord(truth, from, to);
  }
  return truth;
}
