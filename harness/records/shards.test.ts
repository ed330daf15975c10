import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../engine/support/arrays.ts';
import { sampleRecord } from '../testing/records.ts';
import type { RunRecord } from './run-record.ts';
import { mergeShards, shardOf } from './shards.ts';

const whole = sampleRecord();
const part = (index: number, changes: Partial<RunRecord> = {}) =>
  sampleRecord({ shard: { index, count: 3, plan: 'p' }, results: [whole.results[index - 1]], ...changes });

test('the split is fixed, and even', () => {
  // sha256("abc") begins ba7816bf8f01.
  expect(shardOf('abc', 1000)).toBe((0xba7816bf8f01 % 1000) + 1);
  const sizes = [1, 2, 3, 4].map((index) => range(1000).filter((at) => shardOf(`case${at}`, 4) === index).length);
  expect(Math.min(...sizes)).toBeGreaterThan(210);
  expect(sizes.reduce((a, b) => a + b)).toBe(1000);
});

test('the order of the parts changes nothing, and a part that ran again replaces the earlier', () => {
  const parts = [part(1), part(2), part(3), part(2, { startedAt: '2020-01-01T00:00:00Z', results: [] })];
  const [merged] = mergeShards(parts);
  expect(merged).toEqual({ ...whole, id: merged.id });
  const orders = fc.shuffledSubarray(parts, { minLength: 4 });
  fc.assert(
    fc.property(orders, (order) => void expect(mergeShards(order)).toEqual([merged])),
    { seed: 1, numRuns: 20 },
  );
});

test.each<Partial<RunRecord>>([
  { engineHash: 'x' },
  { yardstickHash: 'x' },
  { commit: null },
  { shard: { index: 2, count: 3, plan: 'q' } },
])('a part with %j does not fill the gap', (changes) => {
  expect(() => mergeShards([part(1), part(2, changes), part(3)])).toThrow('lacks shard 2 of 3');
});

test('parts from different machines make a machine that equals neither', () => {
  const other = { ...whole.machine, id: 'other', cpuModel: 'Other CPU' };
  const [{ machine }] = mergeShards([part(1), part(2, { machine: other }), part(3)]);
  expect(machine.cpuModel).toBe('Example CPU + Other CPU');
  expect([whole.machine.id, other.id]).not.toContain(machine.id);
});
