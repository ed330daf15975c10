import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Handlebars from 'handlebars';
import { packagePath } from '../../engine/support/package-path.ts';
import { formatNumber } from '../../harness/records/format.ts';
import { metricsIn, metricValue } from '../../harness/records/metrics.ts';
import type { CaseResult, Metric, RunRecord } from '../../harness/records/run-record.ts';
import type { GivenVerdict } from './site-data.ts';

export interface Shell {
  /** The chunks that the page carries within it. */
  readonly chunks: readonly (readonly [name: string, data: unknown])[];
  /** The folder, below the data folder, of all other chunks. */
  readonly build?: string;
  /** What a reader without JavaScript sees. */
  readonly runs: readonly RunRecord[];
  readonly verdict?: GivenVerdict | null;
}

/** Every page that gatewatch writes holds this. */
export const GENERATOR_TAG = '<meta name="generator" content="gatewatch">';

export function assetPath(name: string): string {
  return packagePath('dist/reports/assets', name);
}

/** The one HTML file: code and style within it, under a policy that forbids every request to another origin. */
export function renderShell({ chunks, build, runs, verdict }: Shell): string {
  const [template, script, style] = ['shell.hbs', 'dashboard.js', 'dashboard.css'].map((name) =>
    readFileSync(assetPath(name), 'utf8'),
  );
  const shown = metricsIn(
    runs.flatMap(({ results }) => results),
    Object.assign({}, ...runs.map(({ metrics }) => metrics)),
  );
  const metrics = shown.map(({ name }) => name);
  return Handlebars.compile(template)({
    build,
    verdict,
    style,
    script,
    scriptHash: createHash('sha256').update(script).digest('base64'),
    // With no "<" in it, no text can end the script element.
    chunks: JSON.stringify(chunks).replaceAll('<', '\\u003c'),
    headings: shown.map(({ label, unit }) => (unit ? `${label} (${unit})` : label)),
    runs: runs.map((run) => ({ ...run, rows: run.results.map((result) => rowOf(result, metrics)) })),
  });
}

function rowOf(result: CaseResult, metrics: readonly Metric[]): string[] {
  const figures = metrics.map((metric) =>
    result.status === 'passed' ? formatNumber(metricValue(result, metric)) : '',
  );
  return [result.name, result.flow, result.status, ...figures];
}
