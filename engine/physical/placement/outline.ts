import type { Box } from '../../design/kd-tree.ts';
import { onGrid, portLayer, type Technology } from '../../design/technology.ts';
import type { Core } from '../floorplan/core.ts';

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
