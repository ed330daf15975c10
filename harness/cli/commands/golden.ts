import type { Command } from 'commander';
import type { Golden } from '../../../golden/golden.ts';
import { type GoldenState, goldenState, writeGolden } from '../../../golden/golden-file.ts';
import { referenceOutputs } from '../../../golden/reference.ts';
import { type PreparedCase, prepareCases } from '../../../suites/prepare.ts';
import { DEFAULT_SUITE, loadSuite, type Suite } from '../../../suites/suite.ts';
import { readConfig } from '../../project/config.ts';
import { openProject } from '../../project/project.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { note } from '../../system/terminal/notes.ts';
import { printable } from '../../system/terminal/printable.ts';
import { repeated } from '../options/option-values.ts';

interface Options {
  readonly suite?: string;
  readonly only?: string[];
}

async function configuredSuite(): Promise<Suite> {
  const project = await openProject();
  const { suite = DEFAULT_SUITE } = await readConfig(project, {
    commit: null,
    branch: null,
    dirty: false,
    isWorkingTree: true,
  });
  return loadSuite(suite, project.root);
}

async function* survey({ suite, only }: Options): AsyncGenerator<[PreparedCase, Golden, GoldenState]> {
  for (const prepared of await prepareCases(suite ? loadSuite(suite) : await configuredSuite(), {
    only,
    onNote: note,
  })) {
    const reference = referenceOutputs(prepared);
    yield [prepared, reference, goldenState(prepared, reference)];
  }
}

async function update(options: Options): Promise<void> {
  let [written, kept] = [0, 0];
  for await (const [{ goldenFile }, reference, { state }] of survey(options)) {
    if (state === 'current') kept++;
    else {
      writeGolden(goldenFile, reference);
      console.log(`${state === 'missing' ? 'created' : 'replaced'} ${printable(goldenFile)}`);
      written++;
    }
  }
  console.log(`${written} written, ${kept} unchanged`);
}

async function check(options: Options): Promise<void> {
  const counts = { current: 0, missing: 0, wrong: 0 };
  for await (const [{ goldenFile }, , found] of survey(options)) {
    counts[found.state]++;
    if (found.state === 'wrong') console.log(printable(found.cause));
    if (found.state === 'missing') console.log(`${printable(goldenFile)}: missing`);
  }
  console.log(`${counts.current} current, ${counts.wrong} wrong, ${counts.missing} missing`);
  if (counts.wrong + counts.missing > 0) process.exitCode = EXIT_AGAINST;
}

const EXAMPLES = {
  update: '  gatewatch golden update --suite bench/suite.json',
  check: "  gatewatch golden check --suite mcnc --only 'C*'",
};

export function register(program: Command): void {
  const golden = program
    .command('golden')
    .description('keep the expected outputs of a suite')
    .addHelpText('after', `\nExamples:\n${EXAMPLES.update}\n${EXAMPLES.check}`);
  const add = (name: keyof typeof EXAMPLES, description: string): Command =>
    golden
      .command(name)
      .description(description)
      .addHelpText('after', `\nExamples:\n${EXAMPLES[name]}`)
      .option('--suite <name|file>', 'a built-in suite or a suite file (default: the configured one, else quick)')
      .option('--only <glob>', 'only the cases whose names match', repeated);
  add('update', 'write the golden files that are missing or out of date').action(update);
  add('check', 'compare the golden files with their circuits, and change nothing').action(check);
}
