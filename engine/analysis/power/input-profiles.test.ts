import { expect, it } from 'vitest';
import { parseCircuit } from '../../frontend/circuit.ts';
import { networkOf } from '../../logic/lower.ts';
import { popcount } from '../../support/bits.ts';
import { Random } from '../../support/random.ts';
import { inputProbabilitiesOf } from './input-profiles.ts';
import { inputStatisticsOf, inputWavesOf } from './input-waves.ts';

function ratesOf(names, profile, seed = 1) {
  const probabilities = inputProbabilitiesOf(names, { profile, peakRate: 0.48, random: new Random(seed) });
  return probabilities.map((p) => Number((2 * p * (1 - p)).toFixed(9)));
}

it('gives every input of a flat profile the peak rate', () => {
  expect(ratesOf(['a', 'b1'], 'flat')).toEqual([0.48, 0.48]);
});

it('halves the rate along each word, however its bits are named', () => {
  const names = ['a[0]', 'b0', 'a[1]', 'b1', 'b10', 'c(0)', 'c(1)', 'go', 'stop'];
  expect(ratesOf(names, 'halving')).toEqual([0.48, 0.48, 0.24, 0.24, 0.12, 0.48, 0.24, 0.48, 0.24]);
});

it('draws a random profile from its seed, below the peak', () => {
  const names = [...'abcdefgh'];
  expect(ratesOf(names, 'random')).toEqual(ratesOf(names, 'random'));
  expect(ratesOf(names, 'random')).not.toEqual(ratesOf(names, 'random', 2));
  expect(Math.max(...ratesOf(names, 'random'))).toBeLessThan(0.48);
});

it('finds the activity of the states that a counter reaches', () => {
  const counter =
    '.inputs go\n.outputs q1\n.latch d0 q0 0\n.latch d1 q1 0\n.names go q0 d0\n10 1\n01 1\n.names go q0 q1 d1\n110 1\n0-1 1\n-01 1\n';
  const network = networkOf(parseCircuit(counter, 'counter.blif'));
  const stimulus = { inputProbabilities: [0.2] };
  const rateOf = (wave) =>
    wave.slice(1).reduce((sum, word, t) => sum + popcount(word ^ wave[t]), 0) / (32 * (wave.length - 1));
  const expected = [0.32, 0.2, 0.1].map((rate) => expect.closeTo(rate, 1.3));
  expect(inputWavesOf(network, stimulus).map(rateOf)).toEqual(expected);
  expect(inputStatisticsOf(network, stimulus).map(({ toggleRate }) => toggleRate)).toEqual(expected);
});
