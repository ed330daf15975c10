import { geometricMean } from '../../engine/support/statistics.ts';
import { describePremises, describeUnproved } from '../../engine/verify/verdict-text.ts';
import { budgetFaults, missedTiming } from '../records/budget.ts';
import { isPassed, METRICS, metricsIn, metricValue } from '../records/metrics.ts';
import type { CaseResult, Counterexample, PassedCase, RunRecord } from '../records/run-record.ts';
import { coloured } from '../system/terminal/colour.ts';
import { printable, printableLines } from '../system/terminal/printable.ts';
import { type Column, formatFigure, formatTable } from '../system/terminal/table.ts';

type Figure = readonly [title: string, value: (result: PassedCase) => number | undefined];

const SLACK: Figure = ['slack ns', ({ figures }) => figures?.slackNs];
const FIGURES: readonly Figure[] = [
  ['area', ({ figures }) => figures?.area],
  ['delay ns', ({ figures }) => figures?.delayNs],
  SLACK,
  ['power µW', ({ figures }) => figures?.powerUw],
  ['wires µm', ({ figures }) => figures?.wireLengthUm],
];
const TIME: Figure = ['time s', ({ cost }) => cost.timeMs / 1000];

/** Those that some result has. */
function shownFigures({ results, metrics }: RunRecord): Figure[] {
  const others = metricsIn(results, metrics).filter(({ name }) => !METRICS.includes(name));
  const figures = [...FIGURES, ...others.map(({ name }): Figure => [name, (result) => metricValue(result, name)])];
  return [
    ...figures.filter(([, value]) => results.filter(isPassed).some((result) => value(result) !== undefined)),
    TIME,
  ];
}

/** Whether every case is right and within its budget. */
export function isGood({ results, metrics }: RunRecord): boolean {
  return results.every((result) => isPassed(result) && budgetFaults(result, metrics).length === 0);
}

/** A few words for a line of progress. */
export function describeOutcome(result: CaseResult): string {
  return result.status === 'passed' ? `passed in ${(result.cost.timeMs / 1000).toFixed(2)} s` : verdictOf(result);
}

function verdictOf(result: CaseResult): string {
  if (result.status === 'passed') return result.check.strength;
  return result.status === 'mismatch' ? 'MISMATCH' : `FAILED (${result.cause})`;
}

/** The table of a run, the means of each flow, what went wrong, and a count. */
export function formatRun(record: RunRecord): string {
  const { results, metrics } = record;
  const hasSeeds = new Set(results.map(({ seed }) => seed)).size > 1;
  const labelOf = ({ flow, seed }: CaseResult): string => (hasSeeds ? `${flow}, seed ${seed}` : flow);
  const shown = shownFigures(record);
  const columns: (Column | string)[] = [
    'case',
    { title: 'flow', align: 'left' },
    { title: 'check', align: 'left' },
    'cells',
    ...shown.map(([title]) => title),
    'peak MB',
  ];
  const rows = results.map((result) => [result.name, labelOf(result), verdictOf(result), ...figuresOf(result, shown)]);
  const passed = results.filter((result) => result.status === 'passed');
  const named = (result: CaseResult): string => printable(`${result.name} (${labelOf(result)})`);
  const faults = results.flatMap((result) => {
    const fault = isPassed(result) ? budgetFaults(result, metrics).join('; ') : describeFault(result);
    return fault ? `${coloured(named(result), 'bad')}: ${fault}` : [];
  });
  const remarks = passed.flatMap((result) =>
    remarksOn(result).map((remark) => `${named(result)}: ${printable(remark)}`),
  );
  const late = passed.filter(missedTiming).length;
  const unproved = passed.filter(({ check }) => check.strength !== 'proved').length;
  const count = [
    `${results.length - faults.length} of ${results.length} passed`,
    ...(late > 0 ? [`timing is missed in ${late}`] : []),
    ...(unproved > 0 ? [`${unproved} not proved`] : []),
  ].join('; ');
  const table = formatTable(columns, [...rows, ...meanRows(results, passed, shown)]);
  return [table, remarks.join('\n'), ...faults, coloured(count, faults.length > 0 ? 'bad' : 'good')]
    .filter(Boolean)
    .join('\n\n');
}

/** What a pass leaves open. Logic whose registers all have initial values assumes nothing worth a line. */
function remarksOn({ check, figures }: PassedCase): string[] {
  const premises = describePremises(check).filter((line) => !line.endsWith('start at their initial values'));
  const open = check.unproved ? [`simulated only; left open: ${describeUnproved(check.unproved)}`] : [];
  return [...open, ...premises, ...(figures?.violations ?? [])];
}

function figuresOf(result: CaseResult, shown: readonly Figure[]): (string | number)[] {
  if (result.status !== 'passed') return [];
  const peakMb = result.cost.peakMemoryMb?.toFixed(0) ?? '';
  return [result.figures?.cells ?? '', ...shown.map(([, value]) => cellOf(value(result))), peakMb];
}

function cellOf(figure: number | undefined): string {
  return figure === undefined || Number.isNaN(figure) ? '' : formatFigure(figure);
}

/** Over the cases that every flow passed, so that the flows' means compare. A figure of zero is left out. */
function meanRows(results: readonly CaseResult[], passed: readonly PassedCase[], shown: readonly Figure[]): string[][] {
  const spoilt = new Set(results.filter(({ status }) => status !== 'passed').map(({ name }) => name));
  const counted = passed.filter(({ name }) => !spoilt.has(name));
  return [...new Set(counted.map(({ flow }) => flow))].flatMap((flow) => {
    const own = counted.filter((result) => result.flow === flow);
    const means = shown.map((figure) => {
      const figures = figure === SLACK ? [] : own.flatMap((result) => figure[1](result) ?? []);
      return figures.length === 0 ? undefined : geometricMean(figures.filter((value) => value > 0)) || 0;
    });
    return own.length > 1 ? [['geometric mean', flow, `${own.length} results`, '', ...means.map(cellOf)]] : [];
  });
}

function describeFault(result: Exclude<CaseResult, PassedCase>): string {
  return printableLines(
    result.status === 'failed' ? result.message : counterexampleLines(result.counterexample).join('\n'),
  );
}

function counterexampleLines({ output, expected, inputNames, vectors }: Counterexample): string[] {
  // A register on the wrong clock has no vector to show.
  if (vectors.length === 0) return [`wrong: ${output}`];
  const wrong = `output ${output} is ${1 - expected} and should be ${expected}`;
  if (vectors.length === 1)
    return [`${wrong} for`, inputNames.map((name, at) => `${name}=${vectors[0][at]}`).join(' ')];
  return [`${wrong} at the last of ${vectors.length} steps, for the inputs ${inputNames.join(' ')}`, vectors.join(' ')];
}
