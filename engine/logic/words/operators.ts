import type { Word, WordOperator } from '../../design/word.ts';
import { range } from '../../support/arrays.ts';
import { FALSE, not } from '../aig.ts';
import { isGreater } from './adders.ts';
import { divide, type Integer, power, type Result } from './arithmetic.ts';
import {
  andOf,
  type Bit,
  inverted,
  known,
  LOW,
  orOf,
  resized,
  unknownIn,
  unknownWhen,
  valuesOf,
  withoutSignCopies,
  X,
  xorOf,
} from './bit.ts';
import type { Gates } from './gates.ts';
import { caseOf, equal, identical, merged, shiftedLeft, windowOf, wordAt } from './selection.ts';

/** These are lowered together, as `Sum`s. */
export const SUMMING = ['neg', 'add', 'sub', 'mul'] as const;

type PlainOperator = Exclude<WordOperator, (typeof SUMMING)[number] | 'bus'>;

/** One cell being lowered. */
interface Site {
  readonly gates: Gates;
  readonly master: Word;
  readonly operands: readonly (readonly Bit[])[];
}

/** Bits that it leaves out are 0. */
type Lowering = (site: Site) => Bit[];

/** One unsigned operand makes all unsigned, but for an exponent or a shift's amount. */
export function isSigned({ operands }: Word): boolean {
  return operands.every((operand) => operand.signed);
}

export function widened(bits: readonly Bit[], width: number, signed: boolean): Bit[] {
  return resized(bits, width, signed ? (bits.at(-1) ?? LOW) : LOW);
}

function aligned({ master, operands }: Site, width = Math.max(...operands.map((bits) => bits.length))): Bit[][] {
  return operands.map((bits) => widened(bits, width, isSigned(master)));
}

function integersOf({ master, operands }: Site): Integer[] {
  return operands.map((bits, k) => ({ word: valuesOf(bits), signed: master.operands[k].signed }));
}

function bitwise(join: (gates: Gates, bits: readonly Bit[]) => Bit): Lowering {
  return (site) => {
    const [a, b] = aligned(site, site.master.width);
    return a.map((bit, k) => join(site.gates, [bit, b[k]]));
  };
}

function opposite(lowering: Lowering): Lowering {
  return (site) => lowering(site).map((bit) => inverted(site.gates, bit));
}

/** An x in any operand makes all of the result x. */
function arithmetic(compute: (site: Site) => Result): Lowering {
  return (site) => {
    const { word, isX } = compute(site);
    const unknown = site.gates.or(isX, unknownIn(site.gates, site.operands.flat()));
    return word.map((value) => ({ value, isX: unknown, isZ: FALSE }));
  };
}

function greater(order: readonly [number, number]): Lowering {
  return arithmetic((site) => {
    const words = aligned(site).map(valuesOf);
    const width = Math.max(...words.map((word) => withoutSignCopies(word).length));
    const signBit = isSigned(site.master) ? width - 1 : -1;
    const [a, b] = order.map((k) => words[k].slice(0, width).map((bit, at) => (at === signBit ? not(bit) : bit)));
    return { word: [isGreater(site.gates, a, b)], isX: FALSE };
  });
}

function division(part: 'div' | 'mod'): Lowering {
  return arithmetic((site) => {
    const integers = integersOf(site).map(({ word }) => ({ word, signed: isSigned(site.master) }));
    return divide(site.gates, part, integers, site.master.width);
  });
}

function shift(kind: 'shl' | 'shr' | 'ashr' | 'shift' | 'part'): Lowering {
  return ({ gates, master: { operands: types, width }, operands: [bits, distance] }) => {
    const word = kind === 'part' ? bits : widened(bits, Math.max(width, bits.length), types[0].signed);
    const amount = { word: valuesOf(distance), signed: types[1].signed && (kind === 'shift' || kind === 'part') };
    const fill = kind === 'part' ? X : kind === 'ashr' && types[0].signed ? word[word.length - 1] : LOW;
    const unknown = unknownIn(gates, distance);
    const result = (kind === 'shl' ? shiftedLeft : windowOf)(gates, word, amount, width, fill);
    return result.map((bit) => unknownWhen(gates, unknown, bit));
  };
}

const any: Lowering = ({ gates, operands }) => [orOf(gates, operands.flat())];
const parity: Lowering = ({ gates, operands }) => [xorOf(gates, operands[0])];
const eq: Lowering = (site) => [equal(site.gates, ...(aligned(site) as [Bit[], Bit[]]))];
const same: Lowering = (site) => [known(identical(site.gates, ...(aligned(site) as [Bit[], Bit[]])))];

const LOWERINGS: Readonly<Record<PlainOperator, Lowering>> = {
  not: opposite((site) => aligned(site, site.master.width)[0]),
  and: bitwise(andOf),
  or: bitwise(orOf),
  xor: bitwise(xorOf),
  xnor: opposite(bitwise(xorOf)),
  all: ({ gates, operands }) => [andOf(gates, operands[0])],
  any,
  none: opposite(any),
  parity,
  even: opposite(parity),
  both: ({ gates, operands: [a, b] }) => [andOf(gates, [orOf(gates, a), orOf(gates, b)])],
  either: any,
  eq,
  ne: opposite(eq),
  same,
  differs: opposite(same),
  gt: greater([0, 1]),
  lt: greater([1, 0]),
  le: opposite(greater([0, 1])),
  ge: opposite(greater([1, 0])),
  div: division('div'),
  mod: division('mod'),
  pow: arithmetic((site) => power(site.gates, integersOf(site), site.master.width)),
  shl: shift('shl'),
  shr: shift('shr'),
  ashr: shift('ashr'),
  shift: shift('shift'),
  part: shift('part'),
  mux: ({ gates, master, operands: [ifZero, ifOne, selects] }) =>
    range(master.width).map((k) => merged(gates, selects[k] ?? selects[0], ifOne[k], ifZero[k])),
  case: ({ gates, operands }) => caseOf(gates, operands),
  read: ({ gates, master, operands: [address, contents] }) => {
    const unknown = unknownIn(gates, address);
    return wordAt(gates, valuesOf(address), contents, master.width).map((bit) => unknownWhen(gates, unknown, bit));
  },
};

export function lowerOperator(gates: Gates, master: Word, operands: readonly (readonly Bit[])[]): Bit[] {
  return resized(LOWERINGS[master.operator as PlainOperator]({ gates, master, operands }), master.width, LOW);
}
