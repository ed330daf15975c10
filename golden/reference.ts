import { bitOf } from '../engine/analysis/simulation/stimulus.ts';
import { holdsState } from '../engine/design/master.ts';
import { type Model, NONE } from '../engine/design/model.ts';
import { readCircuit } from '../engine/frontend/circuit.ts';
import { loadConditions } from '../engine/frontend/load-conditions.ts';
import { range } from '../engine/support/arrays.ts';
import { bitsOf, CLOCK, type GeneratedCircuit, type Word } from '../suites/generators/builder.ts';
import { generate } from '../suites/generators/generate.ts';
import type { PreparedCase } from '../suites/prepare.ts';
import type { Clocking, Golden, Shape } from './golden.ts';
import { clockOf, SourceEvaluator } from './source-evaluator.ts';
import { stimulusOf } from './stimulus.ts';

/** Only Verilog and BLIF can hold library cells, and a large library is slow to load for nothing. */
export function readSource({ circuitFile, tieUndriven, verilog, conditions }: PreparedCase): Model {
  const options = {
    ...verilog,
    tieUndriven,
    get library() {
      return loadConditions(conditions).library;
    },
  };
  return readCircuit(circuitFile, options);
}

/** The right answers for a case: from its generator's arithmetic or table, or else from its source. */
export function referenceOutputs(prepared: PreparedCase, source = (): Model => readSource(prepared)): Golden {
  const { generator, circuitHash } = prepared;
  return generator ? behaviourOutputs(generate(generator), circuitHash) : sourceOutputs(source(), circuitHash);
}

export function sourceOutputs(source: Model, circuitHash: string): Golden {
  const shape = shapeOf(source);
  const { words, steps } = stimulusOf(shape);
  const evaluator = new SourceEvaluator(source, words);
  const dontCare = source.dontCare && new SourceEvaluator(source.dontCare, words);
  const [expected, free] = range(2).map(() => shape.outputNames.map(() => new Int32Array(words * steps.length)));
  for (const [step, inputs] of steps.entries()) {
    const freedoms = dontCare?.step(inputs);
    for (const [output, row] of evaluator.step(inputs, shape.clocking.kind === 'edges').entries()) {
      const freedom = freedoms?.[output];
      if (freedom) free[output].set(freedom, step * words);
      expected[output].set(freedom ? row.map((word, k) => word & ~freedom[k]) : row, step * words);
    }
  }
  return { ...shape, circuitHash, asynchronous: evaluator.asynchronous, expected, free };
}

function shapeOf(source: Model): Shape {
  const { inputNames, outputNames } = source.entity;
  const clocks = source.cells().flatMap((cell) => (holdsState(source.master(cell)) ? clockOf(source, cell) : []));
  const implicitClock = clocks.some(({ net }) => net === NONE);
  return { inputNames, outputNames, clocking: clockingOf(source, clocks), implicitClock };
}

function clockingOf(source: Model, clocks: readonly ReturnType<typeof clockOf>[]): Clocking {
  if (clocks.length === 0) return { kind: 'none' };
  const [{ net, trigger }] = clocks;
  const isOneEdge =
    (trigger === 'rising' || trigger === 'falling') &&
    clocks.every((clock) => clock.net === net && clock.trigger === trigger);
  const isOnlyAClock =
    net === NONE ||
    (source.isInput(net) && source.sinks(net).length === clocks.length && source.outputPortCount(net) === 0);
  if (!isOneEdge || !isOnlyAClock) return { kind: 'edges' };
  return { kind: 'cycles', clock: net === NONE ? source.inputs.length : net, falling: trigger === 'falling' };
}

function behaviourOutputs(circuit: GeneratedCircuit, circuitHash: string): Golden {
  const dataNames = circuit.inputs.flatMap(bitsOf);
  const shape: Shape = {
    inputNames: circuit.clocked ? [...dataNames, CLOCK] : dataNames,
    outputNames: circuit.outputs.flatMap(bitsOf),
    clocking: circuit.clocked ? { kind: 'cycles', clock: dataNames.length, falling: false } : { kind: 'none' },
    implicitClock: false,
  };
  const { words, steps } = stimulusOf(shape);
  const [expected, free] = range(2).map(() => shape.outputNames.map(() => new Int32Array(words * steps.length)));
  for (let lane = 0; lane < 32 * words; lane++) {
    const behave = circuit.behaviour();
    for (const [step, rows] of steps.entries()) {
      const results = behave(numbersIn(rows, lane, circuit.inputs));
      putNumbers(expected, 32 * words * step + lane, circuit.outputs, results);
    }
  }
  return { ...shape, circuitHash, asynchronous: false, expected, free };
}

function numbersIn(rows: readonly Int32Array[], lane: number, ports: readonly Word[]): bigint[] {
  let row = 0;
  return ports.map(({ bits }) => {
    let digits = '';
    for (let bit = 0; bit < bits; bit++) digits = bitOf(rows[row++], lane) + digits;
    return BigInt(`0b${digits}`);
  });
}

function putNumbers(rows: Int32Array[], lane: number, ports: readonly Word[], numbers: readonly bigint[]): void {
  let row = 0;
  for (const [port, { bits }] of ports.entries()) {
    const digits = numbers[port].toString(2);
    for (let bit = 0; bit < bits; bit++, row++) {
      if (digits[digits.length - 1 - bit] === '1') rows[row][lane >> 5] |= 1 << (lane & 31);
    }
  }
}
