import type { Figures } from '../../engine/design/figures.ts';
import type { Metric, PassedCase } from './run-record.ts';

/** What a netlist and its layout decide, the same in every run. */
export const QUALITY_METRICS = ['power', 'delay', 'area', 'wire'] as const;
export type QualityMetric = (typeof QUALITY_METRICS)[number];

export const METRICS: readonly Metric[] = [...QUALITY_METRICS, 'time'];
const WITHOUT_WIRES = METRICS.filter((metric) => metric !== 'wire');

export const METRIC_LABELS: Readonly<Record<Metric, string>> = {
  power: 'Power',
  delay: 'Delay',
  area: 'Area',
  wire: 'Wire length',
  time: 'Run time',
};

/** Liberty gives area no unit; by convention it is µm². */
export const METRIC_UNITS: Readonly<Record<Metric, string>> = {
  power: 'µW',
  delay: 'ns',
  area: 'µm²',
  wire: 'µm',
  time: 'ms',
};

const FIGURE_NAMES = { power: 'powerUw', delay: 'delayNs', area: 'area', wire: 'wireLengthUm' } as const;

/** NaN for the wire length of a netlist without a layout. */
export function figureOf(figures: Figures, metric: QualityMetric): number {
  return figures[FIGURE_NAMES[metric]] ?? Number.NaN;
}

/** Smaller is better for every metric. */
export function metricValue({ figures, cost }: PassedCase, metric: Metric): number {
  return metric === 'time' ? cost.timeMs : figureOf(figures, metric);
}

/** Whether the result was measured with the wires of a layout. */
export function hasWires(result: { readonly status: string; readonly figures?: Figures }): boolean {
  return result.figures?.wireLengthUm !== undefined;
}

export function metricsWith(wires: boolean): readonly Metric[] {
  return wires ? METRICS : WITHOUT_WIRES;
}

export function byMetric<Value>(valueOfMetric: (metric: Metric) => Value): Record<Metric, Value> {
  return Object.fromEntries(METRICS.map((metric) => [metric, valueOfMetric(metric)])) as Record<Metric, Value>;
}
