import { grown } from '../../support/arrays.ts';
import type { EditableAig } from '../edit/editable-aig.ts';
import { BitRows } from '../simulation/bit-rows.ts';
import type { VectorPool } from './vector-pool.ts';

/** The values of a graph's nodes under a pool's vectors, brought up to date only when asked for. */
export class NodeValues {
  /** `spareRows` rows for the caller, then one for each node. */
  readonly rows: BitRows;
  readonly words: number;
  readonly spareRows: number;
  /** Words computed so far. */
  work = 0;
  private readonly graph: EditableAig;
  private readonly pool: VectorPool;
  /** How many of the pool's counterexamples each row reflects; −1 if it was never computed. */
  private versions: Int32Array;
  private readonly stack: number[] = [];

  constructor(graph: EditableAig, pool: VectorPool, spareRows: number) {
    this.graph = graph;
    this.pool = pool;
    this.words = pool.words;
    this.spareRows = spareRows;
    this.versions = new Int32Array(graph.fanin0.length).fill(-1);
    this.rows = new BitRows((spareRows + this.versions.length) * pool.words);
  }

  /** Makes room for the nodes that the graph has gained. It may replace `rows.data`. */
  catchUp(): void {
    if (this.graph.nodeCount <= this.versions.length) return;
    this.versions = grown(this.versions, this.graph.nodeCount, -1);
    this.rows.reserve((this.spareRows + this.versions.length) * this.words);
  }

  /** Where the node's row starts, once it is up to date. Not for drafts, whose numbers are used again. */
  offsetOf(node: number): number {
    if (this.versions[node] !== this.pool.recorded) this.update(node);
    return (this.spareRows + node) * this.words;
  }

  /** The vectors on which a literal, which may be a draft of a few gates, differs from a node. */
  compare(node: number, literal: number, differences: Int32Array): void {
    const { words } = this;
    const rows = this.rows.data;
    this.computeDraft(literal >> 1);
    const a = this.offsetOf(node);
    const b = (this.spareRows + (literal >> 1)) * words;
    for (let k = 0; k < words; k++) differences[k] = rows[a + k] ^ rows[b + k] ^ ((literal << 31) >> 31);
  }

  private computeDraft(node: number): void {
    const { graph } = this;
    if (!graph.isDraft(node)) {
      this.offsetOf(node);
      return;
    }
    this.computeDraft(graph.fanin0[node] >> 1);
    this.computeDraft(graph.fanin1[node] >> 1);
    this.compute(node, -1, 0);
  }

  private update(top: number): void {
    const { stack, versions } = this;
    const { fanin0, fanin1, inputCount } = this.graph;
    const version = this.pool.recorded;
    stack.push(top);
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      if (node > inputCount && versions[fanin0[node] >> 1] !== version) stack.push(fanin0[node] >> 1);
      else if (node > inputCount && versions[fanin1[node] >> 1] !== version) stack.push(fanin1[node] >> 1);
      else {
        this.compute(node, versions[node], version);
        versions[node] = version;
        stack.pop();
      }
    }
  }

  private compute(node: number, oldVersion: number, version: number): void {
    const { words, spareRows, pool, graph } = this;
    const rows = this.rows.data;
    const offset = (spareRows + node) * words;
    const a = graph.fanin0[node] + 2 * spareRows;
    const b = graph.fanin1[node] + 2 * spareRows;
    this.work += 8;
    if (node === 0) return;
    if (oldVersion < 0 || version - oldVersion > 64) {
      if (node > graph.inputCount) this.rows.andLiterals(spareRows + node, a, b, words);
      else for (let k = 0; k < words; k++) rows[offset + k] = pool.rows[(node - 1) * words + k];
      return;
    }
    for (let first = oldVersion & ~31; first < version; first += 32) {
      const k = pool.wordOf(first);
      rows[offset + k] =
        node > graph.inputCount
          ? (rows[(a >> 1) * words + k] ^ ((a << 31) >> 31)) & (rows[(b >> 1) * words + k] ^ ((b << 31) >> 31))
          : pool.rows[(node - 1) * words + k];
    }
  }
}
