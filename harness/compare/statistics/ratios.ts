import { geometricMean } from '../../../engine/support/statistics.ts';

export interface ValuePair {
  readonly base: number;
  readonly head: number;
}

export interface MeanRatio {
  /** 1 when no pair counts. */
  readonly ratio: number;
  /** How many pairs the mean covers. */
  readonly count: number;
}

/**
 * Head over base. From a zero baseline, staying at zero is 1 and any growth is Infinity. From a negative one, such as
 * a slack, it is 1 plus the change as a share of the baseline's size, so that a rise is always over 1.
 */
export function ratioOf(base: number, head: number): number {
  if (base === head) return 1;
  return base < 0 ? 2 - head / base : head / base;
}

/** One pair with a zero, or with a change of sign, would swamp all the others in a mean. */
export function countsInMean({ base, head }: ValuePair): boolean {
  return base * head > 0 && ratioOf(base, head) > 0;
}

/** The geometric mean of the pairs' ratios. A limit on each case's `ratioOf` catches those that it leaves out. */
export function meanRatio(pairs: readonly ValuePair[]): MeanRatio {
  const ratios = pairs.filter(countsInMean).map(({ base, head }) => ratioOf(base, head));
  return { ratio: ratios.length === 0 ? 1 : geometricMean(ratios), count: ratios.length };
}

/** The same change for a metric where lower is better: a fall by 3% where higher is better gives 1.03. */
export function worsening(ratio: number, better: 'lower' | 'higher'): number {
  return better === 'lower' ? ratio : 2 - ratio;
}

/** So that a change of exactly the limit passes, however it rounds. */
const ROUNDING = 1e-9;

/** A limit of null is none, and NaN is over no limit. */
export function isOverLimit(ratio: number, limitPercent: number | null): boolean {
  return limitPercent !== null && ratio > 1 + limitPercent / 100 + ROUNDING;
}
