import type { Command } from 'commander';
import { type Backfilled, type BackfillOptions, backfill } from '../../compare/backfill.ts';
import type { Project } from '../../project/project.ts';
import { type ResumeFlags, resumably } from '../../run/resuming/resumably.ts';
import { EXIT_AGAINST, EXIT_NOT_DONE } from '../../system/terminal/exit-codes.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { printable } from '../../system/terminal/printable.ts';
import { positiveInteger } from '../options/option-values.ts';
import { addRunOptions, addSubjectOptions } from '../options/run-options.ts';

interface Flags extends Omit<BackfillOptions, 'range'>, ResumeFlags {
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  gatewatch backfill v1.0..main
  gatewatch backfill main --every 10 --last 50 --suite mcnc`;

export function register(program: Command): void {
  const command = program
    .command('backfill')
    .description('measure past commits, skipping those that are done')
    .addHelpText('after', EXAMPLES)
    .argument('<range>', 'OLD..NEW, which leaves OLD out, or one commit with all its history')
    .option('--every <n>', 'only every Nth commit, counted from the newest', positiveInteger)
    .option('--last <n>', 'only the newest N of those', positiveInteger)
    .option('--json', 'print JSON');
  addRunOptions(addSubjectOptions(command)).action((range: string, flags: Flags) =>
    resumably(flags, (project) => run(project, range, flags)),
  );
}

async function run(project: Project, range: string, flags: Flags): Promise<void> {
  project.store.requireWritable();
  const tell = flags.json ? console.error : console.log;
  const commits: Backfilled[] = [];
  for await (const done of backfill(project, { ...flags, range })) {
    const { commit, state, faults, cause } = done;
    const remark = cause ?? (faults > 0 ? `wrong or failed cases: ${faults}` : '');
    tell(printable(`${commit.hash.slice(0, 10)}  ${state.padEnd(8)}  ${commit.subject}${remark && ` (${remark})`}`));
    commits.push(done);
    project.store.requireStored();
  }
  const count = (wanted: Backfilled['state']): number => commits.filter(({ state }) => state === wanted).length;
  tell(`${count('measured')} measured, ${count('stored')} stored before, ${count('skipped')} skipped`);
  if (flags.json) console.log(jsonText({ format: 'gatewatch-backfill', version: 1, commits }));
  if (count('skipped') > 0) process.exitCode = EXIT_NOT_DONE;
  else if (commits.some(({ faults }) => faults > 0)) process.exitCode = EXIT_AGAINST;
}
