import { range } from '../../support/arrays.ts';
import { FALSE, not, TRUE } from '../aig.ts';
import { type Integer, signOf } from './arithmetic.ts';
import { andOf, type Bit, choose, inverted, isNeverKnown, orOf, resized, unknownIn, unknownWhen, X } from './bit.ts';
import { readMemory, readSmallTable, readTable } from './decoders.ts';
import type { Gates } from './gates.ts';

/**
 * Bit i of the result is bit i + amount of `word`, or `fill` beyond its ends. The barrel shifts by the largest step
 * first, so each stage is only as wide as the later ones need: picking one bit of n takes n − 1 multiplexers.
 */
export function windowOf(gates: Gates, word: readonly Bit[], amount: Integer, width: number, fill: Bit): Bit[] {
  const sign = signOf(amount);
  const reach = sign === FALSE ? word.length : Math.max(word.length, width);
  const needed = Math.ceil(Math.log2(Math.max(1, reach)));
  const steps = amount.word.slice(0, Math.min(needed, amount.word.findLastIndex((digit) => digit !== sign) + 1));
  const isFar = gates.orAll(amount.word.slice(steps.length).map((digit) => gates.xor(digit, sign)));
  const span = 2 ** steps.length;
  const fixed = Math.max(
    0,
    steps.findIndex((digit) => digit !== FALSE),
  );
  if (gates.styles.decodesMemories && sign === FALSE && 2 ** fixed >= width) {
    const contents = range((span >> fixed) * width).map(
      (k) => word[(Math.floor(k / width) << fixed) + (k % width)] ?? fill,
    );
    return wordAt(gates, steps.slice(fixed), contents, width).map((bit) => choose(gates, isFar, fill, bit));
  }
  let stage = range(width + span - 1).map((k) => choose(gates, sign, word[k - span] ?? fill, word[k] ?? fill));
  for (let step = steps.length - 1; step >= 0; step--) {
    const wider = stage;
    stage = range(width + 2 ** step - 1).map((k) => choose(gates, steps[step], wider[k + 2 ** step], wider[k]));
  }
  gates.spend((width * steps.length + span) / 64);
  return stage.map((bit) => choose(gates, isFar, fill, bit));
}

export function wordAt(gates: Gates, address: readonly number[], contents: readonly Bit[], width: number): Bit[] {
  const bits = byMultiplexers(gates, address, contents, width);
  const { decodesMemories, tables } = gates.styles;
  const read = contents.every(({ value }) => value <= TRUE)
    ? tables && { decoded: readTable, small: readSmallTable }[tables]
    : decodesMemories && readMemory;
  if (!read || contents.some(({ isZ }) => isZ !== FALSE)) return bits;
  const words = range(Math.min(contents.length / width, 2 ** address.length)).map((k) =>
    contents.slice(k * width, (k + 1) * width).map((bit) => (isNeverKnown(bit) ? FALSE : bit.value)),
  );
  const values = read(gates, address.slice(0, Math.ceil(Math.log2(words.length))), words);
  return values ? bits.map((bit, k) => ({ ...bit, value: values[k] })) : bits;
}

/** Over constants, hashing makes a decision diagram of the tree. */
function byMultiplexers(gates: Gates, address: readonly number[], contents: readonly Bit[], width: number): Bit[] {
  return range(width).map((bit) => {
    let level = range(contents.length / width).map((word) => contents[word * width + bit]);
    for (const digit of address) {
      const wider = level;
      level = range(Math.ceil(wider.length / 2)).map((k) => choose(gates, digit, wider[2 * k + 1] ?? X, wider[2 * k]));
    }
    return level[0] ?? X;
  });
}

/** Under an unknown select, the result is still known where both sides agree. */
export function merged(gates: Gates, select: Bit, ifOne: Bit, ifZero: Bit): Bit {
  const chosen = choose(gates, select.value, ifOne, ifZero);
  const isOpen = unknownIn(gates, [select]);
  if (isOpen === FALSE) return chosen;
  const mayDiffer = gates.or(gates.xor(ifOne.value, ifZero.value), unknownIn(gates, [ifOne, ifZero]));
  return unknownWhen(gates, gates.and(isOpen, mayDiffer), chosen);
}

/** A sum of products, as at most one select is 1. */
export function caseOf(gates: Gates, [fallback, selects, words]: readonly (readonly Bit[])[]): Bit[] {
  const none = inverted(gates, orOf(gates, selects));
  let [any, several] = [FALSE, none.isX];
  for (const { value } of gates.styles.hasStrictCases ? selects : []) {
    [any, several] = [gates.or(any, value), gates.or(several, gates.and(any, value))];
  }
  return fallback.map((otherwise, bit) => {
    const arms = selects.map((select, arm) => ({ when: select.value, bit: words[arm * fallback.length + bit] }));
    arms.push({ when: none.value, bit: otherwise });
    const rail = (literalOf: (bit: Bit) => number): number =>
      gates.orAll(arms.map((arm) => gates.and(arm.when, literalOf(arm.bit))));
    const isX = rail((arm) => arm.isX);
    const value = rail((arm) => (isNeverKnown(arm) ? FALSE : arm.value));
    return unknownWhen(gates, several, { value, isX, isZ: rail((arm) => arm.isZ) });
  });
}

/** Undefined if one driver never lets go, although another may drive. Drivers that disagree give x. */
export function resolved(gates: Gates, all: readonly Bit[]): Bit | undefined {
  const drivers = all.filter(({ isZ }) => isZ !== TRUE);
  if (drivers.length === 1) return drivers[0];
  if (drivers.some(({ isZ }) => isZ === FALSE)) return undefined;
  const driving = (level: number): number =>
    gates.orAll(drivers.map(({ value, isZ }) => gates.and(not(isZ), value ^ level ^ TRUE)));
  const isX = gates.or(gates.orAll(drivers.map((driver) => driver.isX)), gates.and(driving(TRUE), driving(FALSE)));
  return { value: driving(TRUE), isX, isZ: gates.andAll(drivers.map(({ isZ }) => isZ)) };
}

/** `==`. A constant x or z equals nothing, as in the items of a `case`. */
export function equal(gates: Gates, a: readonly Bit[], b: readonly Bit[]): Bit {
  const agreements = a.map((bit, k): Bit => {
    if (isNeverKnown(bit) || isNeverKnown(b[k])) return { value: FALSE, isX: FALSE, isZ: FALSE };
    return { value: not(gates.xor(bit.value, b[k].value)), isX: unknownIn(gates, [bit, b[k]]), isZ: FALSE };
  });
  return andOf(gates, agreements);
}

/** `===`. */
export function identical(gates: Gates, a: readonly Bit[], b: readonly Bit[]): number {
  const differences = a.flatMap((bit, k) => [
    gates.xor(bit.isX, b[k].isX),
    gates.xor(bit.isZ, b[k].isZ),
    gates.and(gates.xor(bit.value, b[k].value), not(unknownIn(gates, [bit]))),
  ]);
  return not(gates.orAll(differences));
}

export function shiftedLeft(gates: Gates, word: readonly Bit[], amount: Integer, width: number, fill: Bit): Bit[] {
  return windowOf(gates, resized(word, width, fill).reverse(), amount, width, fill).reverse();
}
