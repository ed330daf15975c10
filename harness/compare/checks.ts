/**
 * Sets each figure of each case, and each mean, against its limit: a sequential test with three outcomes. A failure
 * is held to one risk over all checks together (Bonferroni). A pass needs no such correction, because it needs every
 * check to pass (Berger's intersection-union test).
 */
import { range } from '../../engine/support/arrays.ts';
import { geometricMean, median, sum } from '../../engine/support/statistics.ts';
import { type MetricInfo, metricValue } from '../records/metrics.ts';
import type { Cost, PassedCase } from '../records/run-record.ts';
import { type CaseEstimate, type Estimate, estimateCases, estimateMean, varianceInMean } from './statistics/noise.ts';
import type { Pair } from './statistics/pairing.ts';
import { isOverLimit, meanRatio, worsening } from './statistics/ratios.ts';
import { ratioInterval, studentQuantile } from './statistics/student.ts';
import type { Change, Rules } from './verdict.ts';

/** One case in one flow, with a pair of results for each seed, the lowest first. */
export interface SampledCase {
  readonly name: string;
  readonly flow: string;
  readonly pairs: readonly Pair<PassedCase>[];
  /** Stored results of the base for other seeds. They tell its noise. */
  readonly spare: readonly PassedCase[];
}

export interface LimitCheck {
  readonly flow: string;
  readonly metric: MetricInfo;
  /** Absent from the check of a mean. */
  readonly of?: SampledCase;
  readonly limitPercent: number | null;
  readonly change: Change & Partial<Pair<number>> & { readonly cases?: number };
  readonly standing: 'within' | 'open' | 'over';
  /** Whether the best estimate is over the limit. */
  readonly seemsOver: boolean;
  /** The cases of which more samples would help to close it. */
  readonly helpful: readonly SampledCase[];
}

export interface CheckOptions {
  readonly metrics: readonly MetricInfo[];
  readonly rules: Rules;
  /** Whether the two sides' run times were sampled in turns, so that their samples pair up. */
  readonly isInterleaved: boolean;
  readonly isFinal: (sampled: SampledCase) => boolean;
  /** Takes out of a value of the head what it is not to be blamed for. */
  readonly excuse?: (result: PassedCase, metric: string, value: number) => number;
}

/** The chance of a false alarm at one look, among all the means together, and again among all the cases. */
const ALARM_RISK = 0.001;
/** The chance that a change at its very limit is passed at one look. */
const MISS_RISK = 0.05;
/** The change that is said to be detectable goes unseen this often. */
const UNSEEN_RISK = 0.1;
/** Until an engine's noise is measured, luck may nearly double a figure; more, if we do not know what it stands for. */
const MAX_DEVIATION = { harness: 0.2, engine: 0.5 };
/** A mean's next samples go to the cases that hold this share of its variance. */
const SAMPLED_SHARE = 0.8;

export function checksOf(cases: readonly SampledCase[], options: CheckOptions): LimitCheck[] {
  const { metrics, rules } = options;
  const groups = [...new Set(cases.map(({ flow }) => flow))].flatMap((flow) =>
    estimatesOf(
      cases.filter((each) => each.flow === flow),
      options,
    ),
  );
  const countOf = (key: 'meanPercent' | 'casePercent'): number[] =>
    groups.flatMap(({ metric, estimates }) =>
      rules[metric.name][key] === null ? [] : estimates.filter(({ error }) => error > 0).length,
    );
  const meanRisk = ALARM_RISK / (countOf('meanPercent').filter(Boolean).length || 1);
  const caseRisk = ALARM_RISK / (sum(countOf('casePercent')) || 1);

  const quality = groups.flatMap(({ flow, metric, members, estimates }): LimitCheck[] => {
    const { meanPercent, casePercent } = rules[metric.name];
    const open = (places: readonly number[]): Pick<LimitCheck, 'helpful'> => ({
      helpful: places.filter((at) => !estimates[at].isFinal).map((at) => members[at]),
    });
    const whole = estimateMean(estimates);
    const ofMean = weighed(whole, metric, meanPercent, meanRisk);
    const ofCases = estimates.map((estimate, at) => {
      const { change, ...rest } = weighed(estimate, metric, casePercent, caseRisk);
      const { base, head } = estimate;
      return { flow, metric, of: members[at], ...rest, change: { base, head, ...change }, ...open([at]) };
    });
    const change = { ...ofMean.change, cases: whole.count };
    return [{ flow, metric, ...ofMean, change, ...open(noisiest(estimates)) }, ...ofCases];
  });
  const time = metrics.find(({ name }) => name === 'time');
  return [...quality, ...(time ? timeChecks(cases, time, options) : [])];
}

interface Group {
  readonly flow: string;
  readonly metric: MetricInfo;
  readonly members: readonly SampledCase[];
  readonly estimates: readonly CaseEstimate[];
}

/** For the cases of one flow. */
function estimatesOf(cases: readonly SampledCase[], { metrics, isFinal, excuse }: CheckOptions): Group[] {
  const quality = metrics.filter(({ name }) => name !== 'time');
  const tables = quality.map(({ name }) =>
    cases.map((sampled) => {
      const { pairs, spare } = sampled;
      const base = [...pairs.map((pair) => pair.base), ...spare].map((result) => metricValue(result, name));
      const own = pairs.map((pair) => metricValue(pair.head, name));
      const head = own.map((value, at) => excuse?.(pairs[at].head, name, value) ?? value);
      // A netlist's figure that is not a number must fail, and not drop out.
      const isThere = !base.some(Number.isNaN) && (!own.some(Number.isNaN) || isBroken(pairs, name));
      return isThere ? { base, head, isFinal: isFinal(sampled) } : undefined;
    }),
  );
  const figuresOf = (at: number): Pair<number[]>[] => tables.flatMap((table) => table[at] ?? []);
  const isSame = cases.map((_, at) =>
    figuresOf(at).every(({ base, head }) =>
      head.every((value, seed) => Math.abs(value - base[seed]) <= 1e-12 * Math.abs(value)),
    ),
  );
  const varies = (values: readonly number[]): boolean => values.some((value) => !Object.is(value, values[0]));
  const isNoisy = cases.some((_, at) => figuresOf(at).some(({ base, head }) => varies(base) || varies(head)));

  return quality.flatMap((metric, column) => {
    const samples = tables[column].flatMap((each, at) => (each ? { ...each, isSame: isSame[at] } : []));
    const members = cases.filter((_, at) => tables[column][at]);
    const estimates = estimateCases(samples, { maxDeviation: MAX_DEVIATION[metric.source], isNoisy });
    return members.length > 0 ? { flow: cases[0].flow, metric, members, estimates } : [];
  });
}

function isBroken(pairs: SampledCase['pairs'], metric: string): boolean {
  return ['power', 'delay', 'area'].includes(metric) && pairs.every(({ head }) => head.figures);
}

/** The places of the cases whose samples would narrow the mean most. */
function noisiest(estimates: readonly CaseEstimate[]): number[] {
  const variances = estimates.map((each) => (each.isFinal ? 0 : varianceInMean(each)));
  const places = range(estimates.length).filter((at) => !estimates[at].isFinal);
  const unsure = places.filter(
    (at) => !estimates[at].isMeasured || (variances[at] === 0 && estimates[at].cautiousError),
  );
  if (unsure.length > 0) return unsure;
  let wanted = SAMPLED_SHARE * sum(variances);
  return places
    .sort((a, b) => variances[b] - variances[a])
    .filter((at) => {
      const isNeeded = wanted > 0;
      wanted -= variances[at];
      return isNeeded;
    });
}

/**
 * Over the limit is what is so beyond doubt; or, with all samples taken, what is no luck and at best guess over it.
 * Without noise, both are the plain comparison.
 */
function weighed(
  estimate: Estimate,
  { better }: MetricInfo,
  limitPercent: number | null,
  risk: number,
): Pick<LimitCheck, 'limitPercent' | 'change' | 'standing' | 'seemsOver'> {
  const { ratio, ratioAt, error, freedom, cautiousError, isMeasured, isFinal } = estimate;
  const sign = better === 'lower' ? 1 : -1;
  const isOver = (value: number): boolean => isOverLimit(worsening(value, better), limitPercent);
  const alarmMargin = studentQuantile(risk, freedom) * error;
  const cautiousMargin = studentQuantile(risk, Number.POSITIVE_INFINITY) * (cautiousError ?? 0);
  const best = ratioAt(-sign * (cautiousError === undefined ? alarmMargin : cautiousMargin));
  const worst = ratioAt(sign * studentQuantile(MISS_RISK, freedom) * error);
  const seemsOver = limitPercent !== null && (Number.isNaN(ratio) || isOver(ratio));
  const isReal = isFinal && seemsOver && isOverLimit(worsening(best, better), 0);
  const standing =
    isOver(best) || isReal || (seemsOver && Number.isNaN(ratio)) ? 'over' : isOver(worst) ? 'open' : 'within';
  if (!isMeasured || !(error > 0)) return { limitPercent, change: { ratio }, standing, seemsOver };

  const ends = [ratioAt(-sign * alarmMargin), worst];
  const unseen =
    Math.max(Math.log1p((limitPercent ?? 0) / 100), alarmMargin) + studentQuantile(UNSEEN_RISK, freedom) * error;
  const change = {
    ratio,
    interval: (sign > 0 ? ends : ends.reverse()) as [number, number],
    scatter: Math.exp(studentQuantile(0.025, freedom) * error),
    detectable: Math.exp(sign * unseen),
  };
  return { limitPercent, change, standing, seemsOver };
}

/** Processor time where both sides have it, since a busy machine stretches only wall time. */
export function timeSamples(pair: Pair<PassedCase>): Pair<readonly number[]> {
  const isCpu = [pair.base, pair.head].every(({ cost }) => cost.cpuSamplesMs?.every((ms) => ms > 0));
  const of = ({ cpuSamplesMs, samplesMs }: Cost): readonly number[] => (isCpu && cpuSamplesMs) || samplesMs;
  return { base: of(pair.base.cost), head: of(pair.head.cost) };
}

/** Each round of interleaved samples gives one mean ratio. With a single round there is no interval. */
export function timeChange(pairs: readonly Pair<readonly number[]>[], isInterleaved: boolean): Change & Pair<number> {
  const repeated = pairs.filter(({ base, head }) => isInterleaved && base.length > 1 && head.length > 1);
  const counted = repeated.length > 0 ? repeated : pairs;
  const medians = counted.map(({ base, head }) => ({ base: median(base), head: median(head) }));
  const [base, head] = (['base', 'head'] as const).map((side) => geometricMean(medians.map((each) => each[side])));
  if (repeated.length === 0) return { base, head, ratio: meanRatio(medians).ratio };
  const count = Math.min(...repeated.flatMap((pair) => [pair.base.length, pair.head.length]));
  const rounds = range(count).map(
    (round) => meanRatio(repeated.map((pair) => ({ base: pair.base[round], head: pair.head[round] }))).ratio,
  );
  return { base, head, ratio: geometricMean(rounds), interval: ratioInterval(rounds) };
}

/** Run time must be over its limit beyond doubt, and is never judged on one sample. */
function timeChecks(cases: readonly SampledCase[], metric: MetricInfo, options: CheckOptions): LimitCheck[] {
  const samplesOf = (pair: Pair<PassedCase>): Pair<readonly number[]> => {
    const { base, head } = timeSamples(pair);
    return { base, head: head.map((ms) => options.excuse?.(pair.head, 'time', ms) ?? ms) };
  };
  const check = (members: readonly SampledCase[], of?: SampledCase): LimitCheck => {
    const { base, head, ...change } = timeChange(
      members.flatMap(({ pairs }) => pairs.map(samplesOf)),
      options.isInterleaved,
    );
    const limitPercent = options.rules.time[of ? 'casePercent' : 'meanPercent'];
    const isOver = change.interval !== undefined && isOverLimit(change.interval[0], limitPercent);
    const shown = of ? { base, head, ...change } : { ...change, cases: members.length };
    const standing = isOver ? 'over' : 'within';
    return { flow: members[0].flow, metric, of, limitPercent, change: shown, standing, seemsOver: isOver, helpful: [] };
  };
  return [...new Set(cases.map(({ flow }) => flow))].flatMap((flow) => {
    const members = cases.filter((each) => each.flow === flow);
    return [check(members), ...members.map((each) => check([each], each))];
  });
}
