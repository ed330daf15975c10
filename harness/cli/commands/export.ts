import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { InputError } from '../../../engine/support/errors.ts';
import { writeOutput } from '../../../engine/support/write-atomically.ts';
import { resultsCsv } from '../../../reports/csv/results-csv.ts';
import { needRepository, openProject, type Project, storeOption } from '../../project/project.ts';
import { orderHistory } from '../../records/history.ts';
import type { RunRecord } from '../../records/run-record.ts';
import { note } from '../../system/terminal/notes.ts';
import { toActionBenchmark, toBencher } from './export/formats.ts';

const FORMATS_OF_ONE_RUN = { bencher: toBencher, 'github-action-benchmark': toActionBenchmark };

import { jsonText } from '../../system/terminal/json.ts';

interface Flags {
  readonly format: 'csv' | keyof typeof FORMATS_OF_ONE_RUN;
  readonly suite?: string;
  readonly engine?: string;
  readonly store?: string;
  readonly out?: string;
}

const EXAMPLES = `
Examples:
  gatewatch export --out history.csv
  gatewatch export v1.2 --format bencher`;

export function register(program: Command): void {
  program
    .command('export')
    .description('write stored results for other tools')
    .addHelpText('after', EXAMPLES)
    .argument('[ref]', "only this commit (default: all history as CSV; HEAD's latest run in the other formats)")
    .addOption(
      new Option('--format <name>', 'what to write')
        .choices(['csv', ...Object.keys(FORMATS_OF_ONE_RUN)])
        .default('csv'),
    )
    .option('--suite <name>', 'only runs of the suite with this name')
    .option('--engine <name>', 'only runs of this engine')
    .addOption(storeOption())
    .option('--out <file>', 'the file to write (default: standard output)')
    .action(exportRuns);
}

async function exportRuns(ref: string | undefined, flags: Flags): Promise<void> {
  const project = await openProject(flags);
  const commits = await commitsToExport(project, ref, flags);
  const runs = (): Iterable<RunRecord> => chosenRuns(project, commits, flags);
  const pieces = flags.format === 'csv' ? resultsCsv(runs) : [latestAs(FORMATS_OF_ONE_RUN[flags.format], [...runs()])];
  if (flags.out) return writeOutput(flags.out, Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece))));
  await pipeline(pieces, harmless, process.stdout, { end: false }).catch((error) => {
    // Faults of standard output are dealt with for every command alike.
    if (error.syscall !== 'write') throw error;
  });
}

/** Standard output may be a terminal, which would obey the control characters of a stranger's record. */
async function* harmless(pieces: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
  for await (const piece of pieces) yield piece.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

/** Null stands for the runs made outside git. */
async function commitsToExport(project: Project, ref: string | undefined, flags: Flags): Promise<(string | null)[]> {
  if (ref) return [(await needRepository(project).commit(ref)).hash];
  const head = flags.format === 'csv' ? undefined : await project.repository?.resolve('HEAD');
  if (head) return [head];
  const { line, aside } = await orderHistory(project);
  return [...line, ...aside, null];
}

function* chosenRuns({ store }: Project, commits: readonly (string | null)[], flags: Flags): Generator<RunRecord> {
  let found = false;
  for (const commit of commits) {
    for (const run of store.runsOf(commit)) {
      if ((flags.suite ?? run.suite) !== run.suite || (flags.engine ?? run.engine) !== run.engine) continue;
      found = true;
      yield run;
    }
  }
  const of = commits.length === 1 && commits[0] ? ` of commit ${commits[0].slice(0, 10)}` : '';
  if (!found)
    throw new InputError(`there is no such run${of} to export; \`gatewatch run\` makes one`, { file: store.folder });
}

function latestAs(convert: (run: RunRecord) => unknown, runs: readonly RunRecord[]): string {
  const run = runs[runs.length - 1];
  const left = run.results.filter(({ status }) => status !== 'passed');
  if (run.dirty) note('the latest run was made with uncommitted work');
  if (left.length > 0) note(`left out, because they did not pass: ${left.map(({ name }) => name).join(', ')}`);
  return `${jsonText(convert(run))}\n`;
}
