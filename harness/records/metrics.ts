import type { Figures } from '../../engine/design/figures.ts';
import type {
  CaseResult,
  LogicCounts,
  MappedCase,
  Metric,
  MetricDeclaration,
  PassedCase,
  RunRecord,
} from './run-record.ts';

/** What a netlist and its layout decide, the same in every run. */
const QUALITY_METRICS = ['power', 'delay', 'area', 'wire'] as const;
type QualityMetric = (typeof QUALITY_METRICS)[number];

/** What the harness counts in unmapped logic. */
export const COUNTED_METRICS = ['nodes', 'luts', 'levels', 'registers'] as const;

export const METRICS: readonly Metric[] = [...QUALITY_METRICS, 'time'];

/** It can stand in a trailer, a column's title and a file's name. */
export const METRIC_NAME = /^[A-Za-z][\w.-]{0,99}$/;

/** Where the engine reports a metric under the name of a count, the harness's own count takes this before its name. */
const COUNTED = 'counted-';

const METRIC_LABELS: Readonly<Record<Metric, string>> = {
  power: 'Power',
  delay: 'Delay',
  area: 'Area',
  wire: 'Wire length',
  time: 'Run time',
  nodes: 'Nodes',
  luts: 'LUTs',
  levels: 'Levels',
  registers: 'Registers',
};

/** Liberty gives area no unit; by convention it is µm². */
export const METRIC_UNITS: Readonly<Record<Metric, string>> = {
  power: 'µW',
  delay: 'ns',
  area: 'µm²',
  wire: 'µm',
  time: 'ms',
};

/** All that is needed to judge and to show a metric. */
export interface MetricInfo extends MetricDeclaration {
  readonly name: Metric;
  readonly label: string;
  /** Who says so: the harness measured it in the netlist, or the engine reported it. */
  readonly source: 'harness' | 'engine';
}

export type Declarations = NonNullable<RunRecord['metrics']>;

/** Every name that the harness's own figures can have, in the order in which they are shown. */
export const HARNESS_METRICS: readonly Metric[] = [
  ...QUALITY_METRICS,
  ...COUNTED_METRICS.flatMap((name) => [name, COUNTED + name]),
  'time',
];

export function metricInfo(name: Metric, declared: Declarations = {}): MetricInfo {
  if (Object.hasOwn(declared, name)) return { name, label: name, ...declared[name], source: 'engine' };
  const label = name.startsWith(COUNTED) ? `Counted ${name.slice(COUNTED.length)}` : own(METRIC_LABELS, name);
  return { name, label: label ?? name, unit: own(METRIC_UNITS, name) ?? '', better: 'lower', source: 'harness' };
}

/** The metrics that some result has: the harness's figures, then the engine's, then run time. */
export function metricsIn(results: readonly CaseResult[], declared: Declarations = {}): MetricInfo[] {
  const passed = results.filter(isPassed);
  const reported = passed.flatMap((result) => Object.keys(result.reported ?? {}));
  return inShownOrder([...HARNESS_METRICS, ...reported])
    .filter((name) => passed.some((result) => !Number.isNaN(metricValue(result, name))))
    .map((name) => metricInfo(name, declared));
}

export function inShownOrder(names: readonly Metric[]): Metric[] {
  const ordered = new Set([
    ...HARNESS_METRICS.filter((name) => name !== 'time'),
    ...names.filter((name) => name !== 'time'),
    'time',
  ]);
  return [...ordered].filter((name) => names.includes(name));
}

function own<Value>(table: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

const FIGURE_NAMES = { power: 'powerUw', delay: 'delayNs', area: 'area', wire: 'wireLengthUm' } as const;

/** NaN for the wire length of a netlist without a layout. */
function figureOf(figures: Figures, metric: QualityMetric): number {
  return figures[FIGURE_NAMES[metric]] ?? Number.NaN;
}

/** NaN where the result has no such figure. */
export function metricValue(result: PassedCase, metric: Metric): number {
  const { figures, logic, reported, cost } = result;
  if (metric === 'time') return cost.timeMs;
  if (Object.hasOwn(FIGURE_NAMES, metric)) return figures ? figureOf(figures, metric as QualityMetric) : Number.NaN;
  const name = metric.startsWith(COUNTED) ? metric.slice(COUNTED.length) : undefined;
  if (name !== undefined) return own(reported, name) === undefined ? Number.NaN : countIn(logic, name);
  return own(reported, metric) ?? countIn(logic, metric);
}

function countIn(logic: LogicCounts | undefined, name: string): number {
  const counted = COUNTED_METRICS.find((each) => each === name);
  return (counted && logic?.[counted]) ?? Number.NaN;
}

export function isPassed(result: CaseResult): result is PassedCase {
  return result.status === 'passed';
}

/** Whether the result is a right netlist of library cells, which alone has power, delay and area. */
export function isMapped(result: CaseResult): result is MappedCase {
  return result.status === 'passed' && result.figures !== undefined;
}

/** Whether the result was measured with the wires of a layout. */
export function hasWires(result: { readonly status: string; readonly figures?: Figures }): boolean {
  return result.figures?.wireLengthUm !== undefined;
}

/** For `METRICS`, and any further ones. */
export function byMetric<Value>(
  valueOfMetric: (metric: Metric) => Value,
  further: readonly Metric[] = [],
): Record<Metric, Value> {
  return Object.fromEntries(
    [...new Set([...METRICS, ...further])].map((metric) => [metric, valueOfMetric(metric)]),
  ) as Record<Metric, Value>;
}
