import { formatNumber } from './format.ts';
import { type Declarations, metricInfo, metricValue } from './metrics.ts';
import type { PassedCase } from './run-record.ts';

/** The keys of a budget that are figures. Any other is the name of a metric. */
const METRICS_BY_KEY = new Map([
  ['powerUw', 'power'],
  ['area', 'area'],
  ['delayNs', 'delay'],
  ['wireLengthUm', 'wire'],
]);

/** Whether a budget sets the least that a figure may be, and not the most. */
export function isFloor(key: string, declared?: Declarations): boolean {
  return key === 'slackNs' || metricInfo(key, declared).better === 'higher';
}

/** A phrase for each part of its budget that a result breaks. A figure that it lacks cannot keep a budget. */
export function budgetFaults(result: PassedCase, declared?: Declarations): string[] {
  return Object.entries(result.budget ?? {}).flatMap(([key, limit]) => {
    const { name, unit } =
      key === 'slackNs' ? { name: 'slack', unit: 'ns' } : metricInfo(METRICS_BY_KEY.get(key) ?? key, declared);
    const value = key === 'slackNs' ? (result.figures?.slackNs ?? Number.NaN) : metricValue(result, name);
    if (Number.isNaN(value)) return `its budget names ${key}, and it has no such figure`;
    if (isFloor(key, declared) ? value >= limit : value <= limit) return [];
    const side = isFloor(key, declared) ? 'under' : 'over';
    return `${name} is ${`${formatNumber(value)} ${unit}`.trim()}, ${side} its budget of ${limit}`;
  });
}

/** By how much the result misses its SDC's setup or hold checks; undefined if it does not. */
export function missedTiming({ figures }: PassedCase): string | undefined {
  const { slackNs = 0, holdSlackNs = 0 } = figures ?? {};
  if (slackNs < 0) return `timing is missed by ${formatNumber(-slackNs)} ns`;
  return holdSlackNs < 0 ? `hold is missed by ${formatNumber(-holdSlackNs)} ns` : undefined;
}
