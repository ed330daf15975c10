/**
 * Building BDDs with dynamic reordering by sifting (Rudell, "Dynamic Variable Ordering for Ordered Binary Decision
 * Diagrams").
 */

import { grown, range } from '../../support/arrays.ts';
import { type Aig, FALSE, TRUE, translate } from '../aig.ts';
import type { Bdd } from './bdd.ts';

const FIRST_COLLECTION = 4000;

/**
 * The diagrams of a graph's outputs; input i is variable i. Variables are reordered whenever the diagram has doubled.
 * It runs out of work at once if more than `maxNodes` nodes are still needed after reordering.
 */
export function buildDiagrams(bdd: Bdd, aig: Aig, maxNodes: number): number[] {
  const { fanin0, fanin1 } = aig;
  const uses = aig.referenceCounts();
  const functions = new Int32Array(aig.nodeCount);
  for (let input = 0; input < aig.inputCount; input++) functions[input + 1] = bdd.branch(input, FALSE, TRUE);
  // With few inputs no order is disastrous, and the many pending products of a table would make sifting expensive.
  let siftAbove = aig.inputCount <= 16 ? Number.POSITIVE_INFINITY : FIRST_COLLECTION / 4;
  let collectAbove = FIRST_COLLECTION;
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    if (uses[node] === 0) continue;
    functions[node] = bdd.and(translate(functions, fanin0[node]), translate(functions, fanin1[node]));
    if (--uses[fanin0[node] >> 1] === 0) functions[fanin0[node] >> 1] = FALSE;
    if (--uses[fanin1[node] >> 1] === 0) functions[fanin1[node] >> 1] = FALSE;
    if (bdd.liveCount < collectAbove) continue;
    bdd.collect(functions);
    if (bdd.liveCount > siftAbove) {
      sift(bdd, functions);
      siftAbove = Math.max(siftAbove, 2 * bdd.liveCount);
      if (bdd.liveCount > maxNodes) bdd.spend(bdd.workLeft + 1);
    }
    collectAbove = Math.max(FIRST_COLLECTION, aig.nodeCount, 2 * bdd.liveCount);
  }
  return aig.outputs.map((output) => translate(functions, output));
}

/** A variable stops moving once the diagram has grown by this factor. */
const MAX_GROWTH = 1.2;

/** Moves each variable in turn to its best level, on at most half the work left. All but `roots` are freed. */
export function sift(bdd: Bdd, roots: Iterable<number>): void {
  const sifter = new Sifter(bdd, roots);
  const reserve = bdd.workLeft / 2;
  const { nodesOf } = sifter;
  for (const variable of range(bdd.variableCount).sort((a, b) => nodesOf[b].length - nodesOf[a].length)) {
    if (bdd.workLeft > reserve && nodesOf[variable].length > 0) sifter.place(variable);
  }
}

class Sifter {
  readonly nodesOf: number[][] = [];
  private readonly bdd: Bdd;
  private readonly moving: number[] = [];
  private references: Int32Array;

  constructor(bdd: Bdd, roots: Iterable<number>) {
    this.bdd = bdd;
    this.references = bdd.collect(roots);
    for (let variable = 0; variable < bdd.variableCount; variable++) this.nodesOf.push([]);
    for (let node = 1; node < bdd.nodeLimit; node++) {
      if (this.references[node] > 0) this.nodesOf[bdd.variables[node]].push(node);
    }
  }

  place(variable: number): void {
    const { bdd } = this;
    const { levelOf } = bdd;
    const last = bdd.variableCount - 1;
    const start = levelOf[variable];
    let bestLevel = start;
    let least = bdd.liveCount;
    for (const end of start > last / 2 ? [last, 0] : [0, last]) {
      this.move(variable, start);
      while (levelOf[variable] !== end && bdd.liveCount <= MAX_GROWTH * least + 4) {
        this.move(variable, levelOf[variable] + Math.sign(end - levelOf[variable]));
        if (bdd.liveCount >= least) continue;
        least = bdd.liveCount;
        bestLevel = levelOf[variable];
      }
    }
    this.move(variable, bestLevel);
  }

  private move(variable: number, level: number): void {
    const { levelOf } = this.bdd;
    while (levelOf[variable] < level) this.swap(levelOf[variable]);
    while (levelOf[variable] > level) this.swap(levelOf[variable] - 1);
  }

  /** Exchanges the variables on this level and the next. Every node keeps its function. */
  private swap(level: number): void {
    const { bdd, moving } = this;
    const { variables, lows, highs, levelOf, variableAt } = bdd;
    const upper = variableAt[level];
    const lower = variableAt[level + 1];
    const uppers = this.nodesOf[upper];
    let kept = 0;
    for (let k = 0; k < uppers.length; k++) {
      const node = uppers[k];
      if (variables[lows[node] >> 1] === lower || variables[highs[node] >> 1] === lower) moving.push(node);
      else uppers[kept++] = node;
    }
    bdd.workLeft -= 1 + (kept >> 3) + 2 * moving.length;
    variableAt[level] = lower;
    variableAt[level + 1] = upper;
    levelOf[lower] = level;
    levelOf[upper] = level + 1;
    if (moving.length === 0) return;
    uppers.length = kept;
    while (moving.length > 0) this.rebuild(moving.pop() as number, upper, lower);
    this.freeUnused(this.nodesOf[lower]);
  }

  private rebuild(node: number, upper: number, lower: number): void {
    const { bdd } = this;
    const oldLow = bdd.lows[node];
    const oldHigh = bdd.highs[node];
    const low = this.referencedBranch(upper, bdd.low(oldLow, lower), bdd.low(oldHigh, lower));
    const high = this.referencedBranch(upper, bdd.high(oldLow, lower), bdd.high(oldHigh, lower));
    this.references[oldLow >> 1]--;
    this.references[oldHigh >> 1]--;
    bdd.withdraw(node);
    bdd.enter(node, lower, low, high);
    this.nodesOf[lower].push(node);
  }

  private referencedBranch(variable: number, low: number, high: number): number {
    const { bdd } = this;
    const before = bdd.liveCount;
    const f = bdd.branch(variable, low, high);
    if (bdd.liveCount > before) {
      if (bdd.nodeLimit > this.references.length) this.references = grown(this.references, bdd.nodeLimit);
      this.references[low >> 1]++;
      this.references[high >> 1]++;
      this.nodesOf[variable].push(f >> 1);
    }
    this.references[f >> 1]++;
    return f;
  }

  /** The children of a node that a swap leaves unused are always still used by others. */
  private freeUnused(nodes: number[]): void {
    const { bdd, references } = this;
    let kept = 0;
    for (let k = 0; k < nodes.length; k++) {
      const node = nodes[k];
      if (references[node] > 0) {
        nodes[kept++] = node;
        continue;
      }
      references[bdd.lows[node] >> 1]--;
      references[bdd.highs[node] >> 1]--;
      bdd.withdraw(node);
      bdd.free(node);
    }
    nodes.length = kept;
  }
}
