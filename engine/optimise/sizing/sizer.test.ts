import { describe, expect, it } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { allSinks, insertBuffer, isBuffer, removeBuffer } from './buffer-edits.ts';
import { isBetter, limitsOf } from './limits.ts';
import { sizeNetlist } from './sizer.ts';
import { Sizing } from './sizing.ts';
import { builtIn, fanoutNetlist, randomNetlist, typesOf } from './testing/netlists.ts';

const conditions = builtIn;
const idle = () => undefined;
const score = (delayNs, powerUw, ruleExcess = 0) => ({ delayNs, powerUw, area: 1, ruleExcess });

describe('the order among results', () => {
  it('takes the goal from the limit', () => {
    expect(limitsOf({ maxDelayNs: 1 }).goal).toBe('power');
    expect(limitsOf({ maxPowerUw: 1 }).goal).toBe('delay');
    expect(limitsOf({ goal: 'area', maxDelayNs: 1 }).goal).toBe('area');
  });

  it.each([
    ['less power within the delay limit', score(2, 5), score(1, 6)],
    ['a met limit over any saving', score(2, 50), score(2 + 1e-12, 5)],
    ['the smaller miss', score(3, 50), score(4, 5)],
    ['kept slew and load limits over the delay limit', score(3, 50), score(1, 5, 0.1)],
  ])('prefers %s', (_, better, worse) => {
    const limits = limitsOf({ maxDelayNs: 2 });
    expect(isBetter(better, worse, limits)).toBe(true);
    expect(isBetter(worse, better, limits)).toBe(false);
  });
});

describe('sizeNetlist', () => {
  it('returns what it was given if the sizer only makes it worse, and leaves the original alone', () => {
    const given = randomNetlist(1, 20);
    const types = typesOf(given);
    const largest = (sizing) => {
      for (const cell of sizing.model.cells()) {
        const size = sizing.sizesOf(cell).at(-1);
        if (size) sizing.resize(cell, size);
      }
    };
    const { netlist, before, after } = sizeNetlist(given, largest, { conditions, goal: 'power' });
    expect(after).toEqual(before);
    expect(typesOf(netlist)).toEqual(types);
    expect(typesOf(given)).toEqual(types);
  });

  it('reports each limit that it cannot meet, with the best that it reached', () => {
    const request = { conditions, maxDelayNs: 1e-3, maxPowerUw: 1e-3, maxSlewNs: 1e-4 };
    const { unmet, after } = sizeNetlist(fanoutNetlist(2), idle, request);
    expect(unmet.delay).toContain(`the best reached is ${after.delayNs.toPrecision(5)} ns`);
    expect(unmet.power).toContain(`the best reached is ${after.powerUw.toPrecision(5)} µW`);
    expect(unmet.rule).toMatch(/slew limit of 0.0001 ns on net/);
  });

  it.each([
    ['buffers', conditions],
    ['pairs of inverters', loadConditions({ dontUse: ['*_HVT', 'BUF*'] })],
  ])('meets a slew limit that no size can with %s', (_, conditions) => {
    const given = fanoutNetlist(150);
    const strongest = new Timer(fanoutNetlist(150, 'NOR2_X8'), conditions);
    const maxSlewNs = 0.7 * Math.max(...Array.from({ length: given.netCount }, (_, net) => strongest.slewNs(net)));
    const { netlist, unmet } = sizeNetlist(given, idle, { conditions, maxSlewNs });
    const timer = new Timer(netlist, conditions);
    expect(unmet).toEqual({});
    for (let net = 0; net < netlist.netCount; net++) expect(timer.slewNs(net)).toBeLessThanOrEqual(maxSlewNs);
    expect(netlist.cells().length).toBeGreaterThan(given.cells().length);
    expect(checkEquivalence(given, netlist).status).toBe('proved');
  });

  it('meets a limit on input capacitance', () => {
    const given = randomNetlist(2, 40);
    const { netlist, before, unmet } = sizeNetlist(given, idle, { conditions, maxInputFf: 5 });
    const timer = new Timer(netlist, conditions);
    expect(before.ruleExcess).toBeGreaterThan(0);
    expect(unmet).toEqual({});
    for (const net of netlist.inputs) expect(timer.loadFf(net)).toBeLessThanOrEqual(5);
  });
});

it('restores a snapshot across sizes, new buffers and removed buffers', () => {
  const model = randomNetlist(3, 40);
  const sizing = new Sizing(model, conditions, limitsOf({}));
  const given = measure(model, conditions);
  for (const cell of model.cells()) {
    if (isBuffer(model, cell, conditions)) removeBuffer(model, cell);
    else if (sizing.sizesOf(cell).length > 0) sizing.resize(cell, sizing.sizesOf(cell)[0]);
  }
  for (const net of new Set(model.outputs))
    insertBuffer(model, net, [conditions.library.cells.get('BUF_X2')], allSinks(model, net));
  expect(sizing.score().powerUw).toBeCloseTo(measure(model, conditions).powerUw, 9);
  expect(sizing.score().area).not.toBe(given.area);
  sizing.restore();
  expect(measure(model, conditions)).toEqual(given);
  expect(sizing.score().delayNs).toBe(given.delayNs);
});
