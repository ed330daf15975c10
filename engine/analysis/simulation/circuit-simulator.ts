import type { LogicNetwork } from '../../logic/network.ts';
import { AigSimulator } from '../../logic/simulation/aig-simulator.ts';

/**
 * Simulates a network cycle by cycle, from the state in which every register is 0. Each bit lane is one
 * sequence, and every register is clocked once in each cycle.
 */
export class CircuitSimulator {
  readonly logic: AigSimulator;
  private readonly network: LogicNetwork;
  private readonly words: number;
  /** What each register holds in the next cycle. */
  readonly states: readonly Int32Array[];

  constructor(network: LogicNetwork, words: number, spareLengths: readonly number[] = []) {
    this.network = network;
    this.words = words;
    this.logic = new AigSimulator(network.aig, words, spareLengths);
    this.states = network.registers.map(() => new Int32Array(words));
  }

  /** One cycle: a row for each input bit in, a row for each output bit out. */
  step(inputs: readonly Int32Array[]): Int32Array[] {
    const { aig, entity } = this.network;
    this.advance(inputs);
    const outputs = aig.outputs.slice(0, entity.outputNames.length);
    return outputs.map((output) => this.logic.read(output, new Int32Array(this.words)));
  }

  /** The same cycle for a caller that reads `logic` itself. It allocates nothing, however many ports there are. */
  advance(inputs: readonly Int32Array[]): void {
    const { logic, network, states } = this;
    const outputCount = network.entity.outputNames.length;
    for (let input = 0; input < inputs.length + states.length; input++) {
      logic.rows.set(input < inputs.length ? inputs[input] : states[input - inputs.length], (input + 1) * logic.words);
    }
    logic.run();
    for (let k = 0; k < states.length; k++) logic.read(network.aig.outputs[outputCount + k], states[k]);
  }

  reset(): void {
    for (const row of this.states) row.fill(0);
  }
}
