import type { CaseResult, PassedCase, RunRecord } from '../../harness/records/run-record.ts';
import { type CsvCell, toCsv } from './csv.ts';

type Column = (result: CaseResult, run: RunRecord) => CsvCell;

function whenPassed(cell: (result: PassedCase) => CsvCell): Column {
  return (result) => (result.status === 'passed' ? cell(result) : null);
}

const COLUMNS: Readonly<Record<string, Column>> = {
  commit: (_, run) => run.commit?.hash,
  dirty: (_, run) => run.dirty,
  branch: (_, run) => run.branch,
  subject: (_, run) => run.commit?.subject,
  startedAt: (_, run) => run.startedAt,
  machine: (_, run) => run.machine.id,
  engine: (_, run) => run.engine,
  suite: (_, run) => run.suite,
  case: (result) => result.name,
  flow: (result) => result.flow,
  seed: (result) => result.seed,
  key: (result) => result.key,
  status: (result) => (result.status === 'failed' ? result.cause : result.status),
  powerUw: whenPassed(({ figures }) => figures?.powerUw),
  switchingUw: whenPassed(({ figures }) => figures?.switchingUw),
  internalUw: whenPassed(({ figures }) => figures?.internalUw),
  leakageUw: whenPassed(({ figures }) => figures?.leakageUw),
  delayNs: whenPassed(({ figures }) => figures?.delayNs),
  area: whenPassed(({ figures }) => figures?.area),
  cells: whenPassed(({ figures }) => figures?.cells),
  timeMs: whenPassed(({ cost }) => cost.timeMs),
  peakMemoryMb: whenPassed(({ cost }) => cost.peakMemoryMb),
  wireLengthUm: whenPassed(({ figures }) => figures?.wireLengthUm),
  slackNs: whenPassed(({ figures }) => figures?.slackNs),
};

/** The header and the rows come apart, so that a long history can be written a run at a time. */
export function resultsCsvHeader(): string {
  return toCsv([Object.keys(COLUMNS)]);
}

export function resultsCsvRows(run: RunRecord): string {
  const columns = Object.values(COLUMNS);
  return toCsv(run.results.map((result) => columns.map((column) => column(result, run))));
}
