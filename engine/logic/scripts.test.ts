import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeBlif } from '../formats/blif/write.ts';
import { readCircuit } from '../frontend/circuit.ts';
import { needData, needTools, runTool, scratchFolder } from '../testing/judges.ts';
import { networkOf } from './lower.ts';
import { modelOf } from './network.ts';
import { flatten, polish, resyn, shrink, shrinkQuickly, speedUp } from './scripts.ts';
import { randomRom, rippleAdder } from './testing/circuits.ts';
import { expectKeepsCaredFunction, expectKeepsFunction, expectNoLargerOrDeeper } from './testing/keeps-function.ts';
import { factorCover } from './two-level/factor-cover.ts';

test('scripts under a depth limit keep the function and the limit', () => {
  expectKeepsFunction(resyn, expectNoLargerOrDeeper, 40);
  expectKeepsFunction((aig) => polish(aig, { maxDepth: aig.depth }), expectNoLargerOrDeeper, 40);
  expectKeepsFunction((aig) => shrinkQuickly(aig, aig.depth), expectNoLargerOrDeeper, 40);
  expectKeepsFunction((aig) => shrink(aig, { maxDepth: aig.depth }), expectNoLargerOrDeeper, 40);
});

test.each([shrink, flatten])("%o keeps the function outside the don't-cares", (script) => {
  expectKeepsCaredFunction((aig, dontCare) => script(aig, { dontCare }), 30);
});

test('an adder shrinks to seven nodes a bit, or flattens to logarithmic depth', () => {
  const adder = rippleAdder(32);
  expect(shrink(adder).andCount).toBe(7 * 32 - 4);
  expect(flatten(adder).depth).toBeLessThanOrEqual(14);
  expect(speedUp(adder, { maxDepth: 40 }).map((step) => step.depth <= 40)).toEqual([true]);
});

test('the quick script knows a table', () => {
  const rom = randomRom(9, 8);
  expect(shrinkQuickly(rom).andCount).toBeLessThan(0.6 * rom.andCount);
});

test('the same seed gives the same graph', () => {
  const [first, second] = [0, 1].map(() => shrink(randomRom(6, 6), { seed: 3 }));
  expect(second).toEqual(first);
});

test.for(['C432', 'C880', 'term1', 'too_large'])(
  'ABC proves our %s equal, and its own is no smaller',
  (name, context) => {
    needTools(context, 'berkeley-abc');
    const source = needData(context, `benchmarks/hdl-benchmarks/mcnc/Combinational/blif/${name}.blif`);
    const network = networkOf(readCircuit(source), factorCover);
    const small = shrink(network.aig);
    for (const aig of [small, flatten(small)]) {
      const file = join(scratchFolder(), 'ours.blif');
      writeFileSync(file, writeBlif(modelOf({ ...network, aig })));
      expect(runTool('berkeley-abc', ['-c', `cec -n "${source}" "${file}"`])).toContain('Networks are equivalent');
    }
    const theirs = runTool('berkeley-abc', ['-c', `read "${source}"; strash; dc2; dc2; dc2; print_stats`]);
    expect(small.andCount).toBeLessThanOrEqual(Number(/and =\s*(\d+)/.exec(theirs)?.[1]));
  },
);
