import { boxArea } from '../../design/boxes.ts';
import type { Box } from '../../design/kd-tree.ts';
import { onGrid, portLayer, type Technology } from '../../design/technology.ts';
import { leastBy, range } from '../../support/arrays.ts';
import { sum } from '../../support/statistics.ts';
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
  readonly minAreaUm2: number;
  readonly rowHeightUm: number;
  readonly presentRowCount?: number;
}

/** The point of least area on a floorplan's shape function that has whole rows and is about square. */
export function leastCore(shape: ShapeFunction, { minAreaUm2, rowHeightUm, presentRowCount }: CoreOptions): Core {
  const fewest = Math.ceil(shape.heights[0] / rowHeightUm - 1e-9);
  const low = Math.max(1, fewest, Math.floor(Math.sqrt(minAreaUm2 / MAX_ASPECT) / rowHeightUm));
  const high = Math.max(low, Math.ceil(Math.sqrt(minAreaUm2 * MAX_ASPECT) / rowHeightUm));
  const cores = range(high - low + 1).map((k): Core => {
    const heightUm = (low + k) * rowHeightUm;
    return { rowCount: low + k, widthUm: Math.max(minAreaUm2 / heightUm, shape.widthAt(heightUm)) };
  });
  return leastBy(cores, ({ rowCount, widthUm }) => {
    const aspect = Math.abs(Math.log(widthUm / (rowCount * rowHeightUm)));
    return rowCount * widthUm * (1 + ASPECT_PRICE * aspect - (rowCount === presentRowCount ? HYSTERESIS : 0));
  }) as Core;
}

/** Free tracks between the core and the die's edge, where wires turn towards their ports. */
const MARGIN_TRACKS = 4;
/** The share of the tracks round the edge that ports may take before the die grows. */
const MAX_PORT_SHARE = 0.8;

/** The placer measures from the core's lower left corner, so the die begins below zero. */
export interface Outline {
  readonly core: Box;
  readonly die: Box;
}

export function outlineOf({ rowCount, widthUm }: Core, technology: Technology, portCount: number): Outline {
  const { site } = technology;
  const core = { left: 0, bottom: 0, right: widthUm, top: rowCount * site.heightUm };
  const pitchX = portLayer(technology, 'vertical').pitchUm;
  const pitchY = portLayer(technology, 'horizontal').pitchUm;
  const edgeTracks = 2 * (core.right / pitchX + core.top / pitchY);
  // Each further track of margin lengthens four edges at both ends.
  const tracks = MARGIN_TRACKS + Math.max(0, Math.ceil((portCount / MAX_PORT_SHARE - edgeTracks) / 8 - 1));
  const marginX = onGrid(tracks * pitchX, technology);
  const marginY = onGrid(tracks * pitchY, technology);
  return { core, die: { left: -marginX, bottom: -marginY, right: core.right + marginX, top: core.top + marginY } };
}

/** From a box to the nearest edge of the die: what a port adds to a net while it is free to follow the cells. */
export function distanceToEdge(die: Box, left: number, bottom: number, right: number, top: number): number {
  return Math.min(left - die.left, die.right - right, bottom - die.bottom, die.top - top);
}

/** The rest is for cells that grow after placement, and for reaching pins. */
export const MAX_UTILISATION = 0.85;
/** Wires crowd in the middle, and vias block tracks, so a detailed router fails well before all tracks are taken. */
const MAX_TRACK_SHARE = 0.45;
/** Only a guard against a technology with next to no tracks. */
const MAX_GROWTH = 100;

/**
 * The least core that has tracks enough for a placement with `lengthUm` of wire in this outline. Spreading the cells makes
 * the wires grow with the core's side, but the tracks with its area.
 */
export function routableAreaUm2(lengthUm: number, { core, die }: Outline, { layers }: Technology): number {
  const tracksPerUm = ['horizontal', 'vertical'].map((direction) =>
    sum(
      layers.filter((layer) => layer.direction === direction).map((layer) => (1 - layer.blockedShare) / layer.pitchUm),
    ),
  );
  const trackShare = lengthUm / 2 / (boxArea(die) * Math.min(...tracksPerUm));
  return boxArea(core) * Math.min(MAX_GROWTH, (trackShare / MAX_TRACK_SHARE) ** 2);
}
