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

/** Head over base. From a zero baseline, staying at zero is 1 and any growth is Infinity. */
export function ratioOf(base: number, head: number): number {
  return base === head ? 1 : head / base;
}

/**
 * The geometric mean of the pairs' ratios. A pair with a zero on either side is left out, since one such pair
 * would swamp all the others; a limit on each case's `ratioOf` still catches growth from zero.
 */
export function meanRatio(pairs: readonly ValuePair[]): MeanRatio {
  const ratios = pairs.filter(({ base, head }) => base > 0 && head > 0).map(({ base, head }) => head / base);
  return { ratio: ratios.length === 0 ? 1 : geometricMean(ratios), count: ratios.length };
}

/** So that a change of exactly the limit passes, however it rounds. */
const ROUNDING = 1e-9;

/** A limit of null is none, and NaN is over no limit. */
export function isOverLimit(ratio: number, limitPercent: number | null): boolean {
  return limitPercent !== null && ratio > 1 + limitPercent / 100 + ROUNDING;
}
