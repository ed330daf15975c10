import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseCircuit } from '../engine/frontend/circuit.ts';
import { needData, needTools, runTool, scratchFolder } from '../engine/testing/judges.ts';
import { blifOf } from '../suites/generators/builder.ts';
import { generate, generatedFile } from '../suites/generators/generate.ts';
import { prepareCases } from '../suites/prepare.ts';
import { builtInSuiteNames, loadSuite } from '../suites/suite.ts';
import { goldenState, readGolden, writeGolden } from './golden-file.ts';
import { referenceOutputs, sourceOutputs } from './reference.ts';
import { caseOf } from './testing/cases.ts';

const between = (min, max) => fc.integer({ min, max });
const pipeline = { stages: fc.option(between(1, 9), { nil: undefined }), registerInputs: fc.boolean() };
const SPECS = {
  rom: { addressBits: between(1, 7), dataBits: between(1, 40), seed: fc.nat() },
  adder: { bits: between(1, 40), carry: fc.constantFrom('ripple', 'prefix'), ...pipeline },
  multiplier: { bits: between(2, 10), ...pipeline },
  incrementer: { bits: between(2, 70) },
  parity: { bits: between(2, 40) },
  decoder: { addressBits: between(1, 6) },
  multiplexer: { selectBits: between(1, 4), dataBits: between(1, 3) },
  datapath: { bits: between(2, 6) },
};

describe('generators', () => {
  test.for(Object.keys(SPECS))('the gates of any %s compute what its arithmetic says', (kind) => {
    const agrees = (spec) => {
      const generator = { [kind]: spec };
      const gates = parseCircuit(blifOf(generate(generator)), 'made.blif');
      expect(JSON.stringify(sourceOutputs(gates, '').expected)).toBe(
        JSON.stringify(referenceOutputs({ generator, circuitHash: '' }).expected),
      );
    };
    fc.assert(fc.property(fc.record(SPECS[kind]), agrees), { seed: 3, numRuns: 8 });
  });

  test('a ROM follows its seed, and about half of its bits are 1', () => {
    const rom = (seed) => blifOf(generate({ rom: { addressBits: 14, dataBits: 16, seed } }));
    expect(new Set([1, 1, 2].map(rom)).size).toBe(2);
    expect(rom(1).match(/^[01]{14} 1$/gm).length / 2 ** 18).toBeCloseTo(0.5, 2);
  });

  test('ABC proves a multiplier equal to its own, and the two adders equal', (context) => {
    needTools(context, 'berkeley-abc');
    const own = join(scratchFolder(), 'own.blif');
    const cec = (setup, a, b) => runTool('berkeley-abc', ['-c', `${setup} cec -n "${a}" "${b}"`]);
    expect(cec(`gen -m -N 5 "${own}";`, own, generatedFile({ multiplier: { bits: 5 } }))).toContain('are equivalent');
    const [ripple, prefix] = ['ripple', 'prefix'].map((carry) => generatedFile({ adder: { bits: 37, carry } }));
    expect(cec('', ripple, prefix)).toContain('are equivalent');
  });
});

describe('golden files', () => {
  const AND = '.model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.exdc\n.names a b y\n00 1\n.end\n';

  test('hold the truth table and its freedoms', async () => {
    const prepared = await caseOf(AND);
    expect(goldenState(prepared, referenceOutputs(prepared))).toEqual({ state: 'missing' });
    writeGolden(prepared.goldenFile, referenceOutputs(prepared));
    const { expected, free } = readGolden(prepared);
    expect([expected[0][0] & 15, free[0][0] & 15]).toEqual([0b1000, 0b0001]);
    expect(goldenState(prepared, referenceOutputs(prepared))).toEqual({ state: 'current' });
  });

  test.each([
    [
      /"circuitHash": "./,
      '"circuitHash": "x',
      'made for another version of the circuit one; run `gatewatch golden update`',
    ],
    [/"version": 1/, '"version": 2', 'one.json:3: version: this gatewatch reads only version 1'],
    [/("rows": ".{16}).{4}/, '$1zzzz', 'its rows are damaged'],
    [/\["y"\]/, '["y","z"]', 'its rows are damaged'],
    [/"rows.*/s, '', 'not valid JSON'],
  ])('are refused when %s becomes %s', async (pattern, replacement, message) => {
    const prepared = await caseOf(AND);
    writeGolden(prepared.goldenFile, referenceOutputs(prepared));
    writeFileSync(prepared.goldenFile, readFileSync(prepared.goldenFile, 'utf8').replace(pattern, replacement));
    expect(() => readGolden(prepared)).toThrow(message);
  });

  // This also pins the stimulus, on which every user's golden files depend. The suite iscas89 has none.
  test.for(builtInSuiteNames().filter((name) => name !== 'mcnc' && name !== 'iscas89'))(
    'of the suite %s are current',
    async (name, context) => {
      if (!['quick', 'layout', 'quality', 'papers'].includes(name)) needData(context, 'benchmarks/hdl-benchmarks');
      const cases = await prepareCases(loadSuite(name));
      for (const [at, prepared] of cases.entries()) {
        expect(readGolden(prepared), prepared.name).toBeDefined();
        if (cases.length > 100 && at % 8 !== 0) continue;
        expect(goldenState(prepared, referenceOutputs(prepared)), prepared.name).toEqual({ state: 'current' });
      }
    },
  );
});
