import { expect, test } from 'vitest';
import { Aig, not } from '../aig.ts';
import {
  expectKeepsCaredFunction,
  expectKeepsFunction,
  expectNoLarger,
  expectNoLargerOrDeeper,
  withSpareInputs,
} from '../testing/keeps-function.ts';
import { resubstituteGlobally } from './global-resubstitute.ts';
import { resubstitute } from './resubstitute.ts';

test.each([0, 1, 2, 3])('resubstitution with up to %i new nodes keeps the function', (maxGates) => {
  expectKeepsFunction((aig) => resubstitute(aig, { maxGates, maxLeaves: 4 + 2 * maxGates }), expectNoLarger, 60);
  const bounded = (aig: Aig) => ({ maxGates, zeroGain: true, maxDepth: aig.depth });
  expectKeepsFunction((aig) => resubstitute(aig, bounded(aig)), expectNoLargerOrDeeper, 60);
  expectKeepsFunction((aig) => resubstituteGlobally(aig, bounded(aig)), expectNoLargerOrDeeper, 60);
});

test.each([0, 3, 30])('proved by the solver, with %i nodes of fanout, it keeps the function', (fanoutNodes) => {
  const options = { maxGates: 3, zeroGain: true, fanoutNodes };
  expectKeepsFunction(
    withSpareInputs((aig) => resubstituteGlobally(aig, options)),
    expectNoLarger,
  );
});

test("external don't-cares are used, and nothing else changes", () => {
  expectKeepsCaredFunction((aig, dontCare) => resubstituteGlobally(aig, { dontCare, zeroGain: true }));
  const [aig, dontCare] = [new Aig(2), new Aig(2)];
  aig.outputs.push(aig.xor(aig.input(0), aig.input(1)));
  dontCare.outputs.push(dontCare.and(dontCare.input(0), dontCare.input(1)));
  expect(resubstituteGlobally(aig, { dontCare }).andCount).toBe(1);
});

test("the consensus term of ab + a'c + bc is redundant", () => {
  const aig = new Aig(3);
  const [a, b, c] = aig.inputLiterals();
  aig.outputs.push(aig.or(aig.and(a, b), aig.or(aig.and(not(a), c), aig.and(b, c))));
  const removeRedundancy = (graph) => resubstituteGlobally(graph, { maxGates: 0, maxDivisors: 2, fanoutNodes: 200 });
  expect(removeRedundancy(aig).andCount).toBe(3);
  expectKeepsFunction(withSpareInputs(removeRedundancy), expectNoLarger);
});

test('a product of 30 inputs, which random vectors never make 1, is not taken for a constant', () => {
  const aig = new Aig(30);
  aig.outputs.push(aig.andAll(aig.inputLiterals().map((input, k) => input ^ (k & 1))));
  expect(resubstituteGlobally(aig, { zeroGain: true }).andCount).toBe(29);
});
