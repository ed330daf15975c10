import { decimalOf, Scanner } from '../../reading/scanner.ts';
import { quoted, type Source } from '../../reading/source.ts';

/** No chip is a kilometre wide, in any unit that LEF or DEF allows. */
const MAX_NUMBER = 1e13;

/** The words of a LEF or DEF file. Keywords are matched in any case. */
export class Words extends Scanner {
  constructor(text: string, source: Source) {
    super(text, source, { lineComment: '#', punctuation: ';', strings: true, escapes: true });
  }

  /** The next word in upper case, without taking it. */
  peek(): string {
    return this.token.toUpperCase();
  }

  /** Takes any word, and gives it in upper case. */
  keyword(): string {
    if (this.isAtEnd) throw this.unexpected('the end of a statement or block');
    return this.next().toUpperCase();
  }

  override accept(keyword: string): boolean {
    if (this.token.length !== keyword.length || this.peek() !== keyword.toUpperCase()) return false;
    this.next();
    return true;
  }

  name(): string {
    return this.word('a name');
  }

  get isAtNumber(): boolean {
    return decimalOf(this.token) !== undefined;
  }

  override number(what = 'a number'): number {
    if (Math.abs(decimalOf(this.token) ?? 0) > MAX_NUMBER) throw this.error(`${quoted(this.token)} is too large`);
    return super.number(what);
  }

  positive(what: string): number {
    const value = this.number(what);
    if (value <= 0) throw this.source.error(`${what} must be above 0, not ${value}`);
    return value;
  }

  /** Takes every word up to and with `END name`. */
  skipBlock(name: string): void {
    do this.skipThrough('END');
    while (!this.accept(name));
  }

  /** Takes the next word and all up to a `;`, in which quotes and `#` mean nothing. */
  skipFreeText(): void {
    const end = this.text.indexOf(';', this.position);
    this.moveTo(end < 0 ? this.text.length : end);
    this.next();
  }

  /** The two marks of a BUSBITCHARS statement. */
  busBitMarks(): string {
    const marks = this.name();
    if (marks.length !== 2) throw this.source.error(`BUSBITCHARS needs two characters, not ${quoted(marks)}`);
    return marks;
  }
}

/** A LEF or DEF name as the netlist has it: without backslashes, and with a bus bit in square brackets. */
export function unescapedName(word: string, [open, close] = '[]'): string {
  const start = word.lastIndexOf(open);
  const isBit = start > 0 && word[start - 1] !== '\\' && word.endsWith(close);
  const name = isBit ? `${word.slice(0, start)}[${word.slice(start + 1, -1)}]` : word;
  return name.includes('\\') ? name.replace(/\\(.)/g, '$1') : name;
}
