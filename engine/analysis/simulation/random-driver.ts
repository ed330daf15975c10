import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import type { CircuitSimulator } from '../../logic/simulation/circuit-simulator.ts';
import { Random } from '../../support/random.ts';
import type { CycleNetwork } from './cycle-network.ts';
import type { Workload } from './replay-driver.ts';
import { fillRandomly, randomRow } from './stimulus.ts';

/** How a circuit's inputs behave. A cycle is one of the fastest clock. */
export interface Stimulus {
  readonly seed?: number;
  /** How often each input bit is 1; by default, half of the time. Its cycles are independent. */
  readonly inputProbabilities?: ArrayLike<number>;
  /** By input bit and then by register: a signal given here follows these statistics instead. */
  readonly recorded?: readonly (SignalStatistics | undefined)[];
  /** Input bits that are known to be clocks. Others are found from the registers. */
  readonly clocks?: readonly number[];
  /** By input bit: the share of cycles in which a clock pulses, or in which another input takes a new value. */
  readonly tempos?: ArrayLike<number>;
  /** They are active at first, and then held off. By default, those that `findResets` finds. */
  readonly resets?: readonly { readonly input: number; readonly active: 0 | 1 }[];
  /** It is replayed, in the place of all random vectors. */
  readonly workload?: Workload;
}

/** Cycles before the first that is looked at: the reset is active in some, and registers leave their reset state in the rest. */
const WARM_UP_CYCLES = 31;
const RESET_CYCLES = 8;
/** A recorded clock may be an edge short of the fastest one without being another clock. */
const FULL_TEMPO = 0.995;

/** The share of cycles in which a clock pulses. */
export function clockTempoOf({ recorded, tempos, inputProbabilities }: Stimulus, clock: number): number {
  const isHeld = inputProbabilities?.[clock] === 0 || inputProbabilities?.[clock] === 1;
  const statistics = recorded?.[clock];
  const tempo = statistics ? statistics.toggleRate / 2 : isHeld ? 0 : (tempos?.[clock] ?? 1);
  return tempo > FULL_TEMPO ? 1 : tempo;
}

/** Steps a simulator under random inputs. A recorded signal is a two-state Markov chain with its statistics. */
export class RandomDriver {
  private readonly simulator: CircuitSimulator;
  private readonly cycleNetwork: CycleNetwork;
  private readonly words: number;
  private readonly stimulus: Stimulus;
  private readonly random: Random;
  private readonly inputs: Int32Array[];
  private readonly chains: (Int32Array | undefined)[] = [];
  /** Below 0 while it warms up. */
  private cycle: number;

  /** It warms the registers up, so that the first step is a typical one. */
  constructor(simulator: CircuitSimulator, cycleNetwork: CycleNetwork, words: number, stimulus: Stimulus) {
    this.simulator = simulator;
    this.cycleNetwork = cycleNetwork;
    this.words = words;
    this.stimulus = stimulus;
    this.random = new Random(stimulus.seed ?? 1);
    this.inputs = cycleNetwork.network.entity.inputNames.map(() => new Int32Array(words));
    this.cycle = simulator.states.length > 0 ? -WARM_UP_CYCLES : 0;
    while (this.cycle < 0) this.step();
  }

  step(): void {
    const { simulator, inputs, stimulus, cycle } = this;
    const { states } = simulator;
    const pulsesByTempo = new Map<number, Int32Array>();
    for (let input = 0; input < inputs.length; input++) {
      const [row, tempo] = [inputs[input], stimulus.tempos?.[input] ?? 1];
      const recorded = this.advance(input);
      if (recorded) row.set(recorded);
      else if (tempo === 1 || cycle <= 0) fillRandomly(row, this.random, stimulus.inputProbabilities?.[input]);
      else {
        const pulses = pulsesByTempo.get(tempo) ?? this.pulses(tempo, cycle - 1);
        pulsesByTempo.set(tempo, pulses);
        const fresh = this.row(stimulus.inputProbabilities?.[input]);
        for (let word = 0; word < row.length; word++) row[word] ^= (row[word] ^ fresh[word]) & pulses[word];
      }
    }
    for (const { input, active } of stimulus.resets ?? []) {
      const isGiven = stimulus.recorded?.[input] || stimulus.inputProbabilities?.[input] === active;
      if (cycle < RESET_CYCLES - WARM_UP_CYCLES) inputs[input].fill(-active);
      else if (!isGiven) inputs[input].fill(active - 1);
    }
    for (let register = 0; stimulus.recorded && register < states.length; register++) {
      const row = this.advance(inputs.length + register);
      if (row) states[register].set(row);
    }
    for (const [clock, register] of this.cycleNetwork.pulseRegisters) {
      states[register].set(this.pulses(clockTempoOf(stimulus, clock), cycle));
    }
    simulator.advance(inputs);
    this.cycle++;
  }

  /**
   * The lanes in which a clock rises at the end of a cycle. Its phase differs from lane to lane, so that a short run
   * has the right share of pulses; and it skips none during the warm-up, so that its registers warm up too.
   */
  private pulses(tempo: number, cycle: number): Int32Array {
    const row = new Int32Array(this.words);
    if (tempo > 0 && cycle < -1) return row.fill(-1);
    const lanes = 32 * this.words;
    for (let lane = 0; lane < lanes; lane++) {
      const phase = (lane + 0.5) / lanes + tempo * cycle;
      if (Math.floor(phase + tempo) > Math.floor(phase)) row[lane >> 5] |= 1 << (lane & 31);
    }
    return row;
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
