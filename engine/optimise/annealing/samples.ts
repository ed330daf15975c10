import type { Stimulus } from '../../analysis/simulation/random-driver.ts';
import { countingRow } from '../../analysis/simulation/stimulus.ts';
import { wavesOf } from '../../analysis/simulation/toggle-counts.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { range } from '../../support/arrays.ts';
import type { Samples } from './signatures.ts';

const WORDS = 32;
const MAX_EXHAUSTIVE_INPUTS = 10;

/** Typical values of a network's inputs and registers. */
export function samplesOf(network: LogicNetwork, stimulus: Stimulus): Samples {
  const { aig, registers } = network;
  const arePairs = registers.length > 0 || stimulus.recorded !== undefined;
  if (!arePairs && !stimulus.inputProbabilities && aig.inputCount <= MAX_EXHAUSTIVE_INPUTS) {
    const words = 2 ** Math.max(1, aig.inputCount - 5);
    return { words, inputs: range(aig.inputCount).map((input) => countingRow(input, words)), states: [], arePairs };
  }
  const rows = wavesOf(network, { ...stimulus, seed: 2 }, WORDS, arePairs ? 2 : 1);
  const portCount = aig.inputCount - registers.length;
  return {
    words: arePairs ? 2 * WORDS : WORDS,
    inputs: rows.slice(0, portCount),
    states: rows.slice(portCount),
    arePairs,
  };
}
