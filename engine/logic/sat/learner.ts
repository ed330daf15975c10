import { grown } from '../../support/arrays.ts';
import { FIRST_LITERAL } from './clause-store.ts';
import { NO_REASON, type Propagator } from './propagator.ts';

const IN_CLAUSE = 1;
const IMPLIED = 2;
const NOT_IMPLIED = 3;
const MAX_MINIMISING_DEPTH = 24;

/** Turns a conflict into a clause with one literal of the last decision level: the first unique implication point. */
export class Learner {
  /** The literal to assert comes first, and one from the level to return to second. */
  literals = new Int32Array(0);
  size = 0;
  glue = 0;
  returnLevel = 0;

  private readonly state: Propagator;
  private marks = new Uint8Array(0);
  private readonly marked: number[] = [];
  private levelStamps = new Int32Array(0);
  private stamp = 0;
  private pending = 0;

  constructor(state: Propagator) {
    this.state = state;
  }

  learn(): void {
    const { state, marked } = this;
    const { trail, reasons } = state;
    this.reserve();
    const { marks } = this;
    this.size = 1;
    this.pending = 0;
    this.add(state.conflictLiteral);
    this.addReason(state.conflictReason[0], state.conflictReason[1]);
    for (let at = state.trailSize - 1; this.pending > 0; at--) {
      const literal = trail[at];
      if (marks[literal >> 1] === 0) continue;
      if (--this.pending === 0) this.literals[0] = literal ^ 1;
      else this.addReason(reasons[literal & ~1], reasons[literal | 1]);
    }
    this.minimise();
    while (marked.length > 0) marks[marked.pop() as number] = 0;
    this.measure();
  }

  /** A literal that is false, and the decisions that made it so. */
  decisionsAgainst(literal: number): number[] {
    const { trail, trailSize, reasons, decisionLevels, clauses } = this.state;
    this.reserve();
    const { marks } = this;
    const decisions = [literal];
    let pending = 0;
    const mark = (other: number): void => {
      if (decisionLevels[other >> 1] === 0 || marks[other >> 1] !== 0) return;
      marks[other >> 1] = IN_CLAUSE;
      pending++;
    };
    mark(literal);
    for (let at = trailSize - 1; pending > 0; at--) {
      const node = trail[at] >> 1;
      if (marks[node] === 0) continue;
      const reason = reasons[2 * node];
      if (reason === NO_REASON) decisions.push(trail[at]);
      else if (reason >= 0) {
        mark(reason);
        mark(reasons[2 * node + 1]);
      } else for (let k = 1; k < clauses.words[~reason]; k++) mark(clauses.words[~reason + FIRST_LITERAL + k]);
      marks[node] = 0;
      pending--;
    }
    return decisions;
  }

  private reserve(): void {
    const { length } = this.state.trail;
    if (this.marks.length >= length) return;
    this.marks = grown(this.marks, length);
    this.literals = grown(this.literals, length);
    this.levelStamps = grown(this.levelStamps, length + 2);
  }

  private addReason(reason: number, secondReason: number): void {
    if (reason >= 0) {
      this.add(reason);
      this.add(secondReason);
      return;
    }
    const { words } = this.state.clauses;
    const first = ~reason + FIRST_LITERAL;
    for (let at = first + 1; at < first + words[~reason]; at++) this.add(words[at]);
  }

  private add(literal: number): void {
    const { state } = this;
    const node = literal >> 1;
    const level = state.decisionLevels[node];
    if (level === 0 || this.marks[node] !== 0) return;
    this.marks[node] = IN_CLAUSE;
    this.marked.push(node);
    state.heap.bump(node);
    if (level === state.decisionLevel) this.pending++;
    else this.literals[this.size++] = literal;
  }

  /** Drops literals that the others imply (Sörensson and Biere, "Minimizing Learned Clauses"). */
  private minimise(): void {
    const { literals, levelStamps } = this;
    this.stamp++;
    for (let k = 1; k < this.size; k++) levelStamps[this.state.decisionLevels[literals[k] >> 1]] = this.stamp;
    let kept = 1;
    for (let k = 1; k < this.size; k++) if (!this.hasImpliedReason(literals[k] >> 1, 0)) literals[kept++] = literals[k];
    this.size = kept;
  }

  private hasImpliedReason(node: number, depth: number): boolean {
    const { reasons, clauses } = this.state;
    const reason = reasons[2 * node];
    if (reason === NO_REASON || depth > MAX_MINIMISING_DEPTH) return false;
    if (reason >= 0) return this.isImplied(reason >> 1, depth) && this.isImplied(reasons[2 * node + 1] >> 1, depth);
    const first = ~reason + FIRST_LITERAL;
    for (let at = first + 1; at < first + clauses.words[~reason]; at++) {
      if (!this.isImplied(clauses.words[at] >> 1, depth)) return false;
    }
    return true;
  }

  private isImplied(node: number, depth: number): boolean {
    const { marks } = this;
    const level = this.state.decisionLevels[node];
    if (level === 0) return true;
    if (marks[node] === 0) {
      if (this.levelStamps[level] !== this.stamp) return false;
      marks[node] = this.hasImpliedReason(node, depth + 1) ? IMPLIED : NOT_IMPLIED;
      this.marked.push(node);
    }
    return marks[node] !== NOT_IMPLIED;
  }

  private measure(): void {
    const { literals, levelStamps } = this;
    this.stamp++;
    this.glue = 1;
    this.returnLevel = 0;
    for (let k = 1; k < this.size; k++) {
      const literal = literals[k];
      const level = this.state.decisionLevels[literal >> 1];
      if (levelStamps[level] !== this.stamp) this.glue++;
      levelStamps[level] = this.stamp;
      if (level <= this.returnLevel) continue;
      this.returnLevel = level;
      literals[k] = literals[1];
      literals[1] = literal;
    }
  }
}
