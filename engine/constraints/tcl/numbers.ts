import { quoted } from '../../reading/source.ts';
import { LimitError, TCL_LIMITS, TclError } from './errors.ts';

/** Tcl keeps integers and doubles apart: 5 / 2 is 2. */
export type Numeric = bigint | number;
export type Value = Numeric | string;

const INTEGER = /^([-+]?)(0x[\da-f]+|0b[01]+|0o[0-7]+|0[0-7]*|[1-9]\d*)$/i;
const DOUBLE = /^[-+]?(?:(?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+)$/i;
const TRUTHS = new Map(['true', 'yes', 'on', 'false', 'no', 'off'].map((word, k): [string, boolean] => [word, k < 3]));
const LARGEST = 1n << BigInt(TCL_LIMITS.integerBits);

export function numericOf(value: Value): Numeric | undefined {
  if (typeof value !== 'string') return value;
  const text = value.length <= TCL_LIMITS.integerBits ? value.trim() : '';
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (digits !== undefined) return (sign === '-' ? -1n : 1n) * BigInt(digits.replace(/^0(?=\d)/, '0o'));
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return DOUBLE.test(text) ? Number(text) : undefined;
}

export function needNumeric(value: Value): Numeric {
  const numeric = numericOf(value);
  if (numeric === undefined) throw new TclError(`expected a number, found ${quoted(textOf(value))}`);
  return numeric;
}

export function needInteger(value: Value): bigint {
  const numeric = numericOf(value);
  if (typeof numeric !== 'bigint') throw new TclError(`expected an integer, found ${quoted(textOf(value))}`);
  return numeric;
}

export function truthOf(value: Value): boolean | undefined {
  const numeric = numericOf(value);
  return numeric === undefined ? TRUTHS.get(String(value).toLowerCase()) : Number(numeric) !== 0;
}

export function needTruth(value: Value): boolean {
  const truth = truthOf(value);
  if (truth === undefined) throw new TclError(`expected true or false, found ${quoted(textOf(value))}`);
  return truth;
}

export function tooLarge(): LimitError {
  return new LimitError(`an integer is over the limit of ${TCL_LIMITS.integerBits} bits`);
}

export function checked(numeric: Numeric): Numeric {
  if (Number.isNaN(numeric)) throw new TclError('the result is not a number');
  if (typeof numeric === 'bigint' && (numeric >= LARGEST || numeric <= -LARGEST)) throw tooLarge();
  return numeric;
}

/** A double always shows that it is one. */
export function textOf(value: Value): string {
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) return value > 0 ? 'Inf' : '-Inf';
  const size = Math.abs(value);
  if (size >= 1e17 || (size < 1e-4 && size > 0)) return value.toExponential();
  return Number.isInteger(value) ? `${Object.is(value, -0) ? '-' : ''}${value}.0` : String(value);
}

export const flag = (truth: boolean): string => (truth ? '1' : '0');
