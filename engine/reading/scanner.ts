import type { Source } from './source.ts';
import { Tokens } from './tokens.ts';

/** How a format made of blank-separated words departs from just that. */
export interface Syntax {
  /** Counts where a word could begin. To let it end a word too, list its first character as punctuation. */
  readonly lineComment?: string;
  readonly blockComments?: boolean;
  /** Characters that are tokens by themselves. */
  readonly punctuation?: string;
  /** Text in double quotes is one token, quotes included. It may span lines. */
  readonly strings?: boolean;
  /** A backslash keeps the character after it in its word or string. Both stay in the token. */
  readonly escapes?: boolean;
}

const [NEWLINE, SPACE, QUOTE, BACKSLASH, NO_BREAK_SPACE] = Array.from('\n "\\\u00a0', (sign) => sign.charCodeAt(0));
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** Products and sums of a few such numbers stay finite. */
const LARGEST_NUMBER = 1e100;

/** The value of a decimal number; undefined for any other text. */
export function decimalOf(text: string): number | undefined {
  const value = Number(text);
  return Math.abs(value) < LARGEST_NUMBER && DECIMAL.test(text) ? value : undefined;
}

/** The words of SAIF, VCD, genlib and their like. */
export class Scanner extends Tokens {
  private readonly syntax: Syntax;
  private readonly isPunctuation = new Uint8Array(128);

  constructor(text: string, source: Source, syntax: Syntax = {}) {
    super(text, source);
    this.syntax = syntax;
    for (const sign of syntax.punctuation ?? '') this.isPunctuation[sign.charCodeAt(0)] = 1;
    this.next();
  }

  /** Takes a token that is not punctuation, and gives it without quotes. `what` names it in the error. */
  word(what: string): string {
    const code = this.token.charCodeAt(0);
    if (code === QUOTE && this.syntax.strings) return this.next().slice(1, -1);
    if (this.isAtEnd || this.isPunctuation[code]) throw this.unexpected(what);
    return this.next();
  }

  number(what: string): number {
    const value = decimalOf(this.token);
    if (value === undefined) throw this.unexpected(what);
    this.next();
    return value;
  }

  protected skipBlanks(): void {
    const { text } = this;
    const { lineComment, blockComments } = this.syntax;
    for (;;) {
      const code = text.charCodeAt(this.position);
      if (code === NEWLINE) this.line++;
      if (code <= SPACE || code === NO_BREAK_SPACE) this.position++;
      else if (lineComment && text.startsWith(lineComment, this.position)) this.skipLine();
      else if (blockComments && text.startsWith('/*', this.position)) this.skipBlockComment();
      else return;
    }
  }

  protected scan(): void {
    const start = this.position;
    const code = this.text.charCodeAt(start);
    if (code === QUOTE && this.syntax.strings) this.moveTo(this.stringEnd());
    else this.position = code < 128 && this.isPunctuation[code] ? start + 1 : this.wordEnd();
    this.token = this.text.slice(start, this.position);
  }

  private wordEnd(): number {
    const { text, isPunctuation } = this;
    const { escapes } = this.syntax;
    let end = this.position;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code <= SPACE || (code < 128 ? isPunctuation[code] : code === NO_BREAK_SPACE)) break;
      if (code === BACKSLASH && escapes && text.charCodeAt(end + 1) >= SPACE) end++;
    }
    return end;
  }

  private stringEnd(): number {
    const { text } = this;
    for (let at = this.position + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) return at + 1;
      if (code === BACKSLASH && this.syntax.escapes) at++;
    }
    throw this.source.error('the file is cut off, or this quote is never closed', this.line);
  }
}
