import { METRICS, metricsIn, metricValue } from '../../harness/records/metrics.ts';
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
  holdSlackNs: whenPassed(({ figures }) => figures?.holdSlackNs),
  check: whenPassed(({ check }) => check.strength),
  cpuMs: whenPassed(({ cost }) => cost.cpuMs),
};

/**
 * The header, and then each run's rows. The runs are gone through twice, so that a long history is never held whole:
 * first for the further metrics, each of which gets a column.
 */
export function* resultsCsv(runs: () => Iterable<RunRecord>): Generator<string> {
  const further = new Set<string>();
  for (const { results } of runs())
    for (const { name } of metricsIn(results)) if (!METRICS.includes(name)) further.add(name);
  const columns = [
    ...Object.values(COLUMNS),
    ...Array.from(further, (name) =>
      whenPassed((result) => (Number.isNaN(metricValue(result, name)) ? null : metricValue(result, name))),
    ),
  ];
  yield toCsv([
    [...Object.keys(COLUMNS), ...Array.from(further, (name) => (name in COLUMNS ? `metric ${name}` : name))],
  ]);
  for (const run of runs()) yield toCsv(run.results.map((result) => columns.map((column) => column(result, run))));
}
