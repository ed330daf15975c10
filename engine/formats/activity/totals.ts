import { grown } from '../../support/arrays.ts';

/** The level of a bit that is neither 0 nor 1. */
export const UNKNOWN = 2;

/** Totals for every bit. Only the last value at each instant counts: pulses of no width are the simulator's own. */
export class Totals {
  count = 0;
  /** By `3 * bit + level`, in the file's unit. */
  times = new Float64Array(0);
  toggles = new Float64Array(0);
  private since = new Float64Array(0);
  private levels = new Uint8Array(0);
  private lastKnown = new Uint8Array(0);

  add(width: number): number {
    this.count += width;
    this.times = grown(this.times, 3 * this.count);
    this.toggles = grown(this.toggles, this.count);
    this.since = grown(this.since, this.count);
    this.levels = grown(this.levels, this.count, UNKNOWN);
    this.lastKnown = grown(this.lastKnown, this.count, UNKNOWN);
    return this.count - width;
  }

  set(bit: number, level: number, now: number): void {
    const held = this.levels[bit];
    if (now > this.since[bit]) {
      this.times[3 * bit + held] += now - this.since[bit];
      if (held !== UNKNOWN && this.lastKnown[bit] === 1 - held) this.toggles[bit]++;
      if (held !== UNKNOWN) this.lastKnown[bit] = held;
    }
    this.since[bit] = now;
    this.levels[bit] = level;
  }

  /** Ends the last level. A change at the very last instant still counts. */
  finish(now: number): void {
    for (let bit = 0; bit < this.count; bit++) {
      const level = this.levels[bit];
      this.set(bit, level, now);
      if (level !== UNKNOWN && this.lastKnown[bit] === 1 - level) this.toggles[bit]++;
    }
  }
}
