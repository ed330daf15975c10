import { range } from '../../engine/support/arrays.ts';
import { geometricMean } from '../../engine/support/statistics.ts';
import { metricValue } from '../records/metrics.ts';
import type { Metric, PassedCase } from '../records/run-record.ts';
import type { Pair } from './statistics/pairing.ts';
import { meanRatio, ratioOf } from './statistics/ratios.ts';
import { ratioInterval, seedScatter } from './uncertainty.ts';
import type { Change, ValueChange } from './verdict.ts';

/** One case in one flow: a pair of results for each seed. */
export type SeedPairs = readonly Pair<PassedCase>[];

/** Exact for one value, and for equal ones. */
function typical(values: readonly number[]): number {
  return values.every((value) => value === values[0]) ? values[0] : geometricMean(values);
}

function valuesOf(seeds: SeedPairs, metric: Metric): Pair<number> {
  return {
    base: typical(seeds.map(({ base }) => metricValue(base, metric))),
    head: typical(seeds.map(({ head }) => metricValue(head, metric))),
  };
}

/** `interleaved` says that the two sides' run times were sampled in turns, so that their samples pair up. */
export function caseChange(seeds: SeedPairs, metric: Metric, interleaved: boolean): ValueChange {
  const { base, head } = valuesOf(seeds, metric);
  return { base, head, ratio: ratioOf(base, head), ...uncertainty([seeds], metric, interleaved) };
}

export function meanChange(
  cases: readonly SeedPairs[],
  metric: Metric,
  interleaved: boolean,
): Change & { cases: number } {
  const { ratio, count } = meanRatio(cases.map((seeds) => valuesOf(seeds, metric)));
  return { ratio, cases: count, ...uncertainty(cases, metric, interleaved) };
}

function uncertainty(cases: readonly SeedPairs[], metric: Metric, interleaved: boolean): Partial<Change> {
  if (metric === 'time') return interleaved ? sampledTime(cases.flat()) : {};
  const counted = cases.filter((seeds) => seeds.every((pair) => meanRatio([valuesOf([pair], metric)]).count === 1));
  if (counted.length === 0 || counted[0].length < 2) return {};
  const bySeed = (side: keyof Pair<PassedCase>): number[] =>
    counted[0].map((_, seed) => geometricMean(counted.map((seeds) => metricValue(seeds[seed][side], metric))));
  return { scatter: seedScatter(bySeed('base'), bySeed('head')) };
}

function sampledTime(pairs: SeedPairs): Partial<Change> {
  const count = Math.min(
    ...pairs.flatMap(({ base, head }) => [base.cost.samplesMs.length, head.cost.samplesMs.length]),
  );
  if (count < 2) return {};
  const rounds = range(count).map(
    (round) =>
      meanRatio(pairs.map(({ base, head }) => ({ base: base.cost.samplesMs[round], head: head.cost.samplesMs[round] })))
        .ratio,
  );
  return { ratio: geometricMean(rounds), interval: ratioInterval(rounds) };
}
