import { quoted } from '../../reading/source.ts';
import { lineAt } from '../../reading/text.ts';
import { grown } from '../../support/arrays.ts';
import { InputError, type SourceLocation } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';

/** The groups that the engine uses. Any other, such as the CCS waveforms that fill most large files, is skipped. */
const KEPT_GROUPS = new Set(
  `library type lu_table_template power_lut_template operating_conditions wire_load cell pin bus bundle ff latch
  ff_bank latch_bank statetable leakage_power timing cell_rise cell_fall rise_propagation fall_propagation rise_transition
  fall_transition rise_constraint fall_constraint internal_power power rise_power fall_power`.split(/\s+/),
);

const [NEWLINE, SPACE, QUOTE, OPEN, CLOSE, STAR, SLASH, COLON, SEMICOLON, BACKSLASH, OPEN_BRACE, CLOSE_BRACE] =
  Array.from('\n "()*/:;\\{}', (character) => character.charCodeAt(0));
const ENDS_WORD = new Uint8Array(128).fill(1, 0, SPACE + 1);
for (const character of '"(){}:;,\\') ENDS_WORD[character.charCodeAt(0)] = 1;

export interface FileText {
  readonly text: string;
  readonly file: string;
}

/**
 * A parsed file, as one row of integers for each attribute or group: a library holds millions of them.
 *
 *     KEYWORD     twice the index in `words`, and 1 more for a group
 *     START, END  where the attribute's value, or the group's names, stand in the text
 *     NEXT        the row after the statement and all that it holds
 */
export interface Statements extends FileText {
  readonly rows: Int32Array;
  readonly words: readonly string[];
  /** The KEYWORD of each word, as an attribute. */
  readonly keywords: ReadonlyMap<string, number>;
}

export const KEYWORD = 0;
export const START = 1;
export const END = 2;
export const NEXT = 3;
export const FIELDS = 4;

/** A word's keyword is remembered under this many bits of its hash, which saves making a string of it. */
const HASH_MASK = 2 ** 12 - 1;

export function locate({ text, file }: FileText, offset: number): SourceLocation {
  return { file, line: lineAt(text, offset) };
}

export function parseStatements(source: FileText): Statements {
  // Text copied from a web page has no-break spaces, which would become part of the next word.
  return new Parser({ ...source, text: source.text.replaceAll('\u00a0', ' ') }).parse();
}

class Parser {
  private readonly source: FileText;
  private readonly text: string;
  private readonly words = [''];
  private readonly keywords = new Map<string, number>();
  private readonly recentKeywords = new Int32Array(HASH_MASK + 1);
  private rows: Int32Array;
  /** The first row is the file itself. */
  private size = FIELDS;
  private at = 0;

  constructor(source: FileText) {
    this.source = source;
    this.text = source.text;
    this.rows = new Int32Array(FIELDS + (source.text.length >> 5));
  }

  parse(): Statements {
    const open: number[] = [];
    for (let code = this.peek(); this.at < this.text.length; code = this.peek()) {
      if (code === SEMICOLON) this.at++;
      else if (code === CLOSE_BRACE) {
        this.rows[(open.pop() ?? this.fail('this } closes nothing', this.at)) + NEXT] = this.size;
        this.at++;
      } else if (this.statement() && open.push(this.size - FIELDS) > LIMITS.shallowNesting) {
        this.fail(`groups are nested over the limit of ${LIMITS.shallowNesting} levels`, this.at);
      }
    }
    const { rows, words, keywords } = this;
    for (const row of open.slice(-1)) {
      this.fail(`the file is cut off: this ${words[rows[row + KEYWORD] >> 1]} is never closed`, rows[row + START]);
    }
    rows[NEXT] = this.size;
    return { ...this.source, rows, words, keywords };
  }

  /** Reads an attribute or the head of a group, and tells whether a group is now open. */
  private statement(): boolean {
    const start = this.at;
    const keyword = this.keyword();
    const code = this.peek();
    if (code === COLON) {
      this.simpleValue(keyword);
      return false;
    }
    const word = this.words[keyword >> 1];
    if (this.at >= this.text.length) this.fail(`the file is cut off after ${quoted(word)}`, start);
    if (code !== OPEN) this.fail(`expected : or ( after ${quoted(word)}`, start);
    const inside = this.at + 1;
    const end = this.skipBalanced(OPEN, CLOSE);
    if (this.peek() !== OPEN_BRACE) {
      if (word === 'include_file') this.fail('include_file is not supported: put the included text here', start);
      this.addRow(keyword, inside, end);
      return false;
    }
    if (!KEPT_GROUPS.has(word)) {
      this.skipBalanced(OPEN_BRACE, CLOSE_BRACE);
      return false;
    }
    this.at++;
    this.addRow(keyword + 1, inside, end);
    return true;
  }

  private addRow(keyword: number, start: number, end: number): void {
    const row = this.size;
    this.size += FIELDS;
    if (this.size > this.rows.length) this.rows = grown(this.rows, this.size);
    const { rows } = this;
    rows[row + KEYWORD] = keyword;
    rows[row + START] = start;
    rows[row + END] = end;
    rows[row + NEXT] = this.size;
  }

  private keyword(): number {
    const { text, words, keywords, recentKeywords } = this;
    const start = this.at;
    let at = start;
    let hash = 0;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if ((code < 128 && ENDS_WORD[code]) || (code === SLASH && this.commentEnd(at) > at)) break;
      hash = (hash * 31 + code) & HASH_MASK;
    }
    if (at === start) this.fail(`expected an attribute or a group, not ${JSON.stringify(text[at])}`, at);
    this.at = at;
    const recent = words[recentKeywords[hash] >> 1];
    if (recent.length !== at - start || !text.startsWith(recent, start)) {
      const word = text.slice(start, at);
      if (!keywords.has(word)) keywords.set(word, 2 * (words.push(word) - 1));
      recentKeywords[hash] = keywords.get(word) as number;
    }
    return recentKeywords[hash];
  }

  /** From a colon to the semicolon; where that is missing, to the end of the line or the next statement. */
  private simpleValue(keyword: number): void {
    const { text } = this;
    this.at++;
    const isString = this.peek() === QUOTE;
    const start = this.at;
    if (isString) {
      this.at = this.stringEnd(start);
      this.addRow(keyword, start + 1, this.at - 1);
      return;
    }
    let at = start;
    let lastWord = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SEMICOLON || code === NEWLINE || code === CLOSE_BRACE) break;
      if (code === OPEN_BRACE || (code === COLON && lastWord === start)) this.fail('a value or a ; is missing', start);
      if (code === COLON) {
        at = lastWord;
        break;
      }
      if (code === BACKSLASH) at = this.continuationEnd(at) - 1;
      else if (code === SLASH && text.charCodeAt(at + 1) === SLASH) break;
      else if (code === SLASH) at = Math.max(at, this.commentEnd(at) - 1);
      else if (code > SPACE && at > start && text.charCodeAt(at - 1) <= SPACE) lastWord = at;
    }
    this.at = at;
    this.addRow(keyword, start, at);
  }

  /** Moves past the bracket that matches the one here, and returns its offset. */
  private skipBalanced(opening: number, closing: number): number {
    const { text } = this;
    let depth = 0;
    for (let at = this.at; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE) continue;
      if (code === QUOTE) at = this.stringEnd(at) - 1;
      else if (code === SLASH) at = Math.max(at, this.commentEnd(at) - 1);
      else if (code === opening) depth++;
      else if (code === closing && --depth === 0) {
        this.at = at + 1;
        return at;
      } else if (opening === OPEN && (code === OPEN_BRACE || code === CLOSE_BRACE)) {
        this.fail('this ( is never closed', this.at);
      }
    }
    return this.fail(`the file is cut off: this ${text[this.at]} is never closed`, this.at);
  }

  /** Moves past white space, continuations and comments, and returns the next character. */
  private peek(): number {
    const { text } = this;
    for (let { at } = this; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code <= SPACE || code === BACKSLASH) continue;
      const end = code === SLASH ? this.commentEnd(at) : at;
      if (end === at) {
        this.at = at;
        return code;
      }
      at = end - 1;
    }
    this.at = text.length;
    return 0;
  }

  private stringEnd(start: number): number {
    let end = this.text.indexOf('"', start + 1);
    while (end > 0 && this.text.charCodeAt(end - 1) === BACKSLASH) end = this.text.indexOf('"', end + 1);
    return end < 0 ? this.fail('the file is cut off, or this quote is never closed', start) : end + 1;
  }

  /** Past the comment that starts here; `start` itself if none does. */
  private commentEnd(start: number): number {
    const second = this.text.charCodeAt(start + 1);
    if (second !== STAR && second !== SLASH) return start;
    const end = this.text.indexOf(second === STAR ? '*/' : '\n', start + 2);
    if (second === SLASH) return end < 0 ? this.text.length : end;
    return end < 0 ? this.fail('the file is cut off: this comment is never closed', start) : end + 2;
  }

  private continuationEnd(start: number): number {
    let at = start + 1;
    while (this.text[at] === ' ' || this.text[at] === '\t') at++;
    return this.text.charCodeAt(at) === NEWLINE ? at + 1 : start + 1;
  }

  private fail(cause: string, offset: number): never {
    throw new InputError(cause, locate(this.source, offset));
  }
}
