import { median, sum } from '../../../engine/support/statistics.ts';

export interface Step {
  /** The first point at the new level. */
  readonly at: number;
  readonly before: number;
  readonly after: number;
  /** `after` over `before`. */
  readonly ratio: number;
}

export interface StepOptions {
  /** Smaller relative changes are not reported. The default is 0.01. */
  readonly minChange?: number;
  /** Points that start a new, incomparable stretch, ascending. No step is reported across one. */
  readonly breaks?: readonly number[];
  /** The values are timings: never take them as exact, and pass over short spikes. */
  readonly noisy?: boolean;
}

/** A step between two levels, as logarithms. */
interface Jump {
  readonly at: number;
  readonly from: number;
  readonly to: number;
}

/** The median of |a − b| for two draws of unit normal noise. */
const MEDIAN_GAP = 0.9539;
const SPIKE_SIGMAS = 4;
const SPIKE_WINDOW = 5;
const MIN_FOR_STATISTICS = 5;
/** Beyond the 2 ln n that trying every position costs. It keeps false alarms to a few in 10,000 histories. */
const EVIDENCE_MARGIN = 14;

/**
 * Finds changes of level. NaN and zero values are passed over. Unless it is `noisy`, a series that often repeats a
 * value exactly, or is too short to show scatter, is taken as exact: each jump is a step. Any other is fitted with
 * constant pieces, and a step must then stand out from the scatter around them.
 */
export function detectSteps(values: ArrayLike<number>, options: StepOptions = {}): Step[] {
  const { minChange = 0.01, breaks = [], noisy = false } = options;
  const bounds = [0, ...breaks, values.length];
  return bounds.slice(1).flatMap((end, stretch) => {
    const points: number[] = [];
    for (let point = bounds[stretch]; point < end; point++) if (values[point] > 0) points.push(point);
    const logs = Float64Array.from(points, (point) => Math.log(values[point]));
    return (!noisy && isExact(logs) ? everyJump(logs) : significantJumps(logs, noisy))
      .map(({ at, from, to }) => ({
        at: points[at],
        before: Math.exp(from),
        after: Math.exp(to),
        ratio: Math.exp(to - from),
      }))
      .filter(({ ratio }) => Math.abs(ratio - 1) >= minChange);
  });
}

function gapsOf(logs: Float64Array): Float64Array {
  return logs.subarray(1).map((value, before) => Math.abs(value - logs[before]));
}

function isExact(logs: Float64Array): boolean {
  const gaps = gapsOf(logs);
  return logs.length < MIN_FOR_STATISTICS || gaps.filter((gap) => gap < 1e-12).length * 4 >= gaps.length;
}

function everyJump(logs: Float64Array): Jump[] {
  return Array.from(logs.subarray(1), (to, before) => ({ at: before + 1, from: logs[before], to })).filter(
    ({ from, to }) => from !== to,
  );
}

function significantJumps(logs: Float64Array, hasSpikes: boolean): Jump[] {
  if (logs.length < MIN_FOR_STATISTICS) return [];
  const sigma = Math.max(median(gapsOf(logs)) / MEDIAN_GAP, 1e-6);
  const sums = new RunningSums(hasSpikes ? withoutSpikes(logs, sigma) : logs);
  const bounds = partition(sums, 2 * sigma ** 2 * Math.log(logs.length));
  dropWeakBounds(sums, bounds);
  return bounds
    .slice(1, -1)
    .map((at, piece) => ({ at, from: sums.mean(bounds[piece], at), to: sums.mean(at, bounds[piece + 2]) }));
}

/** Hampel's filter: a timing that a busy machine stretched is replaced by its neighbours' median. */
function withoutSpikes(logs: Float64Array, sigma: number): Float64Array {
  return logs.map((value, point) => {
    const start = Math.max(0, Math.min(point - (SPIKE_WINDOW >> 1), logs.length - SPIKE_WINDOW));
    const usual = median(logs.subarray(start, start + SPIKE_WINDOW));
    return Math.abs(value - usual) > SPIKE_SIGMAS * sigma ? usual : value;
  });
}

/** The mean and the squared error of any range [start, end), in constant time. */
class RunningSums {
  readonly length: number;
  private readonly origin: number;
  private readonly values: Float64Array;
  private readonly squares: Float64Array;

  constructor(logs: Float64Array) {
    this.length = logs.length;
    this.origin = logs[0];
    this.values = new Float64Array(logs.length + 1);
    this.squares = new Float64Array(logs.length + 1);
    logs.forEach((value, point) => {
      this.values[point + 1] = this.values[point] + (value - this.origin);
      this.squares[point + 1] = this.squares[point] + (value - this.origin) ** 2;
    });
  }

  mean(start: number, end: number): number {
    return this.origin + (this.values[end] - this.values[start]) / (end - start);
  }

  squaredError(start: number, end: number): number {
    const total = this.values[end] - this.values[start];
    return Math.max(0, this.squares[end] - this.squares[start] - (total * total) / (end - start));
  }
}

/**
 * The bounds, from 0 to the length, of the pieces with the least squared error plus `penalty` for each: optimal
 * partitioning, with the pruning of Killick, Fearnhead and Eckley's PELT.
 */
function partition(sums: RunningSums, penalty: number): number[] {
  const best = new Float64Array(sums.length + 1).fill(Number.POSITIVE_INFINITY);
  const lastStart = new Int32Array(sums.length + 1);
  best[0] = 0;
  let starts = [0];
  for (let end = 1; end <= sums.length; end++) {
    for (const start of starts) {
      const cost = best[start] + sums.squaredError(start, end) + penalty;
      if (cost < best[end]) {
        best[end] = cost;
        lastStart[end] = start;
      }
    }
    starts = starts.filter((start) => best[start] + sums.squaredError(start, end) < best[end]);
    starts.push(end);
  }
  const bounds = [sums.length];
  while (bounds[0] > 0) bounds.unshift(lastStart[bounds[0]]);
  return bounds;
}

/**
 * Joins neighbouring pieces, weakest first, until every bound passes a likelihood-ratio test. Bounds are also tried
 * in pairs: the two around a chance excursion each look strong while the other stands.
 */
function dropWeakBounds(sums: RunningSums, bounds: number[]): void {
  const needed = 2 * Math.log(sums.length) + EVIDENCE_MARGIN;
  while (bounds.length > 2) {
    const errors = bounds.slice(1).map((end, piece) => sums.squaredError(bounds[piece], end));
    const scatter = sum(errors) + 1e-12;
    const freedom = sums.length - 2 * (bounds.length - 2);
    let weakest = { first: 0, evidence: Number.POSITIVE_INFINITY };
    for (const count of [1, 2]) {
      for (let first = 1; first + count < bounds.length; first++) {
        const joined = sums.squaredError(bounds[first - 1], bounds[first + count]);
        const gain = joined - sum(errors.slice(first - 1, first + count));
        const evidence = (freedom * Math.log1p(gain / scatter)) / count;
        if (evidence < weakest.evidence) weakest = { first, evidence };
      }
    }
    if (weakest.evidence >= needed) return;
    bounds.splice(weakest.first, 1);
  }
}
