/**
 * Simulation-guided resubstitution with the don't-cares of the whole circuit (Lee, Riener, Mishchenko, Brayton and De
 * Micheli, "A Simulation-Guided Paradigm for Logic Synthesis and Verification"). Simulation proposes a formula, and the
 * SAT solver proves it or gives a counterexample that refines the next proposal. Observability don't-cares come from a
 * bounded part of the fanout cone.
 */
import { grown } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import type { Aig } from '../aig.ts';
import { joined } from '../aig.ts';
import { EditableAig } from '../edit/editable-aig.ts';
import { Mffc } from '../edit/mffc.ts';
import { type Answer, Solver } from '../sat/solver.ts';
import { Divisors, MAX_DIVISORS } from './divisors.ts';
import { FormulaSearch } from './formula-search.ts';
import { NodeValues } from './node-values.ts';
import { Observability } from './observability.ts';
import type { FormulaOptions } from './resubstitute.ts';
import { VectorPool } from './vector-pool.ts';

export interface GlobalOptions extends FormulaOptions {
  /** With the graph's inputs and outputs: 1 where that output may be anything. */
  readonly dontCare?: Aig;
  readonly maxDivisors?: number;
  /** How many nodes of a node's fanout cone are searched for what hides it. */
  readonly fanoutNodes?: number;
  readonly pool?: VectorPool;
}

const MAX_CONFLICTS = 100;
const MAX_ATTEMPTS = 4;
/** The search for divisors starts from the fanins of the root and of this many nodes after it. */
const SEEDING_NODES = 12;
const MAX_FANOUTS = 16;
/** Solver steps and simulated words that each visit earns. Without any left, nodes are passed over. */
const WORK_PER_VISIT = 6000;
const FIRST_WORK = 2_000_000;

export function resubstituteGlobally(aig: Aig, options: GlobalOptions = {}): Aig {
  const whole = options.dontCare ? joined([aig, options.dontCare]) : aig;
  const graph = new EditableAig(whole, options);
  const dontCares = whole.outputs.slice(aig.outputs.length);
  for (const literal of dontCares) graph.settle(literal >> 1);
  const resubstituter = new GlobalResubstituter(graph, dontCares, options);
  for (let node = graph.nextNode(); node > 0; node = graph.nextNode()) resubstituter.visit(node);
  return graph.toAig(aig.outputs.length);
}

class GlobalResubstituter {
  private readonly graph: EditableAig;
  private readonly pool: VectorPool;
  private readonly values: NodeValues;
  private readonly observability: Observability;
  private readonly mffc: Mffc;
  private readonly divisors: Divisors;
  private readonly search: FormulaSearch;
  private readonly solver: Solver;

  private readonly maxGates: number;
  private readonly maxDivisors: number;
  private readonly minGain: number;

  private readonly neighbours = new Int32Array(MAX_DIVISORS);
  private neighbourCount = 0;
  /** The root for which each node was last taken as a neighbour. The logic of the don't-cares is barred. */
  private takenFor: Int32Array;
  private readonly isBarred: Uint8Array;
  /** The vectors on which the proposal differs from the root. */
  private readonly change: Int32Array;
  private root = 0;
  private workBudget = FIRST_WORK;

  constructor(graph: EditableAig, dontCares: readonly number[], options: GlobalOptions) {
    const { maxGates = 2, maxDivisors = 100, fanoutNodes = 30, zeroGain, seed = 1 } = options;
    this.graph = graph;
    this.pool = options.pool ?? new VectorPool(graph.inputCount);
    this.pool.growIfFull();
    this.values = new NodeValues(graph, this.pool, fanoutNodes + 1);
    this.observability = new Observability(graph, this.values, dontCares);
    this.change = new Int32Array(this.pool.words);
    this.mffc = new Mffc(graph);
    this.divisors = new Divisors(this.pool.words);
    this.search = new FormulaSearch(graph, this.divisors, this.mffc, new Random(seed));
    this.solver = new Solver(graph);
    this.maxGates = maxGates;
    this.maxDivisors = Math.min(maxDivisors, MAX_DIVISORS);
    this.minGain = zeroGain ? 0 : 1;

    this.takenFor = new Int32Array(graph.fanin0.length);
    this.isBarred = new Uint8Array(graph.nodeCount);
    for (let node = graph.inputCount + 1; node < graph.nodeCount; node++)
      this.isBarred[node] = Number(graph.isSettled(node));
  }

  visit(root: number): void {
    const { graph, observability, values } = this;
    this.workBudget += WORK_PER_VISIT;
    if (this.solver.work + values.work > this.workBudget) return;
    this.root = root;
    observability.open(root);
    this.findNeighbours();

    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const literal = this.propose();
      const answer = literal < 0 ? 'undecided' : this.findCounterexample(literal);
      if (answer === 'unsatisfiable') {
        graph.replace(literal);
        observability.follow(this.change);
        return;
      }
      graph.discardDrafts();
      if (answer === 'undecided') return;
    }
  }

  private propose(): number {
    const { graph, mffc, divisors, search, values, observability, root } = this;
    observability.simulate();
    const maxCost = mffc.release(root) - this.minGain;
    divisors.tables = values.rows.data;
    divisors.count = 0;
    for (let k = 0; k < this.neighbourCount; k++) {
      const node = this.neighbours[k];
      if (graph.references[node] > 0 || node <= graph.inputCount) divisors.add(node, values.offsetOf(node));
    }
    search.freeCount = divisors.count;
    for (let k = 1; k < mffc.size && divisors.count < MAX_DIVISORS; k++) {
      divisors.add(mffc.nodes[k], values.offsetOf(mffc.nodes[k]));
    }
    divisors.setTarget(values.offsetOf(root), observability.care, values.words);
    const literal = search.find(this.maxGates, maxCost, graph.required[root]);
    mffc.restore();
    return literal;
  }

  /** Looks for a vector on which putting `literal` in the root's place would show. */
  private findCounterexample(literal: number): Answer {
    this.values.catchUp();
    this.values.compare(this.root, literal, this.change);
    if (this.pool.isExhaustive) return 'unsatisfiable';
    const { graph, solver } = this;
    const firstDraft = graph.nodeCount;
    const differs = graph.xor(2 * this.root, literal);
    const answer = solver.solve(differs, this.observability.draftCondition(this.change), MAX_CONFLICTS);
    if (answer === 'satisfiable') this.pool.record(solver);
    solver.reset();
    graph.discardDrafts(firstDraft);
    return answer;
  }

  /** The nearest nodes outside the root's fanout cone, along fanins and fanouts alike. */
  private findNeighbours(): void {
    const { neighbours, observability } = this;
    const { fanin0, fanin1, firstEdge, nextEdge, inputCount, nodeCount } = this.graph;
    if (this.takenFor.length < nodeCount) this.takenFor = grown(this.takenFor, nodeCount);
    this.neighbourCount = 0;
    for (let slot = 0; slot < observability.size && slot < SEEDING_NODES; slot++) {
      this.take(fanin0[observability.nodes[slot]] >> 1);
      this.take(fanin1[observability.nodes[slot]] >> 1);
    }
    for (let next = 0; next < this.neighbourCount && this.neighbourCount < this.maxDivisors; next++) {
      const node = neighbours[next];
      if (node > inputCount) {
        this.take(fanin0[node] >> 1);
        this.take(fanin1[node] >> 1);
      }
      for (let edge = firstEdge[node], seen = 0; edge !== 0 && seen < MAX_FANOUTS; edge = nextEdge[edge], seen++) {
        this.take(edge >> 1);
      }
    }
  }

  /** A node is known to be outside the root's fanout cone if it is settled, or if both its fanins are known to be. */
  private take(node: number): void {
    const { graph, takenFor, root } = this;
    if (takenFor[node] === root || node === root || this.neighbourCount === this.maxDivisors) return;
    if (node < this.isBarred.length && this.isBarred[node] === 1) return;
    if (!graph.isSettled(node)) {
      const a = graph.fanin0[node] >> 1;
      const b = graph.fanin1[node] >> 1;
      if (!(takenFor[a] === root || graph.isSettled(a)) || !(takenFor[b] === root || graph.isSettled(b))) return;
      graph.refreshLevel(node);
    }
    takenFor[node] = root;
    this.neighbours[this.neighbourCount++] = node;
  }
}
