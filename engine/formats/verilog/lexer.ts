import type { Source } from '../../reading/source.ts';
import { Tokens } from '../../reading/tokens.ts';

export const NOT_STRUCTURAL = 'is beyond structural Verilog';

/** A `word` may be a keyword; an `escaped` name never is. */
type TokenKind = 'word' | 'escaped' | 'number' | 'string' | 'symbol' | 'end';

const WORD = /[A-Za-z_$][\w$]*/y;
const ESCAPED = /\\\S+/y;
const NUMBER = /(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\w?]+|'[01xzXZ]|\d[\d_]*(?:\.\d+)?/y;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*){0,10000}"/y;
const SYMBOL = /[=!]==?|<<<?|>>>?|[<>]=|&&|\|\||~[&|^]|\^~|[+-]:|\*\)|./suy;
const DIRECTIVE = /`(\w*)[ \t]*(\w*)/y;
const ATTRIBUTES = /\(\*(?!\s*\))/y;
const NEXT_CONDITIONAL = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|`(?:ifn?def|elsif|else|endif)\b/g;

const IGNORED_LINES = new Set(['timescale', 'default_nettype', 'line', 'pragma', 'begin_keywords']);
const IGNORED_WORDS =
  /^((end)?celldefine|resetall|end_keywords|nounconnected_drive|(no)?suppress_faults|(en|dis)able_portfaults|delay_mode_\w+)$/;

/** Verilog's tokens, one at a time. Comments and compiler directives are dealt with here. */
export class Lexer extends Tokens {
  /** An escaped name keeps its backslash in `token`, so that it equals no keyword or symbol. */
  kind: TokenKind = 'end';
  private readonly macros: Set<string>;
  /** For each open `ifdef, whether one of its branches has been taken. */
  private readonly conditionals: boolean[] = [];

  constructor(text: string, source: Source, macros: Iterable<string> = []) {
    super(text, source);
    this.macros = new Set(macros);
    this.next();
  }

  get isName(): boolean {
    return this.kind === 'word' || this.kind === 'escaped';
  }

  name(): string {
    if (!this.isName) throw this.unexpected('a name');
    return this.kind === 'escaped' ? this.next().slice(1) : this.next();
  }

  integer(): number {
    const sign = this.accept('-') ? -1 : 1;
    const match = /^(?:\d*\s*'s?d\s*)?(\d{1,9})$/i.exec(this.token.replaceAll('_', ''));
    if (this.kind !== 'number' || !match) throw this.unexpected('a whole number');
    this.next();
    return sign * Number(match[1]) || 0;
  }

  /** Skips `#1`, `#0.5` or `#(1, 2)`. */
  skipDelay(): void {
    if (!this.accept('#')) return;
    if (this.accept('(')) this.skipThrough(')');
    else if (this.kind === 'number') this.next();
    else throw this.unexpected('a delay');
  }

  protected scan(): void {
    const character = this.text[this.position];
    if (character === undefined) {
      this.kind = 'end';
      this.token = '';
    } else if (character === '(') {
      if (this.text[this.position + 1] !== '*' || !this.take(ATTRIBUTES, 'symbol')) this.takeCharacter();
    } else if (character === ')' || character === ',' || character === '.' || character === ';') this.takeCharacter();
    else if (this.take(WORD, 'word') || this.take(ESCAPED, 'escaped')) return;
    else if (this.take(NUMBER, 'number')) this.line += this.token.split('\n').length - 1;
    else if (!this.take(STRING, 'string')) this.take(SYMBOL, 'symbol');
  }

  private takeCharacter(): void {
    this.kind = 'symbol';
    this.token = this.text[this.position++];
  }

  private take(pattern: RegExp, kind: TokenKind): boolean {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return false;
    this.kind = kind;
    this.token = this.text.slice(this.position, pattern.lastIndex);
    this.position = pattern.lastIndex;
    return true;
  }

  protected skipBlanks(): void {
    const { text } = this;
    for (;;) {
      const character = text[this.position];
      if (character === '\n') this.line++;
      if (character <= ' ' || character === '\u00a0') this.position++;
      else if (character === '`') this.readDirective();
      else if (character === '/' && text[this.position + 1] === '/') this.skipLine();
      else if (character === '/' && text[this.position + 1] === '*') this.skipBlockComment();
      else return;
    }
  }

  private readDirective(): void {
    DIRECTIVE.lastIndex = this.position;
    const [whole, directive, macro] = DIRECTIVE.exec(this.text) as RegExpExecArray;
    const takesMacro = /^(define|undef|ifn?def|elsif)$/.test(directive);
    this.position += takesMacro ? whole.length : directive.length + 1;
    if (directive === 'define') this.define(macro);
    else if (IGNORED_LINES.has(directive)) this.skipLine();
    else if (directive === 'undef') this.macros.delete(macro);
    else if (directive === 'endif') this.conditionals.pop();
    else if (/^(ifn?def|elsif|else)$/.test(directive)) {
      const wasTaken = directive.startsWith('el') && this.conditionals.pop() !== false;
      const isTaken = !wasTaken && (directive === 'else' || this.macros.has(macro) !== (directive === 'ifndef'));
      this.conditionals.push(wasTaken || isTaken);
      if (!isTaken) this.skipBranch();
    } else if (!IGNORED_WORDS.test(directive)) {
      throw this.source.error(`\`${directive} ${NOT_STRUCTURAL}`, this.line);
    }
  }

  /** Only the name is kept. A final backslash carries the text on to the next line. */
  private define(macro: string): void {
    this.macros.add(macro);
    this.skipLine();
    while (this.position < this.text.length && this.text[this.position - 1] === '\\') {
      this.moveTo(this.position + 1);
      this.skipLine();
    }
  }

  /** Moves to the `elsif, `else or `endif that ends the current branch. */
  private skipBranch(): void {
    NEXT_CONDITIONAL.lastIndex = this.position;
    for (let depth = 0; ; ) {
      const match = NEXT_CONDITIONAL.exec(this.text);
      if (!match) throw this.source.error('the file is cut off: expected `endif', this.line);
      if (match[0].startsWith('`if')) depth++;
      else if (match[0].startsWith('`') && depth === 0) {
        this.moveTo(match.index);
        return;
      } else if (match[0] === '`endif') depth--;
    }
  }
}
