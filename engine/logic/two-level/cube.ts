import { ABSENT, type Cover, NEGATIVE, POSITIVE } from '../../design/primitives.ts';

/** A product as its literals in rising order: 2v for variable v, and 2v + 1 for its negation. */
export type Cube = readonly number[];

export function cubesOf({ inputCount, cubeCount, cubes }: Cover): Cube[] {
  return Array.from({ length: cubeCount }, (_, row) => {
    const cube: number[] = [];
    for (let input = 0; input < inputCount; input++) {
      const state = cubes[row * inputCount + input];
      if (state !== ABSENT) cube.push(2 * input + (state === NEGATIVE ? 1 : 0));
    }
    return cube;
  });
}

export function coverOf(products: readonly Cube[], inputCount: number, inverted = false): Cover {
  const cubes = new Uint8Array(products.length * inputCount).fill(ABSENT);
  for (const [row, cube] of products.entries()) {
    for (const literal of cube) cubes[row * inputCount + (literal >> 1)] = literal & 1 ? NEGATIVE : POSITIVE;
  }
  return { kind: 'cover', inputCount, cubeCount: products.length, cubes, inverted };
}

export function literalCountOf(cubes: readonly Cube[]): number {
  return cubes.reduce((count, cube) => count + cube.length, 0);
}
