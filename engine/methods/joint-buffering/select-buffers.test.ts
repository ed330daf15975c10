import fc from 'fast-check';
import { expect, it } from 'vitest';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { selectBuffers } from './select-buffers.ts';
import { sizeStages } from './stage-program.ts';

const buffer = { intrinsicNs: 0.05, nsPerFf: 0.001, inputFf: 15, energyFj: 300, leakageUw: 0, maxSize: 5 };
const plain = {
  inputs: [],
  startNs: 0.2,
  endNs: 0,
  nsPerFf: 0.003,
  powerUw: 500,
  maxSize: 1,
  togglesPerNs: 0.5,
  canBeBuffered: true,
};
const oneGate = (fixedLoadFf, extra = {}) => ({
  gates: [{ ...plain, fixedLoadFf }],
  buffer: { ...buffer, ...extra },
  fjPerFf: 25,
});
const fastest = { target: { minimise: 'delay' } };

it('gives a heavily loaded gate the buffer that (2), (5) and (6) make best', () => {
  const { result } = selectBuffers(oneGate(400), fastest);
  expect(result.gates[0].bufferSize).toBeCloseTo(Math.sqrt((0.001 * 400) / (0.003 * 15)), 1);
  expect(result.delayNs).toBeCloseTo(0.2 + 0.05 + 2 * Math.sqrt(0.003 * 15 * 0.001 * 400), 3);
});

it('takes back by rule 1 a buffer that rule 2 gave', () => {
  const { iterations, result } = selectBuffers(oneGate(42), fastest);
  expect(iterations[0].gates[0].bufferSize).toBeGreaterThan(0);
  expect(result.gates[0].bufferSize).toBe(0);
  expect(result.delayNs).toBeCloseTo(0.2 + 0.003 * 42, 6);
});

it('keeps the ratio of a one-stage buffered gate', () => {
  expect(selectBuffers(oneGate(400, { fixedRatio: 2 }), fastest).result.gates[0]).toMatchObject({
    size: 1,
    bufferSize: 2,
  });
});

it('drops a buffer that the power limit cannot pay for', () => {
  const unbufferedUw = 500 + 25 * 0.5 * 400;
  const { result } = selectBuffers(oneGate(400), { target: { minimise: 'delay', maxCost: unbufferedUw + 100 } });
  expect(result).toMatchObject({ meetsLimits: true, gates: [{ bufferSize: 0 }] });
});

function randomNetwork(seed, fixedRatio) {
  const random = new Random(seed);
  const gates = range(5).map((index) => ({
    ...plain,
    inputs: range(Math.min(index, 2)).map(() => ({
      source: random.below(index),
      intrinsicNs: 0.02 + 0.3 * random.fraction(),
      inputFf: 50,
    })),
    nsPerFf: 0.001 + 0.004 * random.fraction(),
    powerUw: 20 + 800 * random.fraction(),
    maxSize: index === 0 ? 1 : 5,
    fixedLoadFf: 250 * random.fraction(),
  }));
  return { gates, buffer: { ...buffer, fixedRatio }, fjPerFf: 25 };
}

it('has a bound below, and a result near, the best of all selections', () => {
  fc.assert(
    fc.property(
      fc.nat(10_000),
      fc.constantFrom(undefined, 1.5),
      fc.constantFrom('delay', 'cost'),
      (seed, fixedRatio, minimise) => {
        const network = randomNetwork(seed, fixedRatio);
        const formsOf = (set) => range(5).map((gate) => ((set >> gate) & 1 ? 'buffered' : 'unbuffered'));
        const least = sizeStages(network, formsOf(0), { target: { minimise: 'cost' } });
        const limit = minimise === 'delay' ? { maxCost: 1.15 * least.powerUw } : { maxDelayNs: 0.95 * least.delayNs };
        const options = { target: { minimise, ...limit }, maxEvaluations: 1000 };
        const valueIn = (sizing) =>
          !sizing.meetsLimits ? Infinity : minimise === 'delay' ? sizing.delayNs : sizing.powerUw;
        const best = Math.min(...range(32).map((set) => valueIn(sizeStages(network, formsOf(set), options))));
        const { bound, result } = selectBuffers(network, options);
        const line = sizeStages(
          network,
          network.gates.map(({ nsPerFf }) => (nsPerFf > 0.001 ? 'line' : 'unbuffered')),
          options,
        );
        expect(bound.lowerBound).toBeLessThanOrEqual(best * 1.001);
        expect(line.lowerBound).toBeLessThanOrEqual(valueIn(bound) * 1.001);
        expect(valueIn(result)).toBeLessThanOrEqual(best * 1.05);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});
