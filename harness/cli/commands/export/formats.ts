import { metricsIn, metricValue } from '../../../records/metrics.ts';
import type { Metric, PassedCase, RunRecord } from '../../../records/run-record.ts';

/** Bencher makes a measure for each new slug. Its own `latency` is in nanoseconds, and is the run time. */
const BENCHER_MEASURES: Readonly<Record<Metric, string>> = {
  power: 'power-uw',
  delay: 'delay-ns',
  area: 'area',
  wire: 'wire-length-um',
  time: 'latency',
};
const NS_PER_MS = 1e6;

function passedCases({ engine, suite, results }: RunRecord): [name: string, result: PassedCase][] {
  return results
    .filter((result) => result.status === 'passed')
    .map((result) => [
      [engine, suite, result.name, result.flow, ...(result.seed === 1 ? [] : [`seed-${result.seed}`])].join('/'),
      result,
    ]);
}

function spreadMs({ cost }: PassedCase): [least: number, most: number] | undefined {
  return cost.samplesMs.length > 1 ? [Math.min(...cost.samplesMs), Math.max(...cost.samplesMs)] : undefined;
}

/** Bencher Metric Format: benchmark → measure → value, with bounds where run time was sampled. */
export function toBencher(run: RunRecord): unknown {
  const measure = (result: PassedCase, metric: Metric): object => {
    if (metric !== 'time') return { value: metricValue(result, metric) };
    const [lower, upper] = spreadMs(result)?.map((ms) => Math.round(ms * NS_PER_MS)) ?? [];
    return { value: Math.round(result.cost.timeMs * NS_PER_MS), lower_value: lower, upper_value: upper };
  };
  return Object.fromEntries(
    passedCases(run).map(([name, result]) => [
      name,
      Object.fromEntries(
        metricsIn([result]).map(({ name }) => [BENCHER_MEASURES[name] ?? name, measure(result, name)]),
      ),
    ]),
  );
}

/** The input of github-action-benchmark's tool `customSmallerIsBetter`, so a metric where higher is better is negated. */
export function toActionBenchmark(run: RunRecord): unknown {
  return passedCases(run).flatMap(([name, result]) =>
    metricsIn([result], run.metrics).map(({ name: metric, unit, better }) => {
      const spread = metric === 'time' ? spreadMs(result) : undefined;
      return {
        name: `${name}/${metric}`,
        unit,
        value: (better === 'higher' ? -1 : 1) * metricValue(result, metric),
        range: spread && `± ${((spread[1] - spread[0]) / 2).toFixed(2)}`,
        extra: metric === 'time' ? run.machine.cpuModel : result.figures && `${result.figures.cells} cells`,
      };
    }),
  );
}
