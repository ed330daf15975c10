import { leastBy, range } from '../../../support/arrays.ts';
import { sum } from '../../../support/statistics.ts';

export interface Observation {
  readonly factors: readonly number[];
  readonly value: number;
}

/** For a handful of unknowns: it tries every set of them that may be above 0. */
export function nonNegativeLeastSquares(rows: readonly Observation[]): number[] {
  const unknowns = range(rows[0].factors.length);
  const gram = unknowns.map((i) => unknowns.map((j) => sum(rows.map(({ factors }) => factors[i] * factors[j]))));
  const moments = unknowns.map((i) => sum(rows.map(({ factors, value }) => factors[i] * value)));
  const solutions = range(2 ** unknowns.length).map((set) => {
    const used = unknowns.filter((unknown) => (set >> unknown) & 1);
    const found = eliminate(used.map((i) => [...used.map((j) => gram[i][j]), moments[i]]));
    return unknowns.map((unknown) => found[used.indexOf(unknown)] ?? 0);
  });
  const allowed = solutions.filter((solution) => solution.every((value) => value >= 0 && Number.isFinite(value)));
  // At a least-squares solution the error is a constant less this product.
  return leastBy(allowed, (solution) => -sum(solution.map((value, i) => value * moments[i]))) as number[];
}

/** Gauss-Jordan elimination. Normal equations need no pivoting. */
function eliminate(system: number[][]): number[] {
  for (const pivot of system.keys()) {
    for (const [index, row] of system.entries()) {
      const ratio = row[pivot] / system[pivot][pivot];
      if (index !== pivot) system[index] = row.map((entry, column) => entry - ratio * system[pivot][column]);
    }
  }
  return system.map((row, index) => row[system.length] / row[index]);
}
