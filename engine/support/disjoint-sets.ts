/** Sets of the numbers below a count, which start apart and can be joined. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).map((_, item) => item);
  }

  /** The member that stands for the item's set. */
  rootOf(item: number): number {
    const { parents } = this;
    let root = item;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  }

  /** The root of `kept` stays the root. Tells whether the two were apart. */
  join(kept: number, other: number): boolean {
    const [root, otherRoot] = [this.rootOf(kept), this.rootOf(other)];
    this.parents[otherRoot] = root;
    return root !== otherRoot;
  }
}
