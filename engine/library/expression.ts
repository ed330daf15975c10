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
