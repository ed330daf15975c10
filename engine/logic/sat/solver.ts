import { grown } from '../../support/arrays.ts';
import { FALSE, TRUE } from '../aig.ts';
import { Learner } from './learner.ts';
import { type Circuit, NO_REASON, Propagator } from './propagator.ts';

export type Answer = 'satisfiable' | 'unsatisfiable' | 'undecided';

/** For this many conflicts a question is tried by justification alone, which is quick on local ones. */
const JUSTIFYING_CONFLICTS = 150;
const MIN_RESTART_INTERVAL = 30;
const FIRST_CLAUSE_LIMIT = 3000;
const CLAUSE_LIMIT_STEP = 300;
const CONSTRAINED = -1;

/**
 * A conflict-driven clause-learning solver for questions about a circuit: can these literals all be 1?
 *
 * It follows Eén and Sörensson, "An Extensible SAT-solver", with the glue-based restarts and forgetting of Audemard
 * and Simon, but needs no CNF. At first it decides only what justifies a gate's 0, and stops as soon as all gates are
 * justified. If that takes many conflicts, it goes on to decide on any node of the cone.
 * Clauses may be required of every answer, which then also gives a value to each input behind them.
 * The circuit may grow between questions; call `reset` if it changes in any other way.
 */
export class Solver {
  private readonly state: Propagator;
  private readonly learner: Learner;
  /** Nodes taken from the heap, which return to it when the solver backtracks. */
  private readonly taken: number[] = [];
  /** For each decision: the sizes of the trail and of `taken` before it. */
  private readonly checkpoints: number[] = [];
  /** The inputs behind the required clauses, and how many of them are known to have a value. */
  private readonly constrainedInputs: number[] = [];
  private completed = 0;
  private isContradictory = false;
  /** Two words a node: `CONSTRAINED` if it is behind a required clause, and the number of the last walk that met it. */
  private stamps = new Int32Array(0);
  private stamp = 0;
  private assumptions: readonly number[] = [];
  /** How many assumptions are known to hold. */
  private assumed = 0;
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

  /** Forgets all that was learnt or required. */
  reset(): void {
    this.state.reset();
    this.taken.length = this.checkpoints.length = 0;
    this.clauseLimit = FIRST_CLAUSE_LIMIT;
    if (this.constrainedInputs.length > 0) this.stamps.fill(0);
    this.constrainedInputs.length = 0;
    this.isContradictory = false;
  }

  /** From now on, one of these literals is 1. */
  require(clause: readonly number[]): void {
    const { state } = this;
    this.backtrack(0);
    state.catchUp();
    for (const node of this.coneOf(clause, CONSTRAINED)) {
      if (node <= state.inputCount) this.constrainedInputs.push(node);
      this.isContradictory ||= !state.attach(node);
    }
    this.isContradictory ||= !state.propagate();
    const open = [...new Set(clause)].filter((literal) => state.values[literal] >= 0);
    if (open.some((literal) => state.values[literal] > 0 || open.includes(literal ^ 1))) return;
    if (open.length === 0) this.isContradictory = true;
    else if (open.length === 1) state.imply(open[0], NO_REASON, FALSE);
    else {
      state.clauses.add(Int32Array.from(open), 0, open.length, 0);
      this.clauseLimit++;
    }
  }

  /** The value that an input gets where the required clauses leave it free. */
  prefer(literal: number): void {
    this.backtrack(0);
    this.state.phases[literal >> 1] = literal;
  }

  /** Whether both literals can be 1 at once. */
  solve(first: number, second = TRUE, maxConflicts?: number, work?: number): Answer {
    return this.solveAll([first, second], maxConflicts, work);
  }

  /** Whether all these literals can be 1 at once. */
  solveAll(
    assumptions: readonly number[],
    maxConflicts = Number.POSITIVE_INFINITY,
    work = Number.POSITIVE_INFINITY,
  ): Answer {
    const { state } = this;
    this.lastTick = state.ticks + work;
    this.assumptions = assumptions;
    this.backtrack(0);
    state.catchUp();
    state.heap.clear();
    this.taken.length = this.assumed = this.completed = 0;
    this.isJustifying = true;
    // Learnt facts hold wherever the required clauses do, so they need no justification.
    const answer = this.search(Math.min(maxConflicts, JUSTIFYING_CONFLICTS));
    if (answer !== 'undecided' || maxConflicts <= JUSTIFYING_CONFLICTS || state.ticks > this.lastTick) return answer;
    this.backtrack(0);
    this.isJustifying = false;
    for (const node of this.coneOf(assumptions, ++this.stamp)) {
      state.load(node);
      state.heap.insert(node);
      state.ticks += 4;
    }
    return this.search(maxConflicts - JUSTIFYING_CONFLICTS);
  }

  /** After `unsatisfiable`: assumptions that cannot all hold. */
  core(): number[] {
    return this.isContradictory ? [] : this.learner.decisionsAgainst(this.assumptions[this.assumed]);
  }

  private search(maxConflicts: number): Answer {
    const { state, assumptions } = this;
    const { values } = state;
    for (let conflicts = 0, lastRestart = 0; !this.isContradictory; ) {
      if (!state.propagate()) {
        this.learn();
        conflicts++;
        continue;
      }
      while (this.assumed < assumptions.length && values[assumptions[this.assumed]] > 0) this.assumed++;
      const isAssuming = this.assumed < assumptions.length;
      // The last one is often false long before its turn.
      if (isAssuming && values[assumptions[assumptions.length - 1]] < 0) this.assumed = assumptions.length - 1;
      if (isAssuming && values[assumptions[this.assumed]] < 0) break;
      if (conflicts >= maxConflicts || state.ticks > this.lastTick) return 'undecided';
      if (conflicts - lastRestart >= MIN_RESTART_INTERVAL && this.isRestartDue()) {
        this.restart();
        lastRestart = conflicts;
      } else if (isAssuming) this.decide(assumptions[this.assumed]);
      else if (!this.decideNext() && !this.complete()) return 'satisfiable';
    }
    return 'unsatisfiable';
  }

  private learn(): void {
    const { state, learner } = this;
    this.isContradictory = state.decisionLevel === 0;
    if (this.isContradictory) return;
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

  /** Decides an input behind the required clauses. Once all have values, propagation has checked those clauses. */
  private complete(): boolean {
    const { constrainedInputs } = this;
    while (this.completed < constrainedInputs.length) {
      const literal = this.savedPhase(constrainedInputs[this.completed++]);
      if (literal < 0) continue;
      this.decide(literal);
      return true;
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
    this.assumed = this.completed = 0;
  }

  /** The nodes behind the literals, without those that already carry the stamp. */
  private coneOf(literals: readonly number[], stamp: number): number[] {
    const { fanin0, fanin1, inputCount } = this.state;
    const marks = stamp === CONSTRAINED ? 0 : 1;
    this.stamps = grown(this.stamps, 2 * fanin0.length);
    const { stamps } = this;
    const cone: number[] = [];
    const meet = (literal: number): void => {
      const at = (literal & ~1) + marks;
      if (stamps[at] !== stamp) cone.push(literal >> 1);
      stamps[at] = stamp;
    };
    for (const literal of literals) meet(literal);
    for (const node of cone) {
      if (node <= inputCount) continue;
      meet(fanin0[node]);
      meet(fanin1[node]);
    }
    return cone;
  }
}
