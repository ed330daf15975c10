import { quoted, type Source } from '../../reading/source.ts';
import { LIMITS } from '../../support/limits.ts';

/** What one bit did. The rest of the duration it was unknown or floating. */
export interface RecordedSignal {
  /** Without escapes; a bit of a bus is `name[index]`. */
  readonly name: string;
  readonly lowNs: number;
  readonly highNs: number;
  /** Changes between 0 and 1. */
  readonly toggles: number;
}

export interface RecordedScope {
  readonly name: string;
  readonly parent?: RecordedScope;
  readonly signals: RecordedSignal[];
  readonly children: RecordedScope[];
}

/** The switching that a simulation saw, as SAIF and VCD both describe it. */
export interface Recording {
  readonly file?: string;
  readonly durationNs: number;
  /** Nameless; the file's outermost scopes are its children. */
  readonly root: RecordedScope;
}

const NS_PER_UNIT: Readonly<Record<string, number>> = { s: 1e9, ms: 1e6, us: 1e3, ns: 1, ps: 1e-3, fs: 1e-6 };

export function addScope(name: string, parent?: RecordedScope): RecordedScope {
  const scope = { name, parent, signals: [], children: [] };
  parent?.children.push(scope);
  return scope;
}

export function checkDepth(depth: number, source: Source): void {
  if (depth > LIMITS.nesting) throw source.error(`the file is nested over the limit of ${LIMITS.nesting} levels`);
}

export function timescaleNs(text: string, source: Source): number {
  const [, count, unit] = /^(\d{1,9}(?:\.\d+)?)([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
  if (!(Number(count) > 0)) throw source.error(`expected a timescale such as 1 ps, found ${quoted(text)}`);
  return Number(count) * NS_PER_UNIT[unit];
}

/** Verilog escapes a whole name, and SAIF each character. Either way the backslashes are not part of it. */
export function unescaped(name: string): string {
  return name.replaceAll('\\', '');
}
