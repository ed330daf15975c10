import { type Pair, type Pairable, type Pairing, pairResults } from '../../../harness/compare/statistics/pairing.ts';
import { meanRatio, ratioOf } from '../../../harness/compare/statistics/ratios.ts';
import { byMetric } from '../../../harness/records/metrics.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import { chunkName, type Failure, type PackedResult } from '../../site/site-data.ts';
import { loadChunk } from './chunks.ts';
import type { Point } from './points.ts';

export interface Result extends Pairable {
  readonly point: Point;
  readonly circuit: number;
  /** NaN where the case did not pass, and for the wire length of one without a layout. */
  readonly values: Readonly<Record<Metric, number>>;
  readonly failure: Failure | null;
  /** On a verdict's page: the ratios that it states, which all its samples went into. */
  readonly stated?: Readonly<Record<Metric, number>>;
}

export interface Comparison extends Pairing<Result> {
  /** NaN where no case can be compared. */
  readonly means: Readonly<Record<Metric, number>>;
}

export async function loadResults(point: Point): Promise<Result[]> {
  const { number, circuits, flow, columns } = point.track;
  const packed = await loadChunk<PackedResult[]>(chunkName.results(number, point.snapshot));
  return packed.map(([circuit, key, outcome]) => ({
    point,
    circuit,
    name: circuits[circuit],
    flow,
    // A seed other than the default is already a part of the name.
    seed: 0,
    key: String(key),
    values: byMetric(
      (metric) => ('status' in outcome ? null : outcome[columns.indexOf(metric)]) ?? Number.NaN,
      columns,
    ),
    failure: 'status' in outcome ? outcome : null,
    stated: point.stated?.cases.find(([name]) => name === circuits[circuit])?.[1],
  }));
}

export async function loadResult(point: Point, name: string): Promise<Result | undefined> {
  return (await loadResults(point)).find((result) => result.name === name);
}

export function hasLayout({ values }: Result): boolean {
  return !Number.isNaN(values.wire);
}

/** NaN where the two must not be compared, or either has no figures. */
export function ratioIn({ base, head }: Partial<Pair<Result>>, metric: Metric): number {
  if (base && head?.stated) return head.stated[metric] ?? Number.NaN;
  if (!base || !head || base.key !== head.key) return Number.NaN;
  if (metric === 'time' && base.point.machine !== head.point.machine) return Number.NaN;
  return ratioOf(base.values[metric], head.values[metric]);
}

export async function compare(basePoint: Point, headPoint: Point): Promise<Comparison> {
  const [baseResults, headResults] = await Promise.all([loadResults(basePoint), loadResults(headPoint)]);
  const pairing = pairResults(baseResults, headResults, { acrossFlows: true });
  const means = byMetric((metric) => {
    if (headPoint.stated) return headPoint.stated.means[metric] ?? Number.NaN;
    const comparable = pairing.pairs.filter((pair) => !Number.isNaN(ratioIn(pair, metric)));
    const values = comparable.map(({ base, head }) => ({ base: base.values[metric], head: head.values[metric] }));
    return values.length === 0 ? Number.NaN : meanRatio(values).ratio;
  }, headPoint.track.columns);
  return { ...pairing, means };
}

const CAUSES = { error: 'Error', crash: 'Crashed', timeout: 'Timed out', memory: 'Out of memory' };

export function failureKind(failure: Failure): string {
  return failure.status === 'mismatch' ? 'Wrong netlist' : CAUSES[failure.cause];
}

export function failureText(failure: Failure): string {
  if (failure.status === 'failed') return failure.message;
  const { output, expected, vectors } = failure.counterexample;
  if (vectors.length === 0) return `${output} differs from the source`;
  return `Output ${output} is ${1 - expected} where it should be ${expected}`;
}
