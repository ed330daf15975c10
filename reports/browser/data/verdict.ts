import { isOverLimit, worsening } from '../../../harness/compare/statistics/ratios.ts';
import { countOf, formatChange } from '../../../harness/records/format.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import type { Limits } from '../../site/site-data.ts';
import { infoOf } from './metrics.ts';
import { acceptedText, type Point } from './points.ts';
import { type Comparison, hasLayout, ratioIn } from './results.ts';

export interface Verdict {
  readonly tone: 'good' | 'bad' | 'plain';
  readonly headline: string;
  readonly findings: readonly string[];
}

const NOTABLE_SLOWDOWN = 1.25;

interface Drift {
  /** The head against the baseline. */
  readonly means: Comparison['means'];
  /** The points after the baseline. */
  readonly since: readonly Point[];
  readonly limits: Limits;
}

/** The gate's limits, applied to a point and the one before it. */
export function verdictOn(head: Point, comparison: Comparison | null, limits: Limits): Verdict {
  const { metrics } = head.track;
  const breaches = metrics.flatMap((metric) => (comparison ? breachesOf(metric, comparison, limits) : []));
  const accepted = new Set(head.accepted.flatMap(({ metrics }) => metrics));
  const worsened = [...new Set(breaches.map(({ metric }) => metric))].filter((metric) => !accepted.has(metric));
  const vanished = comparison?.vanished.length ?? 0;
  const findings = [...breaches.map(({ text }) => text), ...head.accepted.map(acceptedText)];
  if (head.unproved) findings.push(`Simulated only, and not proved: ${head.unproved.join(', ')}.`);
  if (head.faults) findings.push(...head.faults);
  if (comparison && comparison.rekeyed.length > 0) {
    findings.push(
      `${countOf(comparison.rekeyed.length, 'circuit')} not compared: the source, library, conditions or measurement version changed, or a layout came or went.`,
    );
  }
  const fresh = comparison
    ? comparison.added.length + comparison.pairs.filter(({ base, head }) => base.failure && !head.failure).length
    : 0;
  if (fresh > 0)
    findings.push(`${countOf(fresh, 'circuit')} not compared: new, or without figures at the previous commit.`);
  if (comparison && comparison.means.time > NOTABLE_SLOWDOWN) {
    findings.push(
      `Run time is ${formatChange(comparison.means.time)}; only the gate, with its repeated samples, judges it.`,
    );
  }
  const unplaced = comparison?.rekeyed.filter(({ base, head }) => hasLayout(base) && !hasLayout(head) && !head.failure);
  const faults = [
    head.failed > 0 && `${countOf(head.failed, 'circuit')} failed`,
    head.faults && 'a budget is broken',
    worsened.length > 0 && `${listOf(worsened)} got worse`,
  ]
    .filter(Boolean)
    .join(', ');
  if (faults) return { tone: 'bad', headline: faults[0].toUpperCase() + faults.slice(1), findings };
  if (unplaced?.length) {
    return { tone: 'plain', headline: `${countOf(unplaced.length, 'circuit')} without a layout now`, findings };
  }
  // A record does not say whether a case was removed, or only left out of one run.
  if (vanished > 0)
    return { tone: 'plain', headline: `${countOf(vanished, 'circuit')} missing from this run`, findings };
  if (breaches.length > 0) return { tone: 'plain', headline: 'A regression was accepted', findings };
  if (!comparison || comparison.pairs.length === 0) {
    return {
      tone: 'good',
      headline: head.cases === 1 ? 'The circuit passed its check' : `All ${head.cases} circuits passed their checks`,
      findings,
    };
  }
  const hasGrowth = metrics.some(
    (metric) => limits[metric] && comparison.pairs.some((pair) => worse(ratioIn(pair, metric), metric) > 1),
  );
  return { tone: 'good', headline: hasGrowth ? 'No regression beyond the limits' : 'No circuit got worse', findings };
}

/**
 * A harmless latest commit must not hide an earlier regression, or slow drift: so a good verdict turns into a
 * warning while a mean is over its limit against the baseline, and no commit since then has accepted that.
 */
export function withDrift(verdict: Verdict, { means, since, limits }: Drift): Verdict {
  const accepted = new Set(since.flatMap((point) => point.accepted.flatMap(({ metrics }) => metrics)));
  const drifted = Object.keys(means).filter(
    (metric) => !accepted.has(metric) && isOverLimit(worse(means[metric], metric), limits[metric]?.meanPercent ?? null),
  );
  if (verdict.tone !== 'good' || drifted.length === 0) return verdict;
  const changes = drifted.map((metric) => `${infoOf(metric).label.toLowerCase()} ${formatChange(means[metric])}`);
  return {
    tone: 'plain',
    headline: `The latest commit is within the limits, but ${listOf(drifted)} got worse before it`,
    findings: [`Since the baseline: ${changes.join(', ')}.`, ...verdict.findings],
  };
}

function worse(ratio: number, metric: Metric): number {
  return worsening(ratio, infoOf(metric).better);
}

function listOf(metrics: readonly Metric[]): string {
  return new Intl.ListFormat('en-GB').format(metrics.map((metric) => infoOf(metric).label.toLowerCase()));
}

function breachesOf(metric: Metric, { means, pairs }: Comparison, limits: Limits): { metric: Metric; text: string }[] {
  const limit = limits[metric];
  if (!limit) return [];
  const over = pairs.filter((pair) => isOverLimit(worse(ratioIn(pair, metric), metric), limit.casePercent)).length;
  const texts = [
    isOverLimit(worse(means[metric], metric), limit.meanPercent) &&
      `mean ${formatChange(means[metric])}, over its ${limit.meanPercent}% limit`,
    over > 0 && `${countOf(over, 'circuit')} over the ${limit.casePercent}% limit for each`,
  ].filter(Boolean);
  return texts.length === 0 ? [] : [{ metric, text: `${infoOf(metric).label}: ${texts.join('; ')}.` }];
}
