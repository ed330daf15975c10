import { expect, test } from 'vitest';
import { formatChange } from '../../records/format.ts';
import { meanRatio, ratioOf } from './ratios.ts';

test('a zero on either side has a defined change', () => {
  const changes = [ratioOf(0, 0), ratioOf(0, 1), ratioOf(1, 0), ratioOf(200, 201)].map(formatChange);
  expect(changes).toEqual(['0%', 'up from 0', '−100.0%', '+0.50%']);
});

test('the mean leaves out pairs with a zero', () => {
  const pairs = [
    [1, 2],
    [1, 8],
    [0, 5],
    [5, 0],
  ].map(([base, head]) => ({ base, head }));
  expect(meanRatio(pairs)).toEqual({ ratio: expect.closeTo(4), count: 2 });
  expect(meanRatio([])).toEqual({ ratio: 1, count: 0 });
});
