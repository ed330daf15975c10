import { CircuitSimulator } from '../../analysis/simulation/circuit-simulator.ts';
import { RandomDriver, type Stimulus } from '../../analysis/simulation/random-driver.ts';
import { countingRow } from '../../analysis/simulation/stimulus.ts';
import { WARM_UP_CYCLES } from '../../analysis/simulation/toggle-counts.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { range } from '../../support/arrays.ts';
import type { Samples } from './signatures.ts';

const WORDS = 32;
const MAX_EXHAUSTIVE_INPUTS = 10;

/** Typical values of a network's inputs and registers. */
export function samplesOf(network: LogicNetwork, stimulus: Stimulus): Samples {
  const { aig, registers } = network;
  const inputs = range(aig.inputCount);
  const arePairs = registers.length > 0 || stimulus.recorded !== undefined;
  if (!arePairs && !stimulus.inputProbabilities && aig.inputCount <= MAX_EXHAUSTIVE_INPUTS) {
    const words = 2 ** Math.max(1, aig.inputCount - 5);
    return { words, inputs: inputs.map((input) => countingRow(input, words)), states: [], arePairs };
  }
  const simulator = new CircuitSimulator(network, WORDS);
  const driver = new RandomDriver(simulator, network, WORDS, { ...stimulus, seed: 2 });
  for (let cycle = 0; cycle < (arePairs ? WARM_UP_CYCLES : 0); cycle++) driver.step();
  const words = arePairs ? 2 * WORDS : WORDS;
  const rows = inputs.map(() => new Int32Array(words));
  for (let frame = 0; frame < (arePairs ? 2 : 1); frame++) {
    driver.step();
    for (const input of inputs) rows[input].set(simulator.logic.inputRow(input), frame * WORDS);
  }
  const portCount = aig.inputCount - registers.length;
  return { words, inputs: rows.slice(0, portCount), states: rows.slice(portCount), arePairs };
}
