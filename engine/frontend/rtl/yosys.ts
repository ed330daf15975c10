/** Finds a Yosys and runs it on files that are given as text. */
import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import { packagePath } from '../../support/package-path.ts';
import type { YosysJob } from './yosys-process.ts';

/** A loop that never ends keeps Yosys unrolling for ever. */
export const MAX_ELABORATION_MINUTES = 10;
const SPAWN_OPTIONS = {
  encoding: 'utf8',
  maxBuffer: LIMITS.fileBytes,
  timeout: MAX_ELABORATION_MINUTES * 60_000,
  windowsHide: true,
} as const;
/** The WebAssembly builds that have slang use instructions that Node 20 lacks. */
const FIRST_NODE_FOR_SLANG = 22;
const REMEMBERED_RUNS = 4;

export const HOW_TO_GET_SLANG =
  `use Node ${FIRST_NODE_FOR_SLANG} or later, or install a Yosys that has read_slang (0.69 from conda-forge does) ` +
  'and put it on the PATH or name it in GATEWATCH_YOSYS';

/** An installed program, or the URL of a WebAssembly package. */
export type Yosys = { readonly program: string; readonly flags?: readonly string[] } | { readonly url: string };

export interface Run {
  readonly process: SpawnSyncReturns<string>;
  /** The text of each wanted file; empty if Yosys did not write it. */
  readonly written: readonly string[];
}

export class NoYosysError extends InputError {}

/** A case's source is read for its golden outputs and again for each proof. */
const runs = new Map<string, Run>();
const slangByProgram = new Map<string, Yosys | undefined>();

/** For `read_verilog`. The package comes before the PATH, as it is the same on every machine. */
export function usualYosys(): Yosys {
  const program = process.env.GATEWATCH_YOSYS;
  return program ? { program } : (packaged('@yowasp/yosys') ?? { program: 'yosys' });
}

/** One that has `read_slang`, if the machine can run any. */
export function slangYosys(): Yosys | undefined {
  if (process.env.GATEWATCH_YOSYS) return withSlang(process.env.GATEWATCH_YOSYS);
  const found = Number.parseInt(process.versions.node, 10) >= FIRST_NODE_FOR_SLANG && packaged('yosys-slang');
  if (found) return found;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const programs = folders.flatMap((folder) => ['yosys', 'yosys.exe'].map((name) => join(folder, name)));
  const program = programs.filter(existsSync).find(withSlang);
  return program === undefined ? undefined : withSlang(program);
}

export function runYosys(yosys: Yosys, job: YosysJob): Run {
  const input = JSON.stringify(job);
  const key = JSON.stringify(yosys) + input;
  const run = runs.get(key) ?? ('url' in yosys ? runPackaged(yosys.url, input) : runInstalled(yosys, job));
  runs.set(key, run);
  if (runs.size > REMEMBERED_RUNS) runs.delete([...runs.keys()][0]);
  return run;
}

/** Before it was built in, slang came as a plug-in. */
function withSlang(program: string): Yosys | undefined {
  if (!slangByProgram.has(program)) {
    const flags = [[], ['-m', 'slang']].find((tried) => {
      const { stdout } = spawnSync(commandOf(program), [...tried, '-Q', '-p', 'help read_slang'], SPAWN_OPTIONS);
      return stdout?.includes('--best-effort-hierarchy');
    });
    slangByProgram.set(program, flags && { program, flags });
  }
  return slangByProgram.get(program);
}

function commandOf(program: string): string {
  return basename(program) === program ? program : resolve(program);
}

function packaged(name: string): Yosys | undefined {
  try {
    return { url: pathToFileURL(createRequire(import.meta.url).resolve(name)).href };
  } catch {
    return undefined;
  }
}

/** Optimising 30 MB of WebAssembly takes longer than most elaborations, so only V8's quick compiler is used. */
function runPackaged(url: string, input: string): Run {
  const args = ['--liftoff-only', packagePath('dist/engine/frontend/rtl/yosys-process.js'), url];
  const finished = spawnSync(process.execPath, args, { ...SPAWN_OPTIONS, input });
  return { process: finished, written: finished.stdout?.endsWith(']') ? JSON.parse(finished.stdout) : ['', ''] };
}

function runInstalled({ program, flags = [] }: Extract<Yosys, { program: string }>, job: YosysJob): Run {
  const cwd = mkdtempSync(join(tmpdir(), 'gatewatch-rtl-'));
  try {
    for (const [name, text] of Object.entries(job.files)) writeFileSync(join(cwd, name), text);
    const finished = spawnSync(commandOf(program), [...flags, ...job.args], { ...SPAWN_OPTIONS, cwd });
    if (finished.error && finished.pid === 0) {
      const cure = 'install the npm package @yowasp/yosys, or put yosys on the PATH, or name it in GATEWATCH_YOSYS';
      throw new NoYosysError(`reading RTL needs Yosys, and ${program} cannot be started: ${cure}`);
    }
    const paths = job.wanted.map((name) => join(cwd, name));
    return { process: finished, written: paths.map((path) => (existsSync(path) ? readFileSync(path, 'utf8') : '')) };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
