/**
 * Proves two nodes equal from a part of their logic. A solver that is given a whole multiplier wanders off into it, where
 * the few gates after the nodes that the two share would have settled the question.
 */
import { grown } from '../../support/arrays.ts';
import { MinHeap } from '../../support/min-heap.ts';
import { Aig, nodeOf, translate } from '../aig.ts';
import { variableWord, wordCountOf } from '../truth/truth-table.ts';
import { simulateRows } from './patterns.ts';
import { Solver } from './solver.ts';

const MAX_EXHAUSTIVE_LEAVES = 12;
const MAX_WINDOW_NODES = 8000;
/** How far each try goes into the shared logic, in levels. */
const SHARED_DEPTHS = [0, 2, 5];
const BOTH = 3;

export class LocalProver {
  work = 0;
  private readonly aig: Aig;
  private images = new Int32Array(0);

  /** `aig` may grow between questions. */
  constructor(aig: Aig) {
    this.aig = aig;
  }

  /** False tells nothing. */
  areEqual(a: number, b: number, maxConflicts: number): boolean {
    const whole = this.windowOf(a, b, Infinity, MAX_EXHAUSTIVE_LEAVES);
    if (whole) return this.isZero(whole, maxConflicts) === true;
    for (const depth of SHARED_DEPTHS) {
      const window = this.windowOf(a, b, depth, Infinity);
      const isZero = window && this.isZero(window, maxConflicts);
      if (isZero !== false) return isZero === true;
    }
    return false;
  }

  private isZero(window: Aig, maxConflicts: number): boolean | undefined {
    const [output] = window.outputs;
    if (window.inputCount > MAX_EXHAUSTIVE_LEAVES) {
      const solver = new Solver(window);
      const answer = solver.solve(output, undefined, maxConflicts);
      this.work += solver.work;
      return answer === 'undecided' ? undefined : answer === 'unsatisfiable';
    }
    const words = wordCountOf(window.inputCount);
    const rows = new Int32Array(words * window.nodeCount);
    for (let at = 0; at < words * window.inputCount; at++)
      rows[words + at] = variableWord(Math.floor(at / words), at % words);
    simulateRows(window, rows, words);
    this.work += rows.length >> 4;
    return rows.subarray(words * nodeOf(output), words * (nodeOf(output) + 1)).every((word) => word === -(output & 1));
  }

  /** The XOR of the two, cut off so many levels into the logic that both use; undefined if that is too large. */
  private windowOf(a: number, b: number, sharedDepth: number, maxLeaves: number): Aig | undefined {
    const { aig } = this;
    const reached = new Map<number, { sides: number; depth: number }>();
    const waiting = new MinHeap();
    let inputs = 0;
    const reach = (node: number, sides: number, depth: number): void => {
      const known = reached.get(node);
      if (known) [known.sides, known.depth] = [known.sides | sides, Math.min(known.depth, depth)];
      else if (node > 0) {
        reached.set(node, { sides, depth });
        waiting.push(node, -node);
        inputs += Number(!aig.isAnd(node));
      }
    };
    reach(nodeOf(a), 1, 0);
    reach(nodeOf(b), 2, 0);
    const [leaves, inner]: number[][] = [[], []];
    while (waiting.size > 0 && inputs <= maxLeaves && inner.length <= MAX_WINDOW_NODES) {
      const node = waiting.pop();
      const { sides, depth } = reached.get(node) as { sides: number; depth: number };
      const isShared = sides === BOTH;
      if (!aig.isAnd(node) || (isShared && depth >= sharedDepth)) leaves.push(node);
      else {
        inner.push(node);
        for (const fanin of [aig.fanin0[node], aig.fanin1[node]]) reach(nodeOf(fanin), sides, isShared ? depth + 1 : 0);
      }
    }
    this.work += 6 * reached.size;
    if (waiting.size > 0) return undefined;
    this.images = grown(this.images, aig.nodeCount);
    const { images } = this;
    const window = new Aig(leaves.length, inner.length);
    for (const [k, leaf] of leaves.entries()) images[leaf] = window.input(k);
    for (const node of inner.reverse())
      images[node] = window.and(translate(images, aig.fanin0[node]), translate(images, aig.fanin1[node]));
    window.outputs.push(window.xor(translate(images, a), translate(images, b)));
    return window;
  }
}
