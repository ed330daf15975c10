import { grown } from '../../support/arrays.ts';
import { BitRows } from '../simulation/bit-rows.ts';
import { wordCountOf } from '../truth/truth-table.ts';
import type { LinkedAig } from './linked-aig.ts';

const MAX_CONE = 100;
/** Of a node with more fanouts, only this many are looked at. */
const MAX_FANOUTS = 40;
const MAX_WINDOW = 256;

/** By the limit on leaves. A kernel costs more to start than a pass over a small graph, so windows share them. */
const sharedRows: BitRows[] = [];

/**
 * The logic around one node, as functions of a reconvergence-driven cut (Mishchenko and Brayton, "Scalable Logic
 * Synthesis using a Simple Circuit Structure"). `nodes` holds the leaves, then the cone up to the root, then side nodes.
 */
export class Window {
  readonly nodes = new Int32Array(MAX_WINDOW);
  size = 0;
  leafCount = 0;
  rootSlot = 0;
  /** One truth table of `words` words for each of `nodes`, valid until any window is simulated again. */
  readonly tables: Int32Array;
  words = 1;

  private readonly graph: LinkedAig;
  private readonly rows: BitRows;
  private readonly maxLeaves: number;
  private readonly cone = new Int32Array(MAX_CONE);
  /** A node is in the window if its entry is at least `base`; the excess is its slot. */
  private slots = new Int32Array(0);
  private base = 0;

  constructor(graph: LinkedAig, maxLeaves: number) {
    this.graph = graph;
    this.maxLeaves = maxLeaves;
    sharedRows[maxLeaves] ??= new BitRows(MAX_WINDOW * wordCountOf(maxLeaves));
    this.rows = sharedRows[maxLeaves];
    this.tables = this.rows.data;
  }

  /** Grows a cut from the root, always through the leaf that adds the fewest new leaves. */
  open(root: number, onlyUnreferenced = false): void {
    const { nodes, cone } = this;
    const { fanin0, fanin1 } = this.graph;
    const slots = this.clear();
    const { base } = this;
    let coneSize = 0;
    let leafCount = 1;
    nodes[0] = root;
    slots[root] = base;
    for (let pick = 0; pick >= 0 && coneSize < MAX_CONE; pick = this.cheapestLeaf(leafCount, onlyUnreferenced)) {
      const node = nodes[pick];
      nodes[pick] = nodes[--leafCount];
      cone[coneSize++] = node;
      const a = fanin0[node] >> 1;
      const b = fanin1[node] >> 1;
      if (slots[a] < base) nodes[leafCount++] = a;
      if (slots[b] < base) nodes[leafCount++] = b;
      slots[a] = slots[b] = base;
    }
    this.leafCount = leafCount;
    this.appendByLevel(coneSize);
  }

  /** Adds referenced nodes outside the root's fanout whose fanins are both in the window. */
  addSideNodes(limit: number): void {
    const { nodes, slots, base, graph, rootSlot } = this;
    const { fanin0, fanin1, firstEdge, nextEdge, references } = graph;
    let { size } = this;
    for (let slot = 0; slot < size; slot++) {
      if (slot === rootSlot || references[nodes[slot]] === 0) continue;
      let edge = firstEdge[nodes[slot]];
      for (let seen = 0; edge !== 0 && seen < MAX_FANOUTS && size < limit; seen++, edge = nextEdge[edge]) {
        const node = edge >> 1;
        if (slots[node] >= base || references[node] === 0) continue;
        const other = slots[(edge & 1 ? fanin0[node] : fanin1[node]) >> 1] - base;
        if (other < 0 || other === rootSlot || references[nodes[other]] === 0) continue;
        graph.refreshLevel(node);
        slots[node] = base + size;
        nodes[size++] = node;
      }
    }
    this.size = size;
  }

  /** Negative for a node outside the window. */
  slotOf(node: number): number {
    return this.slots[node] - this.base;
  }

  /** Fills `tables`, given one table for each leaf. */
  simulate(leafTables: Int32Array): void {
    const { nodes, slots, base, tables } = this;
    const { fanin0, fanin1 } = this.graph;
    const words = wordCountOf(this.leafCount);
    this.words = words;
    tables.set(leafTables);
    for (let slot = this.leafCount; slot < this.size; slot++) {
      const a = fanin0[nodes[slot]];
      const b = fanin1[nodes[slot]];
      this.rows.and(
        slot * words,
        ((slots[a >> 1] - base) * words) ^ -(a & 1),
        ((slots[b >> 1] - base) * words) ^ -(b & 1),
        words,
      );
    }
  }

  private clear(): Int32Array {
    if (this.slots.length < this.graph.nodeCount) this.slots = grown(this.slots, this.graph.fanin0.length);
    this.base += MAX_WINDOW;
    if (this.base >= 2 ** 30) {
      this.slots.fill(0);
      this.base = MAX_WINDOW;
    }
    return this.slots;
  }

  private cheapestLeaf(leafCount: number, onlyUnreferenced: boolean): number {
    const { nodes, slots, base } = this;
    const { fanin0, fanin1, levels, references, inputCount } = this.graph;
    let best = -1;
    let minAdded = leafCount < this.maxLeaves ? 2 : 1;
    let bestLevel = -1;
    for (let k = 0; k < leafCount; k++) {
      const node = nodes[k];
      if (node <= inputCount || (onlyUnreferenced && references[node] > 0)) continue;
      const added = (slots[fanin0[node] >> 1] < base ? 1 : 0) + (slots[fanin1[node] >> 1] < base ? 1 : 0);
      if (added > minAdded || (added === minAdded && levels[node] <= bestLevel)) continue;
      best = k;
      minAdded = added;
      bestLevel = levels[node];
    }
    return best;
  }

  private appendByLevel(coneSize: number): void {
    const { nodes, cone, leafCount, slots, base } = this;
    const { levels } = this.graph;
    let size = leafCount;
    for (let k = coneSize - 1; k >= 0; k--) {
      let hole = size++;
      for (; hole > leafCount && levels[nodes[hole - 1]] > levels[cone[k]]; hole--) nodes[hole] = nodes[hole - 1];
      nodes[hole] = cone[k];
    }
    for (let slot = 0; slot < size; slot++) slots[nodes[slot]] = base + slot;
    this.size = size;
    this.rootSlot = size - 1;
  }
}
