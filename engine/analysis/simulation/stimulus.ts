import { variableWord } from '../../logic/truth/truth-table.ts';
import type { Random } from '../../support/random.ts';

const PROBABILITY_BITS = 16;

/** Independent bits, each 1 with the given probability. */
export function randomRow(random: Random, words: number, probability = 0.5): Int32Array {
  return fillRandomly(new Int32Array(words), random, probability);
}

export function fillRandomly(row: Int32Array, random: Random, probability = 0.5): Int32Array {
  const words = row.length;
  row.fill(0);
  const scaled = Math.round(probability * 2 ** PROBABILITY_BITS);
  if (scaled === 2 ** PROBABILITY_BITS) return row.fill(-1);
  // From the lowest binary digit up: OR with a fair bit for a 1, AND with one for a 0.
  for (let digit = scaled & -scaled; digit > 0 && digit < 2 ** PROBABILITY_BITS; digit *= 2) {
    for (let k = 0; k < words; k++) row[k] = scaled & digit ? row[k] | random.word() : row[k] & random.word();
  }
  return row;
}

/** Bit `input` of the vector numbers that start at `32 * firstWord`: all inputs together count through every vector. */
export function countingRow(input: number, words: number, firstWord = 0): Int32Array {
  return new Int32Array(words).map((_, k) => variableWord(input, firstWord + k));
}

export function bitOf(row: Int32Array, lane: number): 0 | 1 {
  return ((row[lane >> 5] >>> (lane & 31)) & 1) as 0 | 1;
}
