import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { Aig } from '../aig.ts';
import { arrayMultiplier } from '../testing/circuits.ts';
import { expectKeepsCaredFunction, expectKeepsFunction } from '../testing/keeps-function.ts';
import { Bdd } from './bdd.ts';
import { buildDiagrams, sift } from './build.ts';
import { decomposeByDiagram } from './decompose.ts';

/** x₁y₁ + … + xₙyₙ, with all the x before all the y: Bryant's example of a bad order. */
function pairs(count: number): Aig {
  const aig = new Aig(2 * count);
  aig.outputs.push(aig.orAll(range(count).map((k) => aig.and(aig.input(k), aig.input(count + k)))));
  return aig;
}

test.each([0, 1])('decomposition %i keeps the function', (variant) => {
  expectKeepsFunction((aig) => decomposeByDiagram(aig, { maxNodes: 5000 })[variant]);
  expectKeepsCaredFunction((aig, dontCare) => decomposeByDiagram(aig, { dontCare, maxNodes: 5000 })[variant]);
});

test('sifting takes a diagram from exponential to linear size, and its functions keep their literals', () => {
  const bdd = new Bdd(14, 1e6);
  const roots = buildDiagrams(bdd, pairs(7), 1e6);
  bdd.collect(roots);
  expect(bdd.liveCount).toBe(254);
  sift(bdd, roots);
  expect(bdd.liveCount).toBe(14);
  expect(buildDiagrams(bdd, pairs(7), 1e6)).toEqual(roots);
});

test('reordering on the way builds what the given order could not', () => {
  const bdd = new Bdd(48, 1e7);
  const roots = buildDiagrams(bdd, pairs(24), 1e5);
  sift(bdd, roots);
  expect(bdd.liveCount).toBeLessThan(200);
});

test('a multiplier is given up', () => {
  expect(decomposeByDiagram(arrayMultiplier(12), { work: 100_000 })).toEqual([]);
});
