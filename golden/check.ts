import { bitOf } from '../engine/analysis/simulation/stimulus.ts';
import type { Model } from '../engine/design/model.ts';
import { networkOf } from '../engine/logic/lower.ts';
import { CircuitSimulator } from '../engine/logic/simulation/circuit-simulator.ts';
import { lowestBit } from '../engine/support/bits.ts';
import { checkEquivalence } from '../engine/verify/equivalence.ts';
import { ADDED_CLOCK, matchPorts } from '../engine/verify/ports.ts';
import type { Check, Counterexample, EquivalenceOptions } from '../engine/verify/verdict.ts';
import type { PreparedCase } from '../suites/prepare.ts';
import { addedClock, requireRightClocks, withClocksAsInputs } from './clocks.ts';
import type { Golden } from './golden.ts';
import { readGolden } from './golden-file.ts';
import { readSource, referenceOutputs } from './reference.ts';
import { type Stimulus, stimulusOf } from './stimulus.ts';

export type CheckOutcome = { readonly check: Check } | { readonly counterexample: Counterexample };

interface Difference {
  readonly output: number;
  readonly step: number;
  readonly lane: number;
}

/**
 * Checks a netlist against its case's golden file, or against the source if there is none. Where the vectors are only
 * a sample, a proof against the source follows. Wrong ports, a wrong clock and a stale golden file have no
 * counterexample: they throw an InputError.
 */
export function checkNetlist(netlist: Model, prepared: PreparedCase, options: EquivalenceOptions = {}): CheckOutcome {
  const stored = readGolden(prepared);
  const golden = stored ?? referenceOutputs(prepared);
  const stimulus = stimulusOf(golden);
  const difference = firstDifference(netlist, golden, stimulus);
  if (difference) return { counterexample: counterexampleOf(difference, golden, stimulus) };
  const check = { against: stored ? 'golden' : 'source', vectors: stimulus.vectors } as const;
  if (stimulus.exhaustive) return { check: { strength: 'proved', ...check } };
  const proof = checkEquivalence(readSource(prepared), netlist, options);
  if (proof.status === 'mismatch') return { counterexample: proof.counterexample };
  const { status, vectors: _vectors, portsMatchedBy: _ports, ...findings } = proof;
  return { check: { strength: status, ...check, ...findings } };
}

function firstDifference(netlist: Model, golden: Golden, { words, steps }: Stimulus): Difference | undefined {
  const network = networkOf(netlist);
  const match = matchPorts(golden, netlist.entity, addedClock(network, golden));
  const columns = match.inputs.map((input) => (input === ADDED_CLOCK ? golden.inputNames.length : input));
  requireRightClocks(network, golden, columns);
  const simulator = new CircuitSimulator(
    golden.clocking.kind === 'edges' ? withClocksAsInputs(network) : network,
    words,
  );
  for (const [step, inputs] of steps.entries()) {
    const rows = simulator.step(columns.map((column) => inputs[column]));
    for (const [output, own] of match.outputs.entries()) {
      for (let k = 0, at = step * words; k < words; k++, at++) {
        const wrong = (rows[own][k] ^ golden.expected[output][at]) & ~golden.free[output][at];
        if (wrong !== 0) return { output, step, lane: 32 * k + lowestBit(wrong) };
      }
    }
  }
  return undefined;
}

function counterexampleOf({ output, step, lane }: Difference, golden: Golden, stimulus: Stimulus): Counterexample {
  const { clocking } = golden;
  const isShown = (_: unknown, input: number): boolean => clocking.kind !== 'cycles' || input !== clocking.clock;
  const steps = stimulus.steps.slice(clocking.kind === 'none' ? step : 0, step + 1);
  return {
    output: golden.outputNames[output],
    expected: bitOf(golden.expected[output], 32 * stimulus.words * step + lane),
    inputNames: [...golden.inputNames, ...(golden.implicitClock ? ['(clock)'] : [])].filter(isShown),
    vectors: steps.map((rows) => rows.filter(isShown).reduce((text, row) => text + bitOf(row, lane), '')),
  };
}
