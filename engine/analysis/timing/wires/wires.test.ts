import { expect, test } from 'vitest';
import { RISE } from '../../../design/library-cell.ts';
import { NONE } from '../../../design/model.ts';
import { lumpedWire } from '../../../design/wire.ts';
import { writeSpef } from '../../../formats/spef/write.ts';
import { parseCircuit } from '../../../frontend/circuit.ts';
import { loadConditions } from '../../../frontend/load-conditions.ts';
import { Random } from '../../../support/random.ts';
import { needTools } from '../../../testing/judges.ts';
import { builtIn, randomNetlist, sky130 } from '../../../testing/netlists.ts';
import { measure } from '../../measure.ts';
import { openStaDelaysNs } from '../testing/opensta.ts';
import { withRandomWires } from '../testing/wires.ts';
import { Timer } from '../timer.ts';
import { Waveform } from './waveform.ts';

const fork = () =>
  parseCircuit(
    'module m(input a, b, output y, z); INV_X1 g(.A(a), .Y(y)); NAND2_X1 h(.A(y), .B(b), .Y(z)); endmodule',
    'm.v',
    builtIn,
  );

/** 0.1 kΩ to a fork with 10 fF; from there 0.2 kΩ to the gate and 0.3 kΩ to the output. */
const FORK = {
  parents: Int32Array.of(NONE, 0, 1, 1),
  resistancesKohm: Float64Array.of(0, 0.1, 0.2, 0.3),
  capacitancesFf: Float64Array.of(1, 10, 2, 3),
  taps: [
    { node: 2, cell: 1, index: 0 },
    { node: 3, cell: NONE, index: 0 },
  ],
  pointsUm: Float64Array.of(0, 0, 5, 0, 5, 7, 6, -2),
};

test('behind a slow driver a sink has its Elmore delay, whichever pin it moves to', () => {
  const model = fork();
  model.setWire(model.outputs[0], FORK);
  const timer = new Timer(model, builtIn);
  const elmoreNs = (input) => {
    const pinFf = model.libraryCell(1).inputs[input].edgeCapacitanceFf[RISE];
    return (0.1 * (10 + 2 + 3 + pinFf + builtIn.loadFf) + 0.2 * (2 + pinFf)) / 1000;
  };
  expect(timer.wireDelayNs(model.inputPin(1, 0), RISE)).toBeCloseTo(elmoreNs(0), 9);
  const [y, b, z] = model.netsOf(1);
  model.rebind(1, model.master(1), [b, y, z]);
  expect(timer.wireDelayNs(model.inputPin(1, 1), RISE)).toBeCloseTo(elmoreNs(1), 9);
  expect(timer.wireDelayNs(model.inputPin(1, 0))).toBe(0);
});

test('a step through one pole crosses the middle after ln 2 time constants', () => {
  expect(new Waveform().setOnePole(2, 0).crossingNs(0.5)).toBeCloseTo(2 * Math.LN2, 4);
});

test('resistance hides capacitance from the driver, and slows the sink', () => {
  const arrivalsNs = (wire) => {
    const model = fork();
    model.setWire(model.outputs[0], wire);
    return Array.from(model.outputs, (net) => new Timer(model, builtIn).arrivalNs(net));
  };
  const lumped = arrivalsNs(lumpedWire(16));
  const resistive = arrivalsNs({ ...FORK, resistancesKohm: FORK.resistancesKohm.map((kohm) => 50 * kohm) });
  expect(resistive[0]).toBeLessThan(0.9 * lumped[0]);
  expect(resistive[1]).toBeGreaterThan(1.1 * lumped[1]);
});

test('a wire costs the power of its capacitance, and measure gives its length', () => {
  const [wired, ideal] = [fork(), fork()];
  wired.setWire(wired.outputs[0], FORK);
  const [after, before] = [wired, ideal].map((model) => measure(model, builtIn));
  // Half a toggle in each of 100 million cycles a second.
  expect((after.switchingUw - before.switchingUw) / (0.5 * 0.1 * (16 / 2) * 1.8 ** 2)).toBeCloseTo(1, 1);
  expect([after.wireLengthUm, before.wireLengthUm]).toEqual([15, undefined]);
});

test('OpenSTA agrees within 1% on short and long wires, and under a wire-load model', (context) => {
  needTools(context, 'sta');
  const spec = { ...sky130(context), wireLoad: 'Small' };
  const conditions = loadConditions(spec);
  const scales = [{ kohm: 0.003, ff: 1 }, { kohm: 0.03, ff: 1 }, { kohm: 0.2, ff: 5 }, undefined];
  const netlists = scales.map((scale, seed) => {
    const netlist = randomNetlist(seed, { gates: 200, registers: 5, outputs: 6 }, conditions);
    return scale ? withRandomWires(netlist, new Random(seed), scale) : netlist;
  });
  const expected = openStaDelaysNs(netlists, spec, 'clk', netlists.slice(0, -1).map(writeSpef));
  for (const [k, netlist] of netlists.entries()) {
    expect(Math.abs(new Timer(netlist, conditions).delayNs() / expected[k] - 1)).toBeLessThan(0.01);
  }
  expect(new Timer(netlists[3], { ...conditions, wireLoad: undefined }).delayNs()).toBeLessThan(0.97 * expected[3]);
});
