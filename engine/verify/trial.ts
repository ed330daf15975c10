/**
 * What counts as a difference. The reference runs in three values, as a simulator would run it, and an output is wrong
 * only where the reference knows it, and only once the reset has been applied.
 */
import { Aig, FALSE, not, TRUE } from '../logic/aig.ts';
import type { ResetInput } from '../logic/resets.ts';
import { skewedWord } from '../logic/sat/patterns.ts';
import { nextStatesOf, type StartedMachine } from '../logic/sequential/retime.ts';
import { CircuitSimulator } from '../logic/simulation/circuit-simulator.ts';
import { BLOCK_WORDS } from '../logic/simulation/kernel.ts';
import { range } from '../support/arrays.ts';
import { Random } from '../support/random.ts';
import type { Product } from './product.ts';

/** Enough to pass a synchroniser and flush a short pipeline. */
const RESET_CYCLES = 8;

/**
 * The product, with two more registers for each of the reference's: whether it is known to be 1, and whether it may be.
 * Its outputs are 1 where the circuits' differ and the reference's is known.
 */
export interface Trial extends StartedMachine {
  readonly product: Product;
  readonly resets: readonly ResetInput[];
  /** For so many steps the resets are held, and outputs do not count. */
  readonly resetSteps: number;
  /** By register of the reference: the two registers that tell what is known of it. */
  readonly rails: readonly (readonly [isOne: number, mayBeOne: number])[];
  /** By node of the product: the literals of where it is known to be 1, and to be 0. */
  readonly known: Int32Array;
  /** Registers of the candidate that may power up at 1, by their places here. */
  readonly arbitrary: readonly number[];
}

/** The reference's registers start unknown if they are `unknown`, and else at 0. */
export function trialOf(product: Product, resets: readonly ResetInput[], unknown: readonly boolean[]): Trial {
  const { aig: old, portCount, outputCount, inputCount, reference, candidate } = product;
  const nexts = nextStatesOf(product);
  const count = reference.registers.length;
  const isTernary = product.loose.length > 0 || unknown.includes(true);
  const aig = new Aig(old.inputCount + (isTernary ? 2 * count : 0), (isTernary ? 2 : 1) * old.andCount);
  const rails = range(count).map((k) =>
    isTernary ? ([nexts.length + 2 * k, nexts.length + 2 * k + 1] as const) : ([k, k] as const),
  );
  const values = aig.append(old);
  const known = new Int32Array(2 * old.nodeCount);
  known[TRUE] = TRUE;
  for (let input = 0; input < old.inputCount; input++) {
    const rail = rails[input - portCount];
    const [isOne, mayBeOne] = rail
      ? rail.map((k) => aig.input(portCount + k))
      : input < inputCount || input >= portCount
        ? [aig.input(input), aig.input(input)]
        : [FALSE, TRUE];
    known.set([isOne, not(mayBeOne)], 2 * (input + 1));
  }
  for (let node = old.firstAnd; node < old.nodeCount; node++) {
    known[2 * node] = aig.and(known[old.fanin0[node]], known[old.fanin1[node]]);
    known[2 * node + 1] = aig.or(known[not(old.fanin0[node])], known[not(old.fanin1[node])]);
  }
  for (let k = 0; k < outputCount; k++) {
    const expected = old.outputs[outputCount + nexts.length + k];
    aig.outputs.push(aig.and(values[k], aig.and(aig.or(known[expected], known[not(expected)]), known[old.outputs[k]])));
  }
  const railNexts = isTernary ? nexts.slice(0, count).flatMap((next) => [known[next], not(known[not(next)])]) : [];
  for (const literal of [
    values.slice(outputCount, outputCount + nexts.length),
    railNexts,
    values.slice(outputCount + nexts.length),
  ].flat()) {
    aig.outputs.push(literal);
  }
  // An initial value holds only where flip-flops power up at 0.
  const arbitrary = unknown.every(Boolean)
    ? range(candidate.registers.length).filter((k) => candidate.registers[k].startsUnknown)
    : [];
  return {
    aig,
    portCount,
    outputCount,
    state: [...nexts.map(() => 0), ...(isTernary ? unknown.flatMap((isUnknown) => [0, Number(isUnknown)]) : [])],
    product,
    resets,
    resetSteps: resets.length === 0 ? 0 : product.clock === undefined ? 2 * RESET_CYCLES : RESET_CYCLES,
    rails,
    known,
    arbitrary: arbitrary.map((k) => count + k),
  };
}

/** The inputs that are not free in a step of the reset, with their values: the resets, and the clocks, which run. */
export function heldInputs({ resets, resetSteps, product }: Trial, step: number): [input: number, value: number][] {
  if (step >= resetSteps) return [];
  return [
    ...product.clockInputs.map((input): [number, number] => [input, step & 1]),
    ...resets.map(({ input, active }): [number, number] => [input, active]),
  ];
}

/** Runs a machine with the trial's ports through the reset and on, with a different habit of the inputs in each lane. */
export class RandomRun {
  readonly simulator: CircuitSimulator;
  /** Those that were made. */
  steps = 0;
  private readonly trial: Trial;
  private readonly random: Random;
  /** By input: the lanes in which it seldom leaves one value, and that value. */
  private readonly steady: Int32Array;
  private readonly usual: Int32Array;

  constructor(trial: Trial, simulator: CircuitSimulator, state: readonly number[], seed: number) {
    const random = new Random(seed);
    this.simulator = simulator;
    this.trial = trial;
    this.random = random;
    this.steady = new Int32Array(trial.product.inputCount * BLOCK_WORDS).map(
      (_, at) => [0, random.word(), random.word(), -1][at & 3],
    );
    this.usual = this.steady.map((_, at) => skewedWord(random, at >> 1));
    for (const input of trial.product.clockInputs)
      this.steady.fill(0, input * BLOCK_WORDS + BLOCK_WORDS / 4, (input + 1) * BLOCK_WORDS);
    for (const [k, row] of simulator.states.entries()) row.fill(-state[k]);
  }

  step(): void {
    const { trial, random, steady, usual } = this;
    const { rows } = this.simulator.logic;
    const sparse = (halvings: number): number => {
      let word = -1;
      for (let k = 0; k < halvings; k++) word &= random.word();
      return word;
    };
    for (let at = 0; at < steady.length; at++) {
      // Words that are held for a while carry an instruction or an address through several cycles.
      if (at & 4 && this.steps % (at & 8 ? 64 : 8) === 0) usual[at] = random.word();
      const strays = steady[at] === 0 || at & 8 ? 0 : sparse(4);
      rows[BLOCK_WORDS + at] = (random.word() & ~steady[at]) | ((usual[at] ^ strays) & steady[at]);
    }
    // A third of the lanes are never reset again, so that they can count far.
    for (const { input, active } of trial.resets) {
      for (let word = 0; word < BLOCK_WORDS; word++)
        rows[(input + 1) * BLOCK_WORDS + word] = (word % 3 === 0 ? 0 : sparse(word % 3 === 1 ? 5 : 8)) ^ (active - 1);
    }
    for (const [input, value] of heldInputs(trial, this.steps)) this.simulator.logic.inputRow(input).fill(-value);
    this.simulator.advance();
    this.steps++;
  }
}

/** A simulator of the trial itself, in which half of the lanes power the candidate up at random. */
export function runOf(trial: Trial, seed: number): RandomRun {
  const run = new RandomRun(trial, new CircuitSimulator(trial, BLOCK_WORDS), trial.state, seed);
  const random = new Random(seed + 1);
  for (const k of trial.arbitrary)
    run.simulator.states[k].set(range(BLOCK_WORDS).map(() => random.word() & ARBITRARY_LANES));
  return run;
}

export const ARBITRARY_LANES = ~0xffff;
