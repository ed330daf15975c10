import { operandsOf, type Word, type WordOperator } from '../../design/word.ts';
import { FOLLOWS, NON_UNATE, OPPOSES } from '../../library/unateness.ts';
import { range } from '../../support/arrays.ts';
import { type Dependence, levelsFor } from './dependence.ts';

/** A bit of a wider word depends only on the operands' bits this near its own place, and on their lowest. */
const REACH = 64;
/** Of a full adder, in a tree of them that takes three rows to two at each level. */
const ADDER_STAGES = 3;

const BITWISE: Partial<Record<WordOperator, { stages: number; sense: number }>> = {
  not: { stages: 0, sense: OPPOSES },
  and: { stages: 1, sense: FOLLOWS },
  or: { stages: 1, sense: FOLLOWS },
  xor: { stages: 2, sense: NON_UNATE },
  xnor: { stages: 2, sense: NON_UNATE },
};
const REDUCING = 'all any none parity even both either eq ne same differs lt le gt ge'.split(' ');
const SELECTING = ['mux', 'case', 'read', 'bus'];
const CARRYING = ['neg', 'add', 'sub', 'mul'];

/** For each bit of the result. */
export function wordDependences(word: Word): Dependence[] {
  const operands = operandsOf(word, range(word.inputCount));
  const sense = BITWISE[word.operator]?.sense ?? NON_UNATE;
  return range(word.width).map((bit) => ({
    stages: stagesOf(word, bit),
    inputs: pinsOf(word, operands, bit).map((input) => [input, sense]),
  }));
}

function pinsOf({ operator, operands: kinds, width }: Word, operands: readonly number[][], bit: number): number[] {
  const ofEachWord = (pins: readonly number[]): number[] =>
    range(pins.length / width).map((row) => pins[row * width + bit]);
  if (BITWISE[operator]) {
    return operands.flatMap((pins, k) => pins[kinds[k].signed ? Math.min(bit, pins.length - 1) : bit] ?? []);
  }
  if (REDUCING.includes(operator)) return bit === 0 ? operands.flat() : [];
  if (SELECTING.includes(operator)) {
    const isBitwise = operator === 'mux' && operands[2].length > 1;
    const select = isBitwise ? undefined : { mux: 2, case: 1, read: 0 }[operator as string];
    return operands.flatMap((pins, k) => (k === select ? pins : ofEachWord(pins)));
  }
  const end = bit + 1 + (CARRYING.includes(operator) ? 0 : REACH);
  return operands.flatMap((pins) => [...pins.slice(0, 1), ...pins.slice(Math.max(1, bit - REACH), end)]);
}

/** Prefix adders, trees of full adders, logarithmic shifters, and a subtraction for each bit of a quotient. */
function stagesOf({ operator, operands, width, inputCount }: Word, bit: number): number {
  const adder = (bits: number): number => 3 + levelsFor(bits);
  const multiplier = (bits: number): number =>
    1 + ADDER_STAGES * Math.ceil(Math.log(bits) / Math.log(1.5)) + adder(bits);
  if (BITWISE[operator]) return BITWISE[operator].stages;
  if (REDUCING.includes(operator))
    return levelsFor(inputCount) * (operator === 'parity' || operator === 'even' ? 2 : 1) + 1;
  if (SELECTING.includes(operator)) return 1 + levelsFor(inputCount / width);
  if (CARRYING.includes(operator)) return operator === 'mul' ? multiplier(bit + 1) : adder(bit + 1);
  if (operator === 'div' || operator === 'mod') return operands[0].width * (adder(operands[1].width) + 2);
  if (operator === 'pow') return operands[1].width * multiplier(width);
  return 2 * Math.min(operands[1].width, 1 + levelsFor(operands[0].width));
}
