import { grown } from '../../support/arrays.ts';
import { popcount } from '../../support/bits.ts';
import { Switching } from './switching.ts';
import type { UndoableGraph } from './undoable-graph.ts';

/**
 * An AND's own energy for one toggle, as a number of input pins that it might drive instead. One with a single reader
 * often ends up inside a larger cell; one with several needs a cell and a net of its own.
 */
const PRIVATE_LOAD = 1;
const SHARED_LOAD = 3;

/**
 * Zero-delay switching counted on simulated vectors; not in the thesis. Its estimates leave out the load on the inputs
 * and the correlation of fanins, and a search exploits both: Rp4 seems to gain wherever it moves load to an input.
 * A node keeps its function through every edit, so nothing is ever carried forward.
 */
export class SimulatedSwitching extends Switching {
  private readonly words: number;
  private values: Int32Array;

  /** `stimulus[i][t]` holds input i in cycle t, for 32 sequences side by side. */
  constructor(graph: UndoableGraph, stimulus: readonly Int32Array[]) {
    super(graph);
    this.words = stimulus[0]?.length ?? 2;
    this.values = new Int32Array(2 * graph.nodeCount * this.words);
    this.rates = new Float64Array(2 * graph.nodeCount);
    for (const [input, wave] of stimulus.entries()) {
      this.values.set(wave, (input + 1) * this.words);
      this.countToggles(input + 1);
    }
    for (const node of graph.ands()) this.added(node);
  }

  override added(node: number): void {
    const { graph, words } = this;
    this.values = grown(this.values, (node + 1) * words);
    this.rates = grown(this.rates, node + 1);
    const { values } = this;
    const a = graph.fanin(node, 0);
    const b = graph.fanin(node, 1);
    const startA = (a >> 1) * words;
    const startB = (b >> 1) * words;
    for (let t = 0; t < words; t++) {
      values[node * words + t] = (values[startA + t] ^ -(a & 1)) & (values[startB + t] ^ -(b & 1));
    }
    this.countToggles(node);
  }

  protected recompute(node: number): boolean {
    const fanouts = this.graph.fanoutCounts[node];
    const ownLoad = fanouts > 1 ? SHARED_LOAD : PRIVATE_LOAD;
    this.setShare(node, this.rates[node] * (fanouts + (this.graph.isAnd(node) ? ownLoad : 0)));
    return false;
  }

  private countToggles(node: number): void {
    const { values, words } = this;
    let toggles = 0;
    for (let at = node * words + 1; at < (node + 1) * words; at++) toggles += popcount(values[at] ^ values[at - 1]);
    this.rates[node] = toggles / (32 * (words - 1));
  }
}
