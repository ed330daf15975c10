import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { sizeNetlist } from '../../optimise/sizing/sizer.ts';
import { leastBy } from '../../support/arrays.ts';
import { median } from '../../support/statistics.ts';
import { exhaustiveSizer } from './exhaustive.ts';
import { gatesOf, netlistOf, randomNetlist } from './testing/netlists.ts';

const conditions = loadConditions({ loadFf: 40, dontUse: ['*_HVT'] });

test('it finds the best of all netlists, each built and measured on its own', () => {
  const SIZES = [1, 2, 4, 8];
  const all = SIZES.flatMap((first) => SIZES.map((second) => [first, second]))
    .flatMap(([first, second]) => ['x b', 'b x'].map((pins) => [`INV_X${first} x a`, `NAND2_X${second} y ${pins}`]))
    .map((gates) => ({ gates, ...measure(netlistOf(conditions, gates, ['y']), conditions) }));
  const given = netlistOf(conditions, all[1].gates, ['y']);
  const search = (request) => sizeNetlist(given, exhaustiveSizer({ orderInputs: true }), { conditions, ...request });
  const maxDelayNs = median(all.map(({ delayNs }) => delayNs));
  const maxPowerUw = median(all.map(({ powerUw }) => powerUw));
  const cheapest = leastBy(all, ({ delayNs, powerUw }) => (delayNs <= maxDelayNs ? powerUw : Infinity));
  const fastest = leastBy(all, ({ delayNs, powerUw }) => (powerUw <= maxPowerUw ? delayNs : Infinity));
  expect(search({}).report.combinations).toBe(32);
  expect(gatesOf(search({ maxDelayNs }).netlist)).toEqual(cheapest.gates);
  expect(gatesOf(search({ maxPowerUw }).netlist)).toEqual(fastest.gates);
  expect(gatesOf(search({}).netlist)).toEqual(leastBy(all, ({ delayNs, powerUw }) => delayNs * powerUw).gates);
});

test('a circuit that is not tiny is refused', () => {
  expect(() => sizeNetlist(randomNetlist(conditions, 1, 30), exhaustiveSizer(), { conditions })).toThrow(
    /would try .* combinations/,
  );
});
