import { formatChange, formatNumber } from '../../../harness/records/format.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import { infoOf } from '../data/metrics.ts';
import type { Point } from '../data/points.ts';
import { failureKind, type Result } from '../data/results.ts';

export type Tone = 'worse' | 'better' | 'same' | 'failed';

export interface Cell {
  readonly text: string;
  /** What sorts, and what the CSV holds. The default is the text. */
  readonly value?: string | number;
  readonly href?: string | null;
  readonly tone?: Tone;
  readonly code?: boolean;
  /** The length of a bar behind the text, in percent. */
  readonly bar?: number;
  readonly sparkline?: string;
}

export interface Column {
  readonly label: string;
  readonly unit?: string;
  readonly numeric?: boolean;
  /** Prose, which may wrap. */
  readonly wraps?: boolean;
  /** It shows as Δ, since the column before it says of what. */
  readonly delta?: boolean;
}

/** Two single timings differ by this much for no reason, so a smaller change gets no colour. */
const TIME_NOISE = 0.1;

export function toneOf(ratio: number, metric?: Metric): Tone {
  if (!(Math.abs(ratio - 1) >= (metric === 'time' ? TIME_NOISE : 0.00005))) return 'same';
  return ratio > 1 === (!metric || infoOf(metric).better === 'lower') ? 'worse' : 'better';
}

export function numberCell(value: number): Cell {
  return { text: formatNumber(value), value };
}

export function countCell(value: number): Cell {
  return { text: Number.isNaN(value) ? '–' : value.toLocaleString('en-US'), value };
}

export function changeCell(ratio: number, metric?: Metric): Cell {
  return { text: formatChange(ratio), value: Math.round((ratio - 1) * 1e8) / 1e6, tone: toneOf(ratio, metric) };
}

export function commitCell({ label }: Point, href: string | null): Cell {
  return { text: label, code: true, href };
}

export function statusCell({ failure }: Result): Cell {
  return failure ? { text: failureKind(failure), tone: 'failed' } : { text: 'Passed', tone: 'same' };
}

export function metricColumn(metric: Metric): Column {
  return { label: infoOf(metric).label, unit: infoOf(metric).unit, numeric: true };
}

export function changeColumn(metric?: Metric): Column {
  return {
    label: metric ? `${infoOf(metric).label} change` : 'Change',
    unit: '%',
    numeric: true,
    delta: metric !== undefined,
  };
}

export function withUnit(value: number, metric: Metric): string {
  return Number.isFinite(value) ? `${formatNumber(value)} ${infoOf(metric).unit}` : '–';
}
