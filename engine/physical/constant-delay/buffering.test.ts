import { expect, test } from 'vitest';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { Buffering } from './buffering.ts';
import { FixedTiming } from './fixed-timing.ts';
import { netWeightsOf, solveSizes } from './size-equations.ts';
import { randomScaledNetlist } from './testing/netlists.ts';

function bufferedWithin(seed: number, delayRatio: number) {
  const netlist = randomScaledNetlist(seed, { gates: 100 });
  const source = netlist.model.copy('source');
  solveSizes(netlist);
  const timing = new FixedTiming(netlist);
  const [targetNs, area] = [delayRatio * timing.delayNs, netlist.area()];
  const count = new Buffering(timing, { targetNs, weights: netWeightsOf(netlist) }).insert();
  netlist.restructure();
  solveSizes(netlist);
  expect(checkEquivalence(source, netlist.model).status).toBe('proved');
  return { netlist, count, lateness: new FixedTiming(netlist).delayNs / targetNs, areaRatio: netlist.area() / area };
}

test.for([1, 2, 3])('buffers save area in netlist %i and keep within the slack', (seed) => {
  const [tight, loose] = [1, 2].map((delayRatio) => bufferedWithin(seed, delayRatio));
  expect(tight.lateness).toBeLessThan(1.02);
  expect(loose.lateness).toBeLessThan(1.02);
  expect(tight.count).toBeGreaterThan(0);
  expect(tight.areaRatio).toBeLessThan(1);
  expect(loose.areaRatio).toBeLessThan(tight.areaRatio);
});

test('buffers go again once loads cost nothing and there is time', () => {
  const { netlist, count } = bufferedWithin(1, 2);
  const terms = { targetNs: 1e3, weights: new Float64Array(netlist.model.netCount) };
  const cells = netlist.model.cells().length;
  const removed = new Buffering(new FixedTiming(netlist), terms).remove();
  expect(removed).toBeGreaterThan(count / 2);
  expect(netlist.model.cells()).toHaveLength(cells - removed);
});
