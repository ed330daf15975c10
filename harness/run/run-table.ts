import { geometricMean } from '../../engine/support/statistics.ts';
import { hasWires } from '../records/metrics.ts';
import type { CaseResult, Counterexample, PassedCase, RunRecord } from '../records/run-record.ts';
import { coloured } from '../system/terminal/colour.ts';
import { printable, printableLines } from '../system/terminal/printable.ts';
import { type Column, formatFigure, formatTable } from '../system/terminal/table.ts';

type Figure = readonly [title: string, value: (result: PassedCase) => number | undefined];

const WIRE_LENGTH: Figure = ['wires µm', ({ figures }) => figures?.wireLengthUm];
const FIGURES: readonly Figure[] = [
  ['area', ({ figures }) => figures?.area],
  ['delay ns', ({ figures }) => figures?.delayNs],
  ['power µW', ({ figures }) => figures?.powerUw],
  WIRE_LENGTH,
  ['time s', ({ cost }) => cost.timeMs / 1000],
];

/** A few words for a line of progress. */
export function describeOutcome(result: CaseResult): string {
  return result.status === 'passed' ? `passed in ${(result.cost.timeMs / 1000).toFixed(2)} s` : verdictOf(result);
}

function verdictOf(result: CaseResult): string {
  if (result.status === 'passed') return result.check.strength;
  return result.status === 'mismatch' ? 'MISMATCH' : `FAILED (${result.cause})`;
}

/** The table of a run, the means of each flow, what went wrong, and a count. */
export function formatRun({ results }: RunRecord): string {
  const hasSeeds = new Set(results.map(({ seed }) => seed)).size > 1;
  const labelOf = ({ flow, seed }: CaseResult): string => (hasSeeds ? `${flow}, seed ${seed}` : flow);
  const shown = FIGURES.filter((figure) => figure !== WIRE_LENGTH || results.some(hasWires));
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
  const faults = results.flatMap((result) =>
    result.status === 'passed'
      ? []
      : [`${coloured(printable(`${result.name} (${labelOf(result)})`), 'bad')}: ${describeFault(result)}`],
  );
  const count = coloured(`${passed.length} of ${results.length} passed`, faults.length > 0 ? 'bad' : 'good');
  return [formatTable(columns, [...rows, ...meanRows(results, passed, shown)]), ...faults, count].join('\n\n');
}

function figuresOf(result: CaseResult, shown: readonly Figure[]): (string | number)[] {
  if (result.status !== 'passed') return [];
  const peakMb = result.cost.peakMemoryMb?.toFixed(0) ?? '';
  return [result.figures?.cells, ...shown.map(([, value]) => cellOf(value(result))), peakMb];
}

function cellOf(figure: number | undefined): string {
  return figure === undefined ? '' : formatFigure(figure);
}

/** Over the cases that every flow passed, so that the flows' means compare. A figure of zero is left out. */
function meanRows(results: readonly CaseResult[], passed: readonly PassedCase[], shown: readonly Figure[]): string[][] {
  const spoilt = new Set(results.filter(({ status }) => status !== 'passed').map(({ name }) => name));
  const counted = passed.filter(({ name }) => !spoilt.has(name));
  return [...new Set(counted.map(({ flow }) => flow))].flatMap((flow) => {
    const own = counted.filter((result) => result.flow === flow);
    const means = shown.map(([, value]) => {
      const figures = own.flatMap((result) => value(result) ?? []);
      return figures.length === 0 ? undefined : geometricMean(figures.filter((figure) => figure > 0)) || 0;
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
