import { leastBy } from '../../support/arrays.ts';
import { TCL_LIMITS, TclError } from './errors.ts';
import {
  type Numeric,
  needInteger,
  needNumeric,
  needTruth,
  numericOf,
  textOf,
  tooLarge,
  type Value,
} from './numbers.ts';

type Binary = (a: Value, b: Value) => Numeric;

const bit = (truth: boolean): bigint => (truth ? 1n : 0n);

function arithmetic(whole: (a: bigint, b: bigint) => bigint, real: (a: number, b: number) => number): Binary {
  return (left, right) => {
    const [a, b] = [needNumeric(left), needNumeric(right)];
    return typeof a === 'bigint' && typeof b === 'bigint' ? whole(a, b) : real(Number(a), Number(b));
  };
}

function integral(whole: (a: bigint, b: bigint) => bigint): Binary {
  return (a, b) => whole(needInteger(a), needInteger(b));
}

/** As numbers if both are numbers, and else as text. */
function comparison(holds: (order: number) => boolean): Binary {
  return (left, right) => {
    const numbers = [numericOf(left), numericOf(right)];
    const [a, b] = (numbers.includes(undefined) ? [textOf(left), textOf(right)] : numbers) as Value[];
    return bit(holds(a < b ? -1 : Number(a > b)));
  };
}

/** It has the sign of the divisor. */
function remainder(a: bigint, b: bigint): bigint {
  if (b === 0n) throw new TclError('divide by zero');
  return ((a % b) + b) % b;
}

function power(base: bigint, exponent: bigint): bigint {
  if (base === 0n && exponent < 0n) throw new TclError('divide by zero');
  if (base >= -1n && base <= 1n) return exponent === 0n ? 1n : base ** (2n - (exponent & 1n));
  if (Math.log2(Math.abs(Number(base))) * Number(exponent) > TCL_LIMITS.integerBits) throw tooLarge();
  return exponent < 0n ? 0n : base ** exponent;
}

function shifted(value: bigint, count: bigint, direction: bigint): bigint {
  if (count < 0n) throw new TclError('a shift cannot be negative');
  const most = BigInt(TCL_LIMITS.integerBits);
  return value << (direction * (count > most ? most : count));
}

export const BINARY = new Map<string, Binary>([
  ['**', arithmetic(power, (a, b) => a ** b)],
  [
    '*',
    arithmetic(
      (a, b) => a * b,
      (a, b) => a * b,
    ),
  ],
  [
    '/',
    arithmetic(
      (a, b) => (a - remainder(a, b)) / b,
      (a, b) => a / b,
    ),
  ],
  ['%', integral(remainder)],
  [
    '+',
    arithmetic(
      (a, b) => a + b,
      (a, b) => a + b,
    ),
  ],
  [
    '-',
    arithmetic(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
  ],
  ['<<', integral((a, b) => shifted(a, b, 1n))],
  ['>>', integral((a, b) => shifted(a, b, -1n))],
  ['<', comparison((order) => order < 0)],
  ['>', comparison((order) => order > 0)],
  ['<=', comparison((order) => order <= 0)],
  ['>=', comparison((order) => order >= 0)],
  ['==', comparison((order) => order === 0)],
  ['!=', comparison((order) => order !== 0)],
  ['eq', (a, b) => bit(textOf(a) === textOf(b))],
  ['ne', (a, b) => bit(textOf(a) !== textOf(b))],
  ['&', integral((a, b) => a & b)],
  ['^', integral((a, b) => a ^ b)],
  ['|', integral((a, b) => a | b)],
]);

export const UNARY = new Map<string, (value: Value) => Numeric>([
  ['-', (value) => -needNumeric(value)],
  ['+', needNumeric],
  ['~', (value) => ~needInteger(value)],
  ['!', (value) => bit(!needTruth(value))],
]);

function toInteger(round: (value: number) => number): (value: Numeric) => Numeric {
  return (value) => {
    if (typeof value === 'bigint') return value;
    if (!Number.isFinite(value)) throw new TclError('infinity is not an integer');
    return BigInt(round(value));
  };
}

type MathFunction = (...values: Numeric[]) => Numeric;
const REAL_FUNCTIONS = 'sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh ceil floor'.split(' ') as 'sqrt'[];

/** Each takes as many arguments as it declares; `min` and `max` take any number. */
export const FUNCTIONS = new Map<string, MathFunction>([
  ...REAL_FUNCTIONS.map((name): [string, MathFunction] => [name, (value) => Math[name](Number(value))]),
  ...['int', 'wide', 'entier'].map((name): [string, MathFunction] => [name, toInteger(Math.trunc)]),
  ['round', toInteger((value) => Math.sign(value) * Math.round(Math.abs(value)))],
  ['double', (value) => Number(value)],
  ['abs', (value) => (value < 0 ? -value : value)],
  ['pow', (a, b) => Number(a) ** Number(b)],
  ['fmod', (a, b) => Number(a) % Number(b)],
  ['hypot', (a, b) => Math.hypot(Number(a), Number(b))],
  ['atan2', (a, b) => Math.atan2(Number(a), Number(b))],
  ['min', (...values) => leastBy(values, Number) as Numeric],
  ['max', (...values) => leastBy(values, (value) => -Number(value)) as Numeric],
]);
