import { type Command, Option } from 'commander';
import { type Bisection, bisect } from '../../compare/bisect.ts';
import { formatChange } from '../../records/format.ts';
import { METRICS } from '../../records/metrics.ts';
import { EXIT_NOT_DONE } from '../../system/terminal/exit-codes.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { printable } from '../../system/terminal/printable.ts';
import { nonNegativeNumber } from '../options/option-values.ts';
import { addComparisonOptions, type ComparisonFlags, comparing } from '../verdict/command-line.ts';

const EXAMPLES = `
Examples:
  gatewatch bisect v1.0
  gatewatch bisect v1.0 main --metric delay --only C432`;

export function register(program: Command): void {
  const metric = new Option(
    '--metric <name>',
    'what to follow, or any further metric (default: a broken case, else what worsened most)',
  );
  // Listed, and not enforced: only the runs know the other names.
  metric.argChoices = [...METRICS, 'status'];
  const command = program
    .command('bisect')
    .description('find the commit that moved a metric or broke a case')
    .addHelpText('after', EXAMPLES)
    .argument('<good>', 'a commit from before the change')
    .argument('[bad]', 'a commit from after it', 'HEAD')
    .addOption(metric)
    .option('--threshold <percent>', 'the change that counts as moved (default: half of the whole)', nonNegativeNumber);
  addComparisonOptions(command).action(async (good: string, bad: string, flags: ComparisonFlags) => {
    const found = await comparing(flags, (project) => bisect(project, { ...flags, good, bad }));
    console.log(flags.json ? jsonText(found) : describe(found));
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
