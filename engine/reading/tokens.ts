import type { InputError } from '../support/errors.ts';
import { quoted, type Source } from './source.ts';

/** A cursor over a file's tokens, one ahead of what its reader has taken. A subclass says what a token is. */
export abstract class Tokens {
  readonly source: Source;
  /** The token that comes next; empty at the end of the file. */
  token = '';
  protected readonly text: string;
  protected position = 0;
  protected line = 1;
  private tokenLine = 1;

  constructor(text: string, source: Source) {
    this.text = text;
    this.source = source;
  }

  get isAtEnd(): boolean {
    return this.token === '';
  }

  is(token: string): boolean {
    return this.token === token;
  }

  /** Returns the current token and moves on. The source's line stays at the token returned. */
  next(): string {
    const { token } = this;
    this.source.line = this.tokenLine;
    this.skipBlanks();
    // A cut-off file is blamed on its last word, not on the blank lines after it.
    if (this.position < this.text.length) this.tokenLine = this.line;
    this.scan();
    return token;
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(`"${token}"`);
  }

  /** Skips up to and past `token`. */
  skipThrough(token: string): void {
    while (!this.accept(token)) {
      if (this.isAtEnd) throw this.unexpected(`"${token}"`);
      this.next();
    }
  }

  unexpected(expected: string): InputError {
    if (this.isAtEnd) return this.error(`the file is cut off: expected ${expected}`);
    return this.error(`expected ${expected}, found ${quoted(this.token)}`);
  }

  /** An error at the current token. */
  error(cause: string): InputError {
    return this.source.error(cause, this.tokenLine);
  }

  /** Moves past white space and comments. */
  protected abstract skipBlanks(): void;

  /** Sets `token` to what stands at `position`, and moves past it. */
  protected abstract scan(): void;

  protected skipLine(): void {
    const end = this.text.indexOf('\n', this.position);
    this.position = end < 0 ? this.text.length : end;
  }

  protected skipBlockComment(): void {
    const end = this.text.indexOf('*/', this.position + 2);
    if (end < 0) throw this.source.error('the file is cut off inside this comment', this.line);
    this.moveTo(end + 2);
  }

  protected moveTo(end: number): void {
    for (; this.position < end; this.position++) if (this.text[this.position] === '\n') this.line++;
  }
}
