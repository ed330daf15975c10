import { lowestBit } from '../../support/bits.ts';
import { PINS } from './gate-graph.ts';
import type { GateType } from './gate-type.ts';

/** Where each input's row starts, and a mask to XOR it with: to be filled in before `simulateGate`. */
export const inputStarts = new Int32Array(PINS);
export const inputFlips = new Int32Array(PINS);

const product = new Int32Array(256);

/** Computes `words` words of a gate's row of bits, from rows in the same array. */
export function simulateGate({ cubes, inverts }: GateType, rows: Int32Array, start: number, words: number): void {
  const outputFlip = inverts ? -1 : 0;
  if (cubes.length === 0) rows.fill(outputFlip, start, start + words);
  for (let cube = 0; cube < cubes.length; cube++) {
    let literals = cubes[cube];
    let isFirst = true;
    while (literals !== 0) {
      const literal = lowestBit(literals);
      literals &= literals - 1;
      const from = inputStarts[literal >> 1];
      const flip = inputFlips[literal >> 1] ^ -(literal & 1);
      if (isFirst) for (let k = 0; k < words; k++) product[k] = rows[from + k] ^ flip;
      else for (let k = 0; k < words; k++) product[k] &= rows[from + k] ^ flip;
      isFirst = false;
    }
    const flip = cube === cubes.length - 1 ? outputFlip : 0;
    if (cube === 0) for (let k = 0; k < words; k++) rows[start + k] = product[k] ^ flip;
    else for (let k = 0; k < words; k++) rows[start + k] = (rows[start + k] | product[k]) ^ flip;
  }
}
