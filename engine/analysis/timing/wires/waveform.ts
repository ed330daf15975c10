import type { Thresholds } from '../../../design/library-cell.ts';

const MAX_STEPS = 40;
const TOLERANCE = 1e-5;
/** A time constant below this share of the time since the ramp began has died away. */
const DIED_AWAY = 1 / 12;

/** What an RC network of one or two poles makes of a linear ramp from 0 to 1. */
export class Waveform {
  slowNs = 0;
  fastNs = 0;
  /** The slow pole's share of the step response. */
  slowShare = 1;
  rampNs = 0;

  setOnePole(timeConstantNs: number, rampNs: number): this {
    this.slowNs = this.fastNs = timeConstantNs;
    this.slowShare = 1;
    this.rampNs = rampNs;
    return this;
  }

  /** The time from the start of the ramp until the waveform reaches `level`. Newton's method, kept within bounds. */
  crossingNs(level: number): number {
    const { slowNs, fastNs, slowShare } = this;
    const rampNs = Math.max(this.rampNs, TOLERANCE * slowNs);
    const meanNs = slowShare * slowNs + (1 - slowShare) * fastNs;
    let early = level * rampNs;
    let time = early + meanNs;
    if (slowNs <= DIED_AWAY * early && time <= rampNs) return time;
    let late = Math.max(time, rampNs - slowNs * Math.log(1 - level));
    for (let step = 0; step < MAX_STEPS; step++) {
      const slow = this.decayOf(slowNs, time, rampNs);
      const fast = slowShare === 1 ? 0 : this.decayOf(fastNs, time, rampNs);
      const [driven, rate] = time < rampNs ? [time - meanNs, 1] : [rampNs, 0];
      const excess = driven + slowShare * slowNs * slow + (1 - slowShare) * fastNs * fast - level * rampNs;
      if (excess > 0) late = time;
      else early = time;
      const next = time - excess / (rate - slowShare * slow - (1 - slowShare) * fast);
      if (Math.abs(next - time) <= TOLERANCE * time) return next;
      time = next > early && next < late ? next : (early + late) / 2;
    }
    return time;
  }

  /** As the library's tables would state it. */
  slewNs({ lower, upper, slewDerate }: Thresholds): number {
    return (this.crossingNs(upper) - this.crossingNs(lower)) / slewDerate;
  }

  /** What is left of one pole's transients: that of the ramp's start, less that of its end. */
  private decayOf(timeConstantNs: number, timeNs: number, rampNs: number): number {
    const sinceStart = Math.exp(-timeNs / timeConstantNs);
    return timeNs < rampNs ? sinceStart : sinceStart - Math.exp((rampNs - timeNs) / timeConstantNs);
  }
}

/** The time that a linear signal of this slew takes from rail to rail. */
export function rampOf(slewNs: number, { lower, upper, slewDerate }: Thresholds): number {
  return (slewNs * slewDerate) / (upper - lower);
}
