import { decimalOf } from '../../reading/scanner.ts';
import { quoted } from '../../reading/source.ts';
import { InputError } from '../../support/errors.ts';
import type { Span } from './group.ts';
import { type FileText, locate } from './statements.ts';

const [ZERO, NINE, POINT, MINUS] = Array.from('09.-', (character) => character.charCodeAt(0));
/** A comment, or a number that is not a short plain decimal. */
const OTHER_WORD = /\/\*[\s\S]*?\*\/|\/\/.*|[\s\S][^\s",\\/)]*/y;
const SEPARATES = new Uint8Array(128).fill(1, 0, 33);
for (const character of '",\\') SEPARATES[character.charCodeAt(0)] = 1;
/** Up to this many digits, a whole number and its power of ten are exact, so their quotient is rounded correctly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

const SLAB_LENGTH = 2 ** 15;

/** Reads `values` and `index_N` attributes, which are most of a library's text, into views of a few large arrays. */
export class NumberReader {
  private readonly source: FileText;
  private slab = new Float64Array(0);
  private used = 0;

  constructor(source: FileText) {
    this.source = source;
  }

  read({ start, end }: Span, scale: number): Float64Array {
    const most = (end - start + 1) >> 1;
    if (this.used + most > this.slab.length) {
      this.slab = new Float64Array(Math.max(SLAB_LENGTH, most));
      this.used = 0;
    }
    const first = this.used;
    this.used = this.fill(start, end, scale);
    return this.slab.subarray(first, this.used);
  }

  /** Returns where the numbers end in the slab. */
  private fill(start: number, end: number, scale: number): number {
    const { slab } = this;
    const { text } = this.source;
    let count = this.used;
    for (let at = start; at < end; at++) {
      let code = text.charCodeAt(at);
      if (code < 128 && SEPARATES[code]) continue;
      const first = at;
      const factor = code === MINUS ? -scale : scale;
      if (code === MINUS) code = text.charCodeAt(++at);
      const firstDigit = at;
      let whole = 0;
      for (; code >= ZERO && code <= NINE; code = text.charCodeAt(++at)) whole = whole * 10 + (code - ZERO);
      const wholeDigits = at - firstDigit;
      if (code === POINT) code = text.charCodeAt(++at);
      const firstDecimal = at;
      for (; code >= ZERO && code <= NINE; code = text.charCodeAt(++at)) whole = whole * 10 + (code - ZERO);
      const digits = wholeDigits + at - firstDecimal;
      if (digits > 0 && digits <= EXACT_DIGITS && (at === end || (code < 128 && SEPARATES[code]))) {
        // Adding 0 turns −0 into 0.
        slab[count++] = (whole / POWERS_OF_TEN[at - firstDecimal]) * factor + 0;
        continue;
      }
      OTHER_WORD.lastIndex = first;
      const word = (OTHER_WORD.exec(text) as RegExpExecArray)[0];
      at = first + word.length - 1;
      if (!word.startsWith('/*') && !word.startsWith('//')) slab[count++] = this.parse(word, first) * scale;
    }
    return count;
  }

  private parse(word: string, offset: number): number {
    const value = decimalOf(word);
    if (value !== undefined) return value;
    throw new InputError(`${quoted(word)} is not a number`, locate(this.source, offset));
  }
}
