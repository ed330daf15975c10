import { grown } from '../support/arrays.ts';

/** In µm. */
export interface Box {
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
}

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

/** Where the cells of one model are. */
export class Placement {
  readonly floor: Floor;
  /** The nets that are routed at wider spacing, which lowers their capacitance. */
  readonly widelySpaced = new Set<number>();
  private edges = new Float64Array(0);
  private orientations = new Uint8Array(0);

  constructor(floor: Floor) {
    this.floor = floor;
  }

  place(cell: number, { left, bottom, right, top }: Box, orientation: Orientation = 'N'): void {
    this.edges = grown(this.edges, 4 * cell + 4, Number.NaN);
    this.orientations = grown(this.orientations, cell + 1);
    this.edges.set([left, bottom, right, top], 4 * cell);
    this.orientations[cell] = ORIENTATIONS.indexOf(orientation);
  }

  isPlaced(cell: number): boolean {
    return 4 * cell < this.edges.length && !Number.isNaN(this.edges[4 * cell]);
  }

  boxOf(cell: number): Box {
    const { edges } = this;
    return { left: edges[4 * cell], bottom: edges[4 * cell + 1], right: edges[4 * cell + 2], top: edges[4 * cell + 3] };
  }

  orientationOf(cell: number): Orientation {
    return ORIENTATIONS[this.orientations[cell]];
  }
}
