import { TCL_LIMITS, TclError, tooDeep } from './errors.ts';

/** Text, a variable, or a script in brackets. */
export type Part = string | { readonly name: string; readonly index?: readonly Part[] } | { readonly script: Script };

export interface Word {
  readonly parts: readonly Part[];
  readonly line: number;
  /** Of a word in braces: its text with every line break still in it. */
  readonly raw?: string;
  /** It stood behind `{*}`. */
  readonly expands?: boolean;
}

export type Script = readonly (readonly Word[])[];

const CONTROL_CHARACTERS = new Map(Array.from('abfnrtv', (letter, k) => [letter, '\x07\b\f\n\r\t\v'[k]]));
const ESCAPE = /\\(?:\n[ \t]*|([0-3][0-7]{2}|[0-7]{1,2})|x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|([\s\S]))?/y;
const VARIABLE_NAME = /(?:\w|::+)*/y;

/** A no-break space is no blank to Tcl, but one that an editor left between two words was meant as one. */
const isBlank = (sign: string): boolean => sign !== '' && ' \t\r\v\f\u00a0'.includes(sign);

/** The character that the backslash at `at` stands for, and where the text goes on. */
export function escapeAt(text: string, at: number): [string, number] {
  ESCAPE.lastIndex = at;
  const [whole, octal, byte, unicode, other] = ESCAPE.exec(text) as RegExpExecArray;
  const end = at + whole.length;
  if (other) return [CONTROL_CHARACTERS.get(other) ?? other, end];
  if (!(octal || byte || unicode)) return [whole.length > 1 ? ' ' : '\\', end];
  return [String.fromCharCode(octal ? Number.parseInt(octal, 8) : Number.parseInt(byte ?? unicode, 16)), end];
}

/** The position of the brace that closes the one at `open`; −1 if there is none. */
export function closingBrace(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at;
  }
  return -1;
}

/** Tcl's twelve rules of syntax. */
export class Parser {
  protected readonly text: string;
  protected at = 0;
  protected depth = 0;
  private line: number;
  private lineAt = 0;

  constructor(text: string, firstLine: number) {
    this.text = text;
    this.line = firstLine;
  }

  /** The next command; undefined at the end of the text or, if `isNested`, at the closing bracket. */
  command(isNested = false): Word[] | undefined {
    const words: Word[] = [];
    for (;;) {
      this.skipBlanks();
      const sign = this.sign;
      if (sign === '' || (sign === ']' && isNested)) return words.length > 0 ? words : undefined;
      if (sign === '\n' || sign === ';') {
        this.at++;
        if (words.length > 0) return words;
      } else if (sign === '#' && words.length === 0) this.skipComment();
      else words.push(this.word(isNested));
    }
  }

  script(isNested = false): Script {
    const commands: Word[][] = [];
    for (let words = this.command(isNested); words; words = this.command(isNested)) commands.push(words);
    return commands;
  }

  /** Up to the first character that `ends` accepts, or to the end of the text. */
  parts(ends: (sign: string) => boolean): Part[] {
    const parts: Part[] = [];
    let start = this.at;
    for (let sign = this.sign; sign !== '' && !ends(sign); sign = this.sign) {
      if (sign !== '\\' && sign !== '$' && sign !== '[') {
        this.at++;
        continue;
      }
      if (this.at > start) parts.push(this.text.slice(start, this.at));
      parts.push(sign === '$' ? this.variable() : sign === '[' ? this.bracketed() : this.escape());
      start = this.at;
    }
    if (this.at > start) parts.push(this.text.slice(start, this.at));
    return parts;
  }

  /** Empty at the end. */
  protected get sign(): string {
    return this.text.charAt(this.at);
  }

  protected lineHere(): number {
    for (; this.lineAt < this.at; this.lineAt++) if (this.text[this.lineAt] === '\n') this.line++;
    return this.line;
  }

  protected descend(): void {
    if (++this.depth > TCL_LIMITS.depth) throw tooDeep(this.lineHere());
  }

  protected braced(): string {
    const close = closingBrace(this.text, this.at);
    if (close < 0) throw this.unclosed('brace', this.lineHere());
    const raw = this.text.slice(this.at + 1, close);
    this.at = close + 1;
    return raw;
  }

  protected quoted(): Part[] {
    return this.enclosed('quote', () => this.parts((sign) => sign === '"'));
  }

  protected bracketed(): Part {
    return { script: this.enclosed('bracket', () => this.script(true)) };
  }

  protected variable(): Part {
    const { text } = this;
    if (text[++this.at] === '{') {
      const close = text.indexOf('}', this.at);
      if (close < 0) throw this.unclosed('brace', this.lineHere());
      const name = text.slice(this.at + 1, close);
      this.at = close + 1;
      return { name };
    }
    VARIABLE_NAME.lastIndex = this.at;
    const [name] = VARIABLE_NAME.exec(text) as RegExpExecArray;
    this.at += name.length;
    if (this.sign !== '(') return name === '' ? '$' : { name };
    return { name, index: this.enclosed('parenthesis', () => this.parts((sign) => sign === ')')) };
  }

  private enclosed<Inside>(what: string, read: () => Inside): Inside {
    const line = this.lineHere();
    this.descend();
    this.at++;
    const inside = read();
    if (this.sign === '') throw this.unclosed(what, line);
    this.at++;
    this.depth--;
    return inside;
  }

  private word(isNested: boolean): Word {
    const line = this.lineHere();
    const endsAt = (at: number): boolean => {
      const sign = this.text.charAt(at);
      const isBreak = sign === '\n' || (sign === '\\' && this.text[at + 1] === '\n');
      return sign === '' || sign === ';' || isBreak || isBlank(sign) || (sign === ']' && isNested);
    };
    const expands = this.text.startsWith('{*}', this.at) && !endsAt(this.at + 3);
    if (expands) this.at += 3;
    const opening = this.sign;
    if (opening !== '{' && opening !== '"') return { parts: this.parts(() => endsAt(this.at)), line, expands };
    const raw = opening === '{' ? this.braced() : undefined;
    const parts = raw?.replace(/\\(?:\n[ \t]*|[\s\S])/g, (pair) => (pair[1] === '\n' ? ' ' : pair)) ?? this.quoted();
    if (!endsAt(this.at)) {
      throw new TclError(`extra characters after a closing ${raw === undefined ? 'quote' : 'brace'}`, this.lineHere());
    }
    return { parts: typeof parts === 'string' ? [parts] : parts, line, raw, expands };
  }

  private escape(): string {
    const [character, end] = escapeAt(this.text, this.at);
    this.at = end;
    return character;
  }

  private skipBlanks(): void {
    while (isBlank(this.sign) || this.text.startsWith('\\\n', this.at)) this.at += this.sign === '\\' ? 2 : 1;
  }

  private skipComment(): void {
    while (this.sign !== '' && this.sign !== '\n') this.at += this.sign === '\\' ? 2 : 1;
  }

  private unclosed(what: string, line: number): TclError {
    return new TclError(`the file is cut off, or this ${what} is never closed`, line);
  }
}
