import type { EditableAig } from './editable-aig.ts';

/** Larger cones are cut short, so that a long fanout-free chain costs linear time. */
const MAX_SIZE = 128;

/**
 * The nodes that would go if one node were replaced: its maximum fanout-free cone.
 * Between `release` and `restore` they have no references, apart from the root.
 */
export class Mffc {
  readonly nodes = new Int32Array(MAX_SIZE + 2);
  size = 0;
  private readonly graph: EditableAig;
  private readonly revived = new Int32Array(8 * MAX_SIZE);
  private expanded = 0;

  constructor(graph: EditableAig) {
    this.graph = graph;
  }

  /** Returns the cone's size, the root included. */
  release(root: number): number {
    const { nodes } = this;
    const { fanin0, fanin1, references, inputCount } = this.graph;
    nodes[0] = root;
    let size = 1;
    let next = 0;
    for (; next < size && size < MAX_SIZE; next++) {
      const a = fanin0[nodes[next]] >> 1;
      const b = fanin1[nodes[next]] >> 1;
      if (--references[a] === 0 && a > inputCount) nodes[size++] = a;
      if (--references[b] === 0 && b > inputCount) nodes[size++] = b;
    }
    this.expanded = next;
    this.size = size;
    return size;
  }

  restore(): void {
    this.changeReferences(this.nodes, this.expanded, 1);
  }

  /** While the cone is released: how many drafts and released nodes `literal` needs. It stops counting past `size`. */
  costOf(literal: number): number {
    const { revived } = this;
    const { fanin0, fanin1, references, inputCount } = this.graph;
    if (references[literal >> 1] > 0 || literal >> 1 <= inputCount) return 0;
    revived[0] = literal >> 1;
    let cost = 1;
    let next = 0;
    for (; next < cost && cost <= this.size; next++) {
      const a = fanin0[revived[next]] >> 1;
      const b = fanin1[revived[next]] >> 1;
      if (references[a]++ === 0 && a > inputCount) revived[cost++] = a;
      if (references[b]++ === 0 && b > inputCount) revived[cost++] = b;
    }
    this.changeReferences(revived, next, -1);
    return cost;
  }

  private changeReferences(nodes: Int32Array, count: number, change: number): void {
    const { fanin0, fanin1, references } = this.graph;
    for (let k = 0; k < count; k++) {
      references[fanin0[nodes[k]] >> 1] += change;
      references[fanin1[nodes[k]] >> 1] += change;
    }
  }
}
