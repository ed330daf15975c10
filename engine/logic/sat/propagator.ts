import { grown } from '../../support/arrays.ts';
import { type Aig, FALSE, TRUE } from '../aig.ts';
import { ActivityHeap } from './activity-heap.ts';
import { ClauseStore, FIRST_LITERAL } from './clause-store.ts';

export type Circuit = Pick<Aig, 'inputCount' | 'nodeCount' | 'fanin0' | 'fanin1' | 'levels'>;

/** In `reasons`: a decision, or a fact. Below it, ~reason is a learnt clause. */
export const NO_REASON = -(2 ** 30);
/** Orders variables that have met no conflict yet: the deepest first. */
const ACTIVITY_PER_LEVEL = 1e-6;

/**
 * A partial assignment to a circuit's nodes, and all that follows from it through gates and learnt clauses.
 * Gates are read straight from the circuit, and each is loaded only when first assigned, so a question costs only
 * as much as the logic that it touches.
 */
export class Propagator {
  readonly heap = new ActivityHeap();
  readonly clauses = new ClauseStore();
  /** By literal: 1 if true, −1 if false, 0 if open. */
  values = new Int32Array(0);
  trail = new Int32Array(0);
  trailSize = 0;
  decisionLevel = 0;
  decisionLevels = new Int32Array(0);
  /** Two words a node: the false literals of the gate clause that implied it (FALSE pads), or ~clause and FALSE. */
  reasons = new Int32Array(0);
  /** Each node's last literal. */
  phases = new Int32Array(0);
  /** After a conflict: a literal that is false, yet implied by the reason in `conflictReason`. */
  conflictLiteral = 0;
  readonly conflictReason = new Int32Array(2);
  /** Gates and clauses visited so far: the measure of work. */
  ticks = 0;
  fanin0: Int32Array;
  fanin1: Int32Array;
  readonly inputCount: number;

  private readonly circuit: Circuit;
  private readonly loaded: number[] = [];
  private propagated = 0;
  /** 1 once a node has an activity and a phase, and 2 once its gate is in its fanins' lists too. */
  private isLoaded = new Uint8Array(0);
  /** The loaded fanouts of each node, as a list of edges 2 × gate + side that ends in 0. */
  private firstEdge = new Int32Array(0);
  private nextEdge = new Int32Array(0);

  constructor(circuit: Circuit) {
    this.circuit = circuit;
    this.inputCount = circuit.inputCount;
    this.fanin0 = circuit.fanin0;
    this.fanin1 = circuit.fanin1;
    this.catchUp();
    this.values[TRUE] = 1;
    this.values[FALSE] = -1;
  }

  /** Makes room for nodes that the circuit has gained. */
  catchUp(): void {
    this.fanin0 = this.circuit.fanin0;
    this.fanin1 = this.circuit.fanin1;
    const count = this.fanin0.length;
    if (count <= this.trail.length) return;
    this.trail = grown(this.trail, count);
    const capacity = this.trail.length;
    this.values = grown(this.values, 2 * capacity);
    this.decisionLevels = grown(this.decisionLevels, capacity);
    this.reasons = grown(this.reasons, 2 * capacity);
    this.phases = grown(this.phases, capacity);
    this.isLoaded = grown(this.isLoaded, capacity);
    this.firstEdge = grown(this.firstEdge, capacity);
    this.nextEdge = grown(this.nextEdge, 2 * capacity);
    this.heap.reserve(capacity);
    this.clauses.reserve(capacity);
  }

  /** Forgets every assignment, clause and gate. */
  reset(): void {
    const { loaded, firstEdge, isLoaded } = this;
    this.undo(0, 0);
    this.heap.clear();
    this.heap.restart();
    this.clauses.clear();
    while (loaded.length > 0) {
      const node = loaded.pop() as number;
      isLoaded[node] = firstEdge[node] = 0;
    }
  }

  load(node: number): void {
    if (this.isLoaded[node] === 2) return;
    this.touch(node);
    this.isLoaded[node] = 2;
    if (node <= this.inputCount) return;
    const { firstEdge, nextEdge } = this;
    for (let side = 0; side < 2; side++) {
      const fanin = (side === 0 ? this.fanin0[node] : this.fanin1[node]) >> 1;
      this.touch(fanin);
      nextEdge[2 * node + side] = firstEdge[fanin];
      firstEdge[fanin] = 2 * node + side;
    }
  }

  /** Loads a gate, and draws what follows from the values that its fanins already have. False at a conflict. */
  attach(node: number): boolean {
    this.load(node);
    return node <= this.inputCount || this.checkGate(node);
  }

  /** Makes the literal true for the given reason. Returns false, and notes the conflict, if it is false. */
  imply(literal: number, reason: number, secondReason: number): boolean {
    const { values } = this;
    if (values[literal] > 0) return true;
    if (values[literal] < 0) {
      this.conflictLiteral = literal;
      this.conflictReason[0] = reason;
      this.conflictReason[1] = secondReason;
      return false;
    }
    values[literal] = 1;
    values[literal ^ 1] = -1;
    this.reasons[literal & ~1] = reason;
    this.reasons[literal | 1] = secondReason;
    this.decisionLevels[literal >> 1] = this.decisionLevel;
    this.trail[this.trailSize++] = literal;
    return true;
  }

  undo(trailSize: number, decisionLevel: number): void {
    const { trail, values, phases } = this;
    for (let at = this.trailSize - 1; at >= trailSize; at--) {
      const literal = trail[at];
      values[literal] = values[literal ^ 1] = 0;
      phases[literal >> 1] = literal;
    }
    this.trailSize = trailSize;
    this.propagated = Math.min(this.propagated, trailSize);
    this.decisionLevel = decisionLevel;
  }

  /** Returns false at a conflict. A gate that is 0 with both fanins open goes into the heap, to be justified. */
  propagate(): boolean {
    const { trail, firstEdge, nextEdge } = this;
    while (this.propagated < this.trailSize) {
      const literal = trail[this.propagated++];
      const node = literal >> 1;
      this.load(node);
      if (node > this.inputCount && !this.checkGate(node)) return false;
      for (let edge = firstEdge[node]; edge !== 0; edge = nextEdge[edge]) if (!this.checkGate(edge >> 1)) return false;
      if (this.clauses.watchSizes[literal ^ 1] > 0 && !this.checkClauses(literal ^ 1)) return false;
    }
    return true;
  }

  private touch(node: number): void {
    if (this.isLoaded[node] !== 0) return;
    this.isLoaded[node] = 1;
    this.loaded.push(node);
    this.heap.keys[node] = ACTIVITY_PER_LEVEL * this.circuit.levels[node];
    this.phases[node] = 2 * node + 1;
  }

  private checkGate(node: number): boolean {
    const { values } = this;
    const gate = 2 * node;
    const a = this.fanin0[node];
    const b = this.fanin1[node];
    this.ticks++;
    if (values[gate] > 0) return this.imply(a, gate ^ 1, FALSE) && this.imply(b, gate ^ 1, FALSE);
    if (values[a] < 0) return this.imply(gate ^ 1, a, FALSE);
    if (values[b] < 0) return this.imply(gate ^ 1, b, FALSE);
    if (values[gate] === 0) return values[a] + values[b] < 2 || this.imply(gate, a ^ 1, b ^ 1);
    if (values[a] > 0) return this.imply(b ^ 1, gate, a ^ 1);
    if (values[b] > 0) return this.imply(a ^ 1, gate, b ^ 1);
    this.heap.insert(node);
    return true;
  }

  private checkClauses(falsified: number): boolean {
    const { clauses, values } = this;
    const { words } = clauses;
    let { watches } = clauses;
    const start = clauses.watchStarts[falsified];
    const end = start + clauses.watchSizes[falsified];
    let kept = start;
    let isConsistent = true;
    for (let at = start; at < end; at += 2) {
      const clause = watches[at];
      let other = watches[at + 1];
      if (isConsistent && values[other] <= 0) {
        const first = clause + FIRST_LITERAL;
        other = words[first] ^ words[first + 1] ^ falsified;
        if (values[other] <= 0) {
          const last = first + words[clause];
          let open = first + 2;
          while (open < last && values[words[open]] < 0) open++;
          words[first] = other;
          words[first + 1] = open < last ? words[open] : falsified;
          if (open < last) {
            words[open] = falsified;
            clauses.watch(words[first + 1], clause, other);
            watches = clauses.watches;
            continue;
          }
          isConsistent = this.imply(other, ~clause, FALSE);
        }
      }
      watches[kept++] = clause;
      watches[kept++] = other;
    }
    this.ticks += (end - start) >> 1;
    clauses.watchSizes[falsified] = kept - start;
    return isConsistent;
  }
}
