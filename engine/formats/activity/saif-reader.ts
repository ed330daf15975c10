import { Scanner, type Syntax } from '../../reading/scanner.ts';
import type { Source } from '../../reading/source.ts';
import { addScope, checkDepth, type RecordedScope, type Recording, timescaleNs, unescaped } from './recording.ts';

const SYNTAX: Syntax = { lineComment: '//', blockComments: true, punctuation: '()', strings: true, escapes: true };
const TIMES = new Set(['T0', 'T1', 'TX', 'TZ', 'TB']);

/** Backward SAIF (IEEE 1801, annex I). Nets and ports are read; state- and path-dependent counts are skipped. */
export function readSaif(text: string, source: Source): Recording {
  return new SaifReader(new Scanner(text, source, SYNTAX)).read();
}

class SaifReader {
  private readonly scanner: Scanner;
  private readonly source: Source;
  private unitNs: number | undefined;
  private duration: number | undefined;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
    this.source = scanner.source;
  }

  read(): Recording {
    const { scanner, source } = this;
    const scopes = [addScope('')];
    const [root] = scopes;
    scanner.expect('(');
    if (scanner.token.toUpperCase() !== 'SAIFILE') throw scanner.unexpected('SAIFILE');
    scanner.next();
    while (scopes.length > 0) {
      if (scanner.accept(')')) scopes.pop();
      else if (scanner.accept('(')) this.readEntry(scopes);
      else throw scanner.unexpected('"(" or ")"');
    }
    if (!scanner.isAtEnd) throw scanner.unexpected('the end of the file');
    const { unitNs, duration } = this.header();
    return { file: source.file, durationNs: duration * unitNs, root };
  }

  /** Reads up to the entry's closing bracket; but an instance stays open, as the last of `scopes`. */
  private readEntry(scopes: RecordedScope[]): void {
    const { scanner, source } = this;
    const scope = scopes[scopes.length - 1];
    const keyword = scanner.word('a keyword').toUpperCase();
    if (keyword === 'INSTANCE') {
      // The instance's name may follow that of its design, in quotes.
      const name = this.words().at(-1);
      if (name === undefined) throw scanner.unexpected("an instance's name");
      checkDepth(scopes.length, source);
      source.spendItems(1);
      scopes.push(addScope(unescaped(name), scope));
      return;
    }
    if (keyword === 'NET' || keyword === 'PORT') while (scanner.accept('(')) this.readSignal(scope);
    else if (keyword === 'TIMESCALE') this.unitNs = timescaleNs(this.words().join(''), source);
    else if (keyword === 'DURATION') this.duration = this.amount(keyword);
    else if (keyword === 'DIRECTION' && /forward/i.test(scanner.token)) {
      throw source.error('this is a forward SAIF file, which holds no activity');
    }
    this.skipRest();
  }

  private readSignal(scope: RecordedScope): void {
    const { scanner, source } = this;
    const { unitNs, duration } = this.header();
    const name = unescaped(this.words().join(''));
    const times = new Map<string, number>();
    let toggles: number | undefined;
    while (scanner.accept('(')) {
      const keyword = scanner.token.toUpperCase();
      if (keyword === 'TC') toggles = this.amount(scanner.next());
      else if (TIMES.has(keyword)) times.set(keyword, this.amount(scanner.next()));
      this.skipRest();
    }
    this.skipRest();
    if (toggles === undefined || !(times.has('T0') || times.has('T1'))) {
      source.note('entries without TC, or without both T0 and T1, count as left out');
      return;
    }
    let rest = duration;
    for (const time of times.values()) rest = Math.max(0, rest - time);
    source.spendItems(1);
    const [lowNs, highNs] = [(times.get('T0') ?? rest) * unitNs, (times.get('T1') ?? rest) * unitNs];
    scope.signals.push({ name, lowNs, highNs, toggles });
  }

  private header(): { unitNs: number; duration: number } {
    const { unitNs, duration } = this;
    if (!unitNs || !duration) throw this.source.error('expected a TIMESCALE and a DURATION above 0 before any net');
    return { unitNs, duration };
  }

  private amount(keyword: string): number {
    const value = this.scanner.number(`a number after ${keyword}`);
    if (value < 0) throw this.source.error(`${keyword} takes a number of 0 or more, not ${value}`);
    if (!this.scanner.is(')')) throw this.scanner.unexpected('")"');
    return value;
  }

  /** Those up to the next bracket. */
  private words(): string[] {
    const { scanner } = this;
    const words: string[] = [];
    while (!scanner.is('(') && !scanner.is(')')) words.push(scanner.word('")"'));
    return words;
  }

  /** Moves past the bracket that closes the current list. */
  private skipRest(): void {
    const { scanner } = this;
    for (let depth = 1; depth > 0; scanner.next()) {
      if (scanner.isAtEnd) throw scanner.unexpected('")"');
      if (scanner.is('(')) depth++;
      else if (scanner.is(')')) depth--;
    }
  }
}
