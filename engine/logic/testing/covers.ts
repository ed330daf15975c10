import fc from 'fast-check';
import type { Cover } from '../../design/primitives.ts';
import { Random } from '../../support/random.ts';
import { truthTablesOf } from '../../testing/random-aig.ts';
import { Aig } from '../aig.ts';
import { cubesOf } from '../two-level/cube.ts';

/** Rows as in a PLA file, such as `1-0`. */
export function coverFromRows(...rows: string[]): Cover {
  const cubes = Uint8Array.from([...rows.join('')], (state) => '01-'.indexOf(state));
  return { kind: 'cover', inputCount: rows[0].length, cubeCount: rows.length, cubes, inverted: false };
}

export function randomCover(seed: number, inputCount: number, cubeCount: number): Cover {
  const random = new Random(seed);
  const states = 3 + random.below(3);
  const cubes = Uint8Array.from({ length: inputCount * cubeCount }, () => Math.min(2, random.below(states)));
  return { kind: 'cover', inputCount, cubeCount, cubes, inverted: random.below(2) === 1 };
}

export const smallCovers = fc
  .tuple(fc.nat(), fc.nat(9), fc.nat(40))
  .map(([seed, inputs, cubes]) => randomCover(seed, inputs, cubes));

/** The cover cube by cube, with no factoring. */
export function flatLiteral(aig: Aig, cover: Cover, inputs: readonly number[]): number {
  const products = cubesOf(cover).map((cube) =>
    aig.andAll(cube.map((literal) => inputs[literal >> 1] ^ (literal & 1))),
  );
  return aig.orAll(products) ^ Number(cover.inverted);
}

export function truthOfCover(cover: Cover): bigint {
  const aig = new Aig(cover.inputCount);
  aig.outputs.push(flatLiteral(aig, cover, aig.inputLiterals()));
  return truthTablesOf(aig)[0];
}
