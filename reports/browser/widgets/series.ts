import { keyFor, stepsOf } from '../../../harness/compare/statistics/trend.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import type { CaseHistory, Trend } from '../../site/site-data.ts';
import type { Point } from '../data/points.ts';
import type { Timeline } from '../data/timeline.ts';

/** One metric along a timeline. */
export interface Series extends Trend {
  readonly metric: Metric;
  readonly points: readonly Point[];
  /** How many of the series' cases failed at each point. */
  readonly failed: readonly number[];
}

export function meanSeries({ points, trends }: Timeline, metric: Metric): Series {
  return { ...trends[metric], metric, points, failed: points.map(({ failed }) => failed) };
}

export function caseSeries({ points }: Timeline, history: CaseHistory, metric: Metric): Series {
  const values = points.map(({ snapshot }) => history.values[metric][snapshot]);
  const failed = points.map(({ snapshot }) =>
    Number(history.keys[snapshot] !== null && history.values.time[snapshot] === null),
  );
  const breaks: number[] = [];
  let lastKey: number | undefined;
  points.forEach(({ snapshot, machine }, position) => {
    if (values[position] === null) return;
    const key = keyFor(metric, history.keys[snapshot] as number, machine);
    if (lastKey !== undefined && key !== lastKey) breaks.push(position);
    lastKey = key;
  });
  const steps = stepsOf(
    metric,
    values.map((value) => value ?? Number.NaN),
    breaks,
  );
  return { metric, points, values, failed, breaks, steps };
}

/** The position of the last value before this one; -1 if there is none. */
export function valueBefore({ values }: Series, position: number): number {
  let before = position - 1;
  while (before >= 0 && values[before] === null) before--;
  return before;
}

export function breakCause(series: Series, position: number): string {
  const { metric, points } = series;
  return metric === 'time' && points[position].machine !== points[valueBefore(series, position)].machine
    ? 'Another machine'
    : 'New library, conditions, source or measurement version, or a layout came or went';
}
