import { lstatSync, rmSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../../../engine/support/errors.ts';
import { writeOutput } from '../../../engine/support/write-atomically.ts';
import { undecidedJunit, verdictJunit } from '../../../reports/verdict/junit.ts';
import { undecidedMarkdown, verdictMarkdown } from '../../../reports/verdict/markdown.ts';
import type { ComparisonOptions, Outcome } from '../../compare/outcome.ts';
import type { Project } from '../../project/project.ts';
import { readDrawing } from '../../records/drawings.ts';
import { type ResumeFlags, resumably } from '../../run/resuming/resumably.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { describeFailure } from '../../system/terminal/failure.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { note } from '../../system/terminal/notes.ts';
import { positiveInteger } from '../options/option-values.ts';
import { addRunOptions, addSubjectOptions } from '../options/run-options.ts';
import { verdictText } from './terminal.ts';

export interface ComparisonFlags extends ComparisonOptions, ResumeFlags {
  readonly json?: boolean;
}

export interface VerdictFlags extends ComparisonFlags {
  readonly markdown?: string;
  readonly junit?: string;
  readonly jsonFile?: string;
  readonly html?: string;
}

export function addComparisonOptions(command: Command): Command {
  return addRunOptions(addSubjectOptions(command))
    .option('--repeats <n>', "samples of each case's run time, taken from both sides in turns", positiveInteger)
    .option('--seeds <n>', 'start with the seeds 1 to N; cases in doubt get more by themselves', positiveInteger)
    .option('--json', 'print JSON');
}

export function addVerdictOptions(command: Command): Command {
  return addComparisonOptions(command)
    .option('--gate-time', 'also fail on a rise in run time that is beyond doubt')
    .option('--require-proof', 'also fail on a netlist that is simulated only, and not proved')
    .option('--markdown <file>', 'also write the verdict as Markdown that fits a comment on GitHub')
    .option('--junit <file>', 'also write it as JUnit XML')
    .option('--json-file <file>', 'also write it as JSON')
    .option('--html <file>', 'also write the comparison as one web page');
}

/** The point of a comparison is its answer, which a store that cannot be written does not spoil. */
export function comparing<Answer>(
  flags: ComparisonFlags,
  work: (project: Project) => Promise<Answer>,
): Promise<Answer> {
  return resumably(flags, async (project) => {
    const answer = await work(project);
    const unstored = project.store.unstored();
    if (unstored) note(unstored);
    return answer;
  });
}

/** Prints and writes a verdict, and sets the exit code. An earlier verdict's files never outlive a job that fails. */
export async function deliverVerdict(
  flags: VerdictFlags,
  decide: (project: Project) => Promise<Outcome>,
  view: { everyCase?: boolean } = {},
): Promise<void> {
  const { markdown, junit, jsonFile, html } = flags;
  for (const file of [markdown, junit, jsonFile, html]) if (file) clearOutput(file);
  const withStore = async (project: Project): Promise<Outcome & Pick<Project, 'store'>> => ({
    ...(await decide(project)),
    store: project.store,
  });
  const { verdict, records, store } = await comparing(flags, withStore).catch((error) => {
    if (markdown) writeOutput(markdown, undecidedMarkdown(describeFailure(error)));
    if (junit) writeOutput(junit, undecidedJunit(describeFailure(error)));
    throw error;
  });
  const json = jsonText(verdict);
  console.log(flags.json ? json : verdictText(verdict, view));
  if (!verdict.passed) process.exitCode = EXIT_AGAINST;
  if (markdown) writeOutput(markdown, verdictMarkdown(verdict, view));
  if (junit) writeOutput(junit, verdictJunit(verdict));
  if (jsonFile) writeOutput(jsonFile, `${json}\n`);
  if (html) {
    const { comparisonPage } = await import('../../../reports/site/comparison-page.ts');
    writeOutput(html, comparisonPage({ ...records, verdict, drawingOf: (hash) => readDrawing(store, hash) }));
  }
}

/** A link, a pipe or a device such as /dev/stdout stays. */
function clearOutput(file: string): void {
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw new InputError('this is a folder', { file });
  if (lstatSync(file, { throwIfNoEntry: false })?.isFile()) rmSync(file);
}
