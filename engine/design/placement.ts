import { grown } from '../support/arrays.ts';
import type { Box } from './kd-tree.ts';
import { type KdNode, KdTree } from './kd-tree.ts';

/** In µm. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** As DEF names them: upright, turned half round, and each of those mirrored left to right. */
export const ORIENTATIONS = ['N', 'S', 'FN', 'FS'] as const;
export type Orientation = (typeof ORIENTATIONS)[number];

export interface Floor {
  readonly die: Box;
  /** The area of the rows. They alternate between upright and flipped, from the bottom. */
  readonly core: Box;
  readonly rowCount: number;
  /** Where each input bit and each output bit meets the die's edge. */
  readonly inputs: readonly Point[];
  readonly outputs: readonly Point[];
}

const UNPLACED = 255;
/** Once this share of the cells has moved with no query between, a new tree costs less than keeping the old. */
const MAX_MOVES_FOLLOWED = 1 / 8;

/** Where the cells of one model are. The KD tree is made at the first query, so a placer pays nothing for it. */
export class Placement {
  readonly floor: Floor;
  /** The nets that are routed at wider spacing, which lowers their capacitance. */
  readonly widelySpaced = new Set<number>();
  private edges = new Float64Array(0);
  private orientations = new Uint8Array(0);
  private tree: KdTree | undefined;
  private movesSinceQuery = 0;

  constructor(floor: Floor) {
    this.floor = floor;
  }

  place(cell: number, { left, bottom, right, top }: Box, orientation: Orientation = 'N'): void {
    this.remove(cell);
    const edges = grown(this.edges, 4 * cell + 4, Number.NaN);
    this.edges = edges;
    edges[4 * cell] = left;
    edges[4 * cell + 1] = bottom;
    edges[4 * cell + 2] = right;
    edges[4 * cell + 3] = top;
    this.orientations = grown(this.orientations, cell + 1, UNPLACED);
    this.orientations[cell] = ORIENTATIONS.indexOf(orientation);
    this.tree?.insert(cell);
  }

  /** `boxOf` still tells where the cell was. */
  remove(cell: number): void {
    if (++this.movesSinceQuery > MAX_MOVES_FOLLOWED * this.orientations.length) this.tree = undefined;
    if (!this.isPlaced(cell)) return;
    this.tree?.remove(cell);
    this.orientations[cell] = UNPLACED;
  }

  isPlaced(cell: number): boolean {
    return cell < this.orientations.length && this.orientations[cell] !== UNPLACED;
  }

  boxOf(cell: number): Box {
    const { edges } = this;
    return { left: edges[4 * cell], bottom: edges[4 * cell + 1], right: edges[4 * cell + 2], top: edges[4 * cell + 3] };
  }

  orientationOf(cell: number): Orientation {
    return ORIENTATIONS[this.orientations[cell]] ?? 'N';
  }

  /** The cells that reach into the region, in order; touching its edge is not enough. */
  cellsIn(region: Box): number[] {
    return this.freshTree()
      .query(region)
      .sort((a, b) => a - b);
  }

  /** The root of the KD tree, valid until the next edit. */
  get root(): KdNode {
    return this.freshTree().root;
  }

  copy(): Placement {
    const copy = new Placement(this.floor);
    copy.edges = this.edges.slice();
    copy.orientations = this.orientations.slice();
    for (const net of this.widelySpaced) copy.widelySpaced.add(net);
    return copy;
  }

  private freshTree(): KdTree {
    this.movesSinceQuery = 0;
    this.tree ??= new KdTree(
      [...this.orientations.keys()].filter((cell) => this.isPlaced(cell)),
      () => this.edges,
    );
    return this.tree;
  }
}

export function overlap(a: Box, b: Box): boolean {
  return a.left < b.right && a.right > b.left && a.bottom < b.top && a.top > b.bottom;
}
