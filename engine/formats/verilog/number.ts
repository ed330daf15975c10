import { quoted, type Source } from '../../reading/source.ts';
import { LIMITS } from '../../support/limits.ts';

export interface Constant {
  /** `0`, `1` or `x` for each bit, most significant first. A floating bit counts as unknown. */
  readonly digits: string;
  readonly isSigned: boolean;
  /** The first digit fills any width: `'1`, and an unsized `'bx`. */
  readonly fills: boolean;
}

const UNSIZED_BITS = 32;
const LONGEST_DECIMAL = 10_000;
const DIGIT_BITS: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };

export function parseNumber(token: string, source: Source): Constant {
  const text = token.toLowerCase().replace(/[\s_]/g, '').replace(/[z?]/g, 'x');
  if (/^'[01x]$/.test(text)) return { digits: text[1], isSigned: false, fills: true };
  const [, size, sign, base = 'd', value = text] = /^(\d*)'(s?)([bodh])(.*)$/.exec(text) ?? [];
  const bits = base === 'd' ? decimalBits(value) : radixBits(value, DIGIT_BITS[base]);
  if (!bits || (size && Number(size) === 0)) throw source.error(`${quoted(token)} is not a valid whole number`);
  const width = size ? Number(size) : Math.max(UNSIZED_BITS, bits.length);
  if (width > LIMITS.busBits) throw source.error(`this constant is over the limit of ${LIMITS.busBits} bits`);
  const isUnknown = bits[0] === 'x';
  const digits = bits.padStart(width, isUnknown ? 'x' : '0').slice(-width);
  return { digits, isSigned: sign !== '', fills: isUnknown && !size };
}

function decimalBits(value: string): string | undefined {
  if (value === 'x') return value;
  return /^\d+$/.test(value) && value.length <= LONGEST_DECIMAL ? BigInt(value).toString(2) : undefined;
}

function radixBits(value: string, digitBits: number): string | undefined {
  let bits = '';
  for (const digit of value.slice(-LIMITS.busBits - 1)) {
    const number = Number.parseInt(digit, 2 ** digitBits);
    if (digit !== 'x' && Number.isNaN(number)) return undefined;
    bits += digit === 'x' ? 'x'.repeat(digitBits) : number.toString(2).padStart(digitBits, '0');
  }
  return bits;
}
