import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NONE } from '../../design/model.ts';
import { lumpedWire, wireCapacitanceFf } from '../../design/wire.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { routeGlobally } from './route.ts';
import { pinPoint, treeLengthUm } from './terminals.ts';
import { addInverter, feedThroughs, toyTechnology } from './testing/toy-layout.ts';

const technology = toyTechnology();
const pointOf = (wire, node) => ({ x: wire.pointsUm[2 * node], y: wire.pointsUm[2 * node + 1] });
/** So many wires from left to right, all in one row of buckets. */
const bus = (count) =>
  feedThroughs(
    100,
    range(count).map((k) => [0, 51 + k / 10, 100, 51 + k / 10]),
  );

/** Inverters on distinct sites, each driven by a random one of the others; `order` is that of their creation. */
function tangle(seed, count, order = range(count)) {
  const random = new Random(seed);
  const sources = range(count).map((k) => random.below(k + 1) - 1);
  const model = feedThroughs(70, [[0, 20, 70, 20]]);
  const nets = [];
  for (const k of order)
    nets[k] = addInverter(model, NONE, [((k * 37) % 800) % 40, 2 * Math.floor(((k * 37) % 800) / 40)]);
  for (const k of order) model.connect(model.inputPin(model.driverCell(nets[k]), 0), nets[sources[k]] ?? 0);
  return { model, nets };
}

test('an L is extracted with its vias', () => {
  const model = feedThroughs(100, [[0, 10, 30, 50]]);
  expect(routeGlobally(model, technology)).toMatchObject({ lengthUm: 70, detourUm: 0, overflowUm: 0 });
  const wire = model.wire(0);
  expect(wireCapacitanceFf(wire)).toBeCloseTo(7);
  // 70 Ω of wire; a via up to each of two layers, and two down again.
  expect(sum(wire.resistancesKohm)).toBeCloseTo(0.07 + 4 * 0.005);
  expect(wire.taps).toEqual([{ node: 3, cell: NONE, index: 0 }]);
});

test.for([
  ['N', 4.25, 6.5],
  ['FN', 4.75, 6.5],
  ['FS', 4.25, 7.5],
  ['S', 4.75, 7.5],
])('a pin of a cell turned %s', ([orientation, x, y]) => {
  const model = feedThroughs(20, [[0, 0, 0, 1]]);
  addInverter(model, 0, [4, 6], orientation);
  expect(pinPoint(model, technology, model.inputPin(0, 0))).toEqual({ x, y });
});

test('however congested, each wire is a rectilinear tree from its driver to all its sinks', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(0.5, 1.5, 3), (seed, pitchUm) => {
      const { model } = tangle(seed, 150);
      const report = routeGlobally(model, toyTechnology(pitchUm));
      let lengthUm = 0;
      for (const net of range(model.netCount).filter((net) => model.sinks(net).length > 0)) {
        const wire = model.wire(net);
        const tapped = wire.taps
          .filter(({ cell }) => cell !== NONE)
          .map(({ node, cell }) => [cell, pointOf(wire, node)]);
        const sinks = model.sinks(net).map((pin) => [model.pinCell(pin), pinPoint(model, technology, pin)]);
        expect(new Map(tapped)).toEqual(new Map(sinks));
        if (net > 0) expect(pointOf(wire, 0)).toEqual(pinPoint(model, technology, model.driverPin(net)));
        for (let node = 1; node < wire.parents.length; node++) {
          const [a, b] = [pointOf(wire, node), pointOf(wire, wire.parents[node])];
          expect(wire.parents[node] < node && (a.x === b.x || a.y === b.y)).toBe(true);
          lengthUm += Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
        }
      }
      expect(report.lengthUm).toBeCloseTo(lengthUm, 6);
      const estimateUm = sum(range(model.netCount).map((net) => treeLengthUm(model, technology, net)));
      expect(report.lengthUm - report.detourUm).toBeCloseTo(estimateUm, 6);
    }),
    { seed: 1, numRuns: 12 },
  );
});

test('the numbering of cells and nets changes nothing', () => {
  const crowded = toyTechnology(1);
  const [first, second] = [range(200), range(200).reverse()].map((order) => {
    const { model, nets } = tangle(5, 200, order);
    const report = routeGlobally(model, crowded, { budgetsFf: new Float64Array(model.netCount).fill(1) });
    return {
      report,
      wires: nets.map((net) => ({ ...model.wire(net), taps: model.wire(net)?.taps.map(({ node }) => node) })),
    };
  });
  expect(first.report.detourUm).toBeGreaterThan(0);
  expect(second).toEqual(first);
});

test('wires go round a full channel, and only as many as must', () => {
  // The two horizontal layers have 10 and 20 free tracks in a bucket.
  expect(routeGlobally(bus(30), technology)).toMatchObject({ detourUm: 0, overflowUm: 0 });
  const ends = range(36).map((k) => [8, 51 + k / 10, 92, 51 + k / 10]);
  const model = feedThroughs(100, ends);
  const report = routeGlobally(model, technology);
  expect(report.overflowUm).toBe(0);
  expect(ends.filter((_, net) => wireCapacitanceFf(model.wire(net)) > 8.401)).toHaveLength(6);
});

test('wire that fits nowhere is reported', () => {
  const ends = range(40).map((k) => [0, k / 4, 10, k / 4]);
  const { overflowUm, congestion } = routeGlobally(feedThroughs(10, ends), technology);
  expect(overflowUm).toBe(100);
  expect([...congestion.fullness]).toEqual([40 / 30]);
});

test('wires climb to a higher layer once the lowest is full', () => {
  const model = bus(12);
  routeGlobally(model, technology);
  const vias = range(12).map((net) => Math.round((sum(model.wire(net).resistancesKohm) - 0.1) / 0.005));
  expect(vias).toEqual([...Array(10).fill(2), 6, 6]);
});

test('a layer that the cells nearly fill is passed over', () => {
  const layers = technology.layers.with(0, { ...technology.layers[0], blockedShare: 0.97 });
  const model = bus(1);
  routeGlobally(model, { ...technology, layers });
  expect(sum(model.wire(0).resistancesKohm)).toBeCloseTo(0.1 + 6 * 0.005);
});

test('nets above their budget are spaced wider, the worst first, while there is room', () => {
  const model = bus(20);
  const budgetsFf = Float64Array.from(range(20), (net) => (net < 10 ? 9 - net / 10 : 11));
  const report = routeGlobally(model, technology, { budgetsFf });
  expect([...model.placement.widelySpaced].sort()).toEqual([8, 9]);
  expect(wireCapacitanceFf(model.wire(9))).toBeCloseTo(10 * (0.5 + 0.5 / 3));
  expect(wireCapacitanceFf(model.wire(7))).toBeCloseTo(10);

  const wires = range(20).map((net) => model.wire(net));
  expect(routeGlobally(model, technology)).toEqual(report);
  expect(range(20).map((net) => model.wire(net))).toEqual(wires);
});

test('wider spacing gains nothing where there is no room for it', () => {
  const model = feedThroughs(
    10,
    range(20).map((k) => [0, k / 2, 10, k / 2]),
  );
  for (const net of range(20)) model.placement.widelySpaced.add(net);
  expect(routeGlobally(model, technology).overflowUm).toBe(300);
  expect(wireCapacitanceFf(model.wire(0))).toBeCloseTo(1);
});

test('a net without sinks loses its estimate', () => {
  const model = bus(1);
  const net = addInverter(model, 0, [3, 4]);
  model.setWire(net, lumpedWire(5));
  routeGlobally(model, technology);
  expect(model.wire(net)).toBeUndefined();
});

test('a net with 100,000 sinks is routed', () => {
  const model = feedThroughs(1000, [[0, 0, 0, 1]]);
  for (const k of range(100_000)) addInverter(model, 0, [2 * (k % 500), 2 * Math.floor(k / 500)]);
  const { lengthUm } = routeGlobally(model, technology);
  expect(model.wire(0).taps).toHaveLength(100_001);
  expect(lengthUm / 200_000).toBeCloseTo(1, 3);
}, 60_000);
