import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../engine/support/errors.ts';
import { once } from '../../../engine/support/once.ts';
import { readSource } from '../../../golden/reference.ts';
import { CONFIG_FILE, openProject } from '../../project/project.ts';
import { countOf } from '../../records/format.ts';
import { conditionsOf } from '../../run/case-conditions.ts';
import { loadSubject, type Subject } from '../../run/subject.ts';
import { workingRevision } from '../../system/git/revision.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { printable } from '../../system/terminal/printable.ts';

const GATE_WORKFLOW = '.github/workflows/gatewatch-gate.yml';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('say which tools, data and settings this repository lacks')
    .addHelpText('after', '\nExamples:\n  gatewatch doctor')
    .action(doctor);
}

async function doctor(): Promise<void> {
  const project = await openProject();
  const { root, repository } = project;
  const subject = once(async (): Promise<Subject> => loadSubject(project, await workingRevision(project), {}));
  const lacking = (what: string): never => {
    throw new InputError(what);
  };
  const checks: Record<string, () => Promise<string>> = {
    git: async () =>
      (await repository?.resolve('HEAD'))
        ? 'a repository with commits'
        : lacking('no commit is known here, so nothing can be gated'),
    configuration: async () =>
      existsSync(join(root, CONFIG_FILE)) ? CONFIG_FILE : lacking('there is none; `gatewatch init` writes one'),
    suite: async () => {
      const { suite, cases, varies } = await subject();
      return `${suite}, with ${countOf(cases.length, 'case')}; the subject is the ${varies}`;
    },
    library: async () => conditionsOf((await subject()).cases[0]).library.name,
    circuits: async () =>
      `${countOf((await subject()).cases.map((prepared) => readSource(prepared).cellCount).length, 'circuit')} read`,
    engine: async () => {
      const { engine } = await subject();
      await engine.build();
      return engine.name;
    },
    CI: async () => {
      const [workflow, pipeline] = [GATE_WORKFLOW, '.gitlab/gatewatch.yml'].map((path) =>
        join(repository?.root ?? root, path),
      );
      if (!existsSync(workflow))
        return existsSync(pipeline) ? 'a pipeline for GitLab' : 'none that `gatewatch init` wrote';
      return readFileSync(workflow, 'utf8').includes('merge_group')
        ? GATE_WORKFLOW
        : lacking(`${GATE_WORKFLOW} lacks merge_group, and would hang a merge queue`);
    },
  };
  const said = new Set<string>();
  for (const [name, check] of Object.entries(checks)) {
    try {
      console.log(printable(`ok       ${name}: ${await check()}`));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.log(printable(said.has(error.message) ? `skipped  ${name}` : `lacking  ${name}: ${error.message}`));
      said.add(error.message);
      process.exitCode = EXIT_AGAINST;
    }
  }
}
