import { basename } from 'node:path';
import { EDGES, type Edge, FALL, RISE } from '../../design/library-cell.ts';
import { decimalOf } from '../../reading/scanner.ts';
import { quoted } from '../../reading/source.ts';
import { TclError } from '../tcl/errors.ts';
import type { Call, Command } from '../tcl/interpreter.ts';
import type { Draft, Side } from './draft.ts';
import { handleOf, KINDS, type Kind, type SdcObject } from './objects.ts';

export interface SdcCommand {
  /** Separated by blanks. `=` follows one that takes a value, and `!` stands before one that is not honoured. */
  readonly options?: string;
  /** How many other arguments it takes, at least and at most. */
  readonly operands: readonly [number, number];
  readonly run: Action<string | readonly SdcObject[]> | Action<void>;
}

type Action<Result> = (statement: Statement, draft: Draft) => Result;

/** Thrown when a command cannot be carried out, though the file is sound. */
export class Ignored {
  readonly why: string;

  constructor(why: string) {
    this.why = why;
  }
}

/** In ns, fF and kΩ. */
const LARGEST = 1e12;
/** Without one of these, a path is timed too kindly or not at all. */
const TIGHTENS = /^(create_\w*clock|set_((input|output|max|min)_delay|clock_(uncertainty|latency)|load|driving_cell))$/;
const NOTHING = 'it names nothing';
const MAX_DROPPED = 100;
const KIND_WORDS: Partial<Record<Kind, string>> = { lib_cell: 'library cell' };
export const wordFor = (kind: Kind): string => KIND_WORDS[kind] ?? kind;

export function tclCommandOf(command: SdcCommand, draft: Draft): Command {
  const options = new Map(
    (command.options?.split(' ') ?? []).map((spec): [string, string] => [spec.replace(/[!=]/g, ''), spec]),
  );
  return (call) => {
    try {
      const statement = new Statement(call, options, draft);
      const { length } = statement.operands;
      const [least, most] = command.operands;
      if (length < least) throw new TclError(`${call.name} lacks an argument`);
      if (length > most)
        throw new TclError(`${call.name} has an argument too many: ${quoted(statement.operands[most])}`);
      const result = command.run(statement, draft) ?? '';
      return typeof result === 'string' ? result : call.tcl.listOf(result.map(handleOf));
    } catch (thrown) {
      if (!(thrown instanceof Ignored)) throw thrown;
      call.tcl.spend(8);
      call.tcl.note(`${call.name} is ignored: ${thrown.why}`);
      // A list may be rightly empty, as that of the inputs of a circuit that has only a clock.
      if (
        TIGHTENS.test(call.name) &&
        (draft.hasMissed || thrown.why !== NOTHING) &&
        draft.dropped.length < MAX_DROPPED
      ) {
        const { file, line } = call.tcl.source;
        draft.dropped.push(`${call.name} at ${basename(file)}:${line}`);
      }
      return undefined;
    } finally {
      if (/^(set|create)_/.test(call.name)) draft.hasMissed = false;
    }
  };
}

/** One SDC command as it was called. Options may stand anywhere, and may be cut short. */
export class Statement {
  readonly name: string;
  readonly operands: string[] = [];
  /** In their order. One without a value has an empty one. */
  readonly options: [string, string][] = [];
  private readonly draft: Draft;

  constructor({ name, args, tcl }: Call, known: ReadonlyMap<string, string>, draft: Draft) {
    this.name = name;
    this.draft = draft;
    tcl.spend(2 + args.length);
    for (let at = 0; at < args.length; at++) {
      // A word processor turns a hyphen into a dash.
      const [, word] = /^[-\u2013\u2014]([a-z]\w*)$/i.exec(args[at]) ?? [];
      if (!word) {
        this.operands.push(args[at]);
        continue;
      }
      const fitting = known.has(`-${word}`)
        ? [`-${word}`]
        : [...known.keys()].filter((full) => full.startsWith(`-${word}`));
      if (fitting.length !== 1) throw new Ignored(`its option ${quoted(args[at])} is not supported`);
      const spec = known.get(fitting[0]) as string;
      if (spec.endsWith('=') && ++at === args.length) throw new TclError(`${fitting[0]} of ${name} lacks its value`);
      if (spec.startsWith('!')) this.note(`its option ${fitting[0]} is not supported, and is left out`);
      else this.options.push([fitting[0], spec.endsWith('=') ? args[at] : '']);
    }
  }

  has(option: string): boolean {
    return this.value(option) !== undefined;
  }

  value(option: string): string | undefined {
    return this.options.findLast(([given]) => given === option)?.[1];
  }

  needed(option: string): string {
    const value = this.value(option);
    if (value === undefined) throw new TclError(`${this.name} needs ${option}`);
    return value;
  }

  /** Of two options that name one choice each, giving neither is like giving both. */
  wants(option: string, rival: string): boolean {
    return this.has(option) || !this.has(rival);
  }

  edges(): Edge[] {
    return EDGES.filter(
      (edge) => (edge === RISE && this.wants('-rise', '-fall')) || (edge === FALL && this.wants('-fall', '-rise')),
    );
  }

  sides(): Side[] {
    const isLate = this.wants('-max', '-min') && this.wants('-late', '-early');
    const isEarly = this.wants('-min', '-max') && this.wants('-early', '-late');
    const [launches, captures] = this.draft.isHold ? [isEarly, isLate] : [isLate, isEarly];
    return [...(launches ? (['launch'] as const) : []), ...(captures ? (['capture'] as const) : [])];
  }

  /** Whether it matters to the kind of check that the file is being read for. */
  applies(): boolean {
    return this.draft.isHold
      ? this.wants('-min', '-max') && this.wants('-hold', '-setup')
      : this.wants('-max', '-min') && this.wants('-setup', '-hold');
  }

  /** `unit` is the size of the file's unit in ours. */
  number(text: string, least = -Infinity, unit = 1): number {
    const value = decimalOf(text.trim());
    if (value === undefined) throw new TclError(`${this.name} takes a number, not ${quoted(text)}`);
    if (value < least) throw new TclError(`${this.name} takes a number of at least ${least}, not ${value}`);
    if (Math.abs(value * unit) > LARGEST) throw new TclError(`no chip has a value of ${value}: are the units right?`);
    return value * unit;
  }

  ns(text: string, least?: number): number {
    return this.number(text, least, this.draft.units.ns);
  }

  /** What a list of collections and patterns names. A pattern takes the first of `kinds` in which it matches anything. */
  objects(text: string, kinds: readonly Kind[]): SdcObject[] {
    const { objects, finder } = this.draft;
    const words = kinds.map(wordFor).join(' or ');
    const found = this.items(text).flatMap((item) => {
      const object = objects.ofHandle(item);
      if (object) return [object];
      for (const kind of kinds) {
        const matched = finder.find(kind, item);
        if (matched.length > 0) return matched;
      }
      this.draft.hasMissed = true;
      this.note(`no ${words} matches ${quoted(item)}`);
      return [];
    });
    return this.keep(found, ({ kind }) => kinds.includes(kind), `is no ${words}`);
  }

  objectsOrNone(text: string, kinds: readonly Kind[] = KINDS): SdcObject[] {
    try {
      return this.objects(text, kinds);
    } catch (thrown) {
      if (thrown instanceof Ignored) return [];
      throw thrown;
    }
  }

  /** Those that fit. With none left the command is ignored, since an empty `-from` must not come to mean every start. */
  keep(found: readonly SdcObject[], fits: (object: SdcObject) => boolean, complaint: string): SdcObject[] {
    const kept = found.filter(fits);
    const misfit = kept.length < found.length && found.find((object) => !fits(object));
    if (misfit) {
      const others = found.length - kept.length - 1;
      const name = `the ${wordFor(misfit.kind)} ${quoted(this.draft.objects.nameOf(misfit))}`;
      this.note(`${name} ${complaint}, and is left out${others > 0 ? `, as are ${others} more` : ''}`);
    }
    if (kept.length === 0) throw new Ignored(NOTHING);
    return kept;
  }

  /** The patterns and handles of a list, and of the lists in it. */
  items(text: string): string[] {
    const { tcl } = this.draft;
    tcl.spendOn(text.length);
    // Backslashes stay, as they belong to a regular expression or a name.
    const items = text.split(/[\s{}"]+/).filter(Boolean);
    tcl.spend(items.length / 2);
    return items;
  }

  note(text: string): void {
    this.draft.tcl.note(`${this.name}: ${text}`);
  }
}
