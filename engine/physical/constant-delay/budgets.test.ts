import { expect, test } from 'vitest';
import { mean } from '../../support/statistics.ts';
import { Budgets } from './budgets.ts';
import { FixedTiming } from './fixed-timing.ts';
import { netWeightsOf, solveSizes } from './size-equations.ts';
import { stretchAndCompress } from './stretching.ts';
import { inverterChain, randomScaledNetlist, toyCell } from './testing/netlists.ts';

test("at a high price of time, a chain of inverters has Sutherland's equal stage efforts", () => {
  const inverter = toyCell('INV', {});
  const netlist = inverterChain(inverter, 3, { driver: inverter, loadFf: 81 });
  const budgets = new Budgets(netlist, { targetNs: Infinity, rate: 1e4 });
  budgets.optimise(150);
  for (const net of netlist.order) expect(netlist.timedLoadFf(net)).toBeCloseTo(3, 2);
});

test.for([1, 2, 3])('netlist %i meets its target in less area than even shares need', (seed) => {
  const [even, priced] = [0, 1].map(() => randomScaledNetlist(seed, { gates: 80 }));
  solveSizes(even);
  const timing = new FixedTiming(even);
  const targetNs = timing.delayNs;
  stretchAndCompress(timing, targetNs, { keptGain: 0.1, mayStretch: true });
  const budgets = new Budgets(priced, { targetNs, rate: 1 });
  budgets.optimise(200, true);
  expect(budgets.timing.delayNs / targetNs).toBeCloseTo(1, 2);
  expect(priced.area()).toBeLessThan(even.area());
  // At the optimum it is all the same whether more load is met with area or with time.
  const weights = netWeightsOf(priced);
  const gates = [...priced.order].filter((net) => priced.scalingOf[net]);
  expect(mean(gates.map((net) => Math.abs(budgets.loadPrices[net] / weights[net] - 1)))).toBeLessThan(0.03);
});
