/**
 * How far luck alone moves the change in a figure: the "inherent noise" of Kahng and Mantik (ISQED 2002), estimated
 * from samples that pair up by seed. A case's few samples say little of its variance, so that is drawn towards the
 * suite's, as in Smyth's moderated t (2004), but with a fixed weight. A mean's degrees of freedom are Satterthwaite's.
 */
import { range } from '../../../engine/support/arrays.ts';
import { mean, sum } from '../../../engine/support/statistics.ts';
import { countsInMean, ratioOf, type ValuePair } from './ratios.ts';
import { squaredSpread, studentQuantile } from './student.ts';

/** One figure of one case. The two lists pair up by place, and the base's may go on with stored samples. */
export interface Samples {
  readonly base: readonly number[];
  readonly head: readonly number[];
  /** No more will be taken. */
  readonly isFinal: boolean;
  /** Both sides gave the same figures throughout, so that there is no change for luck to explain. */
  readonly isSame: boolean;
}

export interface Estimate {
  /** Head over base. */
  readonly ratio: number;
  /** The ratio that lies `distance` from it, on the scale of `error`. */
  readonly ratioAt: (distance: number) => number;
  /** The standard error, and its degrees of freedom. */
  readonly error: number;
  readonly freedom: number;
  /** Whether `error` was measured. If not, it is the most that is plausible. */
  readonly isMeasured: boolean;
  /** Stands in for `error` while the samples are too few to fail a change on. */
  readonly cautiousError?: number;
  readonly isFinal: boolean;
}

export interface CaseEstimate extends Estimate, ValuePair {
  /** One for each pair of samples, on the scale of `error`. */
  readonly shifts: readonly number[];
  readonly isLogarithmic: boolean;
  /** The degrees of freedom of the case's own samples. */
  readonly ownFreedom: number;
}

export interface NoiseOptions {
  /** The standard deviation of the logarithm of a ratio, for the noisiest engine that is plausible. */
  readonly maxDeviation: number;
  /** Whether any figure at all moved from seed to seed. */
  readonly isNoisy: boolean;
}

/** A figure that takes one of two values at random repeats itself this often only once in 64 times. */
const MIN_FREEDOM = 6;
/** The suite's variance counts for as many samples in a case's. */
const PRIOR_FREEDOM = 2;

function freedomOf({ base, head }: Pick<Samples, 'base' | 'head'>): number {
  return base.length + head.length - 2;
}

/** Logarithms; or, where a value is not positive, shares of the base's size. */
function scaled({ base, head }: Samples): Pick<
  CaseEstimate,
  'base' | 'head' | 'shifts' | 'isLogarithmic' | 'ratioAt'
> & {
  spread: number;
} {
  const isLogarithmic = base.every((value) => value > 0) && head.every((value) => value > 0);
  const [before, after] = [base.slice(0, head.length), head].map((values) => {
    if (values.every((value) => value === values[0])) return values[0];
    return isLogarithmic ? Math.exp(mean(values.map(Math.log))) : mean(values);
  });
  const scale = isLogarithmic ? Math.log : (value: number): number => value / (Math.abs(before || after) || 1);
  const ratioAt = (distance: number): number =>
    ratioOf(before, isLogarithmic ? after * Math.exp(distance) : after + distance / scale(1));
  return {
    base: before,
    head: after,
    shifts: head.map((value, at) => scale(value) - scale(base[at])),
    isLogarithmic,
    ratioAt,
    spread: squaredSpread(base.map(scale)) + squaredSpread(head.map(scale)),
  };
}

/** One metric over the cases of one flow. */
export function estimateCases(cases: readonly Samples[], { maxDeviation, isNoisy }: NoiseOptions): CaseEstimate[] {
  const parts = cases.map((samples) => ({ ...scaled(samples), samples, ownFreedom: freedomOf(samples) }));
  const sampled = parts.filter(({ ownFreedom, samples }) => ownFreedom > 0 && !samples.isSame);
  const isExact = !isNoisy && sum(sampled.map(({ ownFreedom }) => ownFreedom)) >= MIN_FREEDOM;
  const pooled = sampled.filter(({ isLogarithmic }) => isLogarithmic);
  const suiteVariance = mean(pooled.map(({ spread, ownFreedom }) => spread / ownFreedom));

  return parts.map(({ samples: { isFinal, isSame }, spread, ...part }): CaseEstimate => {
    const { shifts, ownFreedom, isLogarithmic } = part;
    const count = shifts.length;
    const known = { ...part, ratio: part.ratioAt(0), isFinal, freedom: Number.POSITIVE_INFINITY };
    const plausible = isLogarithmic ? maxDeviation / Math.sqrt(count) : Number.POSITIVE_INFINITY;
    const isCertain = isSame || (ownFreedom > 0 ? isExact || (isFinal && !isNoisy) : isFinal);
    if (isCertain) return { ...known, error: 0, isMeasured: isSame || ownFreedom > 0 };
    if (ownFreedom === 0) return { ...known, error: plausible, isMeasured: false };

    // A figure that has not moved yet, in an engine that does, may be one sample away from the other side's value.
    const own = spread > 0 || !isNoisy ? spread : mean(shifts) ** 2;
    const prior = isLogarithmic && pooled.length > 1 ? PRIOR_FREEDOM : 0;
    const variance = (own + (prior && prior * suiteVariance)) / (ownFreedom + prior);
    // Sides that share their luck differ by less. What independent sides would give counts as the base's further samples do.
    const unpaired = Math.max(1, ownFreedom - 2 * (count - 1)) + prior;
    const error = Math.sqrt((squaredSpread(shifts) + unpaired * 2 * variance) / (count - 1 + unpaired) / count);
    const freedom = Math.min(ownFreedom + prior, count - 1 + unpaired);
    const cautiousError = ownFreedom < MIN_FREEDOM && !isFinal ? plausible : undefined;
    return { ...known, error, freedom, isMeasured: true, cautiousError };
  });
}

/** What a case adds to the variance of the sum of the logarithms of the ratios. */
export function varianceInMean(estimate: CaseEstimate, error = estimate.error): number {
  return countsInMean(estimate) ? (estimate.isLogarithmic ? error : error / estimate.ratio) ** 2 : 0;
}

/** Once no more than this share of a mean's variance can still be sampled away, it is as good as it gets. */
const SPENT_SHARE = 0.1;

/** The geometric mean of the cases' ratios. */
export function estimateMean(estimates: readonly CaseEstimate[]): Estimate & { count: number } {
  const cases = estimates.filter(countsInMean);
  const count = cases.length;
  const ratio = count > 0 ? Math.exp(mean(cases.map((each) => Math.log(each.ratio)))) : 1;
  const noisy = cases.filter(({ error, cautiousError }) => error > 0 || cautiousError);
  const total = sum(noisy.map((each) => varianceInMean(each)));
  const open = noisy.filter(({ isFinal }) => !isFinal);
  const isFinal = open.length === 0 || sum(open.map((each) => varianceInMean(each))) < SPENT_SHARE * total;
  const isCautious = !isFinal && sum(noisy.map(({ ownFreedom }) => ownFreedom)) < MIN_FREEDOM;
  const { variance, freedom } = sharedLuck(noisy, total) ?? {
    variance: total,
    freedom:
      total ** 2 / sum(noisy.map((each) => varianceInMean(each) ** 2 / each.freedom)) || Number.POSITIVE_INFINITY,
  };
  const cautious = sum(noisy.map((each) => varianceInMean(each, each.cautiousError)));
  return {
    ratio,
    ratioAt: (distance) => ratio * Math.exp(distance),
    count,
    error: Math.sqrt(variance) / (count || 1),
    freedom,
    isMeasured: cases.every(({ isMeasured }) => isMeasured),
    cautiousError: isCautious ? Math.sqrt(cautious) / count : undefined,
    isFinal,
  };
}

/** Cases that are alike have the same luck with a seed. Where the sums for each seed show that, they give the variance. */
function sharedLuck(
  cases: readonly CaseEstimate[],
  ofMeans: number,
): { variance: number; freedom: number } | undefined {
  const count = Math.min(...cases.map(({ shifts }) => shifts.length));
  if (cases.length < 2 || count < 2) return undefined;
  const observed = squaredSpread(range(count).map((at) => sum(cases.map(({ shifts }) => shifts[at])))) / (count - 1);
  const expected = sum(cases.map(({ shifts }) => squaredSpread(shifts.slice(0, count)))) / (count - 1);
  const inflation = observed / expected;
  // Cases in perfect step reach their number, and independent ones seldom a chi-square of 2.6 standard deviations.
  const byChance = 1 + studentQuantile(0.005, Number.POSITIVE_INFINITY) * Math.sqrt(2 / (count - 1));
  const isShared = inflation > Math.min(byChance, 0.95 * cases.length);
  return isShared ? { variance: ofMeans * inflation, freedom: count - 1 } : undefined;
}
