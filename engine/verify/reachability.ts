/**
 * Proves what register correspondence cannot, in the order of ABC's `dsec`: signal correspondence by ever deeper
 * induction, with forward retiming in between, and property-directed reachability for what is left.
 */
import { Aig, FALSE, not } from '../logic/aig.ts';
import { skewedWord } from '../logic/sat/patterns.ts';
import { Correspondence } from '../logic/sequential/correspondence.ts';
import { retimedForward, type StartedMachine, trimmed } from '../logic/sequential/retime.ts';
import { range } from '../support/arrays.ts';
import { Random } from '../support/random.ts';
import type { Trial } from './trial.ts';

const OBSERVED_STEPS = 48;
const MAX_CONFLICTS = 1000;
/** The depth of induction in each round. All but the first begin with a retiming. */
const DEPTHS = [1, 1, 1, 2, 2, 4];
const RETIMINGS_PER_ROUND = 3;

/** The machine with the trial's reset built in: a chain of registers counts its steps, and holds the outputs at 0. */
export function selfResetting(machine: StartedMachine, { resets, resetSteps, product }: Trial): StartedMachine {
  const { aig: old, portCount, outputCount, state } = machine;
  if (resetSteps === 0) return machine;
  const aig = new Aig(old.inputCount + resetSteps, old.andCount);
  const inputs = aig.inputLiterals();
  const isPast = inputs.splice(old.inputCount);
  const isOver = isPast[resetSteps - 1];
  const isOdd = aig.xorAll(isPast);
  for (const input of product.clockInputs) inputs[input] = aig.mux(isOver, inputs[input], isOdd);
  for (const { input, active } of resets) inputs[input] = aig.mux(isOver, aig.input(input), active);
  const literals = aig.append(old, inputs);
  const outputs = literals.slice(0, outputCount).map((output) => aig.and(output, isOver));
  const nexts = [...literals.slice(outputCount, outputCount + state.length), not(FALSE), ...isPast.slice(0, -1)];
  return {
    aig: aig.withOutputs([...outputs, ...nexts]),
    portCount,
    outputCount,
    state: [...state, ...isPast.map(() => 0)],
  };
}

export function openOutputsOf({ aig, outputCount }: StartedMachine): number[] {
  return range(outputCount).filter((k) => aig.outputs[k] !== FALSE);
}

/** Yields the machine after each round, with fewer nodes and perhaps fewer outputs that can be 1. */
export function* reductionsOf(start: StartedMachine, maxWork: number): Generator<StartedMachine> {
  let [machine, workLeft] = [trimmed(start), maxWork];
  for (const [round, depth] of DEPTHS.entries()) {
    let subject = machine;
    for (let k = 0; round > 0 && k < RETIMINGS_PER_ROUND; k++) {
      const moved = retimedForward(subject);
      if (moved.aig.nodeCount < 2 * machine.aig.nodeCount) subject = moved;
    }
    const correspondence = new Correspondence(subject, { withGates: true });
    refineByFirstSteps(correspondence, subject.state, depth);
    const isInductive = correspondence.settle(depth, MAX_CONFLICTS, workLeft);
    workLeft -= correspondence.work;
    if (!isInductive) return;
    const { machine: reduced, registers } = correspondence.reduced();
    machine = trimmed({ ...reduced, state: registers.map((k) => subject.state[k]) });
    yield machine;
  }
}

/** Refines the groups until they hold in the first so many steps. */
function refineByFirstSteps(correspondence: Correspondence, state: readonly number[], depth: number): void {
  const { simulator, machine } = correspondence;
  const random = new Random(1);
  for (const [k, row] of simulator.states.entries()) row.fill(-state[k]);
  for (let step = 0; step < OBSERVED_STEPS; step++) {
    for (let port = 0; port < machine.portCount; port++) {
      const row = simulator.logic.inputRow(port);
      for (let word = 0; word < row.length; word++) row[word] = skewedWord(random, word);
    }
    simulator.advance();
    correspondence.observe();
  }
  for (;;) {
    const { isRefined, open } = correspondence.check(correspondence.base(state, depth), MAX_CONFLICTS);
    if (!isRefined && open.length === 0) return;
    if (!isRefined) for (const node of open) correspondence.release(node);
  }
}
