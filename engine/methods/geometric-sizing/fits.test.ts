import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lookUp } from '../../library/table.ts';
import { ladderOf, rungAt } from '../../optimise/sizing/ladder.ts';
import { builtIn } from '../../optimise/sizing/testing/netlists.ts';
import { globalFit, localFit, nonNegativeLeastSquares, valueOfFit } from './fits.ts';

function cellOf(loads, values) {
  const table = {
    slewsNs: Float64Array.of(0.0031, 0.286, 0.596),
    loadsFf: Float64Array.from(loads),
    values: Float64Array.from(values),
  };
  return {
    inputs: [{}],
    outputs: [{ arcs: [{ input: 0, inputEdge: 0, outputEdge: 0, delayNs: table, slewNs: table }] }],
  };
}

describe("Toh's tables 3-2 and 3-3", () => {
  const cells = [
    cellOf([1, 8.26, 15.7, 30.7], [1.33, 5.05, 8.84, 16.5, 10.3, 20.0, 26.2, 35.6, 17.0, 30.1, 38.9, 52.2]),
    cellOf([1, 15.9, 31.0, 61.3], [1, 4.87, 8.74, 16.5, 9.82, 20.1, 26.5, 35.9, 17.2, 31.0, 40.0, 53.0]),
  ];
  const ladder = { cells, sizes: [1, 2] };
  const tables = { ladder, output: 0, key: 0, table: 'delayNs' };
  const tableOf = (size) => cells[size - 1].outputs[0].arcs[0].delayNs;
  const fitAt = (size, load, slewNs) => localFit(tables, { rung: rungAt(ladder, size), effortFf: load / size, slewNs });

  it('give the gate of size 1.36, at a load of 20 and a slew of 0.1, its delay', () => {
    // By hand: at the same effort, size 1 has 14.17 under a load of 14.71, and size 2 has 14.32 under 29.41.
    expect(valueOfFit(fitAt(1.36, 20, 0.1), 20 / 1.36, 0.1)).toBeCloseTo(14.17 + (14.32 - 14.17) * Math.log2(1.36), 1);
  });

  it('are matched exactly by a local fit at a real size, with no negative coefficient', () => {
    const point = [
      fc.constantFrom(1, 2),
      fc.double({ min: 0.5, max: 80, noNaN: true }),
      fc.double({ min: 0.001, max: 0.7, noNaN: true }),
    ];
    fc.assert(
      fc.property(...point, (size, load, slewNs) => {
        const fit = fitAt(size, load, slewNs);
        expect(valueOfFit(fit, load / size, slewNs)).toBeCloseTo(lookUp(tableOf(size), slewNs, load), 4);
        expect(Math.min(fit.constant, fit.perEffort, fit.perSlew, fit.perBoth)).toBeGreaterThanOrEqual(0);
      }),
      { seed: 1 },
    );
  });

  it('are missed by a global fit about as badly as section 2.3 says', () => {
    const { slewsNs, loadsFf } = tableOf(1);
    const errors = [...slewsNs].flatMap((slewNs) =>
      [...loadsFf].map((load) =>
        Math.abs(valueOfFit(globalFit(tables), load, slewNs) / lookUp(tableOf(1), slewNs, load) - 1),
      ),
    );
    expect(Math.max(...errors)).toBeGreaterThan(0.1);
    expect(Math.max(...errors)).toBeLessThan(0.41);
  });
});

it('holds a coefficient at 0 rather than let it go negative', () => {
  const rows = (valueAt) => [1, 2, 3].map((x) => ({ factors: [1, x], value: valueAt(x) }));
  expect(nonNegativeLeastSquares(rows((x) => 1 + 2 * x)).map((value) => value.toFixed(6))).toEqual([
    '1.000000',
    '2.000000',
  ]);
  expect(nonNegativeLeastSquares(rows((x) => 5 - x))).toEqual([3, 0]);
});

it('finds the sizes of a gate from its tables', () => {
  const inverters = [8, 1, 4, 2].map((size) => builtIn.library.cells.get(`INV_X${size}`));
  const { cells, sizes } = ladderOf(inverters, ({ inputs }) => inputs[0].capacitanceFf);
  expect(cells.map(({ name }) => name)).toEqual(['INV_X1', 'INV_X2', 'INV_X4', 'INV_X8']);
  for (const [rung, size] of sizes.entries()) expect(size / 2 ** rung).toBeCloseTo(1, 0);
});
