import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { range } from '../../../engine/support/arrays.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { writeOutput } from '../../../engine/support/write-atomically.ts';
import { resultsCsv } from '../../../reports/csv/results-csv.ts';
import type { Project } from '../../project/project.ts';
import type { RunRecord } from '../../records/run-record.ts';
import type { Shard } from '../../records/shards.ts';
import { recordPath } from '../../records/store.ts';
import type { RunOptions } from '../../run/jobs.ts';
import { type ResumeFlags, resumably } from '../../run/resuming/resumably.ts';
import { runShard } from '../../run/run-shard.ts';
import { runSubjects } from '../../run/run-subjects.ts';
import { formatRun, isGood } from '../../run/run-table.ts';
import type { SubjectOptions } from '../../run/setup.ts';
import { runOnSlurm } from '../../run/slurm/run-on-slurm.ts';
import { loadSubject } from '../../run/subject.ts';
import { workingRevision } from '../../system/git/revision.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { positiveInteger, repeated } from '../options/option-values.ts';
import { addRunOptions, addSubjectOptions } from '../options/run-options.ts';

interface Flags extends SubjectOptions, Omit<RunOptions, 'seeds'>, ResumeFlags {
  readonly seeds?: number;
  readonly shard?: Shard;
  readonly executor: 'local' | 'slurm';
  readonly sbatch?: string[];
  readonly csv?: string;
  readonly report?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  gatewatch run
  gatewatch run --suite mcnc --only 'C*' --flow default --flow baseline
  gatewatch run --engine abc --flow all --csv abc.csv
  gatewatch run --suite mcnc-all --executor slurm --jobs 50 --sbatch=--time=60`;

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('run a suite: synthesise, check and measure, and store the result');
  addRunOptions(addSubjectOptions(command))
    .option('--repeats <n>', "samples of each case's run time (default: 1)", positiveInteger)
    .option('--seeds <n>', 'run each case with the seeds 1 to N (default: 1)', positiveInteger)
    .addOption(
      new Option('--shard <i/n>', 'run only part I of N; `merge` joins the parts')
        .argParser(shardFrom)
        .conflicts('report'),
    )
    .addOption(new Option('--executor <name>', 'where the cases run').choices(['local', 'slurm']).default('local'))
    .option(
      '--sbatch <argument>',
      'an argument for sbatch, such as --sbatch=--partition=short; may be repeated',
      repeated,
    )
    .option('--csv <file>', 'also write the results as CSV')
    .option('--report', 'also write the HTML report, into the store')
    .option('--json', 'print the run record instead of the table')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

function shardFrom(text: string): Shard {
  const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count) throw new InvalidArgumentError('Expected I/N with I from 1 to N, such as 2/3.');
  return { index, count };
}

async function run(flags: Flags): Promise<void> {
  if (flags.executor === 'slurm' && flags.shard) throw new InputError('Slurm makes its own shards: leave out --shard');
  if (flags.executor !== 'slurm' && flags.sbatch) throw new InputError('--sbatch needs --executor slurm');
  const { store, record } = await resumably(flags, async (project) => ({
    ...project,
    record: await execute(project, flags),
  }));
  const tell = flags.json ? console.error : console.log;
  console.log(flags.json ? jsonText(record) : formatRun(record));
  tell(`Record: ${store.fileOf(recordPath(record))}`);
  if (flags.csv) writeOutput(flags.csv, [...resultsCsv(() => [record])].join(''));
  store.requireStored();
  if (flags.report) {
    const { writeDashboard } = await import('../dashboard/write-dashboard.ts');
    const { folder } = store;
    tell(`Report: ${(await writeDashboard({ storeDir: folder, outDir: join(folder, 'report') })).startPage}`);
  }
  if (!isGood(record)) process.exitCode = EXIT_AGAINST;
}

async function execute(project: Project, flags: Flags): Promise<RunRecord> {
  const subject = await loadSubject(project, await workingRevision(project), flags);
  project.store.requireWritable();
  const options = { ...flags, seeds: range(flags.seeds ?? 1).map((at) => at + 1) };
  if (flags.executor === 'slurm') return runOnSlurm(project, subject, options);
  if (flags.shard) return runShard(project, subject, flags.shard, options);
  return (await runSubjects(project, [subject], options))[0];
}
