import { clamp } from '../../support/clamp.ts';
import type { Random } from '../../support/random.ts';
import { FALSE, not, TRUE } from '../aig.ts';
import type { EditableAig } from '../edit/editable-aig.ts';
import type { Mffc } from '../edit/mffc.ts';
import { type Divisors, MAX_DIVISORS } from './divisors.ts';

const MAX_GATES = 3;
/** By the gates still allowed: how many of the widest terms are tried as the top gate's operand. */
const BRANCHES = [0, 0, 4, 2];
const POPULARITY_WEIGHT = 6;
const LEVEL_WEIGHT = 3;
const COST_WEIGHT = 128;
const POSITION_BITS = 13;
const MAX_PAIRED_DIVISORS = 32;
const MAX_TESTED_PAIRS = 600;
const MAX_COMPARED_PAIRS = 12;

/**
 * Finds a formula of up to three ANDs over the divisors that is 1 on one set of rows and 0 on another.
 *
 * A term that is 0 on all rows of one set can be an operand of the top OR, or negated of the top AND, and leaves fewer
 * rows to the rest of the formula. Sets 2d and 2d + 1 hold the rows that must be 0 and 1 at depth d.
 */
export class FormulaSearch {
  /** The first this many divisors cost nothing. The others lie in the MFFC, and serve only one-gate formulas. */
  freeCount = 0;
  private readonly graph: EditableAig;
  private readonly divisors: Divisors;
  private readonly mffc: Mffc;
  private readonly random: Random;
  /** For each set, from `set * MAX_DIVISORS`: the terms that cover some of it and none of the opposite set. */
  private readonly terms = new Int32Array(2 * MAX_GATES * MAX_DIVISORS);
  private readonly coverages = new Int32Array(2 * MAX_GATES * MAX_DIVISORS);
  private readonly termEnds = new Int32Array(2 * MAX_GATES);
  private readonly paired = new Int32Array(MAX_PAIRED_DIVISORS);
  private best = -1;
  private bestMerit = 0;

  constructor(graph: EditableAig, divisors: Divisors, mffc: Mffc, random: Random) {
    this.graph = graph;
    this.divisors = divisors;
    this.mffc = mffc;
    this.random = random;
  }

  /** A draft for the divisors' target that differs from the root and costs at most `maxCost` nodes, or −1. */
  find(maxGates: number, maxCost: number, maxLevel: number): number {
    const { graph, divisors, mffc } = this;
    if (divisors.isEmpty(1)) return FALSE;
    if (divisors.isEmpty(0)) return TRUE;
    divisors.findAvoiders(0, divisors.count);
    divisors.findAvoiders(1, divisors.count);
    const small = this.smallFormula(0, divisors.count, maxGates > 0 && maxCost > 0, maxLevel);
    const smallCost = small < 0 ? maxCost + 1 : Math.min(maxCost + 1, mffc.costOf(small));
    for (let gates = 2; gates <= maxGates && gates < smallCost; gates++) {
      const firstDraft = graph.nodeCount;
      const literal = this.largeFormula(0, gates, maxLevel);
      if (literal >= 0 && !graph.draftMeetsRoot && mffc.costOf(literal) < smallCost) return literal;
      graph.discardDrafts(firstDraft);
    }
    return smallCost <= maxCost ? small : -1;
  }

  /** The best formula of at most one gate. It also lists this depth's terms. */
  private smallFormula(depth: number, divisorCount: number, mayAddGate: boolean, maxLevel: number): number {
    const metRoot = this.graph.draftMeetsRoot;
    this.best = -1;
    this.listTerms(2 * depth, divisorCount, maxLevel);
    if (mayAddGate && (this.best < 0 || this.graph.references[this.best >> 1] === 0)) {
      for (let set = 2 * depth; set < 2 * depth + 2; set++) this.tryPairs(set);
    }
    this.graph.draftMeetsRoot = metRoot;
    return this.best;
  }

  private listTerms(zeros: number, divisorCount: number, maxLevel: number): void {
    const { divisors, terms } = this;
    const { avoiders, nodes } = divisors;
    const { levels } = this.graph;
    const start = zeros * MAX_DIVISORS;
    let zerosEnd = start;
    let onesEnd = start + MAX_DIVISORS;
    for (let divisor = 0; divisor < divisorCount; divisor++) {
      const offZeros = avoiders[start + divisor];
      const offOnes = avoiders[start + MAX_DIVISORS + divisor];
      if (offZeros === offOnes) continue;
      const level = levels[nodes[divisor]];
      if ((offZeros | offOnes) >= 0) {
        if (level <= maxLevel) this.offer(divisors.literalOf(offZeros), offZeros, offZeros);
      } else if (level < maxLevel) {
        if (offZeros >= 0) terms[onesEnd++] = offZeros;
        else terms[zerosEnd++] = offOnes;
      }
    }
    this.termEnds[zeros] = zerosEnd;
    this.termEnds[zeros + 1] = onesEnd;
  }

  private tryPairs(set: number): void {
    const { graph, divisors, terms, coverages } = this;
    const start = set * MAX_DIVISORS;
    const end = this.termEnds[set];
    for (let at = start; at < end; at++) coverages[at] = divisors.coverage(set, terms[at], terms[at]);
    if (end - start < 2) return;
    const size = divisors.sampleSize(set);
    let tested = 0;
    let compared = 0;
    for (let i = start; i < end; i++) {
      if (2 * coverages[i] < size) continue;
      for (let j = start; j < end; j++) {
        if (coverages[i] + coverages[j] < size || (j >= i && 2 * coverages[j] >= size)) continue;
        if (++tested > MAX_TESTED_PAIRS) return;
        if (!divisors.avoids(set, terms[i] ^ 1, terms[j] ^ 1)) continue;
        const firstDraft = graph.nodeCount;
        graph.draftMeetsRoot = false;
        const neither = graph.and(not(divisors.literalOf(terms[i])), not(divisors.literalOf(terms[j])));
        if (graph.draftMeetsRoot || !this.offer(neither ^ (set & 1), terms[i], terms[j]))
          graph.discardDrafts(firstDraft);
        if (++compared > MAX_COMPARED_PAIRS) return;
      }
    }
  }

  /** At equal cost, much-used operands win, which drains the others until they can go; so do early ones, and luck. */
  private offer(literal: number, a: number, b: number): boolean {
    const { references, levels } = this.graph;
    const { nodes } = this.divisors;
    const popularity = Math.min(4, references[nodes[a >> 1]]) + Math.min(4, references[nodes[b >> 1]]);
    const lateness = clamp(levels[literal >> 1] - levels[this.mffc.nodes[0]], -8, 8);
    const merit =
      POPULARITY_WEIGHT * popularity -
      LEVEL_WEIGHT * lateness +
      (this.random.word() & 15) -
      COST_WEIGHT * this.mffc.costOf(literal);
    if (this.best >= 0 && merit <= this.bestMerit) return false;
    this.best = literal;
    this.bestMerit = merit;
    return true;
  }

  /** A formula of two or three gates. This depth's terms must have been listed. */
  private largeFormula(depth: number, gates: number, maxLevel: number): number {
    const { terms } = this;
    let rank = 1 << 29;
    for (let branch = 0; branch < BRANCHES[gates]; branch++) {
      rank = this.bestRankBelow(depth, rank);
      if (rank < 0) break;
      const at = rank & ((1 << POSITION_BITS) - 1);
      const literal = this.joinWithRest((at / MAX_DIVISORS) | 0, terms[at], terms[at], gates - 1, maxLevel);
      if (literal >= 0) return literal;
    }
    if (gates < 3) return -1;
    const literal = this.twoProducts(2 * depth + 1, maxLevel);
    return literal >= 0 ? literal : this.twoProducts(2 * depth, maxLevel);
  }

  /** A term's rank is the share of its set that it covers, then its position in `terms`. Returns −1 if none is left. */
  private bestRankBelow(depth: number, ceiling: number): number {
    let bestRank = -1;
    for (let set = 2 * depth; set < 2 * depth + 2; set++) {
      const size = this.termEnds[set] > set * MAX_DIVISORS ? this.divisors.sampleSize(set) : 0;
      for (let at = set * MAX_DIVISORS; at < this.termEnds[set] && this.terms[at] < 2 * this.freeCount; at++) {
        const rank = (((1024 * this.coverages[at]) / size) << POSITION_BITS) | at;
        if (rank < ceiling && rank > bestRank) bestRank = rank;
      }
    }
    return bestRank;
  }

  /** Covers part of the set with the product of two terms, and the rest with a formula of at most `gates` gates. */
  private joinWithRest(set: number, a: number, b: number, gates: number, maxLevel: number): number {
    const { divisors, graph } = this;
    const depth = (set >> 1) + 1;
    divisors.subtract(set + 2, set, a, b);

    let rest = (set & 1) ^ 1;
    if (!divisors.isEmpty(set + 2)) {
      divisors.findAvoiders(set + 2, this.freeCount);
      divisors.carryOver(set ^ 1, this.freeCount);
      rest = this.smallFormula(depth, this.freeCount, true, maxLevel - 1);
      if (rest < 0 && gates > 1) rest = this.largeFormula(depth, gates, maxLevel - 1);
      if (rest < 0) return -1;
    }
    const product = graph.and(divisors.literalOf(a), divisors.literalOf(b));
    return graph.and(not(product), rest ^ (set & 1)) ^ (set & 1);
  }

  /** A sum of two products, such as a multiplexer. One of them covers the set's first row, which fixes its polarities. */
  private twoProducts(set: number, maxLevel: number): number {
    const { divisors, paired } = this;
    const { levels } = this.graph;
    let count = 0;
    for (let divisor = 0; divisor < this.freeCount && count < MAX_PAIRED_DIVISORS; divisor++) {
      const term = divisors.termInFirstRow(set, divisor);
      const isUnate = divisors.avoiders[(set ^ 1) * MAX_DIVISORS + divisor] === term;
      if (!isUnate && levels[divisors.nodes[divisor]] < maxLevel - 1) paired[count++] = term;
    }
    let bestA = -1;
    let bestB = -1;
    let widest = 0;
    for (let i = 1; i < count; i++) {
      for (let j = 0; j < i; j++) {
        if (!divisors.avoids(set ^ 1, paired[i], paired[j])) continue;
        const coverage = divisors.coverage(set, paired[i], paired[j]);
        if (coverage <= widest) continue;
        widest = coverage;
        bestA = paired[i];
        bestB = paired[j];
      }
    }
    return bestA < 0 ? -1 : this.joinWithRest(set, bestA, bestB, 1, maxLevel);
  }
}
