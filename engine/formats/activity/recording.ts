import { quoted, type Source } from '../../reading/source.ts';
import { InputError } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';

/** What one bit did. The rest of the duration it was unknown or floating. */
export interface RecordedSignal {
  /** Without escapes; a bit of a bus is `name[index]`. */
  readonly name: string;
  readonly lowNs: number;
  readonly highNs: number;
  /** Changes between 0 and 1. */
  readonly toggles: number;
  /** In a VCD: what `Recording.changes` knows it by. Signals that are one net share it. */
  readonly bit?: number;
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
  /** Of a VCD: goes through the changes of some bits in order of time, from the dump's start to the window's end. */
  changes?(bits: ReadonlySet<number>, listener: ChangeListener): void;
}

export interface ChangeListener {
  /** The level is 0, 1 or `UNKNOWN`. */
  change(bit: number, level: number): void;
  /** All the changes of one instant have been told. `isCounted` is whether it is after the window's start. */
  endInstant(isCounted: boolean): void;
}

/** The part of a dump that counts, in the dump's own time. */
export interface TimeWindow {
  readonly fromNs: number;
  readonly toNs: number;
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

/** `FROM:TO`, as in `200ns:1.5us`. Either may be left out, and a time without a unit is in ns. */
export function timeWindowOf(text: string): TimeWindow {
  const ends = text.split(':').map((end, k) => {
    if (end.trim() === '') return k === 0 ? 0 : Number.POSITIVE_INFINITY;
    const [, count, unit = 'ns'] = /^\s*(\d+(?:\.\d*)?(?:e\d+)?)\s*([munpf]?s)?\s*$/.exec(end.toLowerCase()) ?? [];
    return Number(count) * NS_PER_UNIT[unit];
  });
  if (ends.length === 2 && ends[0] < ends[1]) return { fromNs: ends[0], toNs: ends[1] };
  throw new InputError(
    `a time window is FROM:TO with the earlier time first, such as 200ns:1.5us, not ${quoted(text)}`,
  );
}

/** Verilog escapes a whole name, and SAIF each character. Either way the backslashes are not part of it. */
export function unescaped(name: string): string {
  return name.replaceAll('\\', '');
}
