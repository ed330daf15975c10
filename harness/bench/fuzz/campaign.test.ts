import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith } from '../../../engine/formats/testing/circuits.ts';
import { packagePath } from '../../../engine/support/package-path.ts';
import { scratchFolder } from '../../../engine/testing/judges.ts';
import { fuzz } from './campaign.ts';
import { Mutator } from './mutate.ts';
import { PARSERS } from './parsers.ts';

const COUNT = 300;

test.for(Object.keys(PARSERS))('damaged %s gives a result or a located error', async (name) => {
  const { read, refused, faults } = await fuzz(name, { seed: 2, count: COUNT, folder: scratchFolder() });
  expect(faults).toEqual([]);
  expect(read + refused).toBe(COUNT);
  expect(Math.min(read, refused)).toBeGreaterThan(COUNT / 50);
});

test('an input depends on its seed and index alone', () => {
  const inputOf = (seed, index) => new Mutator(PARSERS.liberty.samples(), seed).input(index).toString();
  const used = new Mutator(PARSERS.liberty.samples(), 1);
  used.input(7);
  expect(used.input(9).toString()).toBe(inputOf(1, 9));
  expect(new Set([inputOf(1, 9), inputOf(1, 11), inputOf(2, 9)]).size).toBe(3);
});

test('a hang, an overflow, exhausted memory and an error with no place are each caught', async () => {
  const errors = pathToFileURL(packagePath('dist/engine/support/errors.js'));
  const folder = folderWith({
    'faulty.mjs': `import { InputError } from '${errors}';
      import { workerData } from 'node:worker_threads';
      const deep = () => 1 + deep();
      const faults = [
        () => {},
        () => /(a+)+$/.test('a'.repeat(99) + '!'),
        deep,
        () => { for (const kept = []; ; ) kept.push(new Array(1e6).fill(0.5)); },
        () => { throw new InputError('somewhere'); },
        () => { throw new InputError('past the end', { file: 'input', line: 99999 }); },
        () => { throw new InputError('in order', { file: 'input', line: 1 }); },
      ];
      const reader = () => () => faults[workerData.counters[0]]();
      export const PARSERS = { faulty: { samples: () => [Buffer.from('a')], reader } };`,
  });
  const module = pathToFileURL(join(folder, 'faulty.mjs')).href;
  const options = { module, seed: 1, count: 7, folder, hangCpuSeconds: 1, heapMb: 32 };
  const { read, refused, faults } = await fuzz('faulty', options);
  expect([read, refused]).toEqual([1, 1]);
  expect(faults.map(({ index, fault }) => `${index} ${fault}`)).toEqual(
    [/^1 a hang/, /^2 RangeError/, /^3 .*memory/, /^4 .*somewhere/, /^5 .*past the end/].map((text) =>
      expect.stringMatching(text),
    ),
  );
});
