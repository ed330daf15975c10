import { VARIABLE_LOW } from '../../library/truth.ts';
import { Random } from '../../support/random.ts';

/**
 * A truth table is a run of 32-bit words in which bit r is the value in row r, and variable v is bit v of r.
 * A table of fewer than five variables repeats to fill its one word.
 */
export const VARIABLE_WORDS = VARIABLE_LOW.slice(0, 5);

export function wordCountOf(variableCount: number): number {
  return variableCount <= 5 ? 1 : 1 << (variableCount - 5);
}

/** One word of a variable's table. */
export function variableWord(variable: number, word: number): number {
  return variable < 5 ? VARIABLE_WORDS[variable] : -((word >> (variable - 5)) & 1) | 0;
}

const plainTables: Int32Array[] = [];

/** The tables of all the variables, one after another. The result is shared: do not change it. */
export function variableTables(variableCount: number): Int32Array {
  if (plainTables[variableCount] === undefined) {
    const words = wordCountOf(variableCount);
    const tables = new Int32Array(variableCount * words);
    for (let at = 0; at < tables.length; at++) tables[at] = variableWord(Math.floor(at / words), at % words);
    plainTables[variableCount] = tables;
  }
  return plainTables[variableCount];
}

/** In a matrix of tables, sets one row to the AND of two others, which are given as literals. */
export function andRows(tables: Int32Array, words: number, row: number, a: number, b: number): void {
  const to = row * words;
  const fromA = (a >> 1) * words;
  const fromB = (b >> 1) * words;
  const flipA = (a << 31) >> 31;
  const flipB = (b << 31) >> 31;
  for (let k = 0; k < words; k++) tables[to + k] = (tables[fromA + k] ^ flipA) & (tables[fromB + k] ^ flipB);
}

/** Exchanges two of the five variables within a word; `low` is the lesser. */
export function swapInWord(word: number, low: number, high: number): number {
  const shift = (1 << high) - (1 << low);
  const differing = (word ^ (word >> shift)) & VARIABLE_WORDS[low] & ~VARIABLE_WORDS[high];
  return word ^ differing ^ (differing << shift);
}

/** The word with one of its five variables fixed at 0 or 1. */
export function cofactorOfWord(word: number, variable: number, value: number): number {
  const shift = 1 << variable;
  const half = (value === 1 ? word >> shift : word) & ~VARIABLE_WORDS[variable];
  return half | (half << shift);
}

const shuffledTables: Int32Array[] = [];

/** Like `variableTables`, with the rows in random order: any one word is then a fair sample, and comparisons end early. */
export function shuffledVariableTables(variableCount: number): Int32Array {
  if (variableCount <= 5) return variableTables(variableCount);
  if (shuffledTables[variableCount] === undefined) {
    const words = wordCountOf(variableCount);
    const rows = new Int32Array(32 * words).map((_, row) => row);
    new Random(variableCount).shuffle(rows);
    const tables = new Int32Array(variableCount * words);
    for (let lane = 0; lane < rows.length; lane++) {
      for (let v = 0; v < variableCount; v++) tables[v * words + (lane >> 5)] |= ((rows[lane] >> v) & 1) << (lane & 31);
    }
    shuffledTables[variableCount] = tables;
  }
  return shuffledTables[variableCount];
}
