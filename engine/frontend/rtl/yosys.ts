import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Source } from '../../reading/source.ts';
import { extensionOf } from '../../reading/text.ts';
import { InputError } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import { packagePath } from '../../support/package-path.ts';
import { type Sources, WRAPPER } from './sources.ts';
import type { YosysJob } from './yosys-process.ts';

/** A loop that never ends keeps Yosys unrolling for ever. */
const MAX_ELABORATION_MINUTES = 10;
const SPAWN_OPTIONS = {
  encoding: 'utf8',
  maxBuffer: LIMITS.fileBytes,
  timeout: MAX_ELABORATION_MINUTES * 60_000,
  windowsHide: true,
} as const;
const RESULT = 'design.il';
const LOG = 'log.txt';
/** These are about Yosys's own ways, and say nothing of what becomes of the design here. */
const IDLE_WARNINGS =
  /limited support for tri-state|Replacing memory|Complex async reset|Async reset value|translate_off/;
/** Yosys elaborates a module once before it knows its interfaces, and warns of what it then cannot find. */
const EARLY_WARNINGS = /find interface instance|(Identifier|signal) `\\\w+\./;

interface Run {
  readonly process: SpawnSyncReturns<string>;
  /** The text of each wanted file; empty if Yosys did not write it. */
  readonly written: readonly string[];
}

export class NoYosysError extends InputError {}

/** A case's source is read for its golden outputs and again for each proof. */
let latest: { readonly key: string; readonly run: Run } | undefined;

/**
 * The design as RTLIL. Yosys only parses, sets parameters, unrolls loops and turns processes into multiplexers and
 * registers. A `.v` file is tried as SystemVerilog only if it is no Verilog, where `bit` and `logic` are plain names.
 */
export function elaborate(sources: Sources, source: Source): string {
  let outcome = attempt(sources, source, false);
  if (outcome instanceof InputError && /syntax error|SystemVerilog|resolve task/.test(outcome.message)) {
    const other = attempt(sources, source, true);
    const lineOf = (error: InputError): number => error.location?.line ?? 0;
    const isSameFault = other instanceof InputError && /syntax error/.test(other.message);
    if (!isSameFault || lineOf(other as InputError) > lineOf(outcome)) outcome = other;
  }
  if (outcome instanceof InputError) throw outcome;
  return outcome;
}

function attempt(sources: Sources, source: Source, isAllSystemVerilog: boolean): string | InputError {
  const reads = sources.roots.map(({ name, path = '' }) => {
    const dialect = isAllSystemVerilog || extensionOf(path).startsWith('sv') ? '-sv' : '';
    return `read_verilog -defer -noblackbox ${dialect} ${name}`;
  });
  const script = [...reads, `hierarchy -top ${WRAPPER}`, 'proc -noopt', `write_rtlil ${RESULT}`].join('; ');
  const files = Object.fromEntries(sources.all.map(({ name, text }) => [name, text]));
  const { process, written } = run({ args: ['-q', '-l', LOG, '-p', script], files, wanted: [RESULT, LOG] });
  const [rtlil, log] = written;
  if (process.status !== 0) return failureOf(process, log, sources, source);
  const hasInterfaces = /^\s*attribute \\is_interface /m.test(rtlil);
  for (const line of process.stderr.split('\n')) {
    if (!line.includes('Warning: ') || IDLE_WARNINGS.test(line) || (hasInterfaces && EARLY_WARNINGS.test(line)))
      continue;
    const { message } = new InputError(causeIn(line, sources), sources.locate(line) ?? { file: source.file });
    source.options.onNote?.(message);
  }
  return rtlil;
}

function failureOf(process: Run['process'], log: string, sources: Sources, { file }: Source): InputError {
  if ((process.error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT') {
    return new InputError(`elaboration is over the limit of ${MAX_ELABORATION_MINUTES} minutes`, { file });
  }
  const line = /^.*ERROR: .*/m.exec(process.stderr)?.[0];
  if (!line)
    return new InputError(`Yosys failed (${process.error?.message ?? process.signal ?? process.status})`, { file });
  // An error in a process names no line, but the log has just named the process.
  const processes = log
    .trimEnd()
    .split('\n')
    .slice(-3)
    .join('\n')
    .match(/\$proc\$\S+/g);
  const location = sources.locate(line) ?? sources.locate(processes?.at(-1) ?? '') ?? lineNaming(line, sources);
  return new InputError(causeIn(line, sources), location ?? { file });
}

/** For a file that cannot be opened, the line that asks for it. */
function lineNaming(message: string, { all }: Sources): InputError['location'] {
  const name = /open include file `(.*)'/.exec(message)?.[1];
  for (const { path, text } of name ? all : []) {
    const at = text.indexOf(`"${name}"`);
    if (path && at >= 0) return { file: path, line: text.slice(0, at).split('\n').length };
  }
  return undefined;
}

function causeIn(line: string, sources: Sources): string {
  const cause = line
    .replace(/^.*?(ERROR|Warning): /, '')
    .replace(/^Can't find object for defparam `(.*)`!$/, 'the module has no parameter $1')
    .replace(/^Module name in defparam .*/, 'a parameter is set that its module lacks, or that is a localparam')
    .replace(/unexpected (end of file|\$end).*/, 'at a character that Verilog lacks, or else the file is cut off')
    .replace(/`\\?([^`']*)[`']/g, '$1')
    .replace(/[.!]\s*$/, '');
  return sources.withRealNames(cause);
}

function run(job: YosysJob): Run {
  const program = process.env.GATEWATCH_YOSYS;
  const input = JSON.stringify(job);
  const key = `${program}\n${input}`;
  if (latest?.key === key) return latest.run;
  const url = program ? undefined : packagedYosys();
  latest = { key, run: url ? runPackaged(url, input) : runInstalled(program || 'yosys', job) };
  return latest.run;
}

function packagedYosys(): string | undefined {
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve('@yowasp/yosys')).href;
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

function runInstalled(program: string, { args, files, wanted }: YosysJob): Run {
  const cwd = mkdtempSync(join(tmpdir(), 'gatewatch-rtl-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const command = basename(program) === program ? program : resolve(program);
    const finished = spawnSync(command, args, { ...SPAWN_OPTIONS, cwd });
    if (finished.error && finished.pid === 0) {
      const cure = 'install the npm package @yowasp/yosys, or put yosys on the PATH, or name it in GATEWATCH_YOSYS';
      throw new NoYosysError(`reading RTL needs Yosys, and ${program} cannot be started: ${cure}`);
    }
    const paths = wanted.map((name) => join(cwd, name));
    return { process: finished, written: paths.map((path) => (existsSync(path) ? readFileSync(path, 'utf8') : '')) };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
