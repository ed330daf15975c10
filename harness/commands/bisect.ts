import { type Command, Option } from 'commander';
import { formatChange } from '../../reports/analysis/format.ts';
import { METRICS } from '../../reports/analysis/metrics.ts';
import { type Bisection, bisect } from '../gate/bisect.ts';
import { addComparisonOptions, type ComparisonFlags } from '../gate/command-line.ts';
import { nonNegativeNumber } from '../options/option-values.ts';
import { openProject } from '../project/project.ts';
import { EXIT_NOT_DONE } from '../terminal/exit-codes.ts';
import { printable } from '../terminal/printable.ts';

export function register(program: Command): void {
  const command = program
    .command('bisect')
    .description('find the commit that moved a metric or broke a case')
    .argument('<good>', 'a commit from before the change')
    .argument('[bad]', 'a commit from after it', 'HEAD')
    .addOption(
      new Option('--metric <name>', 'what to follow (default: a broken case, else what worsened most)').choices([
        ...METRICS,
        'status',
      ]),
    )
    .option('--threshold <percent>', 'the change that counts as moved (default: half of the whole)', nonNegativeNumber);
  addComparisonOptions(command).action(async (good: string, bad: string, flags: ComparisonFlags) => {
    const found = await bisect(await openProject(flags), { ...flags, good, bad });
    console.log(flags.json ? JSON.stringify(found, null, 2) : describe(found));
    if (found.commits.length > 1) process.exitCode = EXIT_NOT_DONE;
  });
}

function describe({ metric, commits, ratios }: Bisection): string {
  const who = commits.length === 1 ? 'This commit' : 'Not all of these commits can be measured; one of them';
  const what = ratios
    ? `moved ${metric} by ${formatChange(ratios.after / ratios.before)}, of ${formatChange(ratios.whole)} over the whole range`
    : 'broke a case';
  const lines = commits.map(({ hash, subject, author }) => printable(`  ${hash} ${subject} (${author})`));
  return [`${who} ${what}:`, ...lines].join('\n');
}
