import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomAig, truthTablesOf } from '../../testing/random-aig.ts';
import { Aig } from '../aig.ts';
import { coverFromRows, flatLiteral, randomCover, smallCovers, truthOfCover } from '../testing/covers.ts';
import { smallAigs } from '../testing/keeps-function.ts';
import { collapseOutputs } from './collapse.ts';
import { coverOf, cubesOf } from './cube.ts';
import { minimise } from './minimise.ts';

test("a minimised cover is right outside the don't-cares, prime and irredundant", () => {
  fc.assert(
    fc.property(smallCovers, fc.nat(), (cover, seed) => {
      const dontCare = { ...randomCover(seed, cover.inputCount, seed % 3), inverted: false };
      const result = minimise(cover, { dontCare });
      const [wanted, free] = [truthOfCover(cover), truthOfCover(dontCare)];
      const isRight = (cubes) =>
        ((truthOfCover(coverOf(cubes, cover.inputCount, result.inverted)) ^ wanted) & ~free) === 0n;
      const cubes = cubesOf(result);
      expect(isRight(cubes)).toBe(true);
      expect(cubes.length).toBeLessThanOrEqual(cover.cubeCount);
      for (const [k, cube] of cubes.entries()) {
        expect(isRight(cubes.toSpliced(k, 1))).toBe(false);
        for (const at of cube.keys()) expect(isRight(cubes.with(k, cube.toSpliced(at, 1)))).toBe(false);
      }
    }),
    { seed: 2, numRuns: 100 },
  );
});

test('a cyclic cover of six minterms takes three cubes', () => {
  expect(minimise(coverFromRows('000', '001', '010', '101', '110', '111')).cubeCount).toBe(3);
});

test('without work, the cover comes back unchanged', () => {
  const cover = randomCover(3, 9, 40);
  expect(minimise(cover, { work: 5 })).toBe(cover);
});

test("collapsed outputs are right outside the don't-cares", () => {
  fc.assert(
    fc.property(smallAigs, fc.boolean(), (aig, eitherPolarity) => {
      const dontCare = randomAig(aig.andCount, aig.inputCount, 10, aig.outputs.length);
      const flat = new Aig(aig.inputCount);
      for (const output of collapseOutputs(aig, { dontCare, eitherPolarity })) {
        if (!output) throw new Error('gave up');
        flat.outputs.push(
          flatLiteral(
            flat,
            output.cover,
            output.inputs.map((input) => flat.input(input)),
          ),
        );
      }
      const cared = (graph) => truthTablesOf(graph).map((table, k) => table & ~truthTablesOf(dontCare)[k]);
      expect(cared(flat)).toEqual(cared(aig));
    }),
    { seed: 3, numRuns: 80 },
  );
});

test('a wide parity is not collapsed', () => {
  const aig = new Aig(30);
  aig.outputs.push(aig.xorAll(aig.inputLiterals()), aig.andAll(aig.inputLiterals()));
  expect(collapseOutputs(aig).map((output) => output?.cover.cubeCount)).toEqual([undefined, 1]);
});
