import { grown } from '../../support/arrays.ts';
import { clamp } from '../../support/clamp.ts';
import { ShapeFunction } from './shape-function.ts';

/** What a leaf must hold. */
export interface Block {
  readonly area: number;
  readonly minWidth: number;
  readonly minHeight: number;
}

/** The shape function and the area of every region, inner ones too. */
export interface ShapeConstraints {
  readonly shapes: readonly ShapeFunction[];
  readonly areas: Float64Array;
}

/**
 * A slicing floorplan: the tree fixes which region lies left of or below which, and the rectangles follow the areas.
 * Region 0 is the whole, with its lower left corner at the origin. A cut region's halves are `firstHalf` (left or
 * below) and the number after it, and both come after their parent.
 */
export class SlicingTree {
  size = 1;
  private firstHalves = new Int32Array(1);
  private isVertical = new Uint8Array(1);
  /** Left, bottom, width and height of each region. */
  private boxes = new Float64Array(4);

  firstHalf(region: number): number {
    return this.firstHalves[region];
  }

  width(region: number): number {
    return this.boxes[4 * region + 2];
  }

  height(region: number): number {
    return this.boxes[4 * region + 3];
  }

  centreX(region: number): number {
    return this.boxes[4 * region] + this.width(region) / 2;
  }

  centreY(region: number): number {
    return this.boxes[4 * region + 1] + this.height(region) / 2;
  }

  /** Halves a leaf across its longer side, and returns the first half. */
  cut(region: number): number {
    const first = this.size;
    this.size += 2;
    this.firstHalves = grown(this.firstHalves, this.size);
    this.isVertical = grown(this.isVertical, this.size);
    this.boxes = grown(this.boxes, 4 * this.size);
    this.firstHalves[region] = first;
    this.isVertical[region] = Number(this.width(region) > this.height(region));
    this.moveCut(region, 0.5);
    return first;
  }

  /** Gives the first half `share` of the region. The regions inside the halves stay where they were. */
  moveCut(region: number, share: number): void {
    const { boxes } = this;
    const [first, second] = [4 * this.firstHalves[region], 4 * this.firstHalves[region] + 4];
    const axis = this.isVertical[region] ? 0 : 1;
    boxes.copyWithin(first, 4 * region, 4 * region + 4);
    boxes.copyWithin(second, 4 * region, 4 * region + 4);
    boxes[first + 2 + axis] *= share;
    boxes[second + axis] += boxes[first + 2 + axis];
    boxes[second + 2 + axis] *= 1 - share;
  }

  /** Adds up the leaves' shape functions, from the bottom of the tree. */
  shapeConstraints(blockOf: (leaf: number) => Block): ShapeConstraints {
    const shapes = new Array<ShapeFunction>(this.size);
    const areas = new Float64Array(this.size);
    for (let region = this.size - 1; region >= 0; region--) {
      const first = this.firstHalves[region];
      if (first === 0) {
        const { area, minWidth, minHeight } = blockOf(region);
        shapes[region] = ShapeFunction.soft(area, minWidth, minHeight);
        areas[region] = area;
      } else {
        shapes[region] = shapes[first][this.isVertical[region] ? 'beside' : 'above'](shapes[first + 1]);
        areas[region] = areas[first] + areas[first + 1];
      }
    }
    return { shapes, areas };
  }

  /** Hands a rectangle that `shapes[0]` allows down the tree: cuts follow the areas, as far as the shapes let them. */
  realise({ shapes, areas }: ShapeConstraints, width: number, height: number): void {
    this.boxes.set([0, 0, width, height]);
    for (let region = 0; region < this.size; region++) {
      const first = this.firstHalves[region];
      if (first === 0) continue;
      const minShare = (half: number): number =>
        this.isVertical[region]
          ? shapes[half].widthAt(this.height(region)) / this.width(region)
          : shapes[half].turned().widthAt(this.width(region)) / this.height(region);
      const [least, most] = [minShare(first), 1 - minShare(first + 1)];
      const share = areas[first] / areas[region];
      this.moveCut(region, least <= most + 1e-9 ? clamp(share, least, most) : share);
    }
  }
}
