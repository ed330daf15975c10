import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bound } from '../../design/primitives.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { Random } from '../../support/random.ts';
import { builtIn, editKeepingLogic, randomNetlist } from '../../testing/netlists.ts';
import { simulateActivity } from './activity.ts';
import { PowerAnalysis } from './power.ts';

const nand = () =>
  parseCircuit('module m(input a, b, output y); NAND2_X1 g(.A(a), .B(b), .Y(y)); endmodule', 'm.v', builtIn);

test('activity follows the probabilities of independent vectors', () => {
  const netlist = nand();
  const { probabilities, toggleRates, jointRates, firstJoint } = simulateActivity(netlist, {
    inputProbabilities: [0.5, 0.25],
  });
  const [y] = netlist.outputs;
  expect(probabilities[y]).toBeCloseTo(7 / 8, 1.7);
  expect(toggleRates[y]).toBeCloseTo((2 * 7) / 64, 1.7);
  // a toggles half of the time, and y with it if b is 1 when a is.
  expect(jointRates[firstJoint[y]]).toBeCloseTo(1 / 8, 1.7);
});

test('switching power is ½CV² for each toggle, and scales with the clock', () => {
  const netlist = nand();
  const { inputs, leakageUw } = builtIn.library.cells.get('NAND2_X1');
  const switchedFf = 0.5 * (inputs[0].capacitanceFf + inputs[1].capacitanceFf) + 0.375 * builtIn.loadFf;
  const power = new PowerAnalysis(netlist, { ...builtIn, clockMhz: 1000 }).totals();
  expect(power.switchingUw / (0.5 * switchedFf * builtIn.library.voltageV ** 2)).toBeCloseTo(1, 1.5);
  expect(power.leakageUw).toBe(leakageUw);
  expect(new PowerAnalysis(netlist, builtIn).totals().internalUw).toBeCloseTo(power.internalUw / 10, 9);
});

test('a clock toggles twice in a cycle, and a divider once', () => {
  const text = 'module m(input c, output q); DFF_X1 f(.D(d), .CK(c), .Q(q)); INV_X1 g(.A(q), .Y(d)); endmodule';
  const netlist = parseCircuit(text, 'm.v', builtIn);
  const { toggleRates } = simulateActivity(netlist);
  expect([toggleRates[0], toggleRates[netlist.outputs[0]]]).toEqual([2, 1]);
});

test('incremental power equals a new analysis after edits that keep the logic', () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(2), (seed, registers) => {
      const random = new Random(seed);
      const netlist = randomNetlist(seed, { registers });
      const power = new PowerAnalysis(netlist, builtIn);
      for (let step = 0; step < 30; step++) {
        editKeepingLogic(netlist, random);
        if (step % 3 === 0) power.powerUw();
      }
      const fresh = new PowerAnalysis(netlist, builtIn).totals();
      for (const [part, value] of Object.entries(power.totals())) expect(value).toBeCloseTo(fresh[part], 8);
    }),
    { seed: 2, numRuns: 25 },
  );
});

test('new logic is refused rather than priced with stale activity', () => {
  const netlist = nand();
  const power = new PowerAnalysis(netlist, builtIn);
  netlist.setOutput(0, netlist.addGate(bound(builtIn.library.cells.get('NOR2_X1')), [0, 1]));
  expect(() => power.powerUw()).toThrow(/new power analysis/);
});
