import { quoted, type Source } from '../../reading/source.ts';
import { CHARACTERS_A_STEP, Jump, LimitError, TCL_LIMITS, TclError, tooDeep } from './errors.ts';
import { type Expression, ExpressionParser } from './expression.ts';
import { formatList, parseList } from './lists.ts';
import type { Value } from './numbers.ts';
import { Parser, type Part, type Script, type Word } from './parser.ts';
import { Variables } from './variables.ts';

/** Text that is to be evaluated, and the line of the file on which it starts. */
export interface Block {
  readonly text: string;
  readonly line: number;
}

/** One command, with its words substituted. */
export interface Call {
  readonly tcl: Interpreter;
  readonly name: string;
  readonly args: readonly string[];
  /** An argument as code. */
  block(index: number): Block;
}

export type Command = (call: Call) => string | undefined;

/** What is written between the brackets of a bus bit. */
const SUBSCRIPT = /^(\d+(:\d+)?|[\d*?]+)$/;
const OUTSIDE_WORLD = new Set('source open close gets read exec file glob cd pwd socket load read_sdc'.split(' '));
const MAX_NOTES = 500;
const MAX_CACHED = 256;

/** Forgets everything when it is full, which is enough for what loops repeat. */
class Cache<Result> {
  private readonly results = new Map<string, { line: number; result: Result }>();

  get({ text, line }: Block, make: () => Result): Result {
    const known = this.results.get(text);
    if (known?.line === line) return known.result;
    if (this.results.size === MAX_CACHED) this.results.clear();
    const result = make();
    this.results.set(text, { line, result });
    return result;
  }
}

/** Evaluates Tcl. It has only the commands that it is given, so a script can reach nothing else. */
export class Interpreter {
  readonly commands: Map<string, Command>;
  readonly variables: Variables;
  readonly source: Source;
  private steps = 0;
  private depth = 0;
  private readonly noted = new Set<string>();
  private readonly scripts = new Cache<Script>();
  private readonly expressions = new Cache<Expression>();
  private lastList: { text: string; items: readonly string[] } = { text: '', items: [] };

  constructor(source: Source, commands: Iterable<[string, Command]>, environment: ReadonlyMap<string, string>) {
    this.source = source;
    this.commands = new Map(commands);
    this.variables = new Variables(environment);
  }

  /** Runs a whole file, and gives the last result. Any fault is an `InputError` with its line. */
  runFile(text: string): string {
    let result = '';
    try {
      const parser = new Parser(text, 1);
      for (let words = parser.command(); words; words = parser.command()) result = this.invoke(words);
      return result;
    } catch (thrown) {
      if (thrown instanceof TclError) throw this.source.error(thrown.message, thrown.line);
      if (!(thrown instanceof Jump)) throw thrown;
      if (thrown.kind === 'return') return thrown.value;
      throw this.source.error(`${thrown.kind} is outside any loop`);
    }
  }

  run(block: Block): string {
    this.spend(1);
    return this.runScript(this.scripts.get(block, () => this.parserOf(Parser, block).script()));
  }

  evaluate(block: Block): Value {
    const expression = this.expressions.get(block, () => this.parserOf(ExpressionParser, block).expression());
    // A sum costs more for each character than a command does.
    this.spend(block.text.length / 8);
    return expression(this);
  }

  substitute(parts: readonly Part[]): string {
    let text = '';
    for (const part of parts) {
      const value = typeof part === 'string' ? part : this.valueOf(part);
      this.spend(1 / 4);
      this.checkLength(text.length + value.length);
      text += value;
    }
    if (parts.length > 1) this.spendOn(text.length);
    return text;
  }

  /** Loops index one list again and again, so the last is kept. */
  list(text: string): readonly string[] {
    if (text === this.lastList.text) return this.lastList.items;
    this.spendOn(text.length);
    const items = parseList(text);
    this.spend(items.length / 8);
    if (items.length > 8) this.lastList = { text, items };
    return items;
  }

  listOf(items: readonly string[]): string {
    this.spend(items.length / 8);
    this.spendOn(items.reduce((length, item) => length + item.length + 1, 0));
    return formatList(items);
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > TCL_LIMITS.steps) {
      throw new LimitError(`the script takes more than the limit of ${TCL_LIMITS.steps} steps: does a loop never end?`);
    }
  }

  /** Call it before a string of this length is made or searched. */
  spendOn(characters: number): void {
    this.checkLength(characters);
    this.spend(characters / CHARACTERS_A_STEP);
  }

  checkLength(characters: number): void {
    if (characters > TCL_LIMITS.characters) {
      throw new LimitError(`a value is over the limit of ${TCL_LIMITS.characters} characters`);
    }
  }

  /** At the line of the running command; once, however often a loop comes by. */
  note(text: string): void {
    const { source, noted } = this;
    this.spend(4);
    const located = `${source.file}:${source.line}: ${text}`;
    if (noted.has(located) || noted.size > MAX_NOTES) return;
    const isLast = noted.add(located).size > MAX_NOTES;
    source.options.onNote?.(isLast ? `${source.file}:${source.line}: there are more warnings from here on` : located);
  }

  /** Runs `step` one level deeper. */
  nested<Result>(step: () => Result): Result {
    if (++this.depth > TCL_LIMITS.depth) throw tooDeep();
    try {
      return step();
    } finally {
      this.depth--;
    }
  }

  private parserOf<Kind>(Kind: new (text: string, line: number) => Kind, { text, line }: Block): Kind {
    this.spend(text.length / 4);
    return new Kind(text, line);
  }

  private valueOf(part: Exclude<Part, string>): string {
    if ('script' in part) return this.runScript(part.script);
    const { name, index } = part;
    return this.variables.get(index ? `${name}(${this.nested(() => this.substitute(index))})` : name);
  }

  private runScript(script: Script): string {
    return this.nested(() => script.reduce((_, words) => this.invoke(words), ''));
  }

  private invoke(words: readonly Word[]): string {
    const { line } = words[0];
    try {
      const args: string[] = [];
      const origins: Word[] = [];
      for (const word of words) {
        const text = this.substitute(word.parts);
        for (const item of word.expands ? this.list(text) : [text]) {
          args.push(item);
          origins.push(word);
        }
      }
      this.spend(1 + args.length / 8);
      this.source.line = line;
      const name = args.shift() ?? '';
      const block = (index: number): Block => {
        const { raw, expands, line: ownLine } = origins[index + 1];
        return { text: (!expands && raw) || args[index], line: ownLine };
      };
      const command = this.commands.get(name.startsWith('::') ? name.slice(2) : name) ?? unknown;
      return command({ tcl: this, name, args, block }) ?? '';
    } catch (thrown) {
      if (thrown instanceof TclError) thrown.line ??= line;
      throw thrown;
    }
  }
}

/** Timing tools let `data[3]` and `data[*]` stand without braces, though Tcl takes the subscript for a command. */
function unknown({ tcl, name, args }: Call): string | undefined {
  if (args.length === 0 && SUBSCRIPT.test(name)) return `[${name}]`;
  const why = OUTSIDE_WORLD.has(name) ? 'has no access to files or processes here' : 'is not supported';
  tcl.note(`the command ${quoted(name)} ${why}, and is ignored`);
  return undefined;
}

/** A command that takes from `least` to `most` arguments. */
export function taking(least: number, most: number, run: Command): Command {
  return (call) => {
    if (call.args.length >= least && call.args.length <= most) return run(call);
    const count = least === most ? least : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
    throw new TclError(`${call.name} takes ${count} argument${most === 1 ? '' : 's'}, not ${call.args.length}`);
  };
}

/** A command whose first argument says what it is to do. */
export function ensemble(members: Readonly<Record<string, Command>>): Command {
  return taking(1, Infinity, (call) => {
    const [member, ...args] = call.args;
    const command = Object.hasOwn(members, member) ? members[member] : unknown;
    return command({ tcl: call.tcl, name: `${call.name} ${member}`, args, block: (index) => call.block(index + 1) });
  });
}

/** Splits off the leading options of a command that has at least `least` other arguments. `valued` ones take a value. */
export function leadingOptions(
  { name, args }: Call,
  least: number,
  { flags, valued = [] }: { flags: readonly string[]; valued?: readonly string[] },
): [Map<string, string>, string[]] {
  const options = new Map<string, string>();
  let at = 0;
  while (at < args.length - least && args[at].startsWith('-')) {
    const option = args[at++];
    if (option === '--') break;
    if (![...flags, ...valued].includes(option)) throw new TclError(`${name} ${quoted(option)} is not supported`);
    options.set(option, valued.includes(option) ? args[at++] : '');
  }
  if (args.length - at < least) throw new TclError(`${name} lacks an argument`);
  return [options, args.slice(at)];
}
