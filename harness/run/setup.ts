import { existsSync, realpathSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../engine/support/errors.ts';
import { nearestName } from '../../engine/support/nearest-name.ts';
import {
  builtInSuiteNames,
  DEFAULT_SUITE,
  loadSuite,
  MANIFEST_FOLDER,
  type Suite,
  withPaths,
} from '../../suites/suite.ts';
import { COMMAND_ENGINE } from '../engines/command.ts';
import type { Engine } from '../engines/engine.ts';
import { engineAt } from '../engines/engine-at.ts';
import { type Config, readConfig } from '../project/config.ts';
import { needRepository, type Project } from '../project/project.ts';
import { checkoutOf } from '../system/git/checkout.ts';
import type { Revision } from '../system/git/revision.ts';

/** What a revision asks to have run. */
export interface Setup {
  readonly revision: Revision;
  readonly config: Config;
  readonly suite: Suite;
  readonly engine: Engine;
  readonly flows: readonly string[];
}

/** From the command line. What is left out comes from the revision's configuration. */
export interface SubjectOptions {
  readonly suite?: string;
  readonly engine?: string;
  readonly flow?: readonly string[];
  readonly only?: readonly string[];
}

export interface SetupOptions extends SubjectOptions {
  /** In place of the revision's own. */
  readonly config?: Config;
  /** Lends its suite, if it names the same one and the revision does not hold that. */
  readonly sibling?: Setup;
}

export async function setupAt(project: Project, revision: Revision, options: SetupOptions): Promise<Setup> {
  const { sibling } = options;
  const config = options.config ?? (await readConfig(project, revision));
  const nameIn = (each: Config): string => options.suite ?? each.suite ?? DEFAULT_SUITE;
  const folder = options.suite ? '.' : project.root;
  const lent = sibling && nameIn(sibling.config) === nameIn(config) ? sibling.suite : undefined;
  const suite =
    (await heldSuite(project, revision, nameIn(config), folder)) ?? lent ?? loadSuite(nameIn(config), folder);
  const engine = await engineAt(project, revision, { config, name: options.engine });
  const configured = config.engine ? (config.engine.name ?? COMMAND_ENGINE) : 'builtin';
  const flows = chooseFlows(engine, options.flow ?? (engine.name === configured ? config.flows : undefined), suite);
  return { revision, config, suite, engine, flows };
}

/** In a repository of gatewatch itself the built-in suites are files like any other, which a change can edit. */
export async function holdsBuiltInSuites(project: Project, { source }: Revision): Promise<boolean> {
  const manifest = `${MANIFEST_FOLDER}/${DEFAULT_SUITE}.json`;
  return source !== undefined && (await needRepository(project).fileAt(source, manifest)) !== undefined;
}

/** The suite as the revision has it, if it does. Circuits and libraries that git does not hold are the working tree's. */
async function heldSuite(
  project: Project,
  revision: Revision,
  nameOrFile: string,
  folder: string,
): Promise<Suite | undefined> {
  const { repository } = project;
  if (!repository) return undefined;
  const isBuiltIn = builtInSuiteNames().includes(nameOrFile);
  if (isBuiltIn && !(await holdsBuiltInSuites(project, revision))) return undefined;
  const file = isBuiltIn ? join(repository.root, MANIFEST_FOLDER, `${nameOrFile}.json`) : resolve(folder, nameOrFile);
  // Git gives its root with links resolved; a user's path may lead there through one.
  const path = repository.pathOf(file) ?? (existsSync(file) ? repository.pathOf(realpathSync.native(file)) : undefined);
  if (path === undefined || !revision.source) return undefined;
  const top = revision.isWorkingTree ? repository.root : await checkoutOf(repository, revision.source);
  if (!existsSync(join(top, path))) return undefined;

  return withPaths(loadSuite(join(top, path)), (wanted) =>
    existsSync(wanted) ? wanted : resolve(repository.root, relative(top, wanted)),
  );
}

/** The engine's default flows, or the named ones once each. */
function chooseFlows(engine: Engine, named: readonly string[] | undefined, suite: Suite): readonly string[] {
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
