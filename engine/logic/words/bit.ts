import { type Aig, FALSE, not, TRUE } from '../aig.ts';

/** One of Verilog's four values, as three literals. Without any x or z in sight, the last two are constant 0. */
export interface Bit {
  /** What the gates compute. Where the bit is x or z, it is whatever costs least. */
  readonly value: number;
  readonly isX: number;
  readonly isZ: number;
}

export const X: Bit = { value: FALSE, isX: TRUE, isZ: FALSE };
export const LOW = known(FALSE);

export function known(value: number): Bit {
  return { value, isX: FALSE, isZ: FALSE };
}

export function valuesOf(bits: readonly Bit[]): number[] {
  return bits.map((bit) => bit.value);
}

export function isNeverKnown({ isX, isZ }: Bit): boolean {
  return isX === TRUE || isZ === TRUE;
}

/** Logic reads a z as an x. */
export function unknownIn(aig: Aig, bits: readonly Bit[]): number {
  return aig.orAll(bits.map(({ isX, isZ }) => aig.or(isX, isZ)));
}

export function inverted(aig: Aig, bit: Bit): Bit {
  return { value: not(bit.value), isX: unknownIn(aig, [bit]), isZ: FALSE };
}

/** One known 0 settles it. */
export function andOf(aig: Aig, bits: readonly Bit[]): Bit {
  const unknown = unknownIn(aig, bits);
  const mayBeOne = unknown === FALSE ? [] : bits.map((bit) => aig.or(bit.value, unknownIn(aig, [bit])));
  return { value: aig.andAll(valuesOf(bits)), isX: aig.and(unknown, aig.andAll(mayBeOne)), isZ: FALSE };
}

export function orOf(aig: Aig, bits: readonly Bit[]): Bit {
  const inverses = bits.map((bit) => inverted(aig, bit));
  return inverted(aig, andOf(aig, inverses));
}

export function xorOf(aig: Aig, bits: readonly Bit[]): Bit {
  return { value: aig.xorAll(valuesOf(bits)), isX: unknownIn(aig, bits), isZ: FALSE };
}

/** A branch that is x or z needs no multiplexer. */
export function choose(aig: Aig, select: number, ifOne: Bit, ifZero: Bit): Bit {
  if (select === TRUE || ifOne === ifZero) return ifOne;
  if (select === FALSE) return ifZero;
  const only = isNeverKnown(ifOne) ? ifZero : isNeverKnown(ifZero) ? ifOne : undefined;
  return {
    value: only ? only.value : aig.mux(select, ifOne.value, ifZero.value),
    isX: aig.mux(select, ifOne.isX, ifZero.isX),
    isZ: aig.mux(select, ifOne.isZ, ifZero.isZ),
  };
}

export function unknownWhen(aig: Aig, condition: number, bit: Bit): Bit {
  if (condition === FALSE) return bit;
  return { value: bit.value, isX: aig.or(bit.isX, condition), isZ: aig.and(bit.isZ, not(condition)) };
}

/** Cut short, or filled up with `fill`. */
export function resized<Item>(word: readonly Item[], width: number, fill: Item): Item[] {
  return Array.from({ length: width }, (_, bit) => word[bit] ?? fill);
}

/** A two's complement number without the copies of its sign bit. */
export function withoutSignCopies(word: readonly number[]): number[] {
  let width = word.length;
  while (width > 1 && word[width - 2] === word[width - 1]) width--;
  return word.slice(0, width);
}

export function withoutLeadingZeros(word: readonly number[]): number[] {
  return word.slice(0, word.findLastIndex((literal) => literal !== FALSE) + 1);
}
