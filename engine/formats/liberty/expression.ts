import type { Expression } from '../../design/library-cell.ts';
import { negated } from '../../library/expression-text.ts';
import { quoted } from '../../reading/source.ts';
import { LIMITS } from '../../support/limits.ts';

const TOKEN = /"[^"]*"|[^\s()!~'&*|+^"]+|\S/g;
const OPERATOR = /^[()!~'&*|+^"]$/;

export interface ExpressionScope {
  /** Genlib's rule, as ABC has it: AND binds tighter than XOR. */
  readonly xorBindsLoosely?: boolean;
  resolve(name: string): Expression;
  fail(cause: string): Error;
}

/** A Boolean function as Liberty and genlib write it. Tightest first: NOT, XOR, AND (or a blank), OR. */
export function parseExpression(text: string, scope: ExpressionScope): Expression {
  const tokens = text.match(TOKEN) ?? [];
  let at = 0;
  let depth = 0;
  const fail = (cause: string): Error => scope.fail(`${cause} in the function ${quoted(text.trim())}`);
  const take = (...wanted: string[]): boolean => wanted.includes(tokens[at]) && ++at > 0;

  function chain(op: 'and' | 'or' | 'xor', operand: () => Expression, goesOn: () => boolean): Expression {
    const operands = [operand()];
    while (goesOn()) operands.push(operand());
    return operands.length === 1 ? operands[0] : { op, operands };
  }
  const startsFactor = (): boolean => at < tokens.length && !['|', '+', '^', ')'].includes(tokens[at]);
  const parity = (): Expression => chain('xor', scope.xorBindsLoosely ? product : factor, () => take('^'));
  const product = (): Expression =>
    chain('and', scope.xorBindsLoosely ? factor : parity, () => take('&', '*') || startsFactor());
  const sum = (): Expression => chain('or', scope.xorBindsLoosely ? parity : product, () => take('|', '+'));

  function factor(): Expression {
    let inverted = false;
    while (take('!', '~')) inverted = !inverted;
    const operand = take('(') ? bracketed() : leaf();
    while (take("'")) inverted = !inverted;
    return inverted ? negated(operand) : operand;
  }

  function bracketed(): Expression {
    if (++depth > LIMITS.shallowNesting)
      throw fail(`brackets are nested over the limit of ${LIMITS.shallowNesting} levels`);
    const inner = sum();
    if (!take(')')) throw fail('a ) is missing');
    depth--;
    return inner;
  }

  function leaf(): Expression {
    const token: string | undefined = tokens[at++];
    if (token === undefined || OPERATOR.test(token)) throw fail('an operand is missing');
    if (token === '0' || token === '1') return { op: 'constant', value: token === '1' };
    return scope.resolve(token.replace(/["\\]/g, ''));
  }

  const whole = sum();
  if (at < tokens.length) throw fail('a ) closes nothing');
  return whole;
}
