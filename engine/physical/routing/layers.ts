import type { RoutingLayer } from '../../design/technology.ts';
import { directionOf, directionOfRun, type Path } from './buckets.ts';
import type { Demand } from './demand.ts';

/** Gives each run the lowest layer with room for it, which needs the fewest vias, or else the least full one. */
export class LayerAssignment {
  private readonly demand: Demand;
  private readonly directions: number[];
  /** By layer and bucket. */
  private readonly usedNm: Float64Array[];

  constructor(demand: Demand, layers: readonly RoutingLayer[]) {
    this.demand = demand;
    this.directions = layers.map(directionOf);
    this.usedNm = layers.map(() => new Float64Array(demand.buckets.channelCount / 2));
  }

  /** Takes tracks for the straight run that ends at `path[end]`, and returns the layer's index. */
  take(path: Path, end: number, tracks: number): number {
    const { buckets } = this.demand;
    const { traced, tracedNm } = buckets;
    const count = buckets.trace(path, end);
    let best = -1;
    let minFullness = Number.POSITIVE_INFINITY;
    for (let layer = 0; layer < this.directions.length && minFullness > 1; layer++) {
      if (this.directions[layer] !== directionOfRun(path, end) || buckets.layerSuppliesNm[layer] === 0) continue;
      let maxNm = 0;
      for (let k = 0; k < count; k++)
        maxNm = Math.max(maxNm, this.usedNm[layer][traced[k] >> 1] + tracks * tracedNm[k]);
      const fullness = maxNm / buckets.layerSuppliesNm[layer];
      if (fullness >= minFullness) continue;
      minFullness = fullness;
      best = layer;
    }
    for (let k = 0; k < count; k++) this.usedNm[best][traced[k] >> 1] += tracks * tracedNm[k];
    return best;
  }

  /** Whether the path has all the tracks that it asked for. */
  hasRoom(path: Path): boolean {
    return this.demand.fullnessAlong(path) <= 1;
  }
}
