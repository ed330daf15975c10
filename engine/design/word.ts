/** Each operator, with the sign that stands for it in a drawing. They mean what they mean in Verilog. */
export const WORD_OPERATORS = {
  not: '~',
  and: '&',
  or: '|',
  xor: '^',
  xnor: '~^',
  all: '& of all',
  any: '| of all',
  none: '!',
  parity: '^ of all',
  even: '~^ of all',
  both: '&&',
  either: '||',
  eq: '==',
  ne: '!=',
  same: '===',
  differs: '!==',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
  neg: 'negate',
  add: '+',
  sub: '-',
  mul: '*',
  div: '/',
  mod: '%',
  pow: '**',
  shl: '<<',
  shr: '>>',
  ashr: '>>>',
  /** To the right, or by a negative amount to the left. */
  shift: 'shift',
  /** The same, but bits from beyond the ends are x. */
  part: '[+:]',
  /** Operands: the word for 0, the word for 1, and one select, or one for each bit. The patent's merge block. */
  mux: '?:',
  /** Operands: the default; selects, of which one at most is 1; and a word for each select, in one operand. */
  case: 'case',
  /** Operands: an address, and all the words in one operand. Beyond the last word it gives x. */
  read: 'read',
  /** Its operands are the drivers of one bus, which let go of it with z. */
  bus: 'bus',
} as const;

export type WordOperator = keyof typeof WORD_OPERATORS;

export interface Operand {
  readonly width: number;
  readonly signed: boolean;
}

/** A node of a data-flow graph. Its pins are each operand's bits and then the result's, least significant first. */
export interface Word {
  readonly kind: 'word';
  readonly operator: WordOperator;
  readonly operands: readonly Operand[];
  readonly width: number;
  readonly inputCount: number;
}

export function wordMaster(operator: WordOperator, operands: readonly Operand[], width: number): Word {
  const inputCount = operands.reduce((count, operand) => count + operand.width, 0);
  return { kind: 'word', operator, operands, width, inputCount };
}

/** Cuts what stands on a cell's input pins into its operands. */
export function operandsOf<Item>({ operands }: Word, pins: readonly Item[]): Item[][] {
  let end = 0;
  return operands.map(({ width }) => {
    end += width;
    return pins.slice(end - width, end);
  });
}

const UNARY: readonly WordOperator[] = ['not', 'all', 'any', 'none', 'parity', 'even', 'neg'];

/** Whether the operands fit the operator. */
export function isWellFormed({ operator, operands, width }: Word): boolean {
  const widths = operands.map((operand) => operand.width);
  if (operator === 'mux') return [1, width].some((selects) => widths.join() === [width, width, selects].join());
  if (operator === 'case') return widths.length === 3 && widths[0] === width && widths[2] === widths[1] * width;
  if (operator === 'read') return widths.length === 2 && widths[1] % width === 0;
  if (operator === 'bus') return widths.every((other) => other === width);
  return widths.length === (UNARY.includes(operator) ? 1 : 2);
}
