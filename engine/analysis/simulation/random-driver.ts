import type { LogicNetwork } from '../../logic/network.ts';
import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import { Random } from '../../support/random.ts';
import type { CircuitSimulator } from './circuit-simulator.ts';
import { fillRandomly, randomRow } from './stimulus.ts';

export interface Stimulus {
  readonly seed?: number;
  /** How often each input bit is 1; by default, half of the time. Its cycles are independent. */
  readonly inputProbabilities?: ArrayLike<number>;
  /** By input bit and then by register: a signal given here follows these statistics instead. */
  readonly recorded?: readonly (SignalStatistics | undefined)[];
}

/** Steps a simulator under random inputs. A recorded signal is a two-state Markov chain with its statistics. */
export class RandomDriver {
  private readonly simulator: CircuitSimulator;
  private readonly inputCount: number;
  private readonly words: number;
  private readonly stimulus: Stimulus;
  private readonly random: Random;
  private readonly inputs: Int32Array[] = [];
  private readonly chains: (Int32Array | undefined)[] = [];

  constructor(simulator: CircuitSimulator, network: LogicNetwork, words: number, stimulus: Stimulus) {
    this.simulator = simulator;
    this.inputCount = network.entity.inputNames.length;
    this.words = words;
    this.stimulus = stimulus;
    this.random = new Random(stimulus.seed ?? 1);
  }

  step(): void {
    const { simulator, inputCount, inputs, stimulus } = this;
    for (let input = 0; input < inputCount; input++) {
      inputs[input] ??= new Int32Array(this.words);
      const recorded = this.advance(input);
      if (recorded) inputs[input].set(recorded);
      else fillRandomly(inputs[input], this.random, stimulus.inputProbabilities?.[input]);
    }
    for (const [register, state] of simulator.states.entries()) {
      const row = this.advance(inputCount + register);
      if (row) state.set(row);
    }
    simulator.advance(inputs);
  }

  private advance(signal: number): Int32Array | undefined {
    const statistics = this.stimulus.recorded?.[signal];
    if (!statistics) return undefined;
    const { probability } = statistics;
    const row = this.chains[signal] ?? this.row(probability);
    this.chains[signal] = row;
    const risesEachCycle = Math.min(statistics.toggleRate / 2, probability, 1 - probability);
    if (risesEachCycle <= 0) return row;
    const falls = this.row(risesEachCycle / probability);
    const rises = this.row(risesEachCycle / (1 - probability));
    for (let word = 0; word < row.length; word++) row[word] = (row[word] & ~falls[word]) | (~row[word] & rises[word]);
    return row;
  }

  private row(probability: number | undefined): Int32Array {
    return randomRow(this.random, this.words, probability);
  }
}
