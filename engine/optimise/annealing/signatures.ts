import { popcount } from '../../support/bits.ts';
import { type GateGraph, PINS } from './gate-graph.ts';
import { inputFlips, inputStarts, simulateGate } from './gate-rows.ts';
import { ENDPOINT, type GateType, SOURCE } from './gate-type.ts';
import type { NetlistGraph } from './netlist-graph.ts';

/** Values of a circuit's inputs and registers. */
export interface Samples {
  readonly words: number;
  readonly inputs: readonly Int32Array[];
  readonly states: readonly Int32Array[];
  /** If set, the second half of a row is the cycle after the first. If not, cycles are independent. */
  readonly arePairs: boolean;
}

/** The value of every node on a fixed set of vectors, from which its toggle rate follows. */
export class Signatures {
  readonly words: number;
  readonly rows: Int32Array;
  private readonly arePairs: boolean;
  private readonly graph: GateGraph;

  constructor(netlist: NetlistGraph, { words, inputs, states, arePairs }: Samples) {
    this.graph = netlist.graph;
    this.words = words;
    this.rows = new Int32Array(words * netlist.graph.capacity);
    this.arePairs = arePairs;
    for (const [k, row] of inputs.entries()) this.rows.set(row, netlist.inputs[k] * words);
    for (const [k, literal] of netlist.stateLiterals.entries()) {
      this.rows.set(
        states[k].map((word) => word ^ -(literal & 1)),
        (literal >> 1) * words,
      );
    }
  }

  simulateAll(order: Int32Array): void {
    const { graph } = this;
    for (const node of order) {
      const type = graph.type(node);
      if (type.kind !== SOURCE && type.kind !== ENDPOINT) this.simulate(node, type, graph.fanins, PINS * node);
    }
  }

  /** Gives `node` the row of a gate whose fanins start at `fanins[at]`. */
  simulate(node: number, type: GateType, fanins: Int32Array, at: number): void {
    for (let k = 0; k < type.inputCount; k++) {
      inputStarts[k] = fanins[at + k] * this.words;
      inputFlips[k] = 0;
    }
    simulateGate(type, this.rows, node * this.words, this.words);
  }

  toggleRate(node: number): number {
    const { rows, words } = this;
    const start = node * words;
    let count = 0;
    if (this.arePairs) {
      for (let k = start; k < start + words / 2; k++) count += popcount(rows[k] ^ rows[k + words / 2]);
      return count / (16 * words);
    }
    for (let k = start; k < start + words; k++) count += popcount(rows[k]);
    const probability = count / (32 * words);
    return 2 * probability * (1 - probability);
  }
}
