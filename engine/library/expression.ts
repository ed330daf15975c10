import type { Expression } from '../design/library-cell.ts';

/** The operations on whatever stands for a Boolean value: a word of bits, or a literal. */
export interface BooleanAlgebra {
  readonly zero: number;
  not(value: number): number;
  and(values: number[]): number;
  or(values: number[]): number;
  xor(values: number[]): number;
}

const BITWISE: BooleanAlgebra = {
  zero: 0,
  not: (value) => ~value,
  and: (values) => values.reduce((a, b) => a & b, -1),
  or: (values) => values.reduce((a, b) => a | b, 0),
  xor: (values) => values.reduce((a, b) => a ^ b, 0),
};

/** The expression with each variable replaced, where `replacement` gives something for it. Constants are folded. */
export function substituted(logic: Expression, replacement: (index: number) => Expression | undefined): Expression {
  if (logic.op === 'constant') return logic;
  if (logic.op === 'variable') return replacement(logic.index) ?? logic;
  if (logic.op === 'not') {
    const operand = substituted(logic.operand, replacement);
    if (operand.op === 'constant') return { op: 'constant', value: !operand.value };
    return operand.op === 'not' ? operand.operand : { op: 'not', operand };
  }
  const { op } = logic;
  const all = logic.operands.map((operand) => substituted(operand, replacement));
  const idle = op === 'and';
  const operands = all.filter((operand) => operand.op !== 'constant' || operand.value !== idle);
  if (op !== 'xor' && operands.some((operand) => operand.op === 'constant')) return { op: 'constant', value: !idle };
  return operands.length > 1 ? { op, operands } : (operands[0] ?? { op: 'constant', value: idle });
}

export function evaluate(expression: Expression, variables: ArrayLike<number>, algebra = BITWISE): number {
  switch (expression.op) {
    case 'constant':
      return expression.value ? algebra.not(algebra.zero) : algebra.zero;
    case 'variable':
      return variables[expression.index];
    case 'not':
      return algebra.not(evaluate(expression.operand, variables, algebra));
    default:
      return algebra[expression.op](expression.operands.map((operand) => evaluate(operand, variables, algebra)));
  }
}
