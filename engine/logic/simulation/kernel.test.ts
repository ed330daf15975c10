import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { popcount } from '../../support/bits.ts';
import { packagePath } from '../../support/package-path.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { Isop } from '../truth/isop.ts';
import { variableWord } from '../truth/truth-table.ts';
import { BitRows } from './bit-rows.ts';
import { createKernel, PlainKernel } from './kernel.ts';

const fillRandomly = (array, random) => array.set(array.map(() => random.word()));

test('a cover over the variables gives back its truth table, and leaves the next row alone', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 5, max: 8 }), fc.boolean(), (seed, inputs, inverts) => {
      const words = 2 ** (inputs - 5);
      const table = new Int32Array(words);
      fillRandomly(table, new Random(seed));
      const isop = new Isop(inputs, 256);
      const cubes = isop.cubes.subarray(0, isop.cover(table, 0, inputs, inverts));
      const rows = new BitRows((inputs + 2) * words);
      rows.data.fill(7);
      for (let input = 0; input < inputs; input++) {
        const flip = -(input & 1);
        for (let k = 0; k < words; k++) rows.data[input * words + k] = variableWord(input, k) ^ flip;
        rows.setInput(input, (input * words) ^ flip);
      }
      rows.cover(inputs * words, cubes, inverts, words);
      expect([...rows.data.subarray(inputs * words)]).toEqual([...table, ...table.map(() => 7)]);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.for([1, 2, 3, 4, 7, 18])('rows of %d words are combined and counted, also after the memory grows', (words) => {
  const rows = new BitRows(2 * words);
  fillRandomly(rows.data, new Random(words));
  const [a, b] = [rows.data.slice(0, words), rows.data.slice(words)];
  rows.reserve(100_000);
  rows.andLiterals(2, 0, 3, words);
  rows.and(3 * words, ~0, words, words);
  const expected = [...a.map((word, k) => word & ~b[k]), ...a.map((word, k) => ~word & b[k]), 0];
  expect([...rows.data.subarray(2 * words, 4 * words + 1)]).toEqual(expected);
  expect(rows.countOnes(0, words)).toBe(sum(a.map(popcount)));
  expect(rows.countDifferences(0, words, words)).toBe(sum(expected.map(popcount)));
});

test('the JavaScript kernel does what the WebAssembly kernel does', () => {
  const { kernel, arrays } = createKernel([1024]);
  const [memory] = arrays;
  fillRandomly(memory, new Random(1));
  memory.set([0, 3, 5, 2, 0b0110, 0b100001, 0, 256, ~320, 384]);
  const copy = memory.slice();
  const [simd, plain] = [kernel, new PlainKernel(copy)].map((each) => {
    each.simulate(0, 2, 256, 6, 64);
    each.xorInto(1024, 256, 128);
    each.countCommonBits(0, 2, 256, 64, 1200);
    each.and(1300, ~256, 324, 28);
    each.cover(1400, 16, 2, 28, -1, 20);
    each.cover(1500, 24, 1, 28, 0, 8);
    return [each.countDifferences(256, 260, -1, 44), each.countDifferences(256, 0, 0, 12)];
  });
  expect(plain).toEqual(simd);
  expect(copy).toEqual(memory);
});

test.runIf(process.platform === 'linux')('it runs where the address space is limited to 8 GB', () => {
  const script = `const { BitRows } = await import(process.argv[1]);
    const rows = new BitRows(3);
    rows.data.set([0b1100, 0b1010]);
    rows.andLiterals(2, 0, 3, 1);
    console.log(String(rows.data[2]));`;
  const module = packagePath('dist/engine/logic/simulation/bit-rows.js');
  const command = [process.execPath, '--input-type=module', '-e', script, module];
  const { stdout, stderr } = spawnSync('sh', ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', ...command]);
  expect(`${stdout}${stderr}`).toBe('4\n');
});
