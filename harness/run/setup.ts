import { existsSync, realpathSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { FLOW_NAMES } from '../../engine/flows/flow-table.ts';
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
import { type Config, readConfig, reportedMetrics, type Varies, variesIn } from '../project/config.ts';
import { needRepository, type Project } from '../project/project.ts';
import type { Declarations } from '../records/metrics.ts';
import { checkoutOf } from '../system/git/checkout.ts';
import type { Repository } from '../system/git/repository.ts';
import type { Revision } from '../system/git/revision.ts';

/** What a revision asks to have run. */
export interface Setup {
  readonly revision: Revision;
  readonly config: Config;
  readonly suite: Suite;
  readonly engine: Engine;
  readonly flows: readonly string[];
  readonly varies: Varies;
  /** Those that the engine reports. */
  readonly metrics: Declarations;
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
  /** In place of what the configuration says. */
  readonly varies?: Varies;
}

export async function setupAt(project: Project, revision: Revision, options: SetupOptions): Promise<Setup> {
  const { sibling } = options;
  const config = options.config ?? (await readConfig(project, revision));
  const nameIn = (each: Config): string => options.suite ?? each.suite ?? DEFAULT_SUITE;
  const folder = options.suite ? '.' : project.root;
  const lent = sibling && nameIn(sibling.config) === nameIn(config) ? sibling.suite : undefined;
  const engine = await engineAt(project, revision, { config, name: options.engine });
  const varies = options.varies ?? variesIn(config, engine.name, await holdsBuiltInSuites(project, revision));
  const suite =
    (await heldSuite(project, revision, nameIn(config), folder)) ??
    (sibling && lent && varies === 'design' ? await withOwnCircuits(project, revision, sibling) : lent) ??
    loadSuite(nameIn(config), folder);
  const isConfigured = engine.name === (config.engine ? (config.engine.name ?? COMMAND_ENGINE) : 'builtin');
  const flows = chooseFlows(
    engine,
    options.flow ?? (isConfigured ? config.flows : undefined) ?? (engine.name === 'builtin' ? suite.flows : undefined),
    suite,
  );
  const declared = Object.entries(isConfigured ? reportedMetrics(config) : {});
  const metrics = Object.fromEntries(declared.map(([name, { unit, better }]) => [name, { unit, better }]));
  return { revision, config, suite, engine, flows, varies, metrics };
}

/** Another revision's suite, on this revision's files. A case whose circuit git did not yet hold is left out. */
async function withOwnCircuits(project: Project, revision: Revision, lender: Setup): Promise<Suite> {
  const repository = needRepository(project);
  const [from, to] = [await topOf(repository, lender.revision), await topOf(repository, revision)];
  const tracked = new Set(
    (await repository.tree(lender.revision.source ?? 'HEAD')).map(({ path }) => join(from, path)),
  );
  const own = (path: string): string => (relative(from, path).startsWith('..') ? path : join(to, relative(from, path)));
  const cases = lender.suite.cases.filter(({ file }) => !file || !tracked.has(file) || existsSync(own(file)));
  return withPaths({ ...lender.suite, cases }, (path) => (existsSync(own(path)) || isPattern(path) ? own(path) : path));
}

function isPattern(path: string): boolean {
  return /[*?]/.test(path);
}

function topOf(repository: Repository, { isWorkingTree, source }: Revision): Promise<string> | string {
  return isWorkingTree || !source ? repository.root : checkoutOf(repository, source);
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
  const top = await topOf(repository, revision);
  if (!existsSync(join(top, path))) return undefined;

  return withPaths(loadSuite(join(top, path)), (wanted) =>
    existsSync(wanted) || isPattern(wanted) ? wanted : resolve(repository.root, relative(top, wanted)),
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
  // Another commit of the built-in engine is taken to have the flows of this one.
  if (!knownFlows)
    return [...new Set(named.flatMap((flow) => (flow === 'all' && name === 'builtin' ? FLOW_NAMES : flow)))];
  const flows = [...new Set(named.flatMap((flow) => (flow === 'all' ? (layoutFlows ?? knownFlows) : flow)))];
  const unknown = flows.find((flow) => !knownFlows.includes(flow));
  if (unknown === undefined) return flows;
  const hint = `did you mean ${nearestName(unknown, knownFlows)}? It has ${knownFlows.join(', ')}`;
  throw new InputError(`the engine ${name} has no flow "${unknown}"; ${hint}`);
}
