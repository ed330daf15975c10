import type { LogicNetwork } from '../../logic/network.ts';
import { BLOCK_WORDS } from '../../logic/simulation/kernel.ts';
import { CircuitSimulator } from './circuit-simulator.ts';
import { RandomDriver, type Stimulus } from './random-driver.ts';

const CYCLES = 64;
/** Lets registers leave their reset state before anything is counted. */
export const WARM_UP_CYCLES = 32;

/** For each pair of nodes: how often both are 1 in a cycle, and how often both toggle. */
export interface PairRates {
  readonly ones: Float64Array;
  readonly toggles: Float64Array;
}

/** Zero-delay rates over 32,768 cycles of independent random inputs. A pair of one node twice gives its own rates. */
export function simulatePairRates(network: LogicNetwork, nodePairs: Int32Array, stimulus: Stimulus = {}): PairRates {
  const count = nodePairs.length / 2;
  const rowWords = network.aig.nodeCount * BLOCK_WORDS;
  const simulator = new CircuitSimulator(network, BLOCK_WORDS, [rowWords, 2 * count, count, count]);
  const { kernel, rows, spare } = simulator.logic;
  const [flips, pairs, ones, toggles] = spare;
  pairs.set(nodePairs);
  const driver = new RandomDriver(simulator, network, BLOCK_WORDS, stimulus);
  for (let cycle = network.registers.length > 0 ? -WARM_UP_CYCLES : -1; cycle < CYCLES; cycle++) {
    flips.set(rows);
    driver.step();
    if (cycle < 0) continue;
    kernel.xorInto(flips.byteOffset, rows.byteOffset, rows.byteLength);
    kernel.countCommonBits(pairs.byteOffset, count, rows.byteOffset, 4 * BLOCK_WORDS, ones.byteOffset);
    kernel.countCommonBits(pairs.byteOffset, count, flips.byteOffset, 4 * BLOCK_WORDS, toggles.byteOffset);
  }
  const rates = (totals: Int32Array): Float64Array =>
    new Float64Array(totals).map((total) => total / (CYCLES * 32 * BLOCK_WORDS));
  return { ones: rates(ones), toggles: rates(toggles) };
}
