import { nodeOf } from '../../logic/aig.ts';
import { variableTables, wordCountOf } from '../../logic/truth/truth-table.ts';
import { grown } from '../../support/arrays.ts';
import { NONE, type UndoableGraph } from './undoable-graph.ts';

const MAX_LEAVES = 8;
const MAX_NODES = 64;
/** Of each node's readers, only so many are looked at. */
const MAX_READERS = 24;

/** The words of one truth table. */
export const WORDS = wordCountOf(MAX_LEAVES);
const VARIABLES = variableTables(MAX_LEAVES);

/**
 * The nodes around a root that are functions of one small cut, with their truth tables. None depends on the root.
 * A slot literal is twice a position in `nodes`, plus 1 if negated.
 */
export class Window {
  /** Each after its fanins; the root is last. */
  readonly nodes: number[] = [];
  /** `WORDS` words for each slot literal. */
  readonly tables = new Int32Array(2 * (MAX_NODES + 1) * WORDS);
  /** By node: its position in `nodes`, if its stamp is the current one. */
  private slots = new Int32Array(0);
  private stamps = new Int32Array(0);
  private stamp = 0;

  open(graph: UndoableGraph, root: number): void {
    this.slots = grown(this.slots, graph.nodeCount);
    this.stamps = grown(this.stamps, graph.nodeCount);
    this.nodes.length = 0;
    const { leaves, inner } = this.cutOf(graph, root);
    this.stamp++;
    for (const [variable, leaf] of leaves.entries()) this.addLeaf(leaf, variable);
    for (const node of inner.sort((a, b) => graph.ranks[a] - graph.ranks[b])) this.addAnd(graph, node);
    for (let slot = 0; slot < this.nodes.length; slot++) this.addReaders(graph, this.nodes[slot], root);
    this.addAnd(graph, root);
  }

  slotOf(node: number): number {
    return this.stamps[node] === this.stamp ? this.slots[node] : NONE;
  }

  /** Grows the cut through whichever leaf adds the fewest new ones, so that reconvergent paths fall inside. */
  private cutOf(graph: UndoableGraph, root: number): { leaves: number[]; inner: number[] } {
    const { stamps } = this;
    const stamp = ++this.stamp;
    const leaves: number[] = [];
    const inner: number[] = [];
    const isNew = (node: number, side: number): number => (stamps[nodeOf(graph.fanin(node, side))] === stamp ? 0 : 1);
    for (let opened = root; opened !== NONE; ) {
      for (let side = 0; side < 2; side++) {
        if (isNew(opened, side)) leaves.push(nodeOf(graph.fanin(opened, side)));
        stamps[nodeOf(graph.fanin(opened, side))] = stamp;
      }
      opened = NONE;
      let leastGrowth = inner.length < MAX_NODES / 2 ? MAX_LEAVES - leaves.length + 1 : -1;
      for (const leaf of leaves) {
        if (!graph.isAnd(leaf)) continue;
        const growth = isNew(leaf, 0) + isNew(leaf, 1) - 1;
        const isHigher = opened !== NONE && graph.ranks[leaf] > graph.ranks[opened];
        if (growth > leastGrowth || (growth === leastGrowth && !isHigher)) continue;
        opened = leaf;
        leastGrowth = growth;
      }
      if (opened !== NONE) inner.push(...leaves.splice(leaves.indexOf(opened), 1));
    }
    return { leaves, inner };
  }

  private addReaders(graph: UndoableGraph, node: number, root: number): void {
    let edge = graph.firstFanout(node);
    for (let count = 0; count < MAX_READERS && edge !== NONE; count++, edge = graph.nextFanout(edge)) {
      if (this.nodes.length === MAX_NODES) return;
      const reader = edge >> 1;
      if (reader === root || !graph.isAnd(reader) || this.slotOf(reader) !== NONE) continue;
      if (this.slotOf(nodeOf(graph.fanin(reader, 1 - (edge & 1)))) !== NONE) this.addAnd(graph, reader);
    }
  }

  private addLeaf(node: number, variable: number): void {
    const at = this.claim(node);
    for (let k = 0; k < WORDS; k++) {
      this.tables[at + k] = VARIABLES[variable * WORDS + k];
      this.tables[at + WORDS + k] = ~VARIABLES[variable * WORDS + k];
    }
  }

  private addAnd(graph: UndoableGraph, node: number): void {
    const { tables } = this;
    const a = this.tableOf(graph.fanin(node, 0));
    const b = this.tableOf(graph.fanin(node, 1));
    const at = this.claim(node);
    for (let k = 0; k < WORDS; k++) {
      tables[at + k] = tables[a + k] & tables[b + k];
      tables[at + WORDS + k] = ~tables[at + k];
    }
  }

  private tableOf(literal: number): number {
    return (2 * this.slots[nodeOf(literal)] + (literal & 1)) * WORDS;
  }

  /** Gives the node a slot, and returns where its table goes. */
  private claim(node: number): number {
    this.stamps[node] = this.stamp;
    this.slots[node] = this.nodes.push(node) - 1;
    return 2 * this.slots[node] * WORDS;
  }
}
