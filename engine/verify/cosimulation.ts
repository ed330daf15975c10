import { type LogicNetwork, registerOutputsOf } from '../logic/network.ts';
import { AigSimulator } from '../simulate/aig-simulator.ts';
import { CircuitSimulator } from '../simulate/circuit-simulator.ts';
import { BLOCK_WORDS } from '../simulate/kernel.ts';
import { bitOf, countingRow, randomRow } from '../simulate/stimulus.ts';
import { range } from '../support/arrays.ts';
import { lowestBit } from '../support/bits.ts';
import { Random } from '../support/random.ts';
import type { Alignment } from './alignment.ts';
import type { Counterexample } from './verdict.ts';

const WORDS = BLOCK_WORDS;
const LANES = 32 * WORDS;
const MOST_EXHAUSTIVE_INPUTS = 16;
const CYCLES = 64;
/** One round for each. Lopsided inputs reach the corners of wide gates, and keep a reset off for long. */
const ONE_PROBABILITIES = [0.5, 0.125, 0.875];

/** Hashes of what each register did: equal hashes suggest registers that correspond. */
export interface RegisterTraces {
  readonly states: Int32Array;
  readonly clocks: Int32Array;
}

export interface Cosimulation {
  readonly difference?: Counterexample;
  readonly vectors: number;
  readonly isExhaustive: boolean;
  readonly traces: readonly [RegisterTraces, RegisterTraces];
}

/** Runs both circuits side by side: on every vector if they are small and have no registers, else on random sequences. */
export function cosimulate(alignment: Alignment): Cosimulation {
  const { reference, candidate, inputCount } = alignment;
  const isExhaustive =
    reference.registers.length + candidate.registers.length === 0 && inputCount - 1 <= MOST_EXHAUSTIVE_INPUTS;
  const run = compareOn(alignment, isExhaustive ? everyVector(inputCount) : randomSequences(inputCount));
  return { ...run, isExhaustive, vectors: isExhaustive ? 2 ** (inputCount - 1) : run.vectors };
}

/** The first difference under one sequence of vectors, each with a 0 or 1 for every input. */
export function replay(alignment: Alignment, sequence: readonly Uint8Array[]): Counterexample | undefined {
  const rows = sequence.map((vector) =>
    range(alignment.inputCount).map((input) => new Int32Array(WORDS).fill(-vector[input])),
  );
  return compareOn(alignment, [rows]).difference;
}

function compareOn(
  { reference, candidate }: Alignment,
  sequences: Iterable<Int32Array[][]>,
): Omit<Cosimulation, 'isExhaustive'> {
  const sides = [new Side(reference), new Side(candidate)] as const;
  const traces = [sides[0].traces, sides[1].traces] as const;
  const care = reference.dontCare && new AigSimulator(reference.dontCare, WORDS);
  const isSequential = reference.registers.length + candidate.registers.length > 0;
  let vectors = 0;
  for (const sequence of sequences) {
    for (const side of sides) side.simulator.reset();
    for (const [cycle, inputs] of sequence.entries()) {
      for (const [input, row] of care ? [...inputs, ...sides[0].simulator.states].entries() : [])
        care?.inputRow(input).set(row);
      care?.run();
      const [expected, found] = sides.map((side) => side.step(inputs));
      vectors += LANES;
      const wrong = firstWrongBit(expected, found, care);
      if (!wrong) continue;
      const { inputNames, outputNames } = reference.entity;
      const history = sequence.slice(isSequential ? 0 : cycle, cycle + 1);
      const difference: Counterexample = {
        output: outputNames[wrong.output],
        expected: bitOf(expected[wrong.output], wrong.lane),
        inputNames,
        vectors: history.map((rows) => inputNames.map((_, input) => bitOf(rows[input], wrong.lane)).join('')),
      };
      return { difference, vectors, traces };
    }
  }
  return { vectors, traces };
}

function* everyVector(inputCount: number): Generator<Int32Array[][]> {
  for (let first = 0; first < 2 ** (inputCount - 1); first += LANES) {
    yield [range(inputCount).map((input) => countingRow(input, WORDS, first / 32))];
  }
}

function* randomSequences(inputCount: number): Generator<Int32Array[][]> {
  const random = new Random(0x5eed);
  for (const probability of ONE_PROBABILITIES) {
    yield range(CYCLES).map(() => range(inputCount).map(() => randomRow(random, WORDS, probability)));
  }
}

function firstWrongBit(
  expected: Int32Array[],
  found: Int32Array[],
  care?: AigSimulator,
): { output: number; lane: number } | undefined {
  for (let output = 0; output < expected.length; output++) {
    for (let word = 0; word < WORDS; word++) {
      const wrong = (expected[output][word] ^ found[output][word]) & ~(care?.word(care.aig.outputs[output], word) ?? 0);
      if (wrong !== 0) return { output, lane: 32 * word + lowestBit(wrong) };
    }
  }
  return undefined;
}

class Side {
  readonly simulator: CircuitSimulator;
  readonly traces: RegisterTraces;
  /** By register: its clock, and its clear and preset if it has them. */
  private readonly triggers: number[][];

  constructor(network: LogicNetwork) {
    this.simulator = new CircuitSimulator(network, WORDS);
    this.triggers = registerOutputsOf(network).map(({ clock, controls }) =>
      [clock, ...controls].map((output) => network.aig.outputs[output]),
    );
    this.traces = {
      states: new Int32Array(network.registers.length),
      clocks: Int32Array.from(
        network.registers,
        (register) => 2 * Number(register.levelSensitive) + Number(register.asynchronous),
      ),
    };
  }

  step(inputs: readonly Int32Array[]): Int32Array[] {
    const { simulator, traces } = this;
    const outputs = simulator.step(inputs);
    for (const [register, row] of simulator.states.entries()) {
      for (let word = 0; word < WORDS; word++) {
        traces.states[register] = mixed(traces.states[register], row[word]);
        for (const trigger of this.triggers[register]) {
          traces.clocks[register] = mixed(traces.clocks[register], simulator.logic.word(trigger, word));
        }
      }
    }
    return outputs;
  }
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
