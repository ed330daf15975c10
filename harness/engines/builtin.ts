import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { FLOW_NAMES, makesLayout } from '../../engine/flows/flow-table.ts';
import { builtInLibraryPath } from '../../engine/library/built-in/path.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { sha256 } from '../../suites/content-hash.ts';
import { verilogFlags } from '../../suites/verilog-case.ts';
import type { Project } from '../project/project.ts';
import { shortHash } from '../records/hash.ts';
import { conditionsOf } from '../run/case-conditions.ts';
import { checkoutOf } from '../system/git/checkout.ts';
import type { Repository } from '../system/git/repository.ts';
import type { Revision } from '../system/git/revision.ts';
import { exitFailure } from '../system/processes/run-program.ts';
import { EXIT_AGAINST } from '../system/terminal/exit-codes.ts';
import { runBuildStep } from './build.ts';
import type { Driver, Engine, EngineTask } from './engine.ts';
import { linkPackages, npm } from './packages.ts';

const OWN_PROGRAM = 'dist/harness/cli.js';
/** Files that cannot change a netlist, so that a commit of only these needs no build. */
const NOT_ENGINE = /^(docs|\.github|\.ci)\/|\.md$|\.test\.ts$/;

const manifestSchema = z.object({ name: z.literal('gatewatch'), bin: z.object({ gatewatch: z.string() }) });
const summarySchema = z.object({ stagesMs: z.record(z.string(), z.number().nonnegative()) });

/**
 * In a repository of gatewatch itself, the engine of that revision; anywhere else, that of the running gatewatch.
 * Both are driven through `gatewatch synth`, so that their run times compare.
 */
export async function builtinEngine(project: Project, revision: Revision, extra: readonly string[]): Promise<Engine> {
  const { repository } = project;
  const { source } = revision;
  const base = {
    name: 'builtin',
    isSeeded: true,
    defaultFlows: ['default'],
    layoutFlows: FLOW_NAMES.filter(makesLayout),
  };
  const running = { ...base, knownFlows: FLOW_NAMES, build: async () => synthDriver(packagePath(OWN_PROGRAM), extra) };
  const manifest = source && parseOrIgnore(manifestSchema, await repository?.fileAt(source, 'package.json'));
  if (!repository || !source || !manifest) return { ...running, hash: shortHash(runningEngineHash(), extra) };

  const key = shortHash((await repository.tree(source)).filter(({ path }) => !NOT_ENGINE.test(path)));
  const hash = shortHash(key, extra);
  if (revision.isWorkingTree && isRunningFrom(repository)) return { ...running, hash };
  const prepare = async (folder: string): Promise<void> => {
    await linkPackages(folder, repository.root, revision);
    await runBuildStep(npm(['run', 'build'], folder), revision);
  };
  const build = async (): Promise<Driver> => {
    const folder = await checkoutOf(repository, source, { key, prepare });
    await linkPackages(folder, repository.root, revision);
    return synthDriver(join(folder, manifest.bin.gatewatch), extra);
  };
  return { ...base, hash, build };
}

function parseOrIgnore<Value>(schema: z.ZodType<Value>, json = ''): Value | undefined {
  try {
    return schema.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}

function filesBelow(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => join(folder, name));
}

function runningEngineHash(): string[] {
  const files = [...filesBelow(packagePath('dist/engine')), packagePath('dist/harness/cli/commands/synth.js')];
  return files.filter((file) => /\.(js|wasm)$/.test(file)).map((file) => sha256(readFileSync(file)));
}

/** False after an edit or a checkout with no build since: the record would name a commit that did not run. */
function isRunningFrom({ root }: Repository): boolean {
  if (realpathSync(root) !== realpathSync(packagePath())) return false;
  const builtMs = statSync(packagePath(OWN_PROGRAM)).mtimeMs;
  const sources = [...filesBelow(packagePath('engine')), packagePath('harness/cli/commands/synth.ts')];
  return sources.every((file) => !file.endsWith('.ts') || NOT_ENGINE.test(file) || statSync(file).mtimeMs <= builtMs);
}

function synthDriver(program: string, extra: readonly string[]): Driver {
  return async (task) => ({
    title: 'gatewatch synth',
    command: [
      process.execPath,
      `--max-old-space-size=${Math.ceil(task.memoryMb)}`,
      program,
      ...synthArguments(task),
      ...extra,
    ],
    cwd: task.folder,
    async finish(finished) {
      // With a verdict against its own netlist `synth` still writes it, and the harness judges for itself.
      const wrote = finished.exitCode === EXIT_AGAINST && existsSync(task.netlistFile);
      if (finished.exitCode !== 0 && !wrote) throw exitFailure('gatewatch synth', finished);
      return parseOrIgnore(summarySchema, finished.stdout) ?? {};
    },
  });
}

/** Every default is spelt out, the built-in library too: an engine of another commit may have others. */
function synthArguments({ prepared, flow, seed, netlistFile, layoutFile }: EngineTask): string[] {
  const { liberty = [builtInLibraryPath()], dontUse, lef, sdc, wireLoad } = prepared.conditions;
  const { driver, loadFf, clockMhz } = conditionsOf(prepared);
  const options = {
    lib: liberty,
    lef,
    'dont-use': dontUse,
    driver: driver?.name,
    'load-ff': loadFf,
    // The flag would overrule the SDC's clock.
    'clock-mhz': sdc ? prepared.conditions.clockMhz : clockMhz,
    'wire-load': wireLoad,
    sdc,
    saif: prepared.saif,
    'saif-scope': prepared.saifScope,
    'saif-window': prepared.saifWindow,
    reset: prepared.reset && `${prepared.reset.port}=${prepared.reset.active}`,
    goal: prepared.goal,
    'max-delay': prepared.maxDelayNs,
    effort: prepared.effort,
    flow,
    seed,
    def: prepared.layout || makesLayout(flow) ? layoutFile : undefined,
  };
  const flags = Object.entries(options).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => `--${name}=${value}`),
  );
  if (prepared.tieUndriven) flags.push('--tie-undriven');
  return ['synth', prepared.circuitFile, '-o', netlistFile, ...flags, ...verilogFlags(prepared.verilog), '--json'];
}
