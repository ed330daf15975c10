import type { Command } from 'commander';
import { type Backfilled, type BackfillOptions, backfill } from '../gate/backfill.ts';
import { positiveInteger } from '../options/option-values.ts';
import { openProject } from '../project/project.ts';
import { addRunOptions, addSubjectOptions } from '../running/options.ts';
import { EXIT_AGAINST, EXIT_NOT_DONE } from '../terminal/exit-codes.ts';
import { printable } from '../terminal/printable.ts';

interface Flags extends Omit<BackfillOptions, 'range'> {
  readonly store?: string;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('backfill')
    .description('measure past commits, skipping those that are done')
    .argument('<range>', 'OLD..NEW, which leaves OLD out, or one commit with all its history')
    .option('--every <n>', 'only every Nth commit, counted from the newest', positiveInteger)
    .option('--last <n>', 'only the newest N of those', positiveInteger)
    .option('--json', 'print JSON');
  addRunOptions(addSubjectOptions(command)).action(run);
}

async function run(range: string, flags: Flags): Promise<void> {
  const tell = flags.json ? console.error : console.log;
  const commits: Backfilled[] = [];
  for await (const done of backfill(await openProject(flags), { ...flags, range })) {
    const { commit, state, faults, cause } = done;
    const remark = cause ?? (faults > 0 ? `wrong or failed cases: ${faults}` : '');
    tell(printable(`${commit.hash.slice(0, 10)}  ${state.padEnd(8)}  ${commit.subject}${remark && ` (${remark})`}`));
    commits.push(done);
  }
  const count = (wanted: Backfilled['state']): number => commits.filter(({ state }) => state === wanted).length;
  tell(`${count('measured')} measured, ${count('stored')} stored before, ${count('skipped')} skipped`);
  if (flags.json) console.log(JSON.stringify({ format: 'gatewatch-backfill', version: 1, commits }, null, 2));
  if (count('skipped') > 0) process.exitCode = EXIT_NOT_DONE;
  else if (commits.some(({ faults }) => faults > 0)) process.exitCode = EXIT_AGAINST;
}
