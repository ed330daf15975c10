import type { Cover } from '../design/primitives.ts';
import type { Draft } from './draft.ts';
import type { Source } from './source.ts';

export const MAX_LUT_INPUTS = 16;

/**
 * `digits` is the table in binary. Its bit r, from the right, is the output where the inputs spell r, the first being
 * the least significant. What is not a 1 is 0.
 */
export function lutCover(digits: string, inputCount: number, source: Source): Cover {
  if (inputCount > MAX_LUT_INPUTS) throw source.error(`this LUT is over the limit of ${MAX_LUT_INPUTS} inputs`);
  const rows: number[] = [];
  for (let row = 0; row < digits.length; row++) if (digits[digits.length - 1 - row] === '1') rows.push(row);
  if (rows.some((row) => row >= 2 ** inputCount)) throw source.error(`the table is too long for ${inputCount} inputs`);
  source.spendCoverEntries(rows.length * inputCount);
  const cubes = new Uint8Array(rows.length * inputCount);
  for (let entry = 0; entry < cubes.length; entry++) {
    cubes[entry] = (rows[Math.floor(entry / inputCount)] >> (entry % inputCount)) & 1;
  }
  return { kind: 'cover', inputCount, cubeCount: rows.length, cubes, inverted: false };
}

/** Yosys's `$lut`, from its parameter `LUT` and the nets on `A` and `Y`. */
export function addYosysLut(
  draft: Draft,
  digits: string | undefined,
  { inputs, output, name, line }: { inputs: readonly number[]; output?: number; name?: string; line: number },
): void {
  if (digits === undefined) throw draft.source.error('this $lut lacks its parameter LUT', line);
  if (output !== undefined)
    draft.addCell(lutCover(digits, inputs.length, draft.source), [...inputs, output], name, line);
}
