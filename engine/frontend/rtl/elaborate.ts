/**
 * Has Yosys parse the design, set parameters, unroll loops and turn processes into multiplexers and registers. It has
 * two parsers: its own, `read_verilog`, and in recent versions slang, which knows all of SystemVerilog but is stricter.
 */
import { bitsByBus } from '../../design/ports.ts';
import { isSupplyName } from '../../reading/ports.ts';
import type { Source } from '../../reading/source.ts';
import { extensionOf } from '../../reading/text.ts';
import { InputError } from '../../support/errors.ts';
import { forwardLoads, withProxyMemories } from './memory-loads.ts';
import { parseRtlil, type RtlilModule } from './rtlil.ts';
import { type Sources, WRAPPER, withoutComments } from './sources.ts';
import { activeCode } from './top-module.ts';
import {
  HOW_TO_GET_SLANG,
  MAX_ELABORATION_MINUTES,
  type Run,
  runYosys,
  slangYosys,
  usualYosys,
  type Yosys,
} from './yosys.ts';

export interface Elaboration {
  readonly modules: readonly RtlilModule[];
  /** Its name among `modules`. */
  readonly top: string;
  /** Such as `Yosys 0.69 read_slang`. */
  readonly frontEnd: string;
  readonly warnings: readonly string[];
}

type Outcome = Elaboration | InputError;

const RESULT = 'design.il';
const LOG = 'log.txt';
/** These are about Yosys's own ways, and say nothing of what becomes of the design here. */
const IDLE_WARNINGS =
  /limited support for tri-state|Replacing memory|Complex async reset|Async reset value|has no connection/;
/** Yosys elaborates a module once before it knows its interfaces, and warns of what it then cannot find. */
const EARLY_WARNINGS = /find interface instance|(Identifier|signal) `\\\w+\./;
/** A z that is not in a `casez` item. */
const DRIVES_Z = /[=?].*'s?[bodh]?\s*[\da-fx_]*z|'[bodh]?z+\b|\b(buf|not)if[01]\b/i;
const SYSTEM_VERILOG = /\b(import|package|interface|typedef|struct|always_ff|always_comb)\b|::/;
const SLANG_OPTIONS =
  '-j 1 --single-unit --compat vcs --allow-toplevel-iface-ports --ignore-timing --ignore-assertions ' +
  '--timescale 1ns/1ps --unroll-limit 2000000 --max-generate-steps 2000000 -D YOSYS';

/** Slang goes first for a design with a `.sv` file, and second for any other. The error is that of the first. */
export function elaborate(sources: Sources, source: Source, top: string): Elaboration {
  const bySlang = (): Outcome | undefined => {
    const yosys = slangYosys();
    return yosys && readBySlang(yosys, sources, source, top);
  };
  const isSystemVerilog = sources.roots.some(({ path = '' }) => extensionOf(path).startsWith('sv'));
  const refusal = isSystemVerilog ? bySlang() : undefined;
  if (refusal && !(refusal instanceof InputError)) return refusal;
  if (refusal?.message.includes('over the limit')) throw refusal;
  const outcome = readByYosys(sources, source);
  if (!(outcome instanceof InputError)) {
    const why = refusal ? [`${refusal.message}; so Yosys's own parser has read the design, not slang`] : [];
    return { ...outcome, warnings: [...why, ...outcome.warnings] };
  }
  if (refusal || outcome.message.includes('over the limit')) throw refusal ?? outcome;
  const second = isSystemVerilog ? undefined : bySlang();
  if (second && !(second instanceof InputError)) return second;
  if (!second && (isSystemVerilog || sources.firstLineWith(SYSTEM_VERILOG))) {
    const gaps = 'imports, unpacked array ports, packages that use packages, and more';
    outcome.message += `; if this is sound SystemVerilog, the Yosys in use reads too little of it (${gaps}): ${HOW_TO_GET_SLANG}`;
  }
  throw outcome;
}

/** A `.v` file is tried as SystemVerilog only if it is no Verilog, where `bit` and `logic` are plain names. */
function readByYosys(sources: Sources, source: Source): Outcome {
  const inDialect = (isAllSystemVerilog: boolean): Outcome => {
    const outcome = attempt(sources, source, { isAllSystemVerilog, hasProxies: false });
    const loadsFromAbove = outcome instanceof InputError && /non-memory 2nd argument/.test(outcome.message);
    return loadsFromAbove ? attempt(sources, source, { isAllSystemVerilog, hasProxies: true }) : outcome;
  };
  const outcome = inDialect(false);
  if (!(outcome instanceof InputError && /syntax error|SystemVerilog|resolve task/.test(outcome.message)))
    return outcome;
  const other = inDialect(true);
  const lineOf = (error: InputError): number => error.location?.line ?? 0;
  const isSameFault = other instanceof InputError && /syntax error/.test(other.message);
  return !isSameFault || lineOf(other) > lineOf(outcome) ? other : outcome;
}

function attempt(
  sources: Sources,
  source: Source,
  { isAllSystemVerilog, hasProxies }: Record<'isAllSystemVerilog' | 'hasProxies', boolean>,
): Outcome {
  const reads = sources.roots.map(({ name, path = '' }) => {
    const dialect = isAllSystemVerilog || extensionOf(path).startsWith('sv') ? '-sv' : '';
    return `read_verilog -defer -noblackbox ${dialect} ${name}`;
  });
  const files = sources.all.map(({ name, text }) => [name, hasProxies ? withProxyMemories(text) : text]);
  const run = runScript(usualYosys(), [...reads, `hierarchy -top ${WRAPPER}`], files);
  if (run.process.status !== 0) return failureOf(run, sources, source);
  const all = parseRtlil(run.written[0]);
  const wrapper = all.find(({ name }) => name === `\\${WRAPPER}`) as RtlilModule;
  const lostZ = wrapper.assignments[0][1][0] === 'zz' ? undefined : sources.firstLineWith(DRIVES_Z);
  if (lostZ) return new InputError('this Yosys is too old to hand over a z; use a newer one, or @yowasp/yosys', lostZ);
  const hasInterfaces = all.some(({ attributes }) => attributes.has('is_interface'));
  const warnings = run.process.stderr
    .split('\n')
    .filter((line) => line.includes('Warning: ') && !IDLE_WARNINGS.test(line))
    .filter((line) => !(hasInterfaces && EARLY_WARNINGS.test(line)));
  const modules = all.filter((module) => module !== wrapper && !module.name.startsWith('$abstract'));
  return {
    modules: hasProxies ? forwardLoads(modules, sources) : modules,
    top: wrapper.cells[0].type,
    frontEnd: `${versionOf(run)} read_verilog`,
    warnings: warnings.map((line) => errorFrom(line, sources, source).message),
  };
}

/** Slang cannot keep a module that a hierarchical name reaches into, and then has to flatten the design itself. */
function readBySlang(yosys: Yosys, sources: Sources, source: Source, top: string, keepsModules = true): Outcome {
  // What the user wrote goes into a command file, where a backslash makes any character plain.
  const words = ['--top', top, ...sources.overrides.flatMap(([name, value]) => ['-G', `${name}=${value}`])];
  const commands = words.map((word) => word.replace(/[^\w-]/g, '\\$&')).join(' ');
  const names = sources.roots.filter(({ text }) => !text.includes(WRAPPER)).map(({ name }) => name);
  const run = runScript(
    yosys,
    [
      `read_slang ${SLANG_OPTIONS} ${keepsModules ? '--best-effort-hierarchy' : ''} -f top.f cells.v ${names.join(' ')}`,
    ],
    [
      ...sources.all.map(({ name, text }) => [name, text]),
      ['top.f', commands],
      ['cells.v', cellStubs(sources, source)],
    ],
  );
  const log = run.written[1];
  if (keepsModules && log.includes('preserved module boundary')) return readBySlang(yosys, sources, source, top, false);
  // Slang only warns where it takes a z for an x.
  const fault = /^(\S+: )?(fatal )?error: .*|^\S+: warning: high-impedance state.*/m.exec(log)?.[0];
  if (fault) return errorFrom(fault.replace('will be treated as', 'would be lost as'), sources, source);
  if (run.process.status !== 0) return failureOf(run, sources, source);
  const lines = log.match(/^\S+: warning: .*/gm)?.filter((line) => !IDLE_WARNINGS.test(line)) ?? [];
  const warnings = [...new Set(lines)].map((line) => errorFrom(line, sources, source).message);
  if (/\bassert\b/.test(activeCode(sources))) warnings.push(`${source.file}: assertions are left out`);
  // Each instance has a module of its own, `name$top.path`. It gets a name of the kind that Yosys's parser gives.
  const rename = (name: string): string => {
    const end = name.indexOf(`$${top}.`);
    return name.startsWith('\\') && end > 0
      ? `$paramod${name.slice(end).replaceAll('\\', '/')}${name.slice(0, end)}`
      : name;
  };
  const modules = parseRtlil(run.written[0]).map((module) => ({
    ...module,
    name: rename(module.name),
    wires: inHeaderOrder(module, sources),
    cells: module.cells.map((cell) => ({ ...cell, type: rename(cell.type) })),
  }));
  return { modules, top: `\\${top}`, frontEnd: `${versionOf(run)} read_slang`, warnings };
}

/** Slang numbers ports in no useful order. They stand as declared, which a header of bare names may overrule. */
function inHeaderOrder({ wires, attributes }: RtlilModule, sources: Sources): RtlilModule['wires'] {
  const header = /^(?:[^;(]|;(?<=::[^;]*;))*\([^;]*/.exec(sources.moduleText(attributes.get('src')))?.[0] ?? '';
  const listed = /\b(input|output|inout)\b/.test(header) ? [] : (header.match(/\\\S+|[\w$]+/g) ?? []);
  const places = new Map(listed.map((word, place) => [word.replace(/^\\?/, '\\'), place]));
  return wires.map((wire, index) => {
    const direction = ['input', 'output', 'inout'].find((word) => wire.options.has(word));
    const place = places.get(wire.name) ?? listed.length + index;
    return direction ? { ...wire, options: new Map(wire.options).set(direction, place) } : wire;
  });
}

/** Slang must know the ports of every instance, so the library's cells that the design names are declared to it. */
function cellStubs(sources: Sources, { options: { library } }: Source): string {
  const code = sources.all.map(({ text }) => withoutComments(text)).join('\n');
  const defined = new Set(activeCode(sources).match(/(?<=\bmodule\s{1,80})[\w$]+/g));
  const supplies = [...new Set(code.match(/(?<=\.)\w+/g))].filter(isSupplyName);
  const cells = [...new Set(code.match(/[\w$]+/g))].flatMap((word) =>
    defined.has(word) ? [] : (library?.cells.get(word) ?? []),
  );
  const stubs = cells.map(({ name, inputs, outputs }) => {
    const [read, driven] = [inputs, outputs].map((pins) => bitsByBus(pins.map((pin) => pin.name)));
    const ports = [
      ...new Map([...supplies.map((supply): [string, number[]] => [supply, [0]]), ...read, ...driven]),
    ].map(
      ([port, bits]) =>
        `${driven.has(port) === read.has(port) ? 'inout' : read.has(port) ? 'input' : 'output'} [${bits.length - 1}:0] \\${port} `,
    );
    return `(* blackbox *) module ${name} (${ports.join(', ')}); endmodule\n`;
  });
  return stubs.join('');
}

function runScript(yosys: Yosys, reads: readonly string[], files: readonly string[][]): Run {
  const script = [...reads, 'proc -noopt', `write_rtlil ${RESULT}`].join('; ');
  const args = ['-q', '-l', LOG, '-p', script];
  return runYosys(yosys, { args, files: Object.fromEntries(files), wanted: [RESULT, LOG] });
}

function versionOf({ written: [rtlil] }: Run): string {
  return /Yosys [\d.]+/.exec(rtlil)?.[0] ?? 'Yosys';
}

function failureOf({ process, written: [, log] }: Run, sources: Sources, source: Source): InputError {
  const { file } = source;
  if ((process.error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT') {
    return new InputError(`elaboration is over the limit of ${MAX_ELABORATION_MINUTES} minutes`, { file });
  }
  const line = /^.*ERROR: .*/m.exec(process.stderr)?.[0];
  if (!line)
    return new InputError(`Yosys failed (${process.error?.message ?? process.signal ?? process.status})`, { file });
  // An error in a process names no line, but the log has just named the process.
  const lastLines = log.trimEnd().split('\n').slice(-3).join('\n');
  const inProcess = sources.locate(lastLines.match(/\$proc\$\S+/g)?.at(-1) ?? '');
  return errorFrom(line, sources, source, inProcess ?? lineNaming(line, sources));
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

function errorFrom(line: string, sources: Sources, { file }: Source, otherwise?: InputError['location']): InputError {
  const cause = line
    .replace(/^.*?(ERROR|Warning|error|warning): /, '')
    .replace(/ \[-W[\w-]+\]$/, '')
    .replace(/^Can't find object for defparam `(.*)`!$/, 'the module has no parameter $1')
    .replace(/^Module name in defparam .*/, 'a parameter is set that its module lacks, or that is a localparam')
    .replace(/unexpected (end of file|\$end).*/, 'at a character that Verilog lacks, or else the file is cut off')
    .replace(/`\\?([^`']*)[`']/g, '$1')
    .replace(/[.!]\s*$/, '');
  return new InputError(sources.withRealNames(cause), sources.locate(line) ?? otherwise ?? { file });
}
