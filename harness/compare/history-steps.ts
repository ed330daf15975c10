import { formatChange } from '../records/format.ts';
import { metricsIn, metricValue } from '../records/metrics.ts';
import { ownnessOf } from '../records/ownness.ts';
import type { Commit, PassedCase, RunRecord } from '../records/run-record.ts';
import type { Store } from '../records/store.ts';
import { chainedIndex } from './statistics/chained-index.ts';
import { measurementOf } from './statistics/pairing.ts';
import { worsening } from './statistics/ratios.ts';
import { stepsOf } from './statistics/trend.ts';

/** One case's value at one commit. */
interface Reading {
  readonly key: string;
  readonly machine: string;
  readonly result: PassedCase;
}

interface Point {
  readonly commit: Commit;
  readonly readings: ReadonlyMap<string, Reading>;
}

const MAX_STEPS = 10;

/** The stored runs of a commit that belong to the same history as `like`. */
function runsLike(store: Store, commit: string, like: Pick<RunRecord, 'suite' | 'engine'>): RunRecord[] {
  return store
    .runsOf(commit)
    .filter(({ suite, engine, dirty }) => !dirty && suite === like.suite && engine === like.engine);
}

/** Describes the latest steps for the worse in the means of `head`'s cases, over these commits, which come oldest first. */
export function historySteps(store: Store, commits: readonly string[], head: RunRecord): string[] {
  const points = commits.flatMap((commit) => pointOf(runsLike(store, commit, head), head.subject === 'design'));
  const steps = [...new Set(head.results.map(({ flow }) => flow))].flatMap((flow) => {
    const cases = head.results.filter((result) => result.flow === flow && result.seed === 1).map(idOf);
    return metricsIn(head.results, head.metrics).flatMap(({ name: metric, label, better }) => {
      const series = cases.map((id) => {
        const readings = points.map((point) => point.readings.get(id));
        return {
          values: readings.map((reading) => (reading ? metricValue(reading.result, metric) : Number.NaN)),
          keys: readings.map((reading) => reading && reading.key + (metric === 'time' ? reading.machine : '')),
        };
      });
      const { values, breaks } = chainedIndex(series, points.length);
      return stepsOf(metric, values, breaks).map((step) => ({ flow, label, better, ...step }));
    });
  });
  return steps
    .filter(({ ratio, better }) => worsening(ratio, better) > 1)
    .sort((a, b) => b.at - a.at)
    .slice(0, MAX_STEPS)
    .map(({ flow, label, at, ratio }) => {
      const [from, to] = [points[at - 1].commit, points[at].commit];
      const place = to.parents[0] === from.hash ? 'at' : `between ${from.hash.slice(0, 10)} and`;
      return `${label} (${flow}) stepped ${formatChange(ratio)} ${place} ${to.hash.slice(0, 10)} "${to.subject}"`;
    });
}

function idOf({ name, flow }: { name: string; flow: string }): string {
  return JSON.stringify([name, flow]);
}

function pointOf(runs: readonly RunRecord[], isDesign: boolean): Point[] {
  const readings = new Map<string, Reading>();
  for (const { results, machine } of isDesign ? runs.toSorted((a, b) => ownnessOf(a) - ownnessOf(b)) : runs) {
    for (const result of results) {
      if (result.status !== 'passed' || result.seed !== 1) continue;
      readings.set(idOf(result), {
        key: isDesign ? measurementOf(result.key) : result.key,
        machine: machine.id,
        result,
      });
    }
  }
  const commit = runs[0]?.commit;
  return commit ? [{ commit, readings }] : [];
}
