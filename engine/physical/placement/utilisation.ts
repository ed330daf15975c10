import { boxArea } from '../../design/boxes.ts';
import type { Technology } from '../../design/technology.ts';
import { sum } from '../../support/statistics.ts';
import type { Outline } from './outline.ts';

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
