/**
 * Equivalence checking. A register without an initial value is unknown until it is written, an x leaves the candidate
 * free, and outputs count once the reset has been applied. See docs/equivalence.md.
 */
import { isThreeState } from '../design/master.ts';
import type { Model } from '../design/model.ts';
import { TRUE } from '../logic/aig.ts';
import { type LoweringOptions, lowerModel } from '../logic/lower.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { findResets, type ResetInput, resetInputsOf } from '../logic/resets.ts';
import { reach } from '../logic/sequential/pdr.ts';
import { type StartedMachine, sequentialConeOf, trimmed } from '../logic/sequential/retime.ts';
import { BLOCK_WORDS } from '../logic/simulation/kernel.ts';
import { clamp } from '../support/clamp.ts';
import { type Induction, likelyGroups, proveByInduction } from './induction.ts';
import { likenessOf, resolved } from './likeness.ts';
import { type Partner, Traces } from './partners.ts';
import { reversedBuses } from './ports.ts';
import { type Product, productOf } from './product.ts';
import { proveZero } from './prove.ts';
import { openOutputsOf, reductionsOf, selfResetting } from './reachability.ts';
import { referenceOf } from './reference.ts';
import { confirmed, searchBounded, simulate, type Trace } from './refute.ts';
import { sumGuideFor } from './sum-guides.ts';
import { heldInputs, type Trial, trialOf } from './trial.ts';
import type { Counterexample, Equivalence, EquivalenceOptions, Unproved } from './verdict.ts';

const MAX_EXHAUSTIVE_INPUTS = 16;
const FIRST_STEPS = 64;
const LANES = 32 * BLOCK_WORDS;
const MAX_NAMED = 8;
/** For each round of the methods that follow induction: the nodes simulated, and the solver's steps in each other method. */
const ROUNDS = [
  { simulation: 1e7, search: 3e6, reachability: 3e6 },
  { simulation: 3e8, search: 1.5e8, reachability: 2e8 },
];
const MAX_STEPS = 2 ** 18;
const CORRESPONDENCE_WORK = 1e9;
/** Of the effort that a combinational proof has. */
const INDUCTION_SHARE = 0.4;

/** Simulates, then proves. `candidate` may differ wherever `reference` does not care. */
export function checkEquivalence(reference: Model, candidate: Model, options: EquivalenceOptions = {}): Equivalence {
  const verdict = new Comparison(reference, candidate, options, {}).verdict();
  const mayFloat = (model: Model): boolean => model.cells().some((cell) => isThreeState(model.master(cell)));
  if (verdict.status === 'mismatch' || ![reference, candidate].some(mayFloat)) return verdict;
  // A z has read as 0 so far. If the two also agree where it reads as 1, they let go at the same moments.
  const pulledUp = new Comparison(reference, candidate, options, { floating: TRUE }).verdict();
  return pulledUp.status === 'proved' ? verdict : pulledUp;
}

type Finding = 'proved' | Counterexample | Unproved;

class Comparison {
  private readonly model: Model;
  private readonly lowering: LoweringOptions;
  private readonly options: EquivalenceOptions;
  private readonly effort: number;
  private readonly candidate: LogicNetwork;
  private readonly warnings: string[];
  private readonly assumptions: string[] = [];
  private product: Product;
  private readonly resets: readonly ResetInput[];
  private vectors = 0;

  constructor(reference: Model, candidate: Model, options: EquivalenceOptions, lowering: LoweringOptions) {
    this.model = reference;
    this.lowering = lowering;
    this.options = options;
    this.effort = options.proofEffort ?? 1;
    this.candidate = lowerModel(candidate, lowering).network;
    this.warnings = reversedBuses(reference.entity, candidate.entity);
    this.product = productOf(referenceOf(reference, lowering), this.candidate);
    const network = this.product.reference;
    // With initial values throughout, a circuit needs no reset, so an input is not taken for one on a guess.
    const guess = network.registers.some(({ startsUnknown }) => startsUnknown);
    this.resets = options.resets ? resetInputsOf(network.entity, options.resets) : findResets(network, { guess });
  }

  verdict(): Equivalence {
    const { portsMatchedBy, reference, aig, portCount } = this.product;
    const finding = this.otherMacro() ?? (aig.inputCount > portCount ? this.withRegisters() : this.withoutRegisters());
    const { assumptions, warnings, vectors } = this;
    const resets = this.resets.map(({ input, active }) => ({ port: reference.entity.inputNames[input], active }));
    const common = {
      portsMatchedBy,
      ...(resets.length > 0 && { resets }),
      ...(assumptions.length > 0 && { assumptions }),
      ...(warnings.length > 0 && { warnings }),
    };
    if (finding === 'proved') return { ...common, status: 'proved', vectors };
    return 'output' in finding
      ? { ...common, status: 'mismatch', counterexample: finding }
      : { ...common, status: 'simulated', vectors, unproved: finding };
  }

  /** Macros are cut points, which is sound only between cells of one kind. */
  private otherMacro(): Counterexample | undefined {
    const [own, others] = [this.product.reference, this.candidate].map(({ macros = [] }) =>
      macros.map(({ cell }) => cell.name),
    );
    const wrong = own.toSorted().find((name, k) => name !== others.toSorted()[k]);
    return wrong === undefined
      ? undefined
      : { output: `the instances of ${wrong}`, expected: 1, inputNames: [], vectors: [] };
  }

  private withoutRegisters(): Finding {
    const inputCount = this.product.inputCount - 1;
    const isSmall = inputCount <= MAX_EXHAUSTIVE_INPUTS;
    let trial = trialOf(this.product, [], []);
    const found = isSmall ? undefined : this.simulated(trial, FIRST_STEPS, 1);
    if (found) return found;
    if (isSmall) this.vectors = 2 ** inputCount;
    else if (this.effort === 0) return this.unproved(openOutputsOf(trial), []);
    else if (this.followSums([])) trial = trialOf(this.product, [], []);
    this.report('SAT sweeping', trial, 0);
    const proof = proveZero(
      trial.aig.withOutputs(trial.aig.outputs.slice(0, trial.outputCount)),
      isSmall ? Infinity : this.effort,
    );
    if (proof.status === 'proved') return 'proved';
    const counterexample = proof.status === 'mismatch' ? confirmed(trial, { vectors: [proof.vector] }) : undefined;
    return counterexample ?? this.unproved(proof.status === 'undecided' ? proof.outputs : [proof.output], []);
  }

  private withRegisters(): Finding {
    const { registers } = this.product.reference;
    let unknown = registers.map(({ startsUnknown }) => startsUnknown === true);
    let { trial, traces, found } = this.firstRun(unknown);
    if (found) return found;
    // Without a reset, a counter would be unknown for ever, and any netlist of it would do.
    const stuck = this.resets.length === 0 ? traces.neverKnown() : [];
    if (stuck.includes(true)) {
      unknown = unknown.map((isUnknown, k) => isUnknown && !stuck[k]);
      const names = registers.filter((_, k) => stuck[k]).map(({ name }) => name);
      this.assumptions.push(
        `there is no reset, so registers that nothing writes a known value to start at 0: ${listed(names)}`,
      );
      ({ trial, traces, found } = this.firstRun(unknown));
      if (found) return found;
    } else if (this.resets.length === 0) {
      this.assumptions.push(
        `there is no reset, so registers start ${unknown.includes(true) ? 'unknown, unless they have' : 'at'} their initial values`,
      );
    }
    if (this.effort === 0) return this.unproved(openOutputsOf(trial), []);

    this.report('register correspondence', trial, 0);
    let partners = traces.partners();
    let likeness = likenessOf(this.product, traces, partners, true);
    let groups = likelyGroups(trial, likeness);
    if (this.followSums(groups.registerLeaders().slice(likeness.added))) {
      ({ trial, traces } = this.firstRun(unknown));
      partners = traces.partners();
      likeness = likenessOf(this.product, traces, partners, true);
      groups = likelyGroups(trial, likeness);
    }
    let induction = proveByInduction(trial, likeness, groups, INDUCTION_SHARE * this.effort);
    if (induction.status === 'open' && !induction.isHard && likeness.added + this.product.loose.length > 0) {
      likeness = likenessOf(this.product, traces, partners, false);
      induction = proveByInduction(trial, likeness, likelyGroups(trial, likeness), INDUCTION_SHARE * this.effort);
    }
    if (induction.status === 'proved') return this.proved(induction.needsZeroPowerUp);
    return this.beyondInduction(trial, partners, induction);
  }

  /** Each round looks for a counterexample and then for a proof, and the next tries harder. */
  private beyondInduction(
    trial: Trial,
    partners: readonly (Partner | undefined)[],
    induction: Induction & { status: 'open' },
  ): Finding {
    const { effort } = this;
    let machine = trimmed(selfResetting(resolved(this.product, partners), trial));
    const reductions = induction.isHard ? [] : reductionsOf(machine, effort * CORRESPONDENCE_WORK);
    let isReachable = induction.isHard;
    for (const [round, work] of ROUNDS.entries()) {
      this.report('simulation', machine, round / ROUNDS.length);
      const steps = clamp(
        (effort * work.simulation) / (trial.aig.nodeCount + 20 * trial.portCount + 400),
        FIRST_STEPS,
        MAX_STEPS,
      );
      const found =
        this.simulated(trial, steps, round + 2) ??
        this.confirmed(trial, searchBounded(trial, partners, effort * work.search));
      if (found) return found;
      this.report('reachability', machine, (round + 0.5) / ROUNDS.length);
      const tryReaching = (): Finding | undefined => {
        const reached = isReachable ? undefined : reach(machine, effort * work.reachability);
        if (reached?.status !== 'mismatch') return reached?.status === 'proved' ? this.proved(true) : undefined;
        isReachable = true;
        // It may rest on a register that is still unknown.
        const exact = (): Trace | undefined =>
          traceOf(trial, reach(trimmed(selfResetting(trial, trial)), effort * work.reachability));
        return this.confirmed(trial, traceOf(trial, reached)) ?? this.confirmed(trial, exact());
      };
      for (const reduced of reductions) {
        machine = reduced;
        if (openOutputsOf(machine).length === 0) return this.proved(true);
        const finding = tryReaching();
        if (finding) return finding;
      }
      const finding = round > 0 ? tryReaching() : undefined;
      if (finding) return finding;
    }
    const open = new Set(openOutputsOf(machine));
    const outputs = induction.isHard ? induction.outputs : [...open];
    return this.unproved(outputs, induction.registers);
  }

  private firstRun(unknown: readonly boolean[]): { trial: Trial; traces: Traces; found: Counterexample | undefined } {
    const trial = trialOf(this.product, this.resets, unknown);
    const traces = new Traces(trial);
    this.vectors += FIRST_STEPS * LANES;
    return {
      trial,
      traces,
      found: this.confirmed(
        trial,
        simulate(trial, FIRST_STEPS, 1, (run) => traces.record(run)),
      ),
    };
  }

  private simulated(trial: Trial, steps: number, seed: number): Counterexample | undefined {
    this.vectors += Math.ceil(steps) * LANES;
    return this.confirmed(trial, simulate(trial, steps, seed));
  }

  private confirmed(trial: Trial, trace: Trace | undefined): Counterexample | undefined {
    return trace && confirmed(trial, trace);
  }

  /** Builds the reference again if its sums can be made more like the candidate's. */
  private followSums(leaders: readonly number[]): boolean {
    const { words } = this.model;
    const guide = words && sumGuideFor(words, this.product, leaders);
    const reference = guide && referenceOf(this.model, this.lowering, guide);
    if (reference?.network.registers.length !== this.product.reference.registers.length) return false;
    this.product = productOf(reference, this.candidate);
    return true;
  }

  private proved(needsZeroPowerUp: boolean): Finding {
    if (needsZeroPowerUp && this.candidate.registers.some(({ startsUnknown }) => startsUnknown)) {
      this.assumptions.push('flip-flops without an initial value power up at 0');
    }
    return 'proved';
  }

  private unproved(outputs: readonly number[], registers: readonly number[]): Unproved {
    const { product } = this;
    const { entity, registers: all } = product.reference;
    const cone = sequentialConeOf(
      product,
      outputs.map((k) => product.aig.outputs[k]),
    );
    const behind = registers.filter((k) => cone.has(product.portCount + 1 + k));
    return {
      outputs: outputs.slice(0, MAX_NAMED).map((k) => entity.outputNames[k]),
      outputCount: outputs.length,
      registers: behind.slice(0, MAX_NAMED).map((k) => all[k].name),
      registerCount: behind.length,
    };
  }

  private report(stage: string, machine: StartedMachine, spent: number): void {
    this.options.onProgress?.({ stage, openOutputs: openOutputsOf(machine).length, spent });
  }
}

/** A machine that resets itself ignores some inputs at first, which a trace must give. */
function traceOf(trial: Trial, reached: ReturnType<typeof reach>): Trace | undefined {
  if (reached.status !== 'mismatch') return undefined;
  for (const [step, vector] of reached.vectors.entries())
    for (const [input, value] of heldInputs(trial, step)) vector[input] = value;
  return reached;
}

function listed(names: readonly string[]): string {
  return (
    names.slice(0, MAX_NAMED / 2).join(', ') +
    (names.length > MAX_NAMED / 2 ? ` and ${names.length - MAX_NAMED / 2} more` : '')
  );
}
