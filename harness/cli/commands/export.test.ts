import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Store } from '../../records/store.ts';
import { sampleRecord } from '../../testing/records.ts';
import { Sandbox } from '../../testing/repository.ts';

test('CSV holds the whole history; the other formats the latest run, without what did not pass', async () => {
  const sandbox = new Sandbox();
  expect(await sandbox.gatewatch('export')).toMatchObject({ status: 2, stdout: '' });
  const store = new Store(sandbox.path('.gatewatch'));
  store.add(sampleRecord());
  store.add(sampleRecord({ startedAt: '2020-01-01T00:00:00Z', suite: '=older' }));

  await sandbox.gatewatch('export', '--out', 'out/all.csv');
  const lines = readFileSync(sandbox.path('out/all.csv'), 'utf8').trim().split('\n');
  expect(lines.map((line) => line.split(',')[7])).toEqual([
    'suite',
    ...Array(3).fill("'=older"),
    ...Array(3).fill('sample'),
  ]);

  const bencher = await sandbox.gatewatch('export', '--format', 'bencher');
  expect(bencher.stderr).toContain('or, xor');
  expect(JSON.parse(bencher.stdout)).toEqual({
    'builtin/sample/and/default': {
      'power-uw': { value: 1.75 },
      'delay-ns': { value: 0.125 },
      area: { value: 5 },
      latency: { value: 20e6, lower_value: 18e6, upper_value: 24e6 },
    },
  });

  const action = await sandbox.gatewatch('export', '--format', 'github-action-benchmark', '--suite', '=older');
  expect(JSON.parse(action.stdout)).toMatchObject([
    { name: 'builtin/=older/and/default/power', unit: 'µW', value: 1.75 },
    { unit: 'ns', value: 0.125 },
    { value: 5 },
    { unit: 'ms', value: 20, range: '± 3.00' },
  ]);
});
