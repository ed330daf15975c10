/** In µm. */
export interface Box {
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
}

const LEAF_CELLS = 16;
/** A cutline that leaves more than this share of the cells on one side is not worth having. */
const WORST_SPLIT = 0.9;
const X = 0;
const Y = 1;

/** A leaf holds its cells; any other node, only those that its cutline crosses. */
export interface KdNode {
  cells: number[];
  cut?: { readonly axis: number; readonly atUm: number; readonly low: KdNode; readonly high: KdNode };
  /** How many more cells may enter or leave the subtree before it is built anew. */
  editsLeft: number;
}

interface Split {
  readonly axis: number;
  readonly atUm: number;
  /** The cells below the line, on it, and above it. */
  readonly sides: readonly [number[], number[], number[]];
}

/**
 * The KD tree of van Ginneken, Groeneveld and Philipsen (figure 5). It rebalances itself: a subtree is built anew once
 * it has seen half as many edits as it had cells, which keeps the depth logarithmic at an amortised O(log³ n) an edit.
 */
export class KdTree {
  readonly root: KdNode;
  /** Left, bottom, right and top of each cell in turn. A cell's must not change while it is in the tree. */
  private readonly edges: () => Float64Array;

  constructor(cells: number[], edges: () => Float64Array) {
    this.edges = edges;
    this.root = this.build(cells);
  }

  insert(cell: number): void {
    this.edit(cell, (cells) => cells.push(cell));
  }

  remove(cell: number): void {
    this.edit(cell, (cells) => cells.splice(cells.indexOf(cell), 1));
  }

  /** The cells that reach into the region; touching its edge is not enough. */
  query({ left, bottom, right, top }: Box): number[] {
    const edges = this.edges();
    const found: number[] = [];
    const pending = [this.root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      for (const cell of node.cells) {
        const at = 4 * cell;
        if (edges[at] < right && edges[at + 2] > left && edges[at + 1] < top && edges[at + 3] > bottom)
          found.push(cell);
      }
      const { cut } = node;
      if (cut && (cut.axis === X ? left : bottom) < cut.atUm) pending.push(cut.low);
      if (cut && (cut.axis === X ? right : top) > cut.atUm) pending.push(cut.high);
    }
    return found;
  }

  private edit(cell: number, change: (cells: number[]) => void): void {
    let worn: KdNode | undefined;
    let node = this.root;
    for (;;) {
      if (--node.editsLeft < 0) worn ??= node;
      const side = node.cut ? this.sideOf(cell, node.cut.axis, node.cut.atUm) : 1;
      if (!node.cut || side === 1) break;
      node = side === 0 ? node.cut.low : node.cut.high;
    }
    change(node.cells);
    if (worn) Object.assign(worn, this.build(cellsBelow(worn)));
  }

  private sideOf(cell: number, axis: number, atUm: number): number {
    const edges = this.edges();
    if (edges[4 * cell + 2 + axis] <= atUm) return 0;
    return edges[4 * cell + axis] >= atUm ? 2 : 1;
  }

  private build(cells: number[]): KdNode {
    const editsLeft = Math.max(LEAF_CELLS, cells.length) >> 1;
    const split = cells.length > LEAF_CELLS ? this.splitOf(cells) : undefined;
    if (!split) return { cells, cut: undefined, editsLeft };
    const [low, crossed, high] = split.sides;
    const cut = { axis: split.axis, atUm: split.atUm, low: this.build(low), high: this.build(high) };
    return { cells: crossed, cut, editsLeft };
  }

  /** Across the longer side if it can, along the median of the cells' edges: in rows, such a line crosses few. */
  private splitOf(cells: readonly number[]): Split | undefined {
    const edges = this.edges();
    const sorted = (edge: number): Float64Array => Float64Array.from(cells, (cell) => edges[4 * cell + edge]).sort();
    const starts = [sorted(X), sorted(Y)];
    const [widthUm, heightUm] = starts.map((values) => values[values.length - 1] - values[0]);
    for (const edge of widthUm >= heightUm ? [X, X + 2, Y, Y + 2] : [Y, Y + 2, X, X + 2]) {
      const axis = edge & 1;
      const atUm = (starts[edge] ?? sorted(edge))[cells.length >> 1];
      const sides: Split['sides'] = [[], [], []];
      for (const cell of cells) sides[this.sideOf(cell, axis, atUm)].push(cell);
      if (sides.every((side) => side.length <= WORST_SPLIT * cells.length)) return { axis, atUm, sides };
    }
    return undefined;
  }
}

export function cellsBelow(root: KdNode): number[] {
  const cells: number[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    for (const cell of node.cells) cells.push(cell);
    if (node.cut) pending.push(node.cut.low, node.cut.high);
  }
  return cells;
}
