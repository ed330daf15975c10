import { Aig, FALSE, not } from '../logic/aig.ts';
import { Bdd, unlessOutOfWork } from '../logic/bdd/bdd.ts';
import { buildDiagrams } from '../logic/bdd/build.ts';
import { type Cone, ConeCutter } from '../logic/edit/cone-cutter.ts';
import { Solver } from '../logic/sat/solver.ts';
import { sweepNodes } from '../logic/sat/sweep.ts';
import { AigSimulator } from '../logic/simulation/aig-simulator.ts';
import { variableWord, wordCountOf } from '../logic/truth/truth-table.ts';
import { lowestBit } from '../support/bits.ts';

export type Proof =
  | { readonly status: 'proved' }
  /** `outputs` were neither proved nor refuted. */
  | { readonly status: 'undecided'; readonly outputs: readonly number[] }
  /** `vector` holds 0 or 1 for each input. */
  | { readonly status: 'mismatch'; readonly output: number; readonly vector: Uint8Array };

export interface ProofOptions {
  /** With the same inputs and outputs: 1 where that output may differ. */
  readonly dontCare?: Aig;
  /** Scales the work budget. Default: 1. */
  readonly effort?: number;
}

/** All work is counted in steps of the solver. */
const BASE_WORK = 1.5e9;
const WORK_PER_NODE = 10_000;
const FIRST_ROUND_WORK = 1e6;
const ROUND_GROWTH = 6;
const SIMULATED_WORDS_PER_STEP = 60;
const STEPS_PER_DIAGRAM_STEP = 8;

const MAX_SIMULATED_INPUTS = 34;
const MAX_DIAGRAM_NODES = 1_000_000;

/** What one method found out about a miter's output: a vector that makes it 1, that it is always 0, or nothing. */
type Finding = Uint8Array | 'zero' | undefined;

/**
 * Decides whether two graphs with the same inputs and outputs are equal. Each round sweeps their miter, then tries
 * exhaustive simulation, the solver and decision diagrams on what is left, with six times the work of the last round.
 */
export function prove(a: Aig, b: Aig, { dontCare, effort = 1 }: ProofOptions = {}): Proof {
  return proveZero(miterOf(a, b, dontCare), effort);
}

/** The same for a miter, whose outputs should all be 0. */
export function proveZero(outputs: Aig, effort = 1): Proof {
  const miter = outputs.compacted();
  return new Prover(miter, effort * (BASE_WORK + WORK_PER_NODE * miter.nodeCount)).run();
}

function miterOf(a: Aig, b: Aig, dontCare: Aig | undefined): Aig {
  for (const other of [b, dontCare ?? b]) {
    if (other.inputCount !== a.inputCount || other.outputs.length !== a.outputs.length) {
      throw new Error('only graphs with the same inputs and outputs can be compared');
    }
  }
  const miter = new Aig(a.inputCount, a.andCount + b.andCount);
  const [left, right, free] = [a, b, dontCare].map((graph) => (graph ? miter.append(graph) : []));
  for (const [k, output] of left.entries()) {
    miter.outputs.push(miter.and(miter.xor(output, right[k]), not(free[k] ?? FALSE)));
  }
  return miter;
}

class Prover {
  private miter: Aig;
  private workLeft: number;

  constructor(miter: Aig, work: number) {
    this.miter = miter;
    this.workLeft = work;
  }

  run(): Proof {
    const simulationWork = simulationWorkOf(this.miter);
    if (simulationWork <= Math.min(this.workLeft, FIRST_ROUND_WORK + 1000 * this.miter.nodeCount)) {
      return firstOneOf(this.miter) ?? { status: 'proved' };
    }
    for (let round = 0; this.openOutputs().length > 0; round++) {
      if (this.workLeft <= 0) return { status: 'undecided', outputs: this.openOutputs() };
      const work = FIRST_ROUND_WORK * ROUND_GROWTH ** round;
      const swept = sweepNodes(this.miter, {
        maxConflicts: 100 * 4 ** round,
        work: Math.min(this.workLeft, 4 * work + WORK_PER_NODE * this.miter.nodeCount),
        seed: round,
        triesLocally: true,
      });
      this.workLeft -= swept.work + this.miter.nodeCount;
      this.miter = swept.aig.compacted();
      const mismatch = this.settleOutputs(work);
      if (mismatch) return mismatch;
      this.miter = this.miter.compacted();
    }
    return { status: 'proved' };
  }

  private openOutputs(): number[] {
    return [...this.miter.outputs.keys()].filter((output) => this.miter.outputs[output] !== FALSE);
  }

  /** An output that stays open costs its share of `work` in each method; one that is settled may cost more. */
  private settleOutputs(work: number): Proof | undefined {
    const { miter } = this;
    const cutter = new ConeCutter(miter);
    const open = this.openOutputs();
    const share = work / Math.sqrt(open.length);
    for (const output of open) {
      if (this.workLeft <= 0) break;
      const cone = cutter.cut([miter.outputs[output]]);
      this.workLeft -= 10 * cone.aig.nodeCount;
      const finding = this.examine(cone.aig, Math.min(share, this.workLeft));
      if (finding === 'zero') miter.outputs[output] = FALSE;
      else if (finding) return { status: 'mismatch', output, vector: widened(finding, cone, miter.inputCount) };
    }
    return undefined;
  }

  private examine(cone: Aig, work: number): Finding {
    if (simulationWorkOf(cone) > 4 * work) return this.bySolver(cone, work) ?? this.byDiagram(cone, work / 2);
    this.workLeft -= simulationWorkOf(cone);
    return firstOneOf(cone)?.vector ?? 'zero';
  }

  private bySolver(cone: Aig, work: number): Finding {
    const solver = new Solver(cone);
    const answer = solver.solve(cone.outputs[0], undefined, Number.POSITIVE_INFINITY, work);
    this.workLeft -= solver.work;
    if (answer === 'satisfiable')
      return new Uint8Array(cone.inputCount).map((_, k) => Number(solver.inputValue(k) > 0));
    return answer === 'unsatisfiable' ? 'zero' : undefined;
  }

  private byDiagram(cone: Aig, work: number): Finding {
    this.workLeft -= work;
    return unlessOutOfWork(() => {
      const bdd = new Bdd(cone.inputCount, work / STEPS_PER_DIAGRAM_STEP);
      let [f] = buildDiagrams(bdd, cone, MAX_DIAGRAM_NODES);
      this.workLeft += STEPS_PER_DIAGRAM_STEP * bdd.workLeft;
      if (f === FALSE) return 'zero';
      const vector = new Uint8Array(cone.inputCount);
      while (f >> 1 !== 0) {
        const variable = bdd.variables[f >> 1];
        vector[variable] = Number(bdd.low(f, variable) === FALSE);
        f = vector[variable] ? bdd.high(f, variable) : bdd.low(f, variable);
      }
      return vector;
    });
  }
}

function widened(vector: Uint8Array, cone: Cone, inputCount: number): Uint8Array {
  const whole = new Uint8Array(inputCount);
  for (const [k, input] of cone.inputs.entries()) whole[input] = vector[k];
  return whole;
}

function simulationWorkOf(aig: Aig): number {
  if (aig.inputCount > MAX_SIMULATED_INPUTS) return Number.POSITIVE_INFINITY;
  return (wordCountOf(aig.inputCount) * (aig.nodeCount + aig.outputs.length)) / SIMULATED_WORDS_PER_STEP;
}

/** Tries every vector, and gives one that makes some output 1. */
function firstOneOf(miter: Aig): Extract<Proof, { status: 'mismatch' }> | undefined {
  const aig = miter.compacted();
  const anyOutput = aig.orAll(aig.outputs);
  const simulator = new AigSimulator(aig, 64);
  const { words, rows } = simulator;
  for (let first = 0; first < wordCountOf(aig.inputCount); first += words) {
    for (let input = 0; input < aig.inputCount; input++) {
      const row = (input + 1) * words;
      if (first > 0 && rows[row] === variableWord(input, first)) continue;
      for (let k = 0; k < words; k++) rows[row + k] = variableWord(input, first + k);
    }
    simulator.run();
    for (let k = 0; k < words; k++) {
      if (simulator.word(anyOutput, k) === 0) continue;
      const lane = lowestBit(simulator.word(anyOutput, k));
      const bitOf = (literal: number) => (simulator.word(literal, k) >> lane) & 1;
      return {
        status: 'mismatch',
        output: aig.outputs.findIndex(bitOf),
        vector: Uint8Array.from(aig.inputLiterals(), bitOf),
      };
    }
  }
  return undefined;
}
