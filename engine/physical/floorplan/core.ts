import { leastBy, range } from '../../support/arrays.ts';
import type { ShapeFunction } from './shape-function.ts';

/** The rows of a layout. */
export interface Core {
  readonly rowCount: number;
  readonly widthUm: number;
}

const MAX_ASPECT = 2;
/** Among cores of one area the squarest has the shortest wires: an aspect of e counts like this much more area. */
const ASPECT_PRICE = 0.05;
/** An iteration whose row count flips back and forth never ends, so the count in hand stays until it costs this much. */
const HYSTERESIS = 0.007;

export interface CoreOptions {
  /** The cells with the room that they are to have between them. */
  readonly leastAreaUm2: number;
  readonly rowHeightUm: number;
  readonly presentRowCount?: number;
}

/** The point of least area on a floorplan's shape function that has whole rows and is about square. */
export function leastCore(shape: ShapeFunction, { leastAreaUm2, rowHeightUm, presentRowCount }: CoreOptions): Core {
  const fewest = Math.ceil(shape.heights[0] / rowHeightUm - 1e-9);
  const low = Math.max(1, fewest, Math.floor(Math.sqrt(leastAreaUm2 / MAX_ASPECT) / rowHeightUm));
  const high = Math.max(low, Math.ceil(Math.sqrt(leastAreaUm2 * MAX_ASPECT) / rowHeightUm));
  const cores = range(high - low + 1).map((k): Core => {
    const heightUm = (low + k) * rowHeightUm;
    return { rowCount: low + k, widthUm: Math.max(leastAreaUm2 / heightUm, shape.widthAt(heightUm)) };
  });
  return leastBy(cores, ({ rowCount, widthUm }) => {
    const aspect = Math.abs(Math.log(widthUm / (rowCount * rowHeightUm)));
    return rowCount * widthUm * (1 + ASPECT_PRICE * aspect - (rowCount === presentRowCount ? HYSTERESIS : 0));
  }) as Core;
}
