import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure } from '../analysis/measure.ts';
import { writeVerilog } from '../formats/verilog/write.ts';
import { parseCircuit } from '../frontend/circuit.ts';
import { builtIn, randomCircuit } from '../testing/netlists.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { synthesize } from './synthesize.ts';

const figuresOf = async (source, options) => measure((await synthesize(source, builtIn, options)).netlist, builtIn);

test('every goal and effort keeps the function', async () => {
  const options = fc.record({
    goal: fc.constantFrom('balanced', 'power', 'delay', 'area'),
    effort: fc.constantFrom('low', 'normal'),
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.nat(25), fc.nat(2), options, async (seed, gates, registers, chosen) => {
      const source = randomCircuit(seed, { gates, registers });
      expect(checkEquivalence(source, (await synthesize(source, builtIn, { ...chosen, seed })).netlist).status).toBe(
        'proved',
      );
    }),
    { seed: 1, numRuns: 24 },
  );
});

test.for([
  ['no outputs', '.inputs a\n.outputs\n'],
  ['no inputs', '.outputs y\n.names y\n1\n'],
  ['only a wire', '.inputs a\n.outputs a\n'],
  ['only a register', '.inputs a\n.outputs y\n.latch a y 1\n'],
  ['a gated clock', '.inputs a c e\n.outputs y\n.names c e g\n11 1\n.latch a y re g 0\n'],
])('a circuit with %s is synthesised', async ([, text]) => {
  const source = parseCircuit(`.model m\n${text}.end\n`, 'm.blif');
  expect(checkEquivalence(source, (await synthesize(source, builtIn, { maxDelayNs: 5 })).netlist).status).toBe(
    'proved',
  );
});

test.for([0, 3])('limits that can be met are met, and their slack is spent, with %d registers', async (registers) => {
  const source = randomCircuit(7, { inputs: 10, gates: 60, outputs: 6, registers });
  const [fastest, leanest] = [await figuresOf(source, { goal: 'delay' }), await figuresOf(source, { goal: 'power' })];
  const [maxDelayNs, maxPowerUw] = ['delayNs', 'powerUw'].map((figure) => (fastest[figure] + leanest[figure]) / 2);
  const [inTime, inPower] = [await figuresOf(source, { maxDelayNs }), await figuresOf(source, { maxPowerUw })];
  expect(inTime.delayNs).toBeLessThanOrEqual(maxDelayNs);
  expect(inTime.powerUw).toBeLessThan(maxPowerUw);
  expect(inPower.powerUw).toBeLessThanOrEqual(maxPowerUw);
  expect(inPower.delayNs).toBeLessThan(maxDelayNs);
});

test('it beats the baseline flow, and gives the same bytes whatever ran before', async () => {
  const source = randomCircuit(9, { inputs: 10, gates: 60, outputs: 6 });
  const first = (await synthesize(source, builtIn)).netlist;
  const baseline = await figuresOf(source, { flow: 'baseline' });
  await synthesize(randomCircuit(10), builtIn, { effort: 'low' });
  expect(writeVerilog((await synthesize(source, builtIn)).netlist)).toBe(writeVerilog(first));
  const { powerUw, delayNs } = measure(first, builtIn);
  expect(powerUw * delayNs).toBeLessThan(0.8 * baseline.powerUw * baseline.delayNs);
});
