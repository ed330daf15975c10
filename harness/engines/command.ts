import { existsSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { InputError } from '../../engine/support/errors.ts';
import { nearestName } from '../../engine/support/nearest-name.ts';
import { type EngineConfig, pathInRepository } from '../project/config.ts';
import { CONFIG_FILE, type Project } from '../project/project.ts';
import { shortHash } from '../records/hash.ts';
import { checkoutOf } from '../system/git/checkout.ts';
import type { Repository } from '../system/git/repository.ts';
import type { Revision } from '../system/git/revision.ts';
import { exitFailure } from '../system/processes/run-program.ts';
import { temporaryFilesIn } from '../system/processes/scratch.ts';
import { note } from '../system/terminal/notes.ts';
import { runBuildStep } from './build.ts';
import type { Driver, Engine, EngineTask } from './engine.ts';
import { readReportedMetrics } from './reported-metrics.ts';
import { toolVersion } from './tool-version.ts';

const PLACEHOLDERS: Record<string, (task: EngineTask) => string | number | Promise<string | number>> = {
  circuit: ({ prepared }) => prepared.circuitFile,
  netlist: ({ netlistFile }) => netlistFile,
  layout: ({ layoutFile }) => layoutFile,
  liberty: async ({ prepared, worker }) => (await worker.call('toolConditions', prepared)).libertyFile,
  lef: ({ prepared, folder, worker }) => worker.call('oneLefFile', prepared, join(folder, 'technology.lef')),
  sdc: ({ prepared }) => prepared.conditions.sdc ?? '',
  saif: ({ prepared }) => prepared.saif ?? '',
  blif: ({ prepared, folder, seed, worker }) =>
    worker.call('writeSourceBlif', prepared, join(folder, 'circuit.blif'), seed),
  aiger: ({ prepared, folder, worker }) => worker.call('writeSourceAiger', prepared, join(folder, 'circuit.aig')),
  metrics: ({ folder }) => join(folder, 'metrics.json'),
  scratch: ({ folder }) => folder,
  case: ({ prepared }) => prepared.name,
  flow: ({ flow }) => flow,
  seed: ({ seed }) => seed,
  driver: async ({ prepared, worker }) => (await worker.call('toolConditions', prepared)).driver ?? '',
  loadFf: async ({ prepared, worker }) => (await worker.call('toolConditions', prepared)).loadFf,
  clockMhz: async ({ prepared, worker }) => (await worker.call('toolConditions', prepared)).clockMhz,
  maxDelayNs: ({ prepared }) => prepared.maxDelayNs ?? '',
};

/** `${name}` is left to the shell or Tcl script that it may be part of. */
const PLACEHOLDER = /(?<!\$)\{(\w+)\}/g;

export const COMMAND_ENGINE = 'command';

/** Tools choose what to write by the file's extension. */
const EXTENSIONS = { verilog: 'v', blif: 'blif', aiger: 'aig' };

type MetricKeys = Parameters<typeof readReportedMetrics>[1];

/** The program that a project's configuration names, built and run in a checkout of the revision. */
export async function commandEngine(
  project: Project,
  revision: Revision,
  config: EngineConfig,
  metrics: MetricKeys,
): Promise<Engine> {
  const { repository, root } = project;
  const { source } = revision;
  const { name = COMMAND_ENGINE, build, command = [], version, writes } = config;
  requireNetlistPlaceholder(command, join(root, CONFIG_FILE));
  const buildIn = async (cwd: string): Promise<void> => build && runBuildStep({ command: build, cwd }, revision);
  const used = placeholdersIn(command);
  const layoutFlows = used.has('layout') ? undefined : [];
  const base = { name, isSeeded: used.has('seed') || used.has('blif'), defaultFlows: ['default'], layoutFlows };
  const driverIn = (cwd: string): Driver => commandDriver(config, metrics, cwd);
  // A stored result that lacks a newly declared metric must not be used again.
  const asked = [...(writes ? [writes] : []), ...Object.entries(metrics).map(([metric, { key }]) => [metric, key])];
  if (!repository || !source) {
    return { ...base, hash: undefined, build: () => buildIn(root).then(() => driverIn(root)) };
  }
  if (revision.isWorkingTree && !revision.dirty) await noteUntrackedFiles(repository);
  const inside = pathInRepository(project);
  const tree = await repository.git(['rev-parse', `${source}^{tree}`]);
  const outside = [inside, build, version && (await toolVersion({ command: version, cwd: root }))];
  const key = shortHash(tree, ...outside);
  const isPart =
    config.files &&
    picomatch(
      config.files.map((glob) => [...inside, glob].join('/')),
      { dot: true },
    );
  const content = isPart
    ? shortHash(
        (await repository.tree(source)).filter(({ path }) => isPart(path)),
        ...outside,
      )
    : key;
  const prepare = (folder: string): Promise<void> => buildIn(join(folder, ...inside));
  return {
    ...base,
    hash: shortHash(content, command, ...asked),
    build: async () => driverIn(join(await checkoutOf(repository, source, { key, prepare }), ...inside)),
  };
}

/** They alone do not make a run dirty, and a new source file that is left out would look like no change. */
async function noteUntrackedFiles(repository: Repository): Promise<void> {
  const listed = await repository.git([
    'ls-files',
    '-z',
    '--others',
    '--exclude-standard',
    '--directory',
    '--no-empty-directory',
  ]);
  const paths = listed.split('\0').filter(Boolean);
  if (paths.length === 0) return;
  const named = [...paths.slice(0, 3), ...(paths.length > 3 ? ['…'] : [])].join(', ');
  note(`the engine runs without the untracked ${named}; \`git add\` what it needs`);
}

function placeholdersIn(command: readonly string[]): Set<string> {
  return new Set(command.flatMap((word) => Array.from(word.matchAll(PLACEHOLDER), (match) => match[1])));
}

function requireNetlistPlaceholder(command: readonly string[], file: string): void {
  const used = placeholdersIn(command);
  if (used.has('netlist')) return;
  const near = nearestName(
    'netlist',
    [...used].filter((name) => !Object.hasOwn(PLACEHOLDERS, name)),
  );
  const hint = near ? `; is {${near}} meant to be it?` : '';
  throw new InputError(`engine.command needs {netlist}, the file that the engine must write${hint}`, { file });
}

function commandDriver({ command = [], writes = 'verilog' }: EngineConfig, metrics: MetricKeys, cwd: string): Driver {
  const used = [...placeholdersIn(command)].filter((name) => Object.hasOwn(PLACEHOLDERS, name));
  // An engine that takes a seed gets its input as it is.
  const seedFor = (name: string, { seed }: EngineTask): number => (name === 'blif' && used.includes('seed') ? 1 : seed);
  return async (task) => {
    const values = new Map<string, string>();
    const netlistFile = join(task.folder, `netlist.${EXTENSIONS[writes]}`);
    for (const name of used)
      values.set(name, String(await PLACEHOLDERS[name]({ ...task, netlistFile, seed: seedFor(name, task) })));
    const metricsFile = Object.keys(metrics).length > 0 ? values.get('metrics') : undefined;
    return {
      netlistFile,
      outputFiles: metricsFile ? [metricsFile] : [],
      command: command.map((word) => word.replace(PLACEHOLDER, (written, name) => values.get(name) ?? written)),
      cwd,
      env: temporaryFilesIn(task.folder),
      async finish(finished) {
        if (finished.exitCode !== 0) throw exitFailure(command[0], finished);
        // A missing netlist is the better explanation, and the caller gives it.
        return metricsFile && existsSync(netlistFile) ? { reported: readReportedMetrics(metricsFile, metrics) } : {};
      },
    };
  };
}
