import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../engine/support/errors.ts';
import { nearestName } from '../../engine/support/nearest-name.ts';
import { type PreparedCase, prepareCases } from '../../suites/prepare.ts';
import { builtInSuiteNames, DEFAULT_SUITE, loadSuite, type Suite } from '../../suites/suite.ts';
import type { Engine } from '../engines/engine.ts';
import { engineAt } from '../engines/engine-at.ts';
import { checkoutOf } from '../git/checkout.ts';
import type { Revision } from '../git/revision.ts';
import { type Config, pathInRepository, readConfig } from '../project/config.ts';
import type { Project } from '../project/project.ts';
import { note } from '../terminal/notes.ts';

/** What one record is made from: an engine at a revision, and what it is to do. */
export interface Subject {
  readonly revision: Revision;
  readonly engine: Engine;
  /** The suite's name. */
  readonly suite: string;
  readonly cases: readonly PreparedCase[];
  readonly flows: readonly string[];
  readonly limits?: Config['limits'];
  /** The words of the engine's command, as paths. Most are no files. */
  readonly engineFiles?: readonly string[];
  /** Overrides the run's `reuse` for this subject. */
  readonly reuse?: boolean;
}

/** From the command line. What is left out comes from the revision's configuration. */
export interface SubjectOptions {
  readonly suite?: string;
  readonly engine?: string;
  readonly flow?: readonly string[];
  readonly only?: readonly string[];
}

export async function loadSubject(project: Project, revision: Revision, options: SubjectOptions): Promise<Subject> {
  const config = await readConfig(project, revision);
  const suite = options.suite ? loadSuite(options.suite) : await configuredSuite(project, revision, config);
  const engine = await engineAt(project, revision, { config, name: options.engine });
  // The configuration's flows belong to its engine.
  const isConfigured =
    !options.engine || options.engine === (config.engine?.name ?? (config.engine ? 'command' : 'builtin'));
  const flows = chooseFlows(engine, options.flow ?? (isConfigured ? config.flows : undefined), suite);
  const cases = await prepareCases(suite, { only: options.only, onNote: note });
  const engineFiles = config.engine?.command?.map((word) => resolve(project.root, word));
  return { revision, engine, suite: suite.name, cases, flows, limits: config.limits, engineFiles };
}

async function configuredSuite(
  project: Project,
  revision: Revision,
  { suite = DEFAULT_SUITE }: Config,
): Promise<Suite> {
  const { repository, root } = project;
  if (revision.isWorkingTree || !repository || !revision.source || builtInSuiteNames().includes(suite)) {
    return loadSuite(suite, root);
  }
  const folder = join(await checkoutOf(repository, revision.source), ...pathInRepository(project));
  // A suite that is kept outside the repository is the same for every commit.
  return loadSuite(suite, existsSync(join(folder, suite)) ? folder : root);
}

/** The engine's default flows, or the named ones once each. */
export function chooseFlows(engine: Engine, named: readonly string[] | undefined, suite: Suite): readonly string[] {
  const { name, knownFlows } = engine;
  const layoutFlows = suite.layout ? engine.layoutFlows : undefined;
  if (layoutFlows?.length === 0) {
    const hint = knownFlows ? '' : '; its command needs {layout}, the DEF file to write';
    throw new InputError(`the suite ${suite.name} asks for layouts, and the engine ${name} makes none${hint}`);
  }
  if (!named?.length) return layoutFlows ?? engine.defaultFlows;
  if (!knownFlows) return [...new Set(named)];
  const flows = [...new Set(named.flatMap((flow) => (flow === 'all' ? (layoutFlows ?? knownFlows) : flow)))];
  const unknown = flows.find((flow) => !knownFlows.includes(flow));
  if (unknown === undefined) return flows;
  const hint = `did you mean ${nearestName(unknown, knownFlows)}? It has ${knownFlows.join(', ')}`;
  throw new InputError(`the engine ${name} has no flow "${unknown}"; ${hint}`);
}
