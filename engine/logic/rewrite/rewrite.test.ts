import { expect, test } from 'vitest';
import { Aig } from '../aig.ts';
import { expectKeepsFunction, expectNoLarger, expectNoLargerOrDeeper } from '../testing/keeps-function.ts';
import { refactor } from './refactor.ts';
import { rewrite } from './rewrite.ts';

test.each([rewrite, refactor])('%o keeps the function, adds no nodes, and obeys a depth limit', (pass) => {
  expectKeepsFunction((aig) => pass(aig), expectNoLarger);
  expectKeepsFunction((aig) => pass(aig, { zeroGain: true, maxDepth: aig.depth }), expectNoLargerOrDeeper);
});

test('a majority written as minterms shrinks to four nodes', () => {
  let aig = new Aig(3);
  const minterm = (row: number) => aig.andAll(aig.inputLiterals().map((input, k) => input ^ (~(row >> k) & 1)));
  aig.outputs.push(aig.orAll([3, 5, 6, 7].map(minterm)));
  expect(refactor(aig).andCount).toBe(4);
  aig = rewrite(rewrite(aig));
  expect(aig.andCount).toBe(4);
});
