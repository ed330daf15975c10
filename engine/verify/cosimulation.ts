import { bitOf, countingRow, fillRandomly } from '../analysis/simulation/stimulus.ts';
import { type LogicNetwork, registerOutputsOf } from '../logic/network.ts';
import { AigSimulator } from '../logic/simulation/aig-simulator.ts';
import { CircuitSimulator } from '../logic/simulation/circuit-simulator.ts';
import { BLOCK_WORDS } from '../logic/simulation/kernel.ts';
import { range } from '../support/arrays.ts';
import { lowestBit } from '../support/bits.ts';
import { Random } from '../support/random.ts';
import type { Alignment } from './alignment.ts';
import type { Counterexample } from './verdict.ts';

const WORDS = BLOCK_WORDS;
const LANES = 32 * WORDS;
const MAX_EXHAUSTIVE_INPUTS = 16;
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
    reference.registers.length + candidate.registers.length === 0 && inputCount - 1 <= MAX_EXHAUSTIVE_INPUTS;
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
  sequences: Iterable<Iterable<Int32Array[]>>,
): Omit<Cosimulation, 'isExhaustive'> {
  const sides = [new Side(reference), new Side(candidate)] as const;
  const traces = [sides[0].traces, sides[1].traces] as const;
  const care = reference.dontCare && new AigSimulator(reference.dontCare, WORDS);
  const isSequential = reference.registers.length + candidate.registers.length > 0;
  let vectors = 0;
  for (const sequence of sequences) {
    for (const side of sides) side.simulator.reset();
    const history: Int32Array[][] = [];
    for (const inputs of sequence) {
      // A sequence may fill the same rows again. Without registers, only the last cycle matters.
      if (isSequential) history.push(inputs.map((row) => row.slice()));
      else history[0] = inputs;
      for (const [input, row] of care ? [...inputs, ...sides[0].simulator.states].entries() : [])
        care?.inputRow(input).set(row);
      care?.run();
      for (const side of sides) side.step(inputs);
      vectors += LANES;
      const wrong = firstWrongBit(sides, reference.entity.outputNames.length, care);
      if (!wrong) continue;
      const { inputNames, outputNames } = reference.entity;
      const difference: Counterexample = {
        output: outputNames[wrong.output],
        expected: bitOf(sides[0].simulator.logic.read(reference.aig.outputs[wrong.output]), wrong.lane),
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

function randomSequences(inputCount: number): Iterable<Int32Array[]>[] {
  const random = new Random(0x5eed);
  const rows = range(inputCount).map(() => new Int32Array(WORDS));
  return ONE_PROBABILITIES.map(function* (probability) {
    for (let cycle = 0; cycle < CYCLES; cycle++) yield rows.map((row) => fillRandomly(row, random, probability));
  });
}

function firstWrongBit(
  [expected, found]: readonly [Side, Side],
  outputCount: number,
  care?: AigSimulator,
): { output: number; lane: number } | undefined {
  for (let output = 0; output < outputCount; output++) {
    for (let word = 0; word < WORDS; word++) {
      const wrong =
        (expected.outputWord(output, word) ^ found.outputWord(output, word)) &
        ~(care?.word(care.aig.outputs[output], word) ?? 0);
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

  outputWord(output: number, word: number): number {
    const { logic } = this.simulator;
    return logic.word(logic.aig.outputs[output], word);
  }

  step(inputs: readonly Int32Array[]): void {
    const { simulator, traces } = this;
    simulator.advance(inputs);
    for (const [register, row] of simulator.states.entries()) {
      for (let word = 0; word < WORDS; word++) {
        traces.states[register] = mixed(traces.states[register], row[word]);
        for (const trigger of this.triggers[register]) {
          traces.clocks[register] = mixed(traces.clocks[register], simulator.logic.word(trigger, word));
        }
      }
    }
  }
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
