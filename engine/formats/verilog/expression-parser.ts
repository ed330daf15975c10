import { MAX_LUT_INPUTS } from '../../reading/lookup-table.ts';
import { LIMITS } from '../../support/limits.ts';
import { NOT_STRUCTURAL } from './lexer.ts';
import { type Constant, parseNumber } from './number.ts';
import type { Scope } from './scope.ts';

/** One node of an expression. A parsed expression lists them with every operand before its user. */
export interface Term {
  /** A Verilog operator, with `u` before a unary one; `?`; `{` for concatenation; or `leaf`. */
  readonly operator: string;
  readonly operands: readonly Term[];
  /** The width and sign that the term has by itself (IEEE 1364-2005, 5.4 and 5.5). */
  readonly width: number;
  readonly isSigned: boolean;
  readonly nets?: readonly number[];
  readonly constant?: Constant;
}

/** Operators that work bit by bit, so that their operands take their width from the context. */
export const BITWISE = new Set(['&', '|', '^', '~^', 'u~']);

const MAX_TERMS = LIMITS.designItems / 4;
const UNARY = new Set(['~', '!', '&', '|', '^', '~&', '~|', '~^']);
const UNARY_PRECEDENCE = 9;
const CHOICE_PRECEDENCE = 1;
const PRECEDENCES = new Map([
  ['>>', 8],
  ['==', 7],
  ['!=', 7],
  ['&', 6],
  ['^', 5],
  ['~^', 5],
  ['|', 4],
  ['&&', 3],
  ['||', 2],
]);
const SYNONYMS = new Map([
  ['^~', '~^'],
  ['===', '=='],
  ['!==', '!='],
]);
const ARITHMETIC = /^([-+*/%]|<<?<?|>>?>?|[<>]=)$/;

/** An operator that waits for its last operand; or, with no precedence, an open `(`, `{`, `?` or `repeat`. */
interface Waiting {
  readonly operator: string;
  readonly precedence: number;
  /** How many finished operands stood before its first. */
  readonly base: number;
  readonly repeats?: number;
}

/** Dijkstra's shunting yard, so that no depth of brackets can overflow the stack. */
export function parseExpression(scope: Scope): Term[] {
  return new ExpressionParser(scope).parse();
}

class ExpressionParser {
  private readonly scope: Scope;
  private readonly terms: Term[] = [];
  private readonly operands: Term[] = [];
  private readonly waiting: Waiting[] = [];

  constructor(scope: Scope) {
    this.scope = scope;
  }

  parse(): Term[] {
    do this.readOperand();
    while (this.readOperator());
    return this.terms;
  }

  private readOperand(): void {
    const { lexer } = this.scope;
    for (;;) {
      const token = SYNONYMS.get(lexer.token) ?? lexer.token;
      if (lexer.kind === 'word' && token[0] === '$') throw lexer.error(`${token} ${NOT_STRUCTURAL}`);
      if (lexer.isName) {
        const { nets, isSigned } = this.scope.resolve(this.scope.readReference());
        this.push({ operator: 'leaf', operands: [], width: nets.length, isSigned, nets });
        return;
      }
      if (lexer.kind === 'number') {
        if (this.readNumber()) return;
        continue;
      }
      if (token === '(' || token === '{') this.wait(token, 0, 0);
      else if (UNARY.has(token)) this.wait(`u${token}`, UNARY_PRECEDENCE, 0);
      else
        throw ARITHMETIC.test(token) ? lexer.error(`"${token}" ${NOT_STRUCTURAL}`) : lexer.unexpected('an expression');
      lexer.next();
    }
  }

  /** Returns false if the number is the count of a replication, and so no operand. */
  private readNumber(): boolean {
    const { lexer } = this.scope;
    const constant = parseNumber(lexer.next(), lexer.source);
    const last = this.waiting.at(-1);
    if (lexer.is('{') && last?.operator === '{' && last.base === this.operands.length) {
      const repeats = Number(`0b${constant.digits}`);
      if (!(repeats > 0)) throw lexer.error('the count of a replication must be above 0');
      this.waiting[this.waiting.length - 1] = { ...last, repeats };
      return false;
    }
    this.push({ operator: 'leaf', operands: [], width: constant.digits.length, isSigned: constant.isSigned, constant });
    return true;
  }

  /** Closes brackets up to the next operator. Returns false at the end of the expression. */
  private readOperator(): boolean {
    const { lexer } = this.scope;
    for (;;) {
      const token = SYNONYMS.get(lexer.token) ?? lexer.token;
      const precedence = PRECEDENCES.get(token);
      this.reduceDownTo(precedence ?? (token === '?' ? CHOICE_PRECEDENCE + 1 : CHOICE_PRECEDENCE));
      const open = this.waiting.at(-1);
      if (precedence || token === '?') this.wait(token, precedence ?? 0, 1);
      else if (token === ':' && open?.operator === '?') {
        this.waiting[this.waiting.length - 1] = { ...open, precedence: CHOICE_PRECEDENCE };
      } else if (token !== ',' || open?.operator !== '{') {
        if (lexer.kind === 'symbol' && ARITHMETIC.test(token)) throw lexer.error(`"${token}" ${NOT_STRUCTURAL}`);
        if (!open) return false;
        this.close(open);
        continue;
      }
      lexer.next();
      return true;
    }
  }

  private close(open: Waiting): void {
    this.scope.lexer.expect(open.operator === '(' ? ')' : open.operator === '{' ? '}' : ':');
    if (open.operator === '(') this.waiting.pop();
    else this.reduce();
  }

  private wait(operator: string, precedence: number, operandsTaken: number): void {
    if (this.waiting.length >= LIMITS.nesting) {
      throw this.scope.lexer.error(`this expression is nested over the limit of ${LIMITS.nesting} levels`);
    }
    this.waiting.push({ operator, precedence, base: this.operands.length - operandsTaken });
  }

  private reduceDownTo(precedence: number): void {
    while ((this.waiting.at(-1)?.precedence ?? 0) >= precedence) this.reduce();
  }

  private reduce(): void {
    const { operator, base, repeats = 1 } = this.waiting.pop() as Waiting;
    const operands = this.operands.splice(base);
    if (operator === '{') {
      const width = repeats * operands.reduce((sum, operand) => sum + operand.width, 0);
      if (width > LIMITS.busBits) {
        throw this.scope.lexer.source.error(`this concatenation is over the limit of ${LIMITS.busBits} bits`);
      }
      this.push({ operator, operands, width, isSigned: false });
    } else if (operator === '>>') {
      // Yosys writes a LUT as its table, shifted by its inputs. Any other shift is RTL.
      const [{ constant, width }, index] = operands;
      if (!constant || constant.isSigned || /x/.test(constant.digits) || index.width > MAX_LUT_INPUTS) {
        throw this.scope.lexer.source.error(`">>" ${NOT_STRUCTURAL}`);
      }
      this.push({ operator, operands, width, isSigned: false });
    } else if (operator === '?' || BITWISE.has(operator)) {
      const values = operator === '?' ? operands.slice(1) : operands;
      const width = Math.max(...values.map((value) => value.width));
      this.push({ operator, operands, width, isSigned: values.every((value) => value.isSigned) });
    } else this.push({ operator, operands, width: 1, isSigned: false });
  }

  private push(term: Term): void {
    if (this.terms.length >= MAX_TERMS)
      throw this.scope.lexer.error(`this expression is over the limit of ${MAX_TERMS} terms`);
    this.terms.push(term);
    this.operands.push(term);
  }
}
