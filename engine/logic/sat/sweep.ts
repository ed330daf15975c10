import { Random } from '../../support/random.ts';
import { Aig, not, TRUE, translate } from '../aig.ts';
import { AigSimulator } from '../simulation/aig-simulator.ts';
import { variableWord, wordCountOf } from '../truth/truth-table.ts';
import { CandidateClasses } from './classes.ts';
import { LocalProver } from './local-proof.ts';
import { MAX_EXHAUSTIVE_INPUTS, simulateRows, skewedWord, wordNearAnswer } from './patterns.ts';
import { type Answer, Solver } from './solver.ts';

export interface SweepOptions {
  /** For each pair of nodes. */
  readonly maxConflicts?: number;
  /** In the solver's steps. Once it is spent, the rest of the graph is only copied. */
  readonly work?: number;
  readonly seed?: number;
  /** A pair that is not settled at once is also tried on the logic around it alone. */
  readonly triesLocally?: boolean;
}

export interface Swept {
  /** It still holds the nodes that were merged away, without fanouts. */
  readonly aig: Aig;
  /** For each node of `aig`, the literal that it was merged into; its own if it stayed. */
  readonly mergedInto: Int32Array;
  readonly work: number;
}

const QUICK_CONFLICTS = 8;
/** A conflict costs far less in a window. */
const LOCAL_SHARE = 20;
const MAX_RANDOM_ROUNDS = 24;
const DEFAULT_WORK_PER_NODE = 5000;
/** Each refinement simulates the whole graph, so one counterexample more waits for it for each this many nodes. */
const NODES_PER_WAITING_VECTOR = 6000;
/** A pair that took fewer steps leaves nothing worth keeping in the solver, and an empty solver is quicker. */
const WORK_WORTH_KEEPING = 20_000;

/** Merges the nodes that compute the same function or its negation, and finds the constant ones. */
export function sweep(aig: Aig, options: SweepOptions = {}): Aig {
  return sweepNodes(aig.compacted(), options).aig.compacted();
}

/**
 * SAT sweeping (Mishchenko, Chatterjee, Brayton and Eén, "Improvements to Combinational Equivalence Checking"):
 * simulation proposes equal nodes, and the solver proves them from the inputs up, or gives a vector that parts them.
 */
export function sweepNodes(aig: Aig, options: SweepOptions = {}): Swept {
  return new Sweeper(aig, options).run();
}

class Sweeper {
  private readonly source: Aig;
  private readonly result: Aig;
  private readonly classes: CandidateClasses;
  private readonly simulator: AigSimulator;
  /** One word for each node, of the counterexamples that wait. */
  private readonly counterexamples: Int32Array;
  private readonly solver: Solver;
  private readonly local: LocalProver | undefined;
  private readonly random: Random;
  private readonly images: Int32Array;
  private readonly isExhaustive: boolean;
  private readonly maxConflicts: number;
  private readonly maxWork: number;
  private readonly lanesPerVector: number;
  private usedLanes = 0;
  private simulationWork = 0;

  constructor(source: Aig, { maxConflicts = 100, work, seed = 1, triesLocally }: SweepOptions) {
    this.source = source;
    this.result = new Aig(source.inputCount, source.andCount);
    const phases = new Int32Array(source.nodeCount);
    simulateRows(source, phases, 1);
    this.classes = new CandidateClasses(
      phases,
      new Int32Array(source.nodeCount - 1).map((_, k) => k + 1),
    );
    this.simulator = new AigSimulator(source);
    this.counterexamples = new Int32Array(source.nodeCount);
    this.solver = new Solver(this.result);
    this.local = triesLocally ? new LocalProver(this.result) : undefined;
    this.random = new Random(seed);
    this.images = new Int32Array(source.nodeCount);
    this.isExhaustive = source.inputCount <= MAX_EXHAUSTIVE_INPUTS;
    this.maxConflicts = maxConflicts;
    this.maxWork = work ?? DEFAULT_WORK_PER_NODE * source.nodeCount;
    this.lanesPerVector = Math.max(1, 32 >> (32 - Math.clz32(source.nodeCount / NODES_PER_WAITING_VECTOR)));
  }

  run(): Swept {
    const { source, result, images } = this;
    this.simulate();
    const mergedInto = new Int32Array(source.nodeCount).map((_, node) => 2 * node);
    images.set(result.inputLiterals(), 1);
    for (let node = source.firstAnd; node < source.nodeCount; node++) {
      const fresh = 2 * result.nodeCount;
      const literal = result.and(translate(images, source.fanin0[node]), translate(images, source.fanin1[node]));
      images[node] = this.provedEqual(node, translate(mergedInto, literal));
      if (literal === fresh) mergedInto[literal >> 1] = images[node];
    }
    for (const output of source.outputs) result.outputs.push(translate(images, output));
    return { aig: result, mergedInto, work: this.solver.work + this.simulationWork };
  }

  private simulate(): void {
    const { classes, random, isExhaustive, simulator } = this;
    const { rows, words } = simulator;
    const { inputCount } = this.source;
    const rounds = isExhaustive ? Math.ceil(wordCountOf(inputCount) / words) : MAX_RANDOM_ROUNDS;
    for (let round = 0; round < rounds; round++) {
      for (let input = 0; input < inputCount; input++) {
        for (let k = 0; k < words; k++) {
          rows[(input + 1) * words + k] = isExhaustive ? variableWord(input, round * words + k) : skewedWord(random, k);
        }
      }
      simulator.run();
      if (classes.refine(rows, words) < 4 && !isExhaustive) return;
    }
  }

  /** The earliest literal that is proved equal to `literal`, the image of `node`; else `literal` itself. */
  private provedEqual(node: number, literal: number): number {
    const { classes, solver } = this;
    while (classes.leaders[node] !== node) {
      const candidate = translate(this.images, classes.candidateOf(node));
      if (candidate === literal || this.isExhaustive) return candidate;
      if (solver.work + this.simulationWork > this.maxWork) break;
      const before = solver.work;
      const answer = this.compare(literal, candidate);
      const isRefined = answer === 'satisfiable' && this.recordCounterexample(node);
      if (solver.work - before < WORK_WORTH_KEEPING) solver.reset();
      if (answer === 'unsatisfiable') return candidate;
      if (!isRefined) break;
    }
    return literal;
  }

  private compare(a: number, b: number): Answer {
    const { local, maxConflicts } = this;
    const answer = this.solve(a, b, local ? QUICK_CONFLICTS : maxConflicts);
    if (!local || answer !== 'undecided') return answer;
    const before = local.work;
    const isEqual = b > TRUE && local.areEqual(a, b, LOCAL_SHARE * maxConflicts);
    this.simulationWork += local.work - before;
    return isEqual ? 'unsatisfiable' : this.solve(a, b, b > TRUE ? maxConflicts : maxConflicts / 4);
  }

  private solve(a: number, b: number, maxConflicts: number): Answer {
    const { solver } = this;
    const work = this.maxWork - solver.work;
    const answer = solver.solve(a, not(b), maxConflicts, work);
    return answer === 'unsatisfiable' ? solver.solve(not(a), b, maxConflicts, work) : answer;
  }

  /** Returns whether the classes were refined with it at once. */
  private recordCounterexample(node: number): boolean {
    const { classes, source, usedLanes, counterexamples } = this;
    const lanes = -1 << usedLanes;
    for (let input = 0; input < source.inputCount; input++) {
      const word = wordNearAnswer(this.solver, input, this.random, 1 << usedLanes);
      counterexamples[input + 1] = (counterexamples[input + 1] & ~lanes) | (word & lanes);
    }
    this.usedLanes = (usedLanes + this.lanesPerVector) & 31;
    this.simulationWork += source.inputCount;
    if (this.usedLanes > 0) return false;
    simulateRows(source, counterexamples, 1);
    classes.refine(counterexamples, 1, node);
    this.simulationWork += source.nodeCount >> 1;
    return true;
  }
}
