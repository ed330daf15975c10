import type { LogicNetwork } from '../../logic/network.ts';
import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { simulatePairRates, wavesOf } from '../simulation/toggle-counts.ts';

const CYCLES = 65;

/**
 * For each input of the network's AIG, ports and then states, one word of 32 sequences for each cycle. The states are
 * those that the circuit reaches, so a register that seldom changes is seen to be quiet.
 */
export function inputWavesOf(network: LogicNetwork, stimulus: Stimulus): Int32Array[] {
  return wavesOf(network, stimulus, 1, CYCLES);
}

/** The statistics of the same inputs: as the stimulus gives them for the ports, and simulated for the states. */
export function inputStatisticsOf(network: LogicNetwork, stimulus: Stimulus): SignalStatistics[] {
  const ports = network.entity.inputNames.map((_, bit): SignalStatistics => {
    const probability = stimulus.inputProbabilities?.[bit] ?? 0.5;
    return stimulus.recorded?.[bit] ?? { probability, toggleRate: 2 * probability * (1 - probability) };
  });
  if (network.registers.length === 0) return ports;
  const pairs = Int32Array.from({ length: 2 * network.registers.length }, (_, k) => ports.length + 1 + (k >> 1));
  const { ones, toggles } = simulatePairRates(network, pairs, stimulus);
  return [...ports, ...network.registers.map((_, k) => ({ probability: ones[k], toggleRate: toggles[k] }))];
}
