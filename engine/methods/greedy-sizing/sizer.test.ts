import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { synthesize } from '../../flows/synthesize.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { isBetter, limitsOf } from '../../optimise/sizing/limits.ts';
import { sizeNetlist } from '../../optimise/sizing/sizer.ts';
import { Sizing } from '../../optimise/sizing/sizing.ts';
import { range } from '../../support/arrays.ts';
import { geometricMean } from '../../support/statistics.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { exhaustiveSizer } from './exhaustive.ts';
import { Site } from './site.ts';
import { greedySizer } from './sizer.ts';
import { gatesOf, netlistOf, randomNetlist } from './testing/netlists.ts';

const conditions = loadConditions({ loadFf: 30 });
const oneThreshold = loadConditions({ loadFf: 30, dontUse: ['*_HVT'] });
const size = (netlist, request, options = {}) => sizeNetlist(netlist, greedySizer(options), { conditions, ...request });

test('under any options it keeps logic and names, is never worse, and reports the true figures', () => {
  const switches = 'delayOnly threshold checkCriticalPath maxtime orderAllNodes orderEachStage relax'.split(' ');
  const anyOptions = fc.record({
    ...Object.fromEntries(switches.map((name) => [name, fc.boolean()])),
    delayModel: fc.constantFrom('pin', 'tables'),
    start: fc.constantFrom('minimum', 'given', 'both'),
  });
  const property = fc.property(fc.nat(), anyOptions, fc.nat(4), (seed, options, kind) => {
    const given = randomNetlist(conditions, seed, 12);
    const { delayNs, powerUw } = measure(given, conditions);
    const request = [{ maxDelayNs: delayNs }, { maxPowerUw: powerUw }, { goal: 'delay' }, { goal: 'area' }, {}][kind];
    const { netlist, before, after, unmet } = size(given, request, options);
    expect(checkEquivalence(given, netlist).status).toBe('proved');
    expect(given.cells().map((cell) => netlist.cellName(cell))).toEqual(
      given.cells().map((cell) => given.cellName(cell)),
    );
    expect(isBetter(before, after, limitsOf(request))).toBe(false);
    expect(unmet).toEqual({});
    expect(measure(netlist, conditions)).toMatchObject({
      delayNs: expect.closeTo(after.delayNs, 9),
      powerUw: expect.closeTo(after.powerUw, 6),
    });
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('on tiny circuits it is close to exhaustive search, and never better', () => {
  const ratios = range(10).map((seed) => {
    const given = randomNetlist(oneThreshold, seed, 4);
    const best = (request, orderInputs = false) =>
      sizeNetlist(given, exhaustiveSizer({ orderInputs }), { conditions: oneThreshold, ...request }).after;
    const maxDelayNs = (best({ goal: 'delay' }).delayNs + best({ goal: 'power' }).delayNs) / 2;
    const { after } = size(given, { conditions: oneThreshold, maxDelayNs });
    expect(after.delayNs).toBeLessThanOrEqual(maxDelayNs);
    return after.powerUw / best({ maxDelayNs }, true).powerUw;
  });
  expect(Math.min(...ratios)).toBeGreaterThan(1 - 1e-9);
  expect(geometricMean(ratios)).toBeLessThan(1.02);
});

test('a power limit is kept, and buys speed as it rises', () => {
  const given = randomNetlist(conditions, 3, 25);
  const least = size(given, { goal: 'power' }).after;
  const results = [1.02, 1.2, 2].map((factor) => {
    const { after } = size(given, { maxPowerUw: factor * least.powerUw });
    expect(after.powerUw).toBeLessThanOrEqual(factor * least.powerUw);
    return after.delayNs;
  });
  expect(results[0]).toBeLessThan(0.95 * least.delayNs);
  expect(results[2]).toBeLessThan(0.9 * results[0]);
  expect(results).toEqual(results.toSorted((a, b) => b - a));
});

test('a limit that cannot be met is reported, with the best that was reached', () => {
  const given = randomNetlist(conditions, 4, 10);
  const { before, after, unmet } = size(given, { maxDelayNs: 0.001 });
  expect(after.delayNs).toBeLessThan(0.9 * before.delayNs);
  expect(unmet.delay).toContain(after.delayNs.toPrecision(5));
  expect(size(given, { maxPowerUw: 0.001 }).unmet.power).toContain('could not be met');
});

test('load and slew limits hold a gate above its minimum size', () => {
  const given = netlistOf(conditions, ['INV_X8 y a'], ['y', 'y', 'y', 'y']);
  expect(gatesOf(size(given, { goal: 'power' }).netlist)).toEqual(['INV_X2_HVT y a']);
  const { netlist, unmet } = size(given, { goal: 'power', maxSlewNs: 0.2 });
  expect(unmet).toEqual({});
  expect(measure(netlist, conditions).criticalPath.at(-1).slewNs).toBeLessThan(0.2);
});

test('a flip-flop is sized like a gate', () => {
  const given = netlistOf(conditions, ['DFF_X1 q d clock', 'INV_X1 d q'], ['q', 'q']);
  expect(gatesOf(size(given, { goal: 'delay' }).netlist)[0]).toBe('DFF_X4 q d clock');
});

test("a site's estimates agree with the timer and the power model", () => {
  const given = netlistOf(conditions, ['NOR2_X1 x a b', 'NAND3_X1 y x c x'], ['y']);
  const sizing = new Sizing(given, conditions, limitsOf({}));
  const { timer, power } = sizing;
  const [net] = given.outputs;
  const site = Site.at(net, { sizing, pinModel: undefined, toggleRate: (source) => power.toggleRate(source) });
  const [arrivalNs, powerUw] = [timer.arrivalNs(net), power.powerUw()];
  for (const version of [...site.otherSizes(), ...site.otherOrders()]) {
    const { latestGainNs, costUw } = site.estimate(version);
    const undo = sizing.resize(site.cell, version.size, version.order);
    expect(latestGainNs).toBeCloseTo(arrivalNs - timer.arrivalNs(net), 2);
    expect(Math.abs(costUw - (power.powerUw() - powerUw))).toBeLessThan(0.01 * powerUw + 0.2 * Math.abs(costUw));
    undo();
  }
});

test("the flow's settings reach the sizer", async () => {
  const given = netlistOf(oneThreshold, ['INV_X8 y a'], ['y']);
  const sized = async (settings) => {
    const { netlist } = await synthesize(given, oneThreshold, { flow: 'greedy-sizing', maxDelayNs: 9, settings });
    return gatesOf(netlist)[0];
  };
  expect(await sized({})).toBe('INV_X1 y a');
  expect(await sized({ start: 'given', relax: 'off' })).toBe('INV_X8 y a');
  expect(await sized({ start: 'given', relax: 'off', exhaustive: 'sizes' })).toBe('INV_X1 y a');
});
