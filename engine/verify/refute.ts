/** Looks for a counterexample: by random simulation, and by bounded model checking. Each is replayed before it counts. */
import { Aig, FALSE, isNegated, nodeOf } from '../logic/aig.ts';
import { Solver } from '../logic/sat/solver.ts';
import { nextStatesOf } from '../logic/sequential/retime.ts';
import { CircuitSimulator } from '../logic/simulation/circuit-simulator.ts';
import { BLOCK_WORDS } from '../logic/simulation/kernel.ts';
import { range } from '../support/arrays.ts';
import { lowestBit } from '../support/bits.ts';
import type { Partner } from './partners.ts';
import { ARBITRARY_LANES, heldInputs, type RandomRun, runOf, type Trial } from './trial.ts';
import type { Counterexample } from './verdict.ts';

/** A 0 or 1 for each input in each step, and the registers of the candidate that power up at 1. */
export interface Trace {
  readonly vectors: readonly Uint8Array[];
  readonly ones?: readonly number[];
}

const MAX_UNROLLED_NODES = 3_000_000;
const MAX_FRAMES = 512;
const MERGING_CONFLICTS = 20;

/** `onStep` sees the run after each step that counts. */
export function simulate(
  trial: Trial,
  steps: number,
  seed: number,
  onStep?: (run: RandomRun) => void,
): Trace | undefined {
  const run = runOf(trial, seed);
  const { logic } = run.simulator;
  const outputs = trial.aig.outputs.slice(0, trial.outputCount).filter((output) => output !== FALSE);
  const wrong = new Int32Array(BLOCK_WORDS);
  while (run.steps < trial.resetSteps + steps) {
    run.step();
    if (run.steps <= trial.resetSteps) continue;
    onStep?.(run);
    for (const output of outputs)
      for (let word = 0; word < BLOCK_WORDS; word++) wrong[word] |= logic.word(output, word);
    // One that needs no particular power-up is easier to follow.
    for (const lanes of [~ARBITRARY_LANES, ARBITRARY_LANES]) {
      const word = wrong.findIndex((bits) => (bits & lanes) !== 0);
      if (word >= 0) return traceOf(trial, seed, run.steps, word, lowestBit(wrong[word] & lanes));
    }
  }
  return undefined;
}

function traceOf(trial: Trial, seed: number, steps: number, word: number, bit: number): Trace {
  const run = runOf(trial, seed);
  const { logic, states } = run.simulator;
  const ones = trial.arbitrary.filter((k) => (states[k][word] >>> bit) & 1);
  const vectors = range(steps).map(() => {
    run.step();
    return new Uint8Array(trial.product.inputCount).map((_, input) => (logic.word(2 * (input + 1), word) >>> bit) & 1);
  });
  return { vectors, ones };
}

/** Unrolls the trial frame by frame. Partners that are proved equal in a frame are merged, so the next shares more logic. */
export function searchBounded(
  trial: Trial,
  partners: readonly (Partner | undefined)[],
  maxWork: number,
): Trace | undefined {
  const { portCount, outputCount, resetSteps, product } = trial;
  const step = trial.aig.withOutputs([...trial.aig.outputs.slice(0, outputCount), ...nextStatesOf(trial)]);
  const frames = Math.min(
    MAX_FRAMES,
    resetSteps + 1 + Math.floor(MAX_UNROLLED_NODES / (step.nodeCount + product.inputCount)),
  );
  const aig = new Aig(frames * product.inputCount, step.andCount);
  const solver = new Solver(aig);
  let states = [...trial.state];
  for (let frame = 0; frame < frames && solver.work + 10 * frame * step.nodeCount < maxWork; frame++) {
    const ports = range(portCount).map((port) =>
      port < product.inputCount ? aig.input(frame * product.inputCount + port) : FALSE,
    );
    for (const [input, value] of heldInputs(trial, frame)) ports[input] = value;
    const literals = aig.append(step, [...ports, ...states]);
    states = literals.slice(outputCount);
    const isWrong = frame < resetSteps ? FALSE : aig.orAll(literals.slice(0, outputCount));
    if (solver.solve(isWrong, undefined, Infinity, (maxWork - solver.work) / 4) === 'satisfiable') {
      const vectors = range(frame + 1).map((at) => {
        const vector = new Uint8Array(product.inputCount).map((_, input) =>
          Number(solver.inputValue(at * product.inputCount + input) > 0),
        );
        for (const [input, value] of heldInputs(trial, at)) vector[input] = value;
        return vector;
      });
      return { vectors };
    }
    for (const [k, partner] of partners.entries()) {
      if (partner?.register === undefined || solver.work > maxWork) continue;
      const other = states[partner.register] ^ partner.phase;
      if (
        other !== states[k] &&
        solver.solve(aig.xor(states[k], other), undefined, MERGING_CONFLICTS) === 'unsatisfiable'
      ) {
        states[partner.register] = states[k] ^ partner.phase;
      }
    }
  }
  return undefined;
}

/** The trace as a counterexample, with as short a reset as will do; undefined if it shows no difference. */
export function confirmed(trial: Trial, trace: Trace): Counterexample | undefined {
  const { resetSteps, product } = trial;
  const simulator = new CircuitSimulator(trial, 1);
  const whole = replayed(trial, simulator, trace, resetSteps);
  if (!whole || resetSteps === 0) return whole;
  const isInitialised = [product.reference, product.candidate].every(({ registers }) =>
    registers.every(({ startsUnknown }) => !startsUnknown),
  );
  for (const kept of [...(isInitialised ? [0] : []), resetSteps / 4]) {
    const short = replayed(trial, simulator, { ...trace, vectors: trace.vectors.slice(resetSteps - kept) }, kept);
    if (short?.output === whole.output && short.vectors.length - kept === whole.vectors.length - resetSteps)
      return short;
  }
  return whole;
}

function replayed(
  trial: Trial,
  simulator: CircuitSimulator,
  { vectors, ones = [] }: Trace,
  firstCounted: number,
): Counterexample | undefined {
  const { aig, outputCount, product } = trial;
  const { clock, reference, candidate } = product;
  const { logic, states } = simulator;
  for (const [k, row] of states.entries()) row[0] = -trial.state[k];
  for (const k of ones) states[k][0] = -1;
  for (const [step, vector] of vectors.entries()) {
    for (let input = 0; input < product.inputCount; input++) logic.rows[(input + 1) * logic.words] = -vector[input];
    simulator.advance();
    const output = step < firstCounted ? -1 : range(outputCount).findIndex((k) => logic.word(aig.outputs[k], 0) & 1);
    if (output < 0) continue;
    const hasImplicitClock = product.clockInputs.includes(product.inputCount - 1);
    const names = [...reference.entity.inputNames, ...(hasImplicitClock ? ['(clock)'] : [])];
    const shown = range(names.length).filter((input) => clock === undefined || input + 1 !== nodeOf(clock));
    // Edges in the first step are edges from inputs that were all 0.
    const before = clock === undefined && states.length > 0 ? [new Uint8Array(product.inputCount)] : [];
    const initialOnes = ones.map((k) => candidate.registers[k - reference.registers.length].name);
    return {
      output: reference.entity.outputNames[output],
      expected: (logic.word(aig.outputs[outputCount + states.length + output], 0) & 1) as 0 | 1,
      inputNames: shown.map((input) => names[input]),
      vectors: [...before, ...vectors.slice(states.length > 0 ? 0 : step, step + 1)].map((each) =>
        shown.map((input) => each[input]).join(''),
      ),
      ...(clock !== undefined && {
        clock: { port: names[nodeOf(clock) - 1] ?? '(clock)', edge: isNegated(clock) ? 'falling' : 'rising' },
      }),
      ...(initialOnes.length > 0 && { initialOnes }),
    };
  }
  return undefined;
}
