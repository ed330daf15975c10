import { quoted } from '../../reading/source.ts';
import { TclError } from './errors.ts';
import { checked, needNumeric, needTruth, numericOf, textOf, truthOf, type Value } from './numbers.ts';
import { BINARY, FUNCTIONS, UNARY } from './operators.ts';
import { Parser, type Part } from './parser.ts';

/** What an expression needs of the interpreter. */
export interface Scope {
  substitute(parts: readonly Part[]): string;
  list(text: string): readonly string[];
}

export type Expression = (scope: Scope) => Value;

/** From the loosest to the tightest. */
const PRECEDENCE = new Map(
  ['||', '&&', '|', '^', '&', '== != eq ne in ni', '< > <= >=', '<< >>', '+ -', '* / %', '**'].flatMap((level, rank) =>
    level.split(' ').map((operator): [string, number] => [operator, rank]),
  ),
);
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||(?:eq|ne|in|ni)(?![a-z])|[-+*/%<>&^|]/y;
const NUMBER = /0[xbo][\da-f]+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy;
const NAME = /[a-z]\w*/iy;

/** Compiles the argument of `expr`. */
export class ExpressionParser extends Parser {
  expression(): Expression {
    const whole = this.conditional();
    if (this.peek() !== '') throw this.unexpected('an operator');
    return whole;
  }

  private conditional(): Expression {
    this.descend();
    let whole = this.binary(0);
    if (this.accept('?')) {
      const [test, ifTrue] = [whole, this.conditional()];
      this.expect(':');
      const ifFalse = this.conditional();
      whole = (scope) => (needTruth(test(scope)) ? ifTrue(scope) : ifFalse(scope));
    }
    this.depth--;
    return whole;
  }

  /** A chain of operators is a loop, so that a long sum takes no stack. */
  private binary(leastRank: number): Expression {
    const first = this.operand();
    const rest: [string, Expression][] = [];
    for (;;) {
      const operator = this.look(OPERATOR);
      const rank = PRECEDENCE.get(operator) ?? -1;
      if (rank < leastRank) break;
      this.at += operator.length;
      this.descend();
      rest.push([operator, this.binary(operator === '**' ? rank : rank + 1)]);
      this.depth--;
    }
    if (rest.length === 0) return first;
    return (scope) => rest.reduce((left, [operator, right]) => apply(operator, left, right, scope), first(scope));
  }

  private operand(): Expression {
    const sign = this.peek();
    const unary = UNARY.get(sign);
    if (unary) {
      this.at++;
      this.descend();
      const operand = this.operand();
      this.depth--;
      return (scope) => unary(operand(scope));
    }
    if (this.accept('(')) {
      const inner = this.conditional();
      this.expect(')');
      return inner;
    }
    if (sign === '' || !'$["{'.includes(sign)) return this.bareOperand();
    const parts =
      sign === '"' ? this.quoted() : [sign === '$' ? this.variable() : sign === '[' ? this.bracketed() : this.braced()];
    return (scope) => scope.substitute(parts);
  }

  private bareOperand(): Expression {
    const word = this.look(NUMBER) || this.look(NAME);
    const compute = FUNCTIONS.get(word);
    if (!compute && truthOf(word) === undefined) throw this.unexpected('a number');
    this.at += word.length;
    if (!compute) return () => word;
    const operands: Expression[] = [];
    this.expect('(');
    do operands.push(this.conditional());
    while (this.accept(',') && operands.length < MAX_ARGUMENTS);
    this.expect(')');
    if (compute.length > 0 && compute.length !== operands.length) {
      throw new TclError(`${word} takes ${compute.length} argument${compute.length > 1 ? 's' : ''}`, this.lineHere());
    }
    return (scope) => checked(compute(...operands.map((operand) => needNumeric(operand(scope)))));
  }

  private peek(): string {
    while (/\s/.test(this.sign) || this.text.startsWith('\\\n', this.at)) this.at++;
    return this.sign;
  }

  private look(pattern: RegExp): string {
    this.peek();
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0] ?? '';
  }

  private accept(sign: string): boolean {
    if (this.peek() !== sign) return false;
    this.at++;
    return true;
  }

  private expect(sign: string): void {
    if (!this.accept(sign)) throw this.unexpected(`"${sign}"`);
  }

  private unexpected(expected: string): TclError {
    const found = this.peek() === '' ? 'its end' : quoted(this.text.slice(this.at, this.at + 20));
    return new TclError(
      `in the expression ${quoted(this.text)}: expected ${expected}, found ${found}`,
      this.lineHere(),
    );
  }
}

const MAX_ARGUMENTS = 10_000;

function apply(operator: string, left: Value, right: Expression, scope: Scope): Value {
  const compute = BINARY.get(operator);
  if (compute) return checked(compute(left, right(scope)));
  if (operator === '&&') return BigInt(needTruth(left) && needTruth(right(scope)));
  if (operator === '||') return BigInt(needTruth(left) || needTruth(right(scope)));
  return BigInt(scope.list(textOf(right(scope))).includes(textOf(left)) === (operator === 'in'));
}

/** A result that is a number comes in its usual form. */
export function resultOf(value: Value): string {
  return textOf(numericOf(value) ?? value);
}
