import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AigSimulator } from '../../logic/simulation/aig-simulator.ts';
import { popcount } from '../../support/bits.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { randomAig, truthTablesOf } from '../../testing/random-aig.ts';
import { countingRow, randomRow } from './stimulus.ts';

test('the kernel gives the truth tables that plain integer arithmetic gives', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 9, max: 11 }), (seed, inputs) => {
      const aig = randomAig(seed, inputs, 60);
      const simulator = new AigSimulator(aig, 2 ** (inputs - 5));
      for (let input = 0; input < inputs; input++) simulator.inputRow(input).set(countingRow(input, simulator.words));
      simulator.run();
      const asInteger = (row) => row.reduceRight((bits, word) => (bits << 32n) | BigInt(word >>> 0), 0n);
      expect(aig.outputs.map((output) => asInteger(simulator.read(output)))).toEqual(truthTablesOf(aig));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test.for([0, 0.03, 0.5, 0.7, 1])('random rows have a share of %d ones', (probability) => {
  const row = randomRow(new Random(1), 4096, probability);
  expect(sum(row.map(popcount)) / (32 * 4096)).toBeCloseTo(probability, 2);
});
