/** Zero-delay simulation under a stimulus: how often nodes toggle, and samples of what the inputs and registers hold. */
import { isNegated, nodeOf } from '../../logic/aig.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { findResets } from '../../logic/resets.ts';
import { CircuitSimulator } from '../../logic/simulation/circuit-simulator.ts';
import { BLOCK_WORDS } from '../../logic/simulation/kernel.ts';
import { range } from '../../support/arrays.ts';
import { popcount } from '../../support/bits.ts';
import { Random } from '../../support/random.ts';
import { type CycleNetwork, clockInputsOf, cycleNetworkOf } from './cycle-network.ts';
import { clockTempoOf, RandomDriver, type Stimulus } from './random-driver.ts';
import { pulsesInEveryCycle, ReplayDriver, type Workload } from './replay-driver.ts';
import { fillRandomly } from './stimulus.ts';

const RANDOM_STEPS = 64;

export interface PairRates {
  /** For a pair of one node twice: the share of the time for which it is 1. */
  readonly ones: Float64Array;
  /** For each pair of nodes: how often in a cycle both toggle together. A clock toggles twice. */
  readonly toggles: Float64Array;
  /** The pairs of one node twice where that node is a clock, gated or not: it is constant in one half of the cycle. */
  readonly pulsing: readonly number[];
}

/** Rates over the workload, or else over 32,768 random cycles. A pair of one node twice gives its own rates. */
export function simulatePairRates(network: LogicNetwork, nodePairs: Int32Array, stimulus: Stimulus = {}): PairRates {
  const cycleNetwork = cycleNetworkUnder(network, stimulus);
  const { high, low } = cycleNetwork;
  const count = nodePairs.length / 2;
  const [ownPairs, twoPhasePairs]: number[][] = [[], []];
  for (let pair = 0; pair < count; pair++) {
    const [a, b] = [nodePairs[2 * pair], nodePairs[2 * pair + 1]];
    if (high[a] !== low[a] || high[b] !== low[b]) twoPhasePairs.push(pair);
    else if (a === b) ownPairs.push(pair);
  }
  const rowWords = cycleNetwork.network.aig.nodeCount * BLOCK_WORDS;
  const lengths = [rowWords, 2 * count, count, 2 * ownPairs.length, ownPairs.length];
  const simulator = new CircuitSimulator(cycleNetwork.network, BLOCK_WORDS, lengths);
  const { kernel, rows, spare } = simulator.logic;
  const [flips, togglePairs, toggleCounts, onePairs, oneCounts] = spare;
  for (let k = 0; k < 2 * count; k++) togglePairs[k] = nodeOf(low[nodePairs[k]]);
  for (const [k, pair] of ownPairs.entries()) onePairs[2 * k] = onePairs[2 * k + 1] = togglePairs[2 * pair];
  const [ones, toggles] = [new Float64Array(count), new Float64Array(count)];

  /** A node that changes in mid-cycle can toggle twice. `flips` still holds the cycle before. */
  const countTwoPhase = (pair: number, lanes: Int32Array | undefined): void => {
    const [a, b] = [nodePairs[2 * pair], nodePairs[2 * pair + 1]];
    for (let word = 0; word < BLOCK_WORDS; word++) {
      const mask = lanes ? lanes[word] : -1;
      const [highA, lowA] = [wordOf(rows, high[a], word), wordOf(rows, low[a], word)];
      const [highB, lowB] = [wordOf(rows, high[b], word), wordOf(rows, low[b], word)];
      const atRise = (wordOf(flips, low[a], word) ^ highA) & (wordOf(flips, low[b], word) ^ highB);
      toggles[pair] += popcount(atRise & mask) + popcount((highA ^ lowA) & (highB ^ lowB) & mask);
      if (a === b) ones[pair] += (popcount(highA & mask) + popcount(lowA & mask)) / 2;
    }
  };

  const { workload } = stimulus;
  const replay = workload && new ReplayDriver(simulator, cycleNetwork, workload, stimulus.tempos);
  const driver = replay ?? new RandomDriver(simulator, cycleNetwork, BLOCK_WORDS, withResets(network, stimulus));
  driver.step();
  for (let step = 1; step <= (replay?.stride ?? RANDOM_STEPS); step++) {
    flips.set(rows);
    driver.step();
    const lanes = replay?.countedLanes(step);
    for (const pair of twoPhasePairs) countTwoPhase(pair, lanes);
    kernel.xorInto(flips.byteOffset, rows.byteOffset, rows.byteLength);
    if (lanes) keepLanes(flips, lanes);
    kernel.countCommonBits(togglePairs.byteOffset, count, flips.byteOffset, 4 * BLOCK_WORDS, toggleCounts.byteOffset);
    if (lanes) flips.set(rows);
    const { byteOffset } = lanes ? keepLanes(flips, lanes) : rows;
    kernel.countCommonBits(onePairs.byteOffset, ownPairs.length, byteOffset, 4 * BLOCK_WORDS, oneCounts.byteOffset);
  }

  const cycles = workload ? workload.cycles - workload.firstCounted : RANDOM_STEPS * 32 * BLOCK_WORDS;
  for (const pair of twoPhasePairs) toggleCounts[pair] = 0;
  for (const [k, pair] of ownPairs.entries()) {
    ones[pair] = isNegated(low[nodePairs[2 * pair]]) ? cycles - oneCounts[k] : oneCounts[k];
  }
  return {
    ones: ones.map((total) => total / cycles),
    toggles: toggles.map((total, pair) => (total + toggleCounts[pair]) / cycles),
    pulsing: twoPhasePairs.filter((pair) => {
      const node = nodePairs[2 * pair];
      return node === nodePairs[2 * pair + 1] && nodeOf(Math.min(high[node], low[node])) === 0;
    }),
  };
}

/**
 * For each input of the network's AIG, ports and then states: `cycles` rows of `words` words, end to end. Each bit lane is
 * a typical run of consecutive cycles, as they end. A clock has no one value in a cycle, so its bits are random.
 */
export function wavesOf(network: LogicNetwork, stimulus: Stimulus, words: number, cycles: number): Int32Array[] {
  const cycleNetwork = cycleNetworkUnder(network, stimulus);
  const literals = cycleNetwork.low.subarray(1, network.aig.firstAnd);
  const waves = Array.from(literals, () => new Int32Array(cycles * words));
  const random = new Random(stimulus.seed ?? 1);
  if (stimulus.workload) {
    const starts = spreadStarts(stimulus.workload, 32 * words, cycles, random);
    gatherRuns(cycleNetwork, stimulus.workload, { literals, starts, cycles }, waves);
  } else {
    const simulator = new CircuitSimulator(cycleNetwork.network, words);
    const driver = new RandomDriver(simulator, cycleNetwork, words, withResets(network, stimulus));
    for (let cycle = 0; cycle < cycles; cycle++) {
      driver.step();
      for (const [k, wave] of waves.entries()) {
        for (let word = 0; word < words; word++) wave[cycle * words + word] = simulator.logic.word(literals[k], word);
      }
    }
  }
  // Not the driver's stream, which other inputs hold.
  const noise = new Random(random.word());
  for (const clock of cycleNetwork.clocks) fillRandomly(waves[clock], noise);
  return waves;
}

function cycleNetworkUnder(network: LogicNetwork, stimulus: Stimulus): CycleNetwork {
  const { workload } = stimulus;
  return cycleNetworkOf(network, clockInputsOf(network, stimulus.clocks), (clock) =>
    workload ? !pulsesInEveryCycle(workload, network.entity, clock) : clockTempoOf(stimulus, clock) < 1,
  );
}

export function withResets(network: LogicNetwork, stimulus: Stimulus): Stimulus {
  return stimulus.resets || network.registers.length === 0 ? stimulus : { ...stimulus, resets: findResets(network) };
}

function wordOf(rows: Int32Array, literal: number, word: number): number {
  return rows[(literal >> 1) * BLOCK_WORDS + word] ^ -(literal & 1);
}

function keepLanes(rows: Int32Array, lanes: Int32Array): Int32Array {
  for (let word = 0; word < BLOCK_WORDS; word++) {
    const mask = lanes[word];
    if (mask !== -1) for (let at = word; at < rows.length; at += BLOCK_WORDS) rows[at] &= mask;
  }
  return rows;
}

/** One start from each equal share of the counted cycles, shuffled so that any few of them are typical too. */
function spreadStarts({ cycles, firstCounted }: Workload, count: number, length: number, random: Random): number[] {
  const choices = Math.max(1, cycles - length - firstCounted + 2);
  const starts = range(count).map((k) => firstCounted - 1 + Math.floor(((k + random.fraction()) * choices) / count));
  random.shuffle(starts);
  return starts;
}

/** Runs of `cycles` cycles from each of `starts`, a multiple of 32 of them. */
interface Runs {
  readonly literals: Int32Array;
  readonly starts: readonly number[];
  readonly cycles: number;
}

/** Copies runs out of a replay, each into one bit lane of `waves`. A run that outlasts the workload starts over. */
function gatherRuns(cycleNetwork: CycleNetwork, workload: Workload, runs: Runs, waves: readonly Int32Array[]): void {
  const { literals, starts, cycles } = runs;
  const simulator = new CircuitSimulator(cycleNetwork.network, BLOCK_WORDS);
  const driver = new ReplayDriver(simulator, cycleNetwork, workload);
  const { stride } = driver;
  const wanted = range(stride + 1).map((): { lane: number; bit: number }[] => []);
  for (const [run, start] of starts.entries()) {
    for (let k = 0; k < cycles; k++) {
      const cycle = start + (k % (workload.cycles - start));
      const lane = Math.floor(Math.max(0, cycle - 1) / stride);
      wanted[cycle - lane * stride].push({ lane, bit: k * starts.length + run });
    }
  }
  const { rows } = simulator.logic;
  for (const places of wanted) {
    driver.step();
    for (const [k, wave] of waves.entries()) {
      for (const { lane, bit } of places) {
        wave[bit >> 5] |= ((wordOf(rows, literals[k], lane >> 5) >>> (lane & 31)) & 1) << (bit & 31);
      }
    }
  }
}
