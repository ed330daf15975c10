import { expect, test } from 'vitest';
import { pairResults } from './pairing.ts';

const result = (name: string, given = {}) => ({ name, flow: 'default', seed: 1, key: 'key', ...given });

test('tells pairs from cases that are new, gone or under another key', () => {
  const [kept, gone, reseeded] = [result('a'), result('gone'), result('a', { seed: 2 })];
  const rekeyed = { base: result('b'), head: result('b', { key: 'other' }) };
  expect(pairResults([kept, gone, rekeyed.base], [rekeyed.head, reseeded, kept])).toEqual({
    pairs: [{ base: kept, head: kept }],
    rekeyed: [rekeyed],
    added: [reseeded],
    vanished: [gone],
  });
});

test('pairs two flows only on request', () => {
  const [base, head] = [[result('a')], [result('a', { flow: 'fast' })]];
  expect(pairResults(base, head).pairs).toHaveLength(0);
  expect(pairResults(base, head, { acrossFlows: true }).pairs).toHaveLength(1);
});
