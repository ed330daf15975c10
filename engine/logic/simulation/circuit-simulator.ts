import { range } from '../../support/arrays.ts';
import { type LogicNetwork, type Machine, machineOf } from '../network.ts';
import { AigSimulator } from './aig-simulator.ts';

/**
 * Simulates a machine cycle by cycle, from the state in which every register is 0. Each bit lane is one sequence. All
 * registers of a network are clocked once in each cycle.
 */
export class CircuitSimulator {
  readonly logic: AigSimulator;
  /** What each register holds in the next cycle. */
  readonly states: readonly Int32Array[];
  private readonly machine: Machine;
  private readonly words: number;
  /** All of `states`, laid out as the rows of `logic`. */
  private readonly stateRows: Int32Array;

  constructor(circuit: LogicNetwork | Machine, words: number, spareLengths: readonly number[] = []) {
    this.machine = 'entity' in circuit ? machineOf(circuit) : circuit;
    this.words = words;
    this.logic = new AigSimulator(circuit.aig, words, spareLengths);
    const [count, stride] = [circuit.aig.inputCount - this.machine.portCount, this.logic.words];
    this.stateRows = new Int32Array(count * stride);
    this.states = range(count).map((k) => this.stateRows.subarray(k * stride, k * stride + words));
  }

  /** One cycle: a row for each input bit in, a row for each output bit out. */
  step(inputs: readonly Int32Array[]): Int32Array[] {
    this.advance(inputs);
    const outputs = this.machine.aig.outputs.slice(0, this.machine.outputCount);
    return outputs.map((output) => this.logic.read(output, new Int32Array(this.words)));
  }

  /** The same cycle for a caller that reads `logic` itself. Inputs that are left out keep their rows. */
  advance(inputs: readonly Int32Array[] = []): void {
    const { logic, stateRows, words } = this;
    const { rows, words: stride } = logic;
    const { aig, portCount, outputCount } = this.machine;
    for (let input = 0; input < inputs.length; input++) rows.set(inputs[input], (input + 1) * stride);
    rows.set(stateRows, (portCount + 1) * stride);
    logic.run();
    for (let k = 0, to = 0; to < stateRows.length; k++, to += stride) {
      const literal = aig.outputs[outputCount + k];
      const [from, flip] = [(literal >> 1) * stride, -(literal & 1)];
      for (let word = 0; word < words; word++) stateRows[to + word] = rows[from + word] ^ flip;
    }
  }

  reset(): void {
    this.stateRows.fill(0);
  }
}
