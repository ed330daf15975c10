import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../../engine/support/errors.ts';
import { writeAtomically } from '../../../engine/support/write-atomically.ts';
import { findDesign } from '../../ci/find-design.ts';
import {
  actionFiles,
  designFiles,
  type Files,
  pipelineFiles,
  STARTER_ENGINES,
  type StarterEngine,
  starterFiles,
  workflowFiles,
} from '../../ci/set-up.ts';
import { readConfig } from '../../project/config.ts';
import { CONFIG_FILE, openProject } from '../../project/project.ts';
import { countOf } from '../../records/format.ts';
import { workingRevision } from '../../system/git/revision.ts';
import { printable } from '../../system/terminal/printable.ts';

interface Flags {
  readonly engine?: StarterEngine;
  readonly action?: string;
  readonly workflows: boolean;
  readonly update?: boolean;
  readonly gitlab?: boolean;
}

const NEXT_STEPS = `
Next:
  1. Check the circuits and the library in bench/suite.json, and try it with \`gatewatch run\`.
  2. Commit the files.`;
const NEXT_ON_GITHUB =
  '  3. On GitHub, make the check "gate" required. The nightly dashboard is an artifact; docs/ci.md says how to publish it.';

const EXAMPLES = `
Examples:
  gatewatch init
  gatewatch init --engine yosys --no-workflows
  gatewatch init --update`;

export function register(program: Command): void {
  program
    .command('init')
    .description('set a repository up: a configuration, a starter suite, and workflows for GitHub')
    .addHelpText('after', EXAMPLES)
    .addOption(
      new Option(
        '--engine <name>',
        'the engine to configure (default: command, a script of your own; but builtin where there is RTL)',
      ).choices(STARTER_ENGINES),
    )
    .option('--action <owner/repo@ref>', "use the action from gatewatch's repository (default: add a copy)", originFrom)
    .addOption(new Option('--gitlab', 'write a pipeline for GitLab instead').conflicts('action'))
    .option('--no-workflows', 'write no files for GitHub')
    .option('--update', 'replace the copy of the action and of gatewatch; no other file is ever overwritten')
    .action(init);
}

function originFrom(text: string): string {
  if (!/^[\w.-]+\/[\w.-]+@[\w./-]+$/.test(text)) throw new InvalidArgumentError('Expected OWNER/REPO@REF.');
  return text;
}

async function init(flags: Flags): Promise<void> {
  const project = await openProject();
  const top = project.repository?.root ?? project.root;
  const isNew = !existsSync(join(top, CONFIG_FILE));
  if (project.root !== top)
    throw new InputError(`the workflows expect ${CONFIG_FILE} at the top of the repository, ${top}`);
  if (!isNew && flags.engine)
    throw new InputError('it exists, so set the engine there', { file: join(top, CONFIG_FILE) });
  const configured = isNew ? undefined : (await readConfig(project, await workingRevision(project))).engine?.name;
  const tracked = isNew && flags.engine !== 'command' ? await project.repository?.git(['ls-files', '-z']) : undefined;
  const design = findDesign(top, tracked?.split('\0').filter((path) => path && existsSync(join(top, path))) ?? []);
  if (design)
    console.log(
      printable(
        `found the design ${design.top}, in ${countOf(design.files.length, 'file')}; clock: ${design.clock ?? 'none'}`,
      ),
    );
  const engine = isNew
    ? (flags.engine ?? (design ? 'builtin' : 'command'))
    : STARTER_ENGINES.find((name) => name === configured);
  const action = flags.workflows && !flags.action ? await actionFiles(flags.gitlab ? 'gitlab' : 'github') : {};
  if (isNew && engine) write(top, design ? designFiles(design, engine) : starterFiles(engine), false);
  if (flags.workflows) write(top, flags.gitlab ? pipelineFiles(engine) : workflowFiles(engine, flags.action), false);
  write(top, action, flags.update ?? false);
  if (isNew) console.log(flags.workflows && !flags.gitlab ? `${NEXT_STEPS}\n${NEXT_ON_GITHUB}` : NEXT_STEPS);
}

function write(top: string, files: Files, mayReplace: boolean): void {
  for (const [path, content] of Object.entries(files)) {
    const isKept = existsSync(join(top, path)) && !mayReplace;
    if (!isKept) writeAtomically(join(top, path), content);
    console.log(`${isKept ? 'kept ' : 'wrote'} ${path}`);
  }
}
