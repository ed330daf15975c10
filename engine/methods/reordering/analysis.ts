import { grown } from '../../support/arrays.ts';
import { MinHeap } from '../../support/min-heap.ts';
import type { GraphObserver, UndoableGraph } from './undoable-graph.ts';

/** A value for each node. Edits mark nodes as stale; `update` carries their changes forward until they die out. */
export abstract class Analysis implements GraphObserver {
  /** How many times a node was recomputed. */
  work = 0;
  protected readonly graph: UndoableGraph;
  private isStale: Uint8Array;
  private readonly stale: number[] = [];
  private readonly queue = new MinHeap();

  constructor(graph: UndoableGraph) {
    this.graph = graph;
    this.isStale = new Uint8Array(graph.nodeCount);
    for (let node = 0; node < graph.nodeCount; node++) this.touched(node);
    graph.observe(this);
  }

  added(_node: number): void {}

  touched(node: number): void {
    if (node >= this.isStale.length) this.isStale = grown(this.isStale, node + 1);
    if (this.isStale[node]) return;
    this.isStale[node] = 1;
    this.stale.push(node);
  }

  /** Makes room for the values of `nodeCount` nodes. */
  protected abstract reserve(nodeCount: number): void;

  /** Derives a node's value from its fanins', and says whether its readers must follow. It may be a removed node. */
  protected abstract recompute(node: number): boolean;

  protected update(): void {
    const { graph, queue, stale, isStale } = this;
    if (stale.length === 0) return;
    this.reserve(isStale.length);
    for (const node of stale) queue.push(node, graph.levels[node]);
    stale.length = 0;
    while (queue.size > 0) {
      const node = queue.pop();
      isStale[node] = 0;
      this.work++;
      if (!this.recompute(node)) continue;
      for (let edge = graph.firstEdge[node]; edge !== 0; edge = graph.nextEdge[edge]) {
        const reader = edge >> 1;
        if (isStale[reader]) continue;
        isStale[reader] = 1;
        queue.push(reader, graph.levels[reader]);
      }
    }
  }
}
