import type { Stimulus } from '../../analysis/simulation/random-driver.ts';
import { countingRow } from '../../analysis/simulation/stimulus.ts';
import { wavesOf } from '../../analysis/simulation/toggle-counts.ts';
import type { Model } from '../../design/model.ts';
import { isNegated, nodeOf } from '../../logic/aig.ts';
import { lowerModel, UNDRIVEN } from '../../logic/lower.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { AigSimulator } from '../../logic/simulation/aig-simulator.ts';
import { BitRows } from '../../logic/simulation/bit-rows.ts';
import { range } from '../../support/arrays.ts';
import { type Edit, PINS } from '../pricing/edit.ts';
import { LOGIC } from '../pricing/gate-types.ts';

const WORDS = 32;
const MAX_EXHAUSTIVE_INPUTS = 10;
/** Runs of this many cycles give as many toggles to count as single cycles give ones, in little more room. */
const RUN_CYCLES = 5;
const RUN_WORDS = WORDS / (RUN_CYCLES - 1);

/** The value of every net on a fixed set of typical vectors, from which its toggle rate follows. */
export class Signatures {
  private readonly rows: BitRows;
  private readonly words: number;
  /** If set, a row is `RUN_CYCLES` consecutive cycles, end to end. If not, cycles are independent. */
  private readonly areRuns: boolean;
  private readonly pace: number;
  /** The row after those of the nets. */
  private readonly scratch: number;

  /** `capacity` is the most nets that the netlist will have. */
  constructor(netlist: Model, stimulus: Stimulus, capacity: number) {
    const { network, literals } = lowerModel(netlist);
    this.areRuns =
      network.registers.length > 0 || [stimulus.recorded, stimulus.workload, stimulus.tempos].some(Boolean);
    this.pace = stimulus.workload?.pace ?? 1;
    const waves = this.wavesOf(network, stimulus);
    const words = waves[0]?.length ?? 2;
    this.words = words;
    this.scratch = capacity;
    this.rows = new BitRows(words * (capacity + 1));
    const simulator = new AigSimulator(network.aig, words);
    for (const [input, wave] of waves.entries()) simulator.inputRow(input).set(wave);
    simulator.run();
    const { data } = this.rows;
    for (const [net, literal] of literals.entries()) {
      if (literal === UNDRIVEN) continue;
      const [from, flip] = [nodeOf(literal) * simulator.words, -isNegated(literal)];
      for (let k = 0; k < words; k++) data[net * words + k] = simulator.rows[from + k] ^ flip;
    }
  }

  toggleRate(net: number): number {
    const { rows, words } = this;
    if (this.areRuns) {
      return (this.pace * rows.countDifferences(net * words, net * words + RUN_WORDS, WORDS)) / (32 * WORDS);
    }
    const probability = this.probability(net);
    return 2 * probability * (1 - probability);
  }

  probability(net: number): number {
    return this.rows.countOnes(net * this.words, this.words) / (32 * this.words);
  }

  /**
   * Gives an edit its true toggle rates, before it is made. A gate that it replaces takes its new row only if the edit
   * `isFinal`; the rows of new gates belong to no net yet.
   */
  simulate(edit: Edit, isFinal: boolean): void {
    const { rows, words } = this;
    for (let gate = 0; gate < edit.gateCount; gate++) {
      const { kind, inputCount, cubes, inverts } = edit.types[gate];
      const isNew = edit.isNew(gate);
      if (kind < LOGIC || !(isNew || edit.changesFunction)) continue;
      const row = isNew || isFinal ? edit.nets[gate] : this.scratch;
      for (let k = 0; k < inputCount; k++) rows.setInput(k, edit.fanins[PINS * gate + k] * words);
      rows.cover(row * words, cubes, inverts, words);
      edit.toggleRates[gate] = this.toggleRate(row);
    }
  }

  private wavesOf(network: LogicNetwork, stimulus: Stimulus): Int32Array[] {
    const { inputCount } = network.aig;
    if (this.areRuns) return wavesOf(network, { ...stimulus, seed: 2 }, RUN_WORDS, RUN_CYCLES);
    if (stimulus.inputProbabilities || inputCount > MAX_EXHAUSTIVE_INPUTS) {
      return wavesOf(network, { ...stimulus, seed: 2 }, WORDS, 1);
    }
    return range(inputCount).map((input) => countingRow(input, 2 ** Math.max(1, inputCount - 5)));
  }
}
