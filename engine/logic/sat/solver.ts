import { FALSE, TRUE } from '../aig.ts';
import { Learner } from './learner.ts';
import { type Circuit, NO_REASON, Propagator } from './propagator.ts';

export type Answer = 'satisfiable' | 'unsatisfiable' | 'undecided';

/** For this many conflicts a question is tried by justification alone, which is quick on local ones. */
const JUSTIFYING_CONFLICTS = 150;
const MIN_RESTART_INTERVAL = 30;
const FIRST_CLAUSE_LIMIT = 3000;
const CLAUSE_LIMIT_STEP = 300;

/**
 * A conflict-driven clause-learning solver for questions about a circuit: can these literals all be 1?
 *
 * It follows Eén and Sörensson, "An Extensible SAT-solver", with the glue-based restarts and forgetting of Audemard
 * and Simon, but needs no CNF. At first it decides only what justifies a gate's 0, and stops as soon as all gates are
 * justified. If that takes many conflicts, it goes on to decide on any node of the cone.
 * The circuit may grow between questions; call `reset` if it changes in any other way.
 */
export class Solver {
  private readonly state: Propagator;
  private readonly learner: Learner;
  /** Nodes taken from the heap, which return to it when the solver backtracks. */
  private readonly taken: number[] = [];
  /** For each decision: the sizes of the trail and of `taken` before it. */
  private readonly checkpoints: number[] = [];
  private isJustifying = true;
  private lastTick = 0;
  private clauseLimit = FIRST_CLAUSE_LIMIT;
  private recentGlue = 0;
  private usualGlue = 0;

  constructor(circuit: Circuit) {
    this.state = new Propagator(circuit);
    this.learner = new Learner(this.state);
  }

  /** Gates and clauses visited so far. */
  get work(): number {
    return this.state.ticks;
  }

  /** After `satisfiable`: 1 or −1 for an input whose value matters, and 0 for one that may be anything. */
  inputValue(input: number): number {
    return this.state.values[2 * input + 2];
  }

  /** Forgets all that was learnt. */
  reset(): void {
    this.state.reset();
    this.taken.length = this.checkpoints.length = 0;
    this.clauseLimit = FIRST_CLAUSE_LIMIT;
  }

  /** Whether both literals can be 1 at once. */
  solve(
    first: number,
    second = TRUE,
    maxConflicts = Number.POSITIVE_INFINITY,
    work = Number.POSITIVE_INFINITY,
  ): Answer {
    const { state } = this;
    this.lastTick = state.ticks + work;
    this.backtrack(0);
    state.catchUp();
    state.heap.clear();
    this.taken.length = 0;
    this.isJustifying = true;
    // Learnt facts hold for every input, so they need no justification.
    const answer = this.search(first, second, Math.min(maxConflicts, JUSTIFYING_CONFLICTS));
    if (answer !== 'undecided' || maxConflicts <= JUSTIFYING_CONFLICTS) return answer;
    this.backtrack(0);
    this.isJustifying = false;
    this.loadCone([first >> 1, second >> 1]);
    return this.search(first, second, maxConflicts - JUSTIFYING_CONFLICTS);
  }

  private search(first: number, second: number, maxConflicts: number): Answer {
    const { state } = this;
    for (let conflicts = 0, lastRestart = 0; ; ) {
      if (!state.propagate()) {
        this.learn();
        conflicts++;
      } else if (state.values[first] < 0 || state.values[second] < 0) return 'unsatisfiable';
      else if (conflicts >= maxConflicts || state.ticks > this.lastTick) return 'undecided';
      else if (conflicts - lastRestart >= MIN_RESTART_INTERVAL && this.isRestartDue()) {
        this.restart();
        lastRestart = conflicts;
      } else if (state.values[first] === 0) this.decide(first);
      else if (state.values[second] === 0) this.decide(second);
      else if (!this.decideNext()) return 'satisfiable';
    }
  }

  /** A circuit by itself is always satisfiable, so a conflict always follows some decision. */
  private learn(): void {
    const { state, learner } = this;
    learner.learn();
    const { literals, size, glue } = learner;
    this.backtrack(learner.returnLevel);
    state.imply(literals[0], size === 1 ? NO_REASON : ~state.clauses.add(literals, 0, size, glue), FALSE);
    state.heap.decay();
    this.recentGlue += (glue - this.recentGlue) / 32;
    this.usualGlue += (glue - this.usualGlue) / 2048;
  }

  private isRestartDue(): boolean {
    return this.recentGlue > 1.15 * this.usualGlue || this.state.clauses.count > this.clauseLimit;
  }

  private restart(): void {
    const { clauses } = this.state;
    this.backtrack(0);
    if (clauses.count <= this.clauseLimit) return;
    clauses.halve();
    this.clauseLimit = Math.max(this.clauseLimit, 1.3 * clauses.count) + CLAUSE_LIMIT_STEP;
  }

  private decide(literal: number): void {
    const { state } = this;
    this.checkpoints.push(state.trailSize, this.taken.length);
    state.decisionLevel++;
    state.imply(literal, NO_REASON, FALSE);
  }

  /** Returns false if nothing is left to decide. */
  private decideNext(): boolean {
    const { heap } = this.state;
    while (heap.size > 0) {
      const node = heap.pop();
      const literal = this.isJustifying ? this.justification(node) : this.savedPhase(node);
      if (literal >= 0) this.decide(literal);
      this.taken.push(node);
      if (literal >= 0) return true;
    }
    return false;
  }

  private justification(node: number): number {
    const { values, fanin0, fanin1, heap } = this.state;
    const a = fanin0[node];
    const b = fanin1[node];
    if (values[2 * node] >= 0 || values[a] < 0 || values[b] < 0) return -1;
    return (heap.keys[a >> 1] > heap.keys[b >> 1] ? a : b) ^ 1;
  }

  private savedPhase(node: number): number {
    return this.state.values[2 * node] === 0 ? this.state.phases[node] : -1;
  }

  private backtrack(level: number): void {
    const { state, checkpoints, taken } = this;
    if (state.decisionLevel <= level) return;
    while (taken.length > checkpoints[2 * level + 1]) state.heap.insert(taken.pop() as number);
    state.undo(checkpoints[2 * level], level);
    while (checkpoints.length > 2 * level) checkpoints.pop();
  }

  private loadCone(roots: number[]): void {
    const { state } = this;
    const cone = new Set(roots);
    for (const node of cone) {
      state.load(node);
      state.heap.insert(node);
      if (node > state.inputCount) cone.add(state.fanin0[node] >> 1).add(state.fanin1[node] >> 1);
    }
    state.ticks += 4 * cone.size;
  }
}
