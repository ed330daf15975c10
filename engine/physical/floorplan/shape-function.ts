/** More corners than this are thinned out, which only ever makes a shape look larger than it is. */
const MAX_CORNERS = 16;

/**
 * The least width of a block at each height (Otten's shape constraint). The corners rise in height and fall in width.
 * Otten joins them by straight lines; here the lines are straight on logarithmic axes, so that two corners describe a
 * block of fixed area exactly.
 */
export class ShapeFunction {
  readonly heights: readonly number[];
  readonly widths: readonly number[];

  private constructor(heights: readonly number[], widths: readonly number[]) {
    this.heights = heights;
    this.widths = widths;
  }

  /** A block that takes any shape of its area which is wide and high enough. All three are above 0. */
  static soft(area: number, minWidth: number, minHeight: number): ShapeFunction {
    if (area <= minWidth * minHeight) return new ShapeFunction([minHeight], [minWidth]);
    return new ShapeFunction([minHeight, area / minWidth], [area / minHeight, minWidth]);
  }

  /** Infinity below the least height. */
  widthAt(height: number): number {
    const { heights, widths } = this;
    if (height < heights[0] * (1 - 1e-9)) return Number.POSITIVE_INFINITY;
    const above = heights.findIndex((corner) => corner > height);
    if (above <= 0) return widths.at(above) as number;
    const share = Math.log(height / heights[above - 1]) / Math.log(heights[above] / heights[above - 1]);
    return widths[above - 1] * (widths[above] / widths[above - 1]) ** share;
  }

  /** The block turned on its side. */
  turned(): ShapeFunction {
    return new ShapeFunction(this.widths.toReversed(), this.heights.toReversed());
  }

  /** The two blocks side by side: their widths add up. */
  beside(other: ShapeFunction): ShapeFunction {
    const least = Math.max(this.heights[0], other.heights[0]);
    const corners = [...new Set([...this.heights, ...other.heights])]
      .filter((height) => height >= least)
      .sort((a, b) => a - b);
    const heights = thinned(corners);
    return new ShapeFunction(
      heights,
      heights.map((height) => this.widthAt(height) + other.widthAt(height)),
    );
  }

  above(other: ShapeFunction): ShapeFunction {
    return this.turned().beside(other.turned()).turned();
  }
}

/** Drops the corners that lie nearest to their neighbours. */
function thinned(corners: number[]): number[] {
  while (corners.length > MAX_CORNERS) {
    let densest = 1;
    for (let k = 2; k + 1 < corners.length; k++) {
      if (corners[k + 1] / corners[k - 1] < corners[densest + 1] / corners[densest - 1]) densest = k;
    }
    corners.splice(densest, 1);
  }
  return corners;
}
