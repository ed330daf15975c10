import type { PathStep } from '../../engine/design/figures.ts';
import { range } from '../../engine/support/arrays.ts';
import { describePremises, describeUnproved } from '../../engine/verify/verdict-text.ts';
import { cellChanges, type FigurePair, powerShares } from '../../harness/compare/causes.ts';
import { worsening } from '../../harness/compare/statistics/ratios.ts';
import type { CaseChange, Change, Finding, PartChange, Side, Verdict } from '../../harness/compare/verdict.ts';
import { countOf, formatChange, formatNumber } from '../../harness/records/format.ts';
import { METRIC_UNITS, type MetricInfo } from '../../harness/records/metrics.ts';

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
const MAX_ROWS = 6;
const COST_TITLES = [`Power (${METRIC_UNITS.power})`, `Area (${METRIC_UNITS.area})`];

const step = (base: number, head: number): string => `${formatNumber(base)} → ${formatNumber(head)}`;
const text = (words: string): Block => ({ kind: 'text', text: words });

export function describeFinding({ message, accepted }: Pick<Finding, 'message' | 'accepted'>): string {
  return accepted ? `${message}; accepted in ${accepted.commit.slice(0, 10)}: ${accepted.reason}` : message;
}

/** The verdict as a document, the most urgent first. Cases that did not move are left out unless `everyCase`. */
export function outlineOf(verdict: Verdict, { everyCase = false } = {}): Block[] {
  const { findings, doubts, base, head } = verdict;
  const open = findings.filter((finding) => !finding.accepted);
  const compared = verdict.cases.filter(({ status }) => status === 'compared');
  const moved = mostMoved(verdict).filter(hasFigures);
  return [
    { kind: 'heading', text: headlineOf(verdict) },
    ...listed('Where it grew:', moved.filter((change) => worseningOf(change, verdict) > 0).flatMap(growthSummary)),
    { kind: 'list', items: [`Base: ${describeSide(base)}`, `Head: ${describeSide(head)}`] },
    ...listed('Findings:', open.map(describeFinding)),
    ...trailerHint(open),
    ...listed('Accepted:', findings.filter((finding) => finding.accepted).map(describeFinding)),
    ...listed(
      'Noise could hide a regression here; gate.maxSeeds allows more samples:',
      doubts.map(({ message }) => message),
    ),
    ...listed('Worth a look:', verdict.notes),
    ...proofsOf(verdict),
    ...meansOf(verdict),
    ...powerCause(compared.filter(hasFigures)),
    ...casesOf(verdict, everyCase),
    ...listed('Edited cases:', verdict.cases.flatMap(describeEdit)),
    ...moved.map(explanationOf),
  ];
}

function listed(title: string, items: readonly string[]): Block[] {
  return items.length > 0 ? [text(title), { kind: 'list', items }] : [];
}

export function headlineOf({ outcome, findings, cases, suite }: Verdict): string {
  const count = (status: CaseChange['status']): number => cases.filter((change) => change.status === status).length;
  const idle = count('untouched') > 0 ? `, ${count('untouched')} untouched` : '';
  const scope = `${countOf(count('compared'), 'case')} of the suite ${suite} compared${idle}`;
  if (outcome === 'failed')
    return `Failed: ${countOf(findings.filter(({ accepted }) => !accepted).length, 'finding')}, ${scope}`;
  return outcome === 'passed' ? `Passed: ${scope}` : `Not decided: nothing failed beyond doubt, ${scope}`;
}

export function describeProofs({ proofs }: Verdict): string[] {
  const open = proofs.unproved.map(
    ({ name, flow, open }) =>
      `${name} (${flow}) is simulated only${open ? `; left open: ${describeUnproved(open)}` : ''}`,
  );
  return proofs.cases > 0
    ? [`Proved equal to their sources: ${proofs.proved} of ${countOf(proofs.cases, 'netlist')}`, ...open]
    : [];
}

function proofsOf(verdict: Verdict): Block[] {
  const [count, ...open] = describeProofs(verdict);
  const names = new Map<string, Set<string>>();
  for (const { name, check = {} } of verdict.cases) {
    for (const premise of describePremises(check)) names.set(premise, (names.get(premise) ?? new Set()).add(name));
  }
  const premises = Array.from(names, ([premise, cases]) => `${premise} (${[...cases].join(', ')})`);
  if (!count) return [];
  return open.length + premises.length > 0 ? listed(`${count}:`, [...open, ...premises]) : [text(`${count}.`)];
}

function growthSummary({ name, flow, growth }: CaseChange): string[] {
  if (!growth) return [];
  const { modules, registers, lines, path } = growth;
  const added = ({ base, head }: PartChange['area']): string =>
    `${head < base ? '−' : '+'}${formatNumber(Math.abs(head - base))}`;
  const first = (kind: string, [part]: readonly PartChange[]): string[] =>
    part ? [`${kind} ${part.name} (area ${added(part.area)}, ${added(part.powerUw)} µW)`] : [];
  const parts = [
    ...first('instance', modules),
    ...first('register or port', registers),
    ...first('line', lines),
    ...(path
      ? [`the path from ${path.head.from} to ${path.head.to} (${step(path.base.delayNs, path.head.delayNs)} ns)`]
      : []),
  ];
  return parts.length > 0 ? [`${name} (${flow}): ${parts.join('; ')}`] : [];
}

function growthTables({ growth }: CaseChange): Block[] {
  const kinds = { Instance: growth?.modules, 'Register or port': growth?.registers, 'Source line': growth?.lines };
  return Object.entries(kinds).flatMap(([kind, parts = []]): Block[] => {
    const rows = parts
      .slice(0, MAX_ROWS)
      .map(({ name, area, powerUw }) => [name, step(powerUw.base, powerUw.head), step(area.base, area.head)]);
    return rows.length > 0 ? [{ kind: 'table', titles: [kind, ...COST_TITLES], wordColumns: [0], rows }] : [];
  });
}

function describeEdit({ name, flow, edited, shares = {} }: CaseChange): string[] {
  const parts = Object.entries(shares).map(
    ([metric, { engine, design }]) =>
      `; ${metric} ${formatChange(engine)} by the engine and ${formatChange(design)} by the edit`,
  );
  return edited ? [`${name} (${flow}): ${edited.join(', ')}${parts.join('')}`] : [];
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

function uncertaintyOf({ interval, detectable }: Change): string {
  if (!interval) return '';
  return (
    interval.map(formatChange).join(' to ') +
    (detectable ? `; ${formatChange(detectable)} would have failed` : ' at 95%')
  );
}

/** A figure on the engine's own word is marked as such. */
function titleOf({ label, source }: MetricInfo): string {
  return source === 'engine' ? `${label} (reported)` : label;
}

function meansOf({ means, rules, metrics }: Verdict): Block[] {
  if (means.length === 0) return [];
  const percent = (limit: number | null): string => (limit === null ? 'none' : `${limit}%`);
  const rows = means.map((mean) => [
    titleOf(metrics.find(({ name }) => name === mean.metric) as MetricInfo),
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

function shiftsOf({ changes }: CaseChange, { metrics }: Verdict): number[] {
  return metrics.map(({ name, better }) => (name === 'time' ? 0 : worsening(changes[name]?.ratio ?? 1, better) - 1));
}

/** Above 0 for a case that got worse in any way. */
function worseningOf(change: CaseChange, verdict: Verdict): number {
  return Math.max(0, ...shiftsOf(change, verdict));
}

function movementOf(change: CaseChange, verdict: Verdict): number {
  return Math.max(0, ...shiftsOf(change, verdict).map(Math.abs));
}

function worstFirst(cases: readonly CaseChange[], verdict: Verdict): CaseChange[] {
  const ranks = new Map(
    cases.map((change) => {
      const isOdd = change.status !== 'compared' && change.status !== 'untouched';
      return [change, [Number(isOdd), worseningOf(change, verdict), movementOf(change, verdict)]];
    }),
  );
  const by = (a: CaseChange, b: CaseChange, at: number): number =>
    (ranks.get(b)?.[at] ?? 0) - (ranks.get(a)?.[at] ?? 0);
  return cases.toSorted((a, b) => by(a, b, 0) || by(a, b, 1) || by(a, b, 2));
}

function casesOf(verdict: Verdict, everyCase: boolean): Block[] {
  const cases = verdict.cases.filter(({ status }) => status !== 'untouched');
  const isNotable = (change: CaseChange): boolean =>
    change.status !== 'compared' ||
    change.edited !== undefined ||
    (change.head?.slackNs ?? 0) < 0 ||
    movementOf(change, verdict) > 0;
  const shown = cases.filter((change) => everyCase || isNotable(change));
  const isTimed = cases.some(({ changes }) => changes.time?.interval);
  const metrics = verdict.metrics.filter(({ name }) => name !== 'time' || isTimed);
  const cell = ({ changes, values }: CaseChange, { name }: MetricInfo): string => {
    const change = changes[name];
    if (change) return `${formatNumber(change.head)} (${formatChange(change.ratio)})`;
    return values?.[name] === undefined ? '' : formatNumber(values[name]);
  };
  const further: Record<string, (change: CaseChange) => string> = {
    'Slack (ns)': ({ base, head }) =>
      [base, head].flatMap((side) => (side?.slackNs === undefined ? [] : formatNumber(side.slackNs))).join(' → '),
    Seeds: ({ samples = 1 }) => (samples > 1 ? String(samples) : ''),
  };
  const columns = Object.entries(further).filter(([, cellOf]) => shown.some((change) => cellOf(change) !== ''));
  const table: Block = {
    kind: 'table',
    titles: [
      'Case',
      'Flow',
      'Status',
      ...metrics.map((metric) => (metric.unit ? `${titleOf(metric)} (${metric.unit})` : titleOf(metric))),
      ...columns.map(([title]) => title),
    ],
    wordColumns: [0, 1, 2],
    rows: worstFirst(shown, verdict).map((change) => [
      change.name,
      change.flow,
      change.edited && change.status === 'compared' ? 'edited' : change.status,
      ...metrics.map((metric) => cell(change, metric)),
      ...columns.map(([, cellOf]) => cellOf(change)),
    ]),
  };
  const still = cases.length - shown.length;
  return [
    ...(shown.length > 0 ? [table] : []),
    ...(still > 0 ? [text(`The figures are unchanged in ${countOf(still, 'case')}.`)] : []),
  ];
}

function mostMoved(verdict: Verdict): CaseChange[] {
  return worstFirst(
    verdict.cases.filter((change) => movementOf(change, verdict) > 0),
    verdict,
  ).slice(0, MAX_EXPLAINED);
}

function explanationOf(change: CaseChange & FigurePair): Block {
  const { name, flow, changes } = change;
  const summary = Object.entries(changes).flatMap(([metric, moved]) => {
    if (!moved || metric === 'time') return [];
    const doubt = moved.interval?.map(formatChange).join(' to ') ?? '';
    return `${metric} ${formatChange(moved.ratio)}${doubt && ` (${doubt})`}`;
  });
  return {
    kind: 'section',
    title: `Why ${name} (${flow}) moved: ${summary.join(', ')}`,
    blocks: [...growthTables(change), ...powerCause([change]), ...cellTypesOf(change), ...criticalPathsOf(change)],
  };
}

function cellTypesOf(change: CaseChange & FigurePair): Block[] {
  const size = (metric: 'power' | 'area'): number => Math.abs((change.changes[metric]?.ratio ?? 1) - 1);
  const rows = cellChanges(change, size('area') > size('power') ? 'area' : 'powerUw')
    .slice(0, MAX_ROWS)
    .map(({ cell, base, head }) => [
      cell,
      `${base.count} → ${head.count}`,
      step(base.powerUw, head.powerUw),
      step(base.area, head.area),
    ]);
  const titles = ['Cell type', 'Count', ...COST_TITLES];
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
