import { BitRows } from '../../logic/simulation/bit-rows.ts';
import { grown } from '../../support/arrays.ts';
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
  private readonly rows: BitRows;

  /** `stimulus[i][t]` holds input i in cycle t, for 32 sequences side by side. */
  constructor(graph: UndoableGraph, stimulus: readonly Int32Array[]) {
    super(graph);
    this.words = stimulus[0]?.length ?? 2;
    this.rows = new BitRows(2 * graph.nodeCount * this.words);
    this.rates = new Float64Array(2 * graph.nodeCount);
    for (const [input, wave] of stimulus.entries()) {
      this.rows.data.set(wave, (input + 1) * this.words);
      this.countToggles(input + 1);
    }
    for (const node of graph.ands()) this.added(node);
  }

  override added(node: number): void {
    const { graph, words } = this;
    this.rows.reserve((node + 1) * words);
    this.rates = grown(this.rates, node + 1);
    this.rows.andLiterals(node, graph.fanin0[node], graph.fanin1[node], words);
    this.countToggles(node);
  }

  protected recompute(node: number): boolean {
    const fanouts = this.graph.references[node];
    const ownLoad = fanouts > 1 ? SHARED_LOAD : PRIVATE_LOAD;
    this.setShare(node, this.rates[node] * (fanouts + (this.graph.isAnd(node) ? ownLoad : 0)));
    return false;
  }

  private countToggles(node: number): void {
    const { rows, words } = this;
    this.rates[node] = rows.countDifferences(node * words, node * words + 1, words - 1) / (32 * (words - 1));
  }
}
