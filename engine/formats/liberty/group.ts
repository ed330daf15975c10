import { decimalOf } from '../../reading/scanner.ts';
import { quoted } from '../../reading/source.ts';
import { InputError } from '../../support/errors.ts';
import {
  END,
  FIELDS,
  type FileText,
  KEYWORD,
  locate,
  NEXT,
  parseStatements,
  START,
  type Statements,
} from './statements.ts';

const COMMENT_OR_CONTINUATION = /\/\*[\s\S]*?\*\/|\\[ \t]*\n/g;
const NEEDS_CLEANING = /["\\/]|^\s|\s$/;

/** Where an attribute's value stands in the text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Parses a file into a nameless group that holds its libraries. */
export function parseGroups(source: FileText): Group {
  return new Group(parseStatements(source), 0);
}

/** A view of `kind (names) { attributes and groups }`. Nothing is decoded until somebody asks for it. */
export class Group {
  readonly source: Statements;
  private readonly at: number;

  constructor(source: Statements, at: number) {
    this.source = source;
    this.at = at;
  }

  get kind(): string {
    return this.source.words[this.source.rows[this.at + KEYWORD] >> 1];
  }

  /** Where the names stand. */
  get header(): Span {
    const { rows } = this.source;
    return { start: rows[this.at + START], end: rows[this.at + END] };
  }

  get name(): string {
    return this.decode(this.at);
  }

  get names(): string[] {
    return listOf(this.name);
  }

  /** The groups of a kind, in the file's order. */
  all(kind: string): Group[] {
    const { source } = this;
    const keyword = this.keywordOf(kind) + 1;
    const found: Group[] = [];
    for (let at = this.find(keyword); at > 0; at = this.find(keyword, source.rows[at + NEXT])) {
      found.push(new Group(source, at));
    }
    return found;
  }

  first(kind: string): Group | undefined {
    const at = this.find(this.keywordOf(kind) + 1);
    return at > 0 ? new Group(this.source, at) : undefined;
  }

  has(attribute: string): boolean {
    return this.find(this.keywordOf(attribute)) > 0;
  }

  span(attribute: string): Span | undefined {
    const { rows } = this.source;
    const at = this.find(this.keywordOf(attribute));
    return at > 0 ? { start: rows[at + START], end: rows[at + END] } : undefined;
  }

  text(attribute: string): string | undefined {
    const at = this.find(this.keywordOf(attribute));
    return at > 0 ? this.decode(at) : undefined;
  }

  list(attribute: string): string[] {
    return listOf(this.text(attribute) ?? '');
  }

  /** Every occurrence of an attribute that may be repeated. */
  lists(attribute: string): string[][] {
    const keyword = this.keywordOf(attribute);
    const lists: string[][] = [];
    for (let at = this.find(keyword); at > 0; at = this.find(keyword, at + FIELDS)) lists.push(listOf(this.decode(at)));
    return lists;
  }

  number(attribute: string): number | undefined {
    const text = this.text(attribute);
    if (text === undefined) return undefined;
    const value = decimalOf(text);
    if (value !== undefined) return value;
    throw this.error(`${attribute} should be a number, not ${quoted(text)}`, attribute);
  }

  /** An error at the line of one attribute, or else of the group. */
  error(cause: string, attribute = ''): InputError {
    const offset = (this.span(attribute) ?? this.header).start;
    return new InputError(cause, locate(this.source, offset));
  }

  private keywordOf(word: string): number {
    return this.source.keywords.get(word) ?? -2;
  }

  /** The first statement in the group that has the keyword; 0 if there is none. */
  private find(keyword: number, from = this.at + FIELDS): number {
    const { rows } = this.source;
    const end = keyword < 0 ? 0 : rows[this.at + NEXT];
    for (let at = from; at < end; at = rows[at + NEXT]) if (rows[at + KEYWORD] === keyword) return at;
    return 0;
  }

  private decode(at: number): string {
    const { text, rows } = this.source;
    const raw = text.slice(rows[at + START], rows[at + END]);
    return NEEDS_CLEANING.test(raw) ? raw.replace(COMMENT_OR_CONTINUATION, '').replaceAll('"', '').trim() : raw;
  }
}

function listOf(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}
