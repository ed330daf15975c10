import type { RoutingLayer } from '../../design/technology.ts';
import { directionOf, directionOfRun, isOpen, type Path } from './buckets.ts';
import type { Demand } from './demand.ts';

/** Where the straight run that ends at `path[end]` lies. */
export interface LayerChoice {
  /** Takes the run's tracks, and returns the layer's index. */
  take(path: Path, end: number, tracks: number): number;
  /** Whether the path has all the tracks that it asked for. */
  hasRoom(path: Path): boolean;
}

/** As on an empty die. */
export function lowestLayers(layers: readonly RoutingLayer[]): LayerChoice {
  return {
    take: (path, end) =>
      layers.findIndex((layer) => directionOf(layer) === directionOfRun(path, end) && isOpen(layer, layers)),
    hasRoom: () => true,
  };
}

/** Gives each run the lowest layer with room for it, which needs the fewest vias, or else the least full one. */
export class LayerAssignment implements LayerChoice {
  private readonly demand: Demand;
  private readonly directions: number[];
  /** By layer and bucket. */
  private readonly usedNm: Float64Array[];

  constructor(demand: Demand, layers: readonly RoutingLayer[]) {
    this.demand = demand;
    this.directions = layers.map(directionOf);
    this.usedNm = layers.map(() => new Float64Array(demand.buckets.channelCount / 2));
  }

  take(path: Path, end: number, tracks: number): number {
    const { buckets } = this.demand;
    const { traced, tracedNm } = buckets;
    const count = buckets.trace(path, end);
    let best = -1;
    let leastFullness = Number.POSITIVE_INFINITY;
    for (let layer = 0; layer < this.directions.length && leastFullness > 1; layer++) {
      if (this.directions[layer] !== directionOfRun(path, end) || buckets.layerSuppliesNm[layer] === 0) continue;
      let mostNm = 0;
      for (let k = 0; k < count; k++)
        mostNm = Math.max(mostNm, this.usedNm[layer][traced[k] >> 1] + tracks * tracedNm[k]);
      const fullness = mostNm / buckets.layerSuppliesNm[layer];
      if (fullness >= leastFullness) continue;
      leastFullness = fullness;
      best = layer;
    }
    for (let k = 0; k < count; k++) this.usedNm[best][traced[k] >> 1] += tracks * tracedNm[k];
    return best;
  }

  hasRoom(path: Path): boolean {
    return this.demand.fullnessAlong(path) <= 1;
  }
}
