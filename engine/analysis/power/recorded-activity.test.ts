import { expect, test } from 'vitest';
import type { Model } from '../../design/model.ts';
import { parseRecording, readRecording } from '../../formats/activity/read.ts';
import { writeSaif } from '../../formats/activity/saif-writer.ts';
import { parserOf } from '../../formats/testing/circuits.ts';
import { readCircuit } from '../../frontend/circuit.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { range } from '../../support/arrays.ts';
import { needData } from '../../testing/judges.ts';
import { measure } from '../measure.ts';
import { simulateActivity } from './activity.ts';
import { recordedActivity, recordingOf } from './recorded-activity.ts';

const MODEL = parserOf('v')(`module m (input clk, \\a.1 , input [0:0] b, output y, z, copy);
  inner u (\\a.1 , b, y); DFF_X1 f (.D(y), .CK(clk), .Q(q)); AND2_X1 h (.A(q), .B(b), .Y(z)); assign copy = y; endmodule
  module inner (input a, b, output y); NAND2_X1 g (.A(a), .B(b), .Y(n)); INV_X1 i (.A(n), .Y(y)); endmodule`);

/** 1,000 cycles at 100 MHz. */
const saifOf = (instances: string) =>
  parseRecording(`(SAIFILE (TIMESCALE 1 ns) (DURATION 10000) (INSTANCE tb ${instances}))`, 'run.saif');
const net = (name: string, probability: number, toggles: number) =>
  `(NET (${name} (T0 ${10_000 * (1 - probability)}) (T1 ${10_000 * probability}) (TC ${toggles})))`;

function ratesOf(instances: string, clockMhz = 100, model: Model = MODEL) {
  const { activity, summary } = recordedActivity(model, saifOf(instances), clockMhz);
  const rates = Object.fromEntries(range(model.netCount).map((k) => [model.describeNet(k), activity.toggleRates[k]]));
  return { rates, summary };
}

test('the design is found below its test bench, by unescaped names, paths and pins', () => {
  const inner = `(INSTANCE u ${net('n', 0.5, 30)}) (INSTANCE h ${net('Y', 0.5, 40)})`;
  const design = `(INSTANCE dut ${net('a\\.1', 0.5, 10)} ${net('b\\[0\\]', 0.5, 20)} ${inner})`;
  const { rates, summary } = ratesOf(`${net('b[0]', 0.5, 999)} ${design}`);
  expect(rates).toMatchObject({ 'a.1': 0.01, 'b[0]': 0.02, 'u/n': 0.03, y: 0.03, z: 0.04, clk: 2 });
  expect(summary).toBe('run.saif: matched 4 of 7 nets (2 of 3 inputs) under tb/dut; the others are simulated');
});

test('a net that is left out, or was always unknown, is simulated; one that never toggled is still', () => {
  const inputs = net('a\\.1', 0.2, 100) + net('b[0]', 1, 0);
  expect(ratesOf(inputs).rates.y).toBeCloseTo(0.1, 1.8);
  expect(ratesOf(`${inputs} (NET (y (T0 0) (T1 0) (TX 10000) (TC 0)))`).rates.y).toBeCloseTo(0.1, 1.8);
  expect(ratesOf(inputs + net('y', 0, 0)).rates.y).toBe(0);
});

test('a recorded register drives the logic behind it', () => {
  expect(ratesOf(net('b[0]', 1, 0) + net('q', 0.5, 200)).rates.z).toBeCloseTo(0.2, 1.8);
});

test('toggles count by the second, whatever clock is stated', () => {
  const { rates } = ratesOf(net('clk', 0.5, 2000) + net('a\\.1', 0.5, 800) + net('b[0]', 1, 0), 25);
  expect([rates.clk, rates['a.1']]).toEqual([8, 3.2]);
  expect(rates.y).toBeCloseTo(3.2, 1);
});

test('a recording of another design is refused', () => {
  expect(() => ratesOf(net('other', 0.5, 1))).toThrow('run.saif: no signal here has the name of a net of m');
});

test('our own SAIF gives back our own power', () => {
  const conditions = loadConditions();
  const text = writeSaif(recordingOf(MODEL, simulateActivity(MODEL), conditions.clockMhz));
  const { activity, summary } = recordedActivity(MODEL, parseRecording(text, 'own.saif'), conditions.clockMhz);
  expect(summary).toBe('own.saif: matched 7 of 7 nets (3 of 3 inputs) under m');
  expect(measure(MODEL, conditions, { activity }).powerUw / measure(MODEL, conditions).powerUw).toBeCloseTo(1, 2);
});

test('a real SAIF and its VCD cover a placed netlist, and give it the same power', (context) => {
  const conditions = loadConditions({ liberty: [needData(context, 'libraries/sky130hd_tt.lib.gz')] });
  const stem = needData(context, 'benchmarks/gcd/gcd_sky130hd.v').slice(0, -'.v'.length);
  const model = readCircuit(`${stem}.v`, { library: conditions.library });
  const [saif, vcd] = ['saif', 'vcd'].map((format) => {
    const { activity, summary } = recordedActivity(model, readRecording(`${stem}.${format}.gz`), conditions.clockMhz);
    expect(summary).toMatch(
      /matched (\d+) of \1 nets \(36 of 36 inputs\) under gcd_tb\/gcd1(; its clock ran at 200 MHz.*)?$/,
    );
    return measure(model, conditions, { activity });
  });
  expect(saif.switchingUw).toBeCloseTo(vcd.switchingUw, 6);
  // Only a VCD tells which pins are high together, on which the `when` of an energy depends.
  expect(saif.powerUw / vcd.powerUw).toBeCloseTo(1, 3);
});
