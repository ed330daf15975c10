import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { sum } from '../../support/statistics.ts';
import { solve, transposed } from './linear-system.ts';

function sparse(rows: number[][]) {
  const entries = rows.map((row) => [...row.entries()].filter(([, gain]) => gain > 0));
  let count = 0;
  return {
    starts: Int32Array.from([0, ...entries.map((row) => (count += row.length))]),
    others: Int32Array.from(entries.flat(), ([column]) => column),
    gains: Float64Array.from(entries.flat(), ([, gain]) => gain),
  };
}

/** The leading principal minors of I − H, from the pivots of Gaussian elimination, as long as they are positive. */
function pivotsOf(rows: number[][]): number[] {
  const matrix = rows.map((row, i) => row.map((gain, j) => Number(i === j) - gain));
  const pivots = [];
  for (let k = 0; k < rows.length && pivots.every((pivot) => pivot > 0); k++) {
    pivots.push(matrix[k][k]);
    for (const row of matrix.slice(k + 1)) {
      const ratio = row[k] / matrix[k][k];
      for (const j of row.keys()) row[j] -= ratio * matrix[k][j];
    }
  }
  return pivots;
}

const gain = fc.oneof(
  { weight: 2, arbitrary: fc.constant(0) },
  { weight: 1, arbitrary: fc.integer({ min: 1, max: 110 }).map((n) => n / 97) },
);
const matrices = fc.integer({ min: 1, max: 7 }).chain((size) => {
  const length = { minLength: size, maxLength: size };
  return fc.array(fc.array(gain, length), length);
});

test("Otten's theorem 4: there is a solution just if the minors of I − H are positive", () => {
  const states = new Set();
  const property = fc.property(matrices, (rows) => {
    const pivots = pivotsOf(rows);
    fc.pre(pivots.every((pivot) => Math.abs(pivot) > 0.01));
    const solution = solve(sparse(rows), new Float64Array(rows.length).fill(1));
    states.add(solution.state);
    expect(solution.state).toBe(pivots.every((pivot) => pivot > 0) ? 'solved' : 'diverges');
    if (solution.state === 'diverges') {
      const { loop } = solution;
      for (const [k, node] of loop.entries()) expect(rows[node][loop[(k + 1) % loop.length]]).toBeGreaterThan(0);
      return;
    }
    for (const [i, row] of rows.entries()) {
      expect(solution.values[i]).toBeCloseTo(1 + sum(row.map((entry, j) => entry * solution.values[j])), 5);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
  expect(states.size).toBe(2);
});

const ring = (gains: number[]) =>
  sparse(gains.map((value, i) => gains.map((_, j) => (j === (i + 1) % gains.length ? value : 0))));

test("a ring's eigenvalue is the geometric mean of its gains, however long it is", () => {
  const gains = range(200).map((k) => (k % 2 === 0 ? 0.5 : 2.42));
  const solution = solve(ring(gains), new Float64Array(200).fill(1));
  expect(solution).toMatchObject({ state: 'diverges', eigenvalue: expect.closeTo(1.1, 4) });
  expect(solution.loop).toHaveLength(200);
});

test('an eigenvalue of exactly 1 is infeasible, and one just below is not', () => {
  expect(solve(ring([2, 0.5]), Float64Array.of(1, 1)).state).toBe('diverges');
  expect(solve(ring([2, 0.499]), Float64Array.of(1, 1)).values[0]).toBeCloseTo(3 / 0.002, 3);
});

test('upper bounds hold a loop that would diverge', () => {
  const bounds = { least: Float64Array.of(0, 0), most: Float64Array.of(10, 10) };
  expect([...solve(ring([2, 2]), Float64Array.of(1, 1), bounds).values]).toEqual([21, 21]);
});

test('transposing swaps rows and columns', () => {
  expect(
    transposed(
      sparse([
        [0, 2, 3],
        [0, 0, 4],
        [5, 0, 0],
      ]),
    ),
  ).toEqual(
    sparse([
      [0, 0, 5],
      [2, 0, 0],
      [3, 4, 0],
    ]),
  );
});
