import type { Buckets, Path } from './buckets.ts';

/** What a nearly full channel adds to the price of a nanometre, which is 1 in an empty one. */
const CONGESTION_PRICE = 0.5;
const HISTORY_STEP = 2;
const FIRST_OVERFLOW_PRICE = 1;
const OVERFLOW_PRICE_GROWTH = 1.2;

/** The wire in each channel, and the prices of negotiated congestion (McMurchie and Ebeling's PathFinder). */
export class Demand {
  readonly buckets: Buckets;
  readonly usedNm: Float64Array;
  private readonly history: Float64Array;
  private overflowPrice = FIRST_OVERFLOW_PRICE;

  constructor(buckets: Buckets) {
    this.buckets = buckets;
    this.usedNm = new Float64Array(buckets.channelCount);
    this.history = new Float64Array(buckets.channelCount);
  }

  /** A negative number of tracks takes the wire away. */
  add(path: Path, tracks: number): void {
    const { buckets, usedNm } = this;
    for (let end = 2; end < path.length; end += 2) {
      for (let k = buckets.trace(path, end) - 1; k >= 0; k--) usedNm[buckets.traced[k]] += tracks * buckets.tracedNm[k];
    }
  }

  /** 1 is full. */
  fullness(channel: number): number {
    return this.usedNm[channel] / this.buckets.suppliesNm[channel & 1];
  }

  /** Of the fullest channel on the path. */
  fullnessAlong(path: Path): number {
    let most = 0;
    for (let end = 2; end < path.length; end += 2) {
      for (let k = this.buckets.trace(path, end) - 1; k >= 0; k--) {
        most = Math.max(most, this.fullness(this.buckets.traced[k]));
      }
    }
    return most;
  }

  /** The price of each nanometre, if `addedNm` more were laid in the channel. It is at least 1. */
  price(channel: number, addedNm: number): number {
    const fullness = (this.usedNm[channel] + addedNm) / this.buckets.suppliesNm[channel & 1];
    const squared = fullness * fullness;
    const present =
      fullness > 1 ? CONGESTION_PRICE + this.overflowPrice * squared : CONGESTION_PRICE * squared * squared;
    return 1 + this.history[channel] + present;
  }

  cost(path: Path, tracks: number): number {
    const { buckets } = this;
    let cost = 0;
    for (let end = 2; end < path.length; end += 2) {
      for (let k = buckets.trace(path, end) - 1; k >= 0; k--) {
        cost += buckets.tracedNm[k] * this.price(buckets.traced[k], tracks * buckets.tracedNm[k]);
      }
    }
    return cost;
  }

  /** The wire for which there is no track. */
  overflowNm(): number {
    const { suppliesNm } = this.buckets;
    return this.usedNm.reduce((total, usedNm, channel) => total + Math.max(0, usedNm - suppliesNm[channel & 1]), 0);
  }

  raisePrices(): void {
    this.overflowPrice *= OVERFLOW_PRICE_GROWTH;
    for (let channel = 0; channel < this.history.length; channel++) {
      if (this.fullness(channel) > 1) this.history[channel] += HISTORY_STEP;
    }
  }
}
