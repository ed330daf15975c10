import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Entity } from '../../design/model.ts';
import { Placement } from '../../design/placement.ts';
import { scalarPorts } from '../../design/ports.ts';
import { regionOf } from '../../design/region.ts';
import { wordMaster } from '../../design/word.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { builtIn, randomCircuit, randomNetlist } from '../../testing/netlists.ts';
import { conditionsOfRegion } from './region.ts';
import { domains, SDC_CASES, under } from './testing/constrained.ts';
import { Timer } from './timer.ts';

function wordTimer(operator, widths, width) {
  const master = wordMaster(
    operator,
    widths.map((bits) => ({ width: bits, signed: false })),
    width,
  );
  const names = (prefix, count) => range(count).map((k) => `${prefix}${k}`);
  const model = new Entity('top', scalarPorts(names('a', master.inputCount), names('y', width))).addModel('words');
  for (const bit of range(width)) model.setOutput(bit, model.addNet());
  model.addCell(master, [...model.inputs, ...model.outputs]);
  return new Timer(model, builtIn);
}

test('a circuit of primitives takes about as long as its mapped netlist', () => {
  for (const seed of range(4)) {
    const shape = { gates: 200, registers: seed, outputs: 8 };
    const [before, after] = [randomCircuit, randomNetlist].map((make) =>
      new Timer(make(seed, shape), builtIn).delayNs(),
    );
    expect(before / after).toBeGreaterThan(0.5);
    expect(before / after).toBeLessThan(2);
  }
});

test('a constant shuts a cover as it shuts a gate', () => {
  const model = parseCircuit('.inputs a b s\n.outputs y\n.names a b s y\n1-0 1\n-11 1\n', 'mux.blif');
  const timer = new Timer(model, under('set_max_delay 1; set_case_analysis 1 s', model));
  expect(Array.from(model.inputs, (net) => timer.slackNs(net) < Infinity)).toEqual([false, true, false]);
});

test('word-level cells rank as their circuits do, and carries run upwards only', () => {
  const delaysNs = ['and', 'xor', 'add', 'mul', 'div'].map((operator) => wordTimer(operator, [16, 16], 16).delayNs());
  expect(delaysNs).toEqual([...new Set(delaysNs)].sort((a, b) => a - b));
  const adder = wordTimer('add', [16, 16], 16);
  const sourcesOf = (bit) => [...new Set(adder.arcsInto(adder.model.outputs[bit]).map(({ input }) => input))];
  expect(sourcesOf(1)).toEqual([0, 1, 16, 17]);
  expect(adder.arrivalNs(adder.model.outputs[15])).toBeGreaterThan(adder.arrivalNs(adder.model.outputs[0]));
});

test("a memory's read port has arcs in step with its pins", () => {
  const timer = wordTimer('read', [8, 256 * 16], 16);
  expect(timer.arcsInto(timer.model.outputs[3])).toHaveLength(4 * (8 + 256));
  expect(timer.slackNs(0)).toBeCloseTo(0, 9);
});

/** Half of the cells, at random. Returns the slacks of their outputs, in the whole and in the region. */
function slacksInAndOut(whole, conditions, random) {
  const die = { left: 0, bottom: 0, right: 20, top: 1 };
  whole.placement = new Placement({ die, core: die, rowCount: 1, inputs: [], outputs: [] });
  for (const cell of whole.cells()) {
    const left = 10 * random.below(2);
    whole.placement.place(cell, { left, bottom: 0, right: left + 1, top: 1 });
  }
  const box = { ...die, right: 5 };
  const region = regionOf(whole, box);
  const outer = new Timer(whole, conditions);
  const inner = new Timer(region.model, conditionsOfRegion(outer, region));
  const slackOf = (timer, cell) => Math.min(1e3, timer.slackNs(timer.model.outputNet(cell), 5)).toFixed(7);
  const cells = whole.placement.cellsIn(box);
  return [cells.map((cell) => slackOf(outer, cell)), cells.map((_, image) => slackOf(inner, image))];
}

test('a region with stub pins has the slacks that it has in the whole', () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(3), (seed, registers) => {
      const [outer, inner] = slacksInAndOut(randomNetlist(seed, { registers }), builtIn, new Random(seed));
      expect(inner).toEqual(outer);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test.for([
  'waveforms',
  'a divided clock',
  'network latency',
  'clock transition',
  'clock groups',
  'a driving cell',
  'false paths to',
])('also under constraints: %s', (name) => {
  const model = domains();
  const [outer, inner] = slacksInAndOut(model, under(SDC_CASES[name], model), new Random(name.length));
  expect(inner).toEqual(outer);
});
