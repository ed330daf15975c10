import fc from 'fast-check';
import { expect, test } from 'vitest';
import { geometricMean } from '../../../engine/support/statistics.ts';
import { chainedIndex } from './chained-index.ts';

const NONE = Number.NaN;
const series = (values: number[], keys = values.map(() => 'key')) => ({ values, keys });
const near = (values: number[]) => values.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, 9)));

test('is the plain geometric mean while the cases stay the same', () => {
  const row = fc.array(fc.double({ min: 0.01, max: 1000, noNaN: true }), { minLength: 5, maxLength: 5 });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      const means = rows[0].map((_, point) => geometricMean(rows.map((values) => values[point])));
      expect([
        ...chainedIndex(
          rows.map((values) => series(values)),
          5,
        ).values,
      ]).toEqual(near(means));
    }),
    { seed: 1 },
  );
});

test('a case that joins or leaves makes no step', () => {
  const { values, breaks } = chainedIndex([series([4, 4, 4]), series([NONE, 100, 100]), series([9, 9, NONE])], 3);
  expect([...values]).toEqual(near([20, 20, 20]));
  expect(breaks).toEqual([]);
});

test('a regression does not hide behind a failure', () => {
  expect([...chainedIndex([series([1, 1, 1]), series([1, NONE, 4])], 3).values]).toEqual(near([1, 1, 2]));
});

test('breaks where every key changes, and passes over a point without figures', () => {
  const { values, breaks } = chainedIndex([series([2, NONE, 3, 30], ['a', 'a', 'a', 'b']), series([0, 0, 0, 0])], 4);
  expect([...values]).toEqual(near([2, NONE, 3, 30]));
  expect(breaks).toEqual([3]);
});
