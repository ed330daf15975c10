import { bitOf } from '../engine/analysis/simulation/stimulus.ts';
import { holdsState } from '../engine/design/master.ts';
import type { Model } from '../engine/design/model.ts';
import { networkOf } from '../engine/logic/lower.ts';
import { CircuitSimulator } from '../engine/logic/simulation/circuit-simulator.ts';
import { lowestBit } from '../engine/support/bits.ts';
import { InputError } from '../engine/support/errors.ts';
import { once } from '../engine/support/once.ts';
import { checkEquivalence } from '../engine/verify/equivalence.ts';
import { matchPorts } from '../engine/verify/ports.ts';
import type { Check, Counterexample, EquivalenceOptions } from '../engine/verify/verdict.ts';
import type { PreparedCase } from '../suites/prepare.ts';
import { isVerilog } from '../suites/verilog-case.ts';
import { withClocksAsInputs } from './clocks.ts';
import type { Golden } from './golden.ts';
import { REMEDY, readGolden } from './golden-file.ts';
import { readSource, referenceOutputs } from './reference.ts';
import { type Stimulus, stimulusOf } from './stimulus.ts';

export type CheckOutcome = { readonly check: Check } | { readonly counterexample: Counterexample };

interface Difference {
  readonly output: number;
  readonly step: number;
  readonly lane: number;
}

export interface CheckOptions extends EquivalenceOptions {
  /** Reads the case's source, for a caller that needs it too. */
  readonly source?: () => Model;
}

/**
 * Checks a netlist against its case's golden file, or against the source if there is none. Where the vectors are only
 * a sample, a proof against the source follows. Wrong ports and a stale golden file have no counterexample: they throw
 * an InputError.
 *
 * Golden vectors start from all zeros, and take an x for 0. A right netlist of RTL or of registers need do neither, so
 * there the vectors vouch for the source as it was read, and the netlist is compared with that.
 */
export function checkNetlist(netlist: Model, prepared: PreparedCase, options: CheckOptions = {}): CheckOutcome {
  const sourceOf = options.source ?? once(() => readSource(prepared));
  const stored = readGolden(prepared);
  const against = stored ? 'golden' : 'source';
  const isClocked = hasState(netlist) || (stored ? stored.clocking.kind !== 'none' : hasState(sourceOf()));
  let vectors: number | undefined;
  if (isClocked || (isVerilog(prepared.circuitFile) && sourceOf().words)) {
    if (stored) requireFit(sourceOf(), stored, prepared);
  } else {
    const golden = stored ?? referenceOutputs(prepared, sourceOf);
    const stimulus = stimulusOf(golden);
    const difference = firstDifference(netlist, golden, stimulus);
    if (difference) return { counterexample: counterexampleOf(difference, golden, stimulus) };
    ({ vectors } = stimulus);
    if (stimulus.exhaustive) return { check: { strength: 'proved', against, vectors } };
  }
  const proof = checkEquivalence(sourceOf(), netlist, options);
  if (proof.status === 'mismatch') return { counterexample: proof.counterexample };
  const { status, portsMatchedBy: _ports, ...findings } = proof;
  return { check: { strength: status, against, ...findings, vectors: vectors ?? proof.vectors } };
}

function hasState(model: Model): boolean {
  return model.cells().some((cell) => holdsState(model.master(cell)));
}

function requireFit(source: Model, golden: Golden, { goldenFile: file }: PreparedCase): void {
  // Where some registers have a clock and others none, steps cannot be told from cycles.
  if (golden.implicitClock && golden.clocking.kind === 'edges') return;
  const difference = firstDifference(source, golden, stimulusOf(golden));
  if (!difference) return;
  throw new InputError(`its output ${golden.outputNames[difference.output]} is not that of the circuit; ${REMEDY}`, {
    file,
  });
}

function firstDifference(netlist: Model, golden: Golden, { words, steps }: Stimulus): Difference | undefined {
  const network = networkOf(netlist);
  const match = matchPorts(golden, netlist.entity);
  const simulator = new CircuitSimulator(
    golden.clocking.kind === 'edges' ? withClocksAsInputs(network) : network,
    words,
  );
  for (const [step, inputs] of steps.entries()) {
    const rows = simulator.step(match.inputs.map((column) => inputs[column]));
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
  return {
    output: golden.outputNames[output],
    expected: bitOf(golden.expected[output], 32 * stimulus.words * step + lane),
    inputNames: golden.inputNames,
    vectors: [stimulus.steps[step].map((row) => bitOf(row, lane)).join('')],
  };
}
