import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { FixedTiming } from './fixed-timing.ts';
import { solveSizes } from './size-equations.ts';
import { shareSlack } from './slack-sharing.ts';
import { stretchAndCompress } from './stretching.ts';
import { randomScaledNetlist } from './testing/netlists.ts';

/** Each gate is `{ reads: [[gate, delayNs]…], launch, due, room }`; one without `reads` is a start that cannot change. */
function graphOf(gates) {
  let count = 0;
  const roomsNs = Float64Array.from(gates, ({ reads, room = Infinity }) => (reads ? room : 0));
  return {
    starts: Int32Array.from([0, ...gates.map(({ reads = [] }) => (count += reads.length))]),
    others: Int32Array.from(gates.flatMap(({ reads = [] }) => reads.map(([gate]) => gate))),
    delaysNs: Float64Array.from(gates.flatMap(({ reads = [] }) => reads.map(([, delayNs]) => delayNs))),
    launchesNs: Float64Array.from(gates, ({ launch = -Infinity }) => launch),
    deadlinesNs: Float64Array.from(gates, ({ due = Infinity }) => due),
    maxCompressionsNs: roomsNs,
    maxStretchesNs: roomsNs,
  };
}

test("van Ginneken's figure 9: between times 1 and 4, a delay of 1 has a slack of 2, and one of 5 must lose 2", () => {
  const paths = [{ launch: 1 }, { reads: [[0, 1]], due: 4 }, { launch: 1 }, { reads: [[2, 5]], due: 4 }];
  const changesNs = shareSlack(graphOf(paths));
  expect([changesNs[1], changesNs[3]]).toEqual([2, -2]);
  expect(shareSlack(graphOf(paths.with(3, { ...paths[3], room: 1.5 })))[3]).toBe(-1.5);
});

const chain = (rooms) => [
  { launch: 0 },
  ...rooms.map((room, k) => ({ reads: [[k, 1]], room, due: k === 3 ? 6 : Infinity })),
];

test('his 2 ns over four gates make 0.5 ns each; what one cannot take goes to the others', () => {
  expect([...shareSlack(graphOf(chain([9, 9, 9, 9])))]).toEqual([0, 0.5, 0.5, 0.5, 0.5]);
  expect([...shareSlack(graphOf(chain([9, 0.125, 9, 9])))]).toEqual([0, 0.625, 0.125, 0.625, 0.625]);
});

test('the gates of the most critical path are locked, and a side path gets what they leave', () => {
  const changesNs = shareSlack(graphOf([...chain([9, 9, 9, 9]), { reads: [[1, 1]], due: 6 }]));
  expect([...changesNs]).toEqual([0, 0.5, 0.5, 0.5, 0.5, 3.5]);
});

test('without limits, stretching uses up all the slack and no more', () => {
  const reads = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 9 })), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.array(reads, { minLength: 1, maxLength: 30 }), (drawn) => {
    const gates = [
      { launch: 0 },
      ...drawn.map((list, k) => ({ reads: list.map(([gate, ns]) => [gate % (k + 1), ns]), due: 300 })),
    ];
    const changesNs = shareSlack(graphOf(gates));
    const arrivalsNs = [0];
    for (const gate of range(gates.length).slice(1)) {
      arrivalsNs.push(changesNs[gate] + Math.max(...gates[gate].reads.map(([other, ns]) => arrivalsNs[other] + ns)));
      expect(changesNs[gate]).toBeGreaterThan(-1e-9);
    }
    const isRead = new Set(gates.flatMap(({ reads = [] }) => reads.map(([gate]) => gate)));
    for (const gate of gates.keys()) if (!isRead.has(gate)) expect(arrivalsNs[gate]).toBeCloseTo(300);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.for([0.85, 1.4])('a netlist lands on %f times its typical delay', (factor) => {
  for (const seed of [1, 2, 3, 4]) {
    const netlist = randomScaledNetlist(seed, { gates: 80 });
    solveSizes(netlist);
    const timing = new FixedTiming(netlist);
    const [targetNs, area] = [factor * timing.delayNs, netlist.area()];
    expect(stretchAndCompress(timing, targetNs, { keptGain: 0.1, mayStretch: true })).toBeUndefined();
    expect(timing.delayNs / targetNs).toBeGreaterThan(0.97);
    expect(timing.delayNs / targetNs).toBeLessThan(1.001);
    if (factor > 1) expect(netlist.area()).toBeLessThan(area);
  }
});
