import { Command } from 'commander';
import { addSubjectOptions } from '../cli/options/run-options.ts';
import type { SubjectOptions } from '../run/setup.ts';
import { formatTable } from '../system/terminal/table.ts';
import { suiteFromAnywhere } from './common/arguments.ts';
import { type Agreement, runAndJudge } from './referee/agreement.ts';

const ERRORS: Readonly<Record<string, (agreement: Agreement) => number>> = {
  area: ({ ours, theirs }) => ours.figures.area / theirs.area,
  power: ({ ours, theirs }) => ours.figures.powerUw / theirs.powerUw,
  "delay, OpenSTA's longest path": ({ ours, theirs }) => ours.figures.delayNs / theirs.longestPathNs,
  'delay, as the referee reports it': ({ ours, theirs }) => ours.figures.delayNs / theirs.delayNs,
};

/** How far `measure` is from the outside referee, over the netlists of a run. It takes the flags of `run` that choose cases. */
export async function run(args: string[]): Promise<void> {
  const { suite = 'headline', ...options } = addSubjectOptions(new Command('referee'))
    .parse(args, { from: 'user' })
    .opts<SubjectOptions>();
  const agreements = await runAndJudge({ ...options, suite: suiteFromAnywhere(suite) });
  const unconfirmed = agreements.filter(({ theirs }) => !theirs.equivalent).map(({ ours }) => ours.name);
  console.log(
    `ABC confirms ${agreements.length - unconfirmed.length} of ${agreements.length} netlists ${unconfirmed.join(' ')}`,
  );
  const rows = Object.entries(ERRORS).map(([figure, ratioOf]) => {
    const errors = agreements.map((agreement) => ({
      name: agreement.ours.name,
      percent: 100 * Math.abs(ratioOf(agreement) - 1) || 0,
    }));
    const [worst] = errors.sort((a, b) => b.percent - a.percent);
    return [figure, worst.percent.toFixed(3), worst.name, errors.filter(({ percent }) => percent > 0.5).length];
  });
  console.log(formatTable(['figure', 'worst error %', 'in', 'netlists off by over 0.5%'], rows));
}
