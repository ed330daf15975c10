import { expect, test } from 'vitest';
import { randomNetlist } from '../../../engine/testing/netlists.ts';
import { anneal } from './slow-annealer.ts';
import { costOf, grid, placeSquares, squaresOf } from './squares.ts';

test('a shuffled grid, eight times its optimum, comes within a quarter of it', () => {
  const squares = grid(12);
  const ratio = costOf(squares, placeSquares(squares).points) / squares.nets.length;
  expect(ratio).toBeGreaterThanOrEqual(1);
  expect(ratio).toBeLessThan(1.25);
});

test('on weighted random logic the placer is within 8% of an independent annealer', () => {
  const squares = squaresOf(randomNetlist(1, { gates: 200, outputs: 30 }), 2);
  const { points, columns, rows } = placeSquares(squares);
  expect(costOf(squares, points) / costOf(squares, anneal(squares, columns, rows, 4000))).toBeLessThan(1.08);
});
