import type { PathStep } from '../../engine/design/figures.ts';
import { range } from '../../engine/support/arrays.ts';
import { cellChanges, type FigurePair, powerShares } from '../../harness/compare/causes.ts';
import type { CaseChange, Change, Finding, Side, Verdict } from '../../harness/compare/verdict.ts';
import { countOf, formatChange, formatNumber } from '../../harness/records/format.ts';
import {
  figureOf,
  METRIC_LABELS,
  METRIC_UNITS,
  metricsWith,
  QUALITY_METRICS,
  type QualityMetric,
} from '../../harness/records/metrics.ts';
import type { Metric } from '../../harness/records/run-record.ts';

/** Plain text, all of it: a renderer escapes whatever it is given. */
export type Block =
  | { readonly kind: 'heading' | 'text'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly string[] }
  | {
      readonly kind: 'table';
      readonly titles: readonly string[];
      /** The columns of words; the others hold figures. */
      readonly wordColumns: readonly number[];
      readonly rows: readonly (readonly string[])[];
    }
  /** A part that a page may fold away. */
  | { readonly kind: 'section'; readonly title: string; readonly blocks: readonly Block[] };

const MAX_EXPLAINED = 3;
const MAX_CELL_TYPES = 6;

const text = (words: string): Block => ({ kind: 'text', text: words });

export function describeFinding({ message, accepted }: Pick<Finding, 'message' | 'accepted'>): string {
  return accepted ? `${message}; accepted in ${accepted.commit.slice(0, 10)}: ${accepted.reason}` : message;
}

/** The verdict as a document, the most urgent first. Cases that did not move are left out unless `everyCase`. */
export function outlineOf(verdict: Verdict, { everyCase = false } = {}): Block[] {
  const { passed, findings, base, head } = verdict;
  const open = findings.filter((finding) => !finding.accepted);
  const compared = verdict.cases.filter(({ status }) => status === 'compared');
  const scope = `${countOf(compared.length, 'case')} of the suite ${verdict.suite} compared`;
  const listed = (title: string, items: readonly string[]): Block[] =>
    items.length > 0 ? [text(title), { kind: 'list', items }] : [];
  return [
    { kind: 'heading', text: passed ? `Passed: ${scope}` : `Failed: ${countOf(open.length, 'finding')}, ${scope}` },
    { kind: 'list', items: [`Base: ${describeSide(base)}`, `Head: ${describeSide(head)}`] },
    ...listed('Findings:', open.map(describeFinding)),
    ...trailerHint(open),
    ...listed('Accepted:', findings.filter((finding) => finding.accepted).map(describeFinding)),
    ...listed('Worth a look:', verdict.notes),
    ...meansOf(verdict),
    ...powerCause(compared.filter(hasFigures)),
    ...casesOf(verdict.cases, everyCase),
    ...mostMoved(verdict).filter(hasFigures).map(explanationOf),
  ];
}

function describeSide({ role, commit, subject, dirty, engine }: Side): string {
  const work = dirty ? ' with uncommitted work' : '';
  return `${commit?.slice(0, 10) ?? 'no commit'} "${subject}"${work} (${role}; engine ${engine})`;
}

function trailerHint(open: readonly Finding[]): Block[] {
  const words = new Set(open.map((finding) => finding.acceptableAs));
  if (words.size === 0 || words.has(undefined)) return [];
  return [
    text(`If this is intended, put "Gatewatch-Accept: ${[...words].join(', ')}: the reason" in a commit message.`),
  ];
}

function uncertaintyOf({ ratio, interval, scatter }: Change): string {
  if (interval) return `${interval.map(formatChange).join(' to ')} at 95%`;
  if (scatter === undefined) return '';
  const side = ratio >= 1 / scatter && ratio <= scatter ? 'within' : 'beyond';
  return `${side} the seeds' scatter of ±${((scatter - 1) * 100).toFixed(2)}%`;
}

function meansOf({ means, rules }: Verdict): Block[] {
  if (means.length === 0) return [];
  const percent = (limit: number | null): string => (limit === null ? 'none' : `${limit}%`);
  const rows = means.map((mean) => [
    METRIC_LABELS[mean.metric],
    mean.flow,
    formatChange(mean.ratio),
    percent(rules[mean.metric].meanPercent),
    percent(rules[mean.metric].casePercent),
    uncertaintyOf(mean) || (mean.metric === 'time' ? 'one sample; --repeats gives an interval' : ''),
  ]);
  const titles = ['Metric', 'Flow', 'Geometric mean', 'Limit', 'Limit for a case', 'Uncertainty'];
  return [{ kind: 'table', titles, wordColumns: [0, 1, 5], rows }];
}

function hasFigures(change: CaseChange): change is CaseChange & FigurePair {
  return change.base !== undefined && change.head !== undefined;
}

function powerCause(pairs: readonly FigurePair[]): Block[] {
  const shares = powerShares(pairs);
  if (shares.every(({ share }) => share === 0)) return [];
  const parts = shares.map(({ part, share }) => `${part} ${formatChange(1 + share)}`);
  return [text(`The change in power, as shares of the base's total: ${parts.join(', ')}.`)];
}

/** Above 0 for a case that got worse in any way. */
function worsening({ changes }: CaseChange): number {
  return Math.max(...QUALITY_METRICS.map((metric) => (changes[metric]?.ratio ?? 1) - 1));
}

function movement({ changes }: CaseChange): number {
  return Math.max(...QUALITY_METRICS.map((metric) => Math.abs((changes[metric]?.ratio ?? 1) - 1)));
}

function worstFirst(cases: readonly CaseChange[]): CaseChange[] {
  const isOdd = ({ status }: CaseChange): number => Number(status !== 'compared');
  return cases.toSorted((a, b) => isOdd(b) - isOdd(a) || worsening(b) - worsening(a) || movement(b) - movement(a));
}

function casesOf(cases: readonly CaseChange[], everyCase: boolean): Block[] {
  const shown = cases.filter((change) => everyCase || change.status !== 'compared' || movement(change) > 0);
  const isTimed = cases.some(({ changes }) => changes.time?.interval);
  const isWired = cases.some(({ head }) => head?.wireLengthUm !== undefined);
  const metrics = metricsWith(isWired).filter((metric) => metric !== 'time' || isTimed);
  const cell = ({ changes, head }: CaseChange, metric: Metric): string => {
    const change = changes[metric];
    if (change) return `${formatNumber(change.head)} (${formatChange(change.ratio)})`;
    return head && metric !== 'time' ? formatNumber(figureOf(head, metric as QualityMetric)) : '';
  };
  const table: Block = {
    kind: 'table',
    titles: [
      'Case',
      'Flow',
      'Status',
      ...metrics.map((metric) => `${METRIC_LABELS[metric]} (${METRIC_UNITS[metric]})`),
    ],
    wordColumns: [0, 1, 2],
    rows: worstFirst(shown).map((change) => [
      change.name,
      change.flow,
      change.status,
      ...metrics.map((metric) => cell(change, metric)),
    ]),
  };
  const still = cases.length - shown.length;
  const figures = isWired ? 'Power, delay, area and wire length' : 'Power, delay and area';
  return [
    ...(shown.length > 0 ? [table] : []),
    ...(still > 0 ? [text(`${figures} are unchanged in ${countOf(still, 'case')}.`)] : []),
  ];
}

function mostMoved({ cases }: Verdict): CaseChange[] {
  return worstFirst(cases.filter((change) => movement(change) > 0)).slice(0, MAX_EXPLAINED);
}

function explanationOf(change: CaseChange & FigurePair): Block {
  const { name, flow, changes } = change;
  const summary = QUALITY_METRICS.flatMap((metric) => {
    const moved = changes[metric];
    if (!moved) return [];
    const doubt = uncertaintyOf(moved);
    return `${metric} ${formatChange(moved.ratio)}${doubt && ` (${doubt})`}`;
  });
  return {
    kind: 'section',
    title: `Why ${name} (${flow}) moved: ${summary.join(', ')}`,
    blocks: [...powerCause([change]), ...cellTypesOf(change), ...criticalPathsOf(change)],
  };
}

function cellTypesOf(change: CaseChange & FigurePair): Block[] {
  const size = (metric: 'power' | 'area'): number => Math.abs((change.changes[metric]?.ratio ?? 1) - 1);
  const step = (base: number, head: number): string => `${formatNumber(base)} → ${formatNumber(head)}`;
  const rows = cellChanges(change, size('area') > size('power') ? 'area' : 'powerUw')
    .slice(0, MAX_CELL_TYPES)
    .map(({ cell, base, head }) => [
      cell,
      `${base.count} → ${head.count}`,
      step(base.powerUw, head.powerUw),
      step(base.area, head.area),
    ]);
  const titles = ['Cell type', 'Count', `Power (${METRIC_UNITS.power})`, `Area (${METRIC_UNITS.area})`];
  return rows.length > 0 ? [{ kind: 'table', titles, wordColumns: [0], rows }] : [];
}

function criticalPathsOf({ base, head }: FigurePair): Block[] {
  if (base.delayNs === head.delayNs) return [];
  const cells = (step: PathStep | undefined): string[] =>
    step ? [`${step.net} (${step.cell ?? 'input'}, ${step.edge})`, formatNumber(step.arrivalNs)] : ['', ''];
  const rows = range(Math.max(base.criticalPath.length, head.criticalPath.length)).map((at) => [
    ...cells(base.criticalPath[at]),
    ...cells(head.criticalPath[at]),
  ]);
  return [
    { kind: 'table', titles: ['Critical path before', 'ns', 'Critical path after', 'ns'], wordColumns: [0, 2], rows },
  ];
}
