/**
 * SOP balancing. Covers the graph with cuts, each rebuilt as a sum of products in trees that favour its late leaves
 * (Mishchenko, Brayton, Jang and Kravets, "Delay Optimization Using SOP Balancing"). Off the critical paths it recovers
 * area.
 */

import { popcount } from '../../support/bits.ts';
import { Aig, type ChoiceAig, translate } from '../aig.ts';
import { NO_DEPTH, SopForms } from './sop-forms.ts';
import {
  CUT_WORDS,
  copyCut,
  DEPTH,
  dropUnusedLeaves,
  FLOW,
  FORM,
  haveSameLeaves,
  mergeLeaves,
  restrictBy,
  SIGNATURE,
  SIZE,
  setTrivialCut,
  TRUTH,
} from './wide-cuts.ts';

export interface SopBalanceOptions {
  /** 2 to 6. */
  readonly maxLeaves?: number;
  readonly maxCuts?: number;
  /** Any depth up to this will do, and the slack goes to saving nodes. */
  readonly targetDepth?: number;
}

/** Exact areas look no further than this many cuts, so that long chains cost linear time. */
const MAX_WALK = 24;

export function sopBalance(graph: Aig | ChoiceAig, options: SopBalanceOptions = {}): Aig {
  const choices = graph instanceof Aig ? { aig: graph, alternatives: new Int32Array(graph.nodeCount) } : graph;
  return new SopBalancer(choices, options).run();
}

class SopBalancer {
  private readonly aig: Aig;
  private readonly store: SopCuts;
  private readonly references: Int32Array;
  private readonly walked: Int32Array;
  private walkedCount = 0;
  private depth: number;

  constructor(choices: ChoiceAig, { maxLeaves = 6, maxCuts = 8, targetDepth = 0 }: SopBalanceOptions) {
    this.aig = choices.aig;
    this.store = new SopCuts(choices, maxLeaves, maxCuts);
    this.references = new Int32Array(this.aig.nodeCount);
    this.walked = new Int32Array(this.aig.nodeCount + 2 * MAX_WALK);
    this.depth = targetDepth;
  }

  run(): Aig {
    const { aig, store } = this;
    store.enumerate(false);
    for (const output of aig.outputs) this.depth = Math.max(this.depth, store.arrivals[output >> 1]);
    this.markCover();
    store.enumerate(true);
    for (let pass = 0; pass < 2; pass++) {
      this.markCover();
      for (let node = aig.firstAnd; node < aig.nodeCount; node++) this.chooseByExactArea(node);
    }
    return this.build();
  }

  /** Counts the references of the chosen cuts, and finds the level by which each of their leaves is needed. */
  private markCover(): void {
    const { aig, references, store } = this;
    const { cuts, required, sharing, arrivals } = store;
    references.fill(0);
    required.fill(NO_DEPTH);
    for (const output of aig.outputs) {
      references[output >> 1]++;
      required[output >> 1] = this.depth;
    }
    const levels = arrivals.slice();
    for (let node = aig.nodeCount - 1; node > aig.inputCount; node--) {
      sharing[node] = (sharing[node] + 2 * references[node]) / 3;
      if (references[node] === 0) continue;
      const cut = node * store.stride;
      this.spreadSlack(cut, required[node], levels);
      for (let k = 0; k < cuts[cut + SIZE]; k++) {
        const leaf = cuts[cut + k];
        references[leaf]++;
        required[leaf] = Math.min(required[leaf], levels[leaf]);
        levels[leaf] = arrivals[leaf];
      }
    }
  }

  /** Raises the leaves' `levels` as far as the cut still meets `limit`: all by its slack, then the early ones more. */
  private spreadSlack(cut: number, limit: number, levels: Int32Array): void {
    const { cuts, forms } = this.store;
    const size = cuts[cut + SIZE];
    for (let k = 0; k < size; k++) levels[cuts[cut + k]] += limit - cuts[cut + DEPTH];
    let open = (1 << size) - 1;
    for (let round = 0; round < 6 && open !== 0; round++) {
      for (let k = 0; k < size; k++) {
        const leaf = cuts[cut + k];
        if (((open >> k) & 1) === 0) continue;
        const before = levels[leaf];
        levels[leaf] = Math.max(before + 1, limit - 7);
        forms.setLeaves(cuts, cut, size, levels);
        if (leaf > this.aig.inputCount && forms.depthOf(cuts[cut + FORM]) <= limit) continue;
        levels[leaf] = before;
        open ^= 1 << k;
      }
    }
  }

  private chooseByExactArea(node: number): void {
    const { store } = this;
    const { cuts } = store;
    const first = node * store.stride;
    const required = store.required[node];
    const isUsed = this.references[node] > 0;
    this.walkedCount = 0;
    if (isUsed) this.walk(first, -1, MAX_WALK);
    const released = this.walkedCount;
    let best = first;
    let minCost = Number.POSITIVE_INFINITY;
    for (let cut = first; cut < first + store.counts[node] * CUT_WORDS; cut += CUT_WORDS) {
      store.evaluate(cut, required);
      if (cuts[cut + DEPTH] > required) continue;
      const cost = this.walk(cut, 1, MAX_WALK) + cuts[cut + DEPTH] / NO_DEPTH;
      this.undoWalk(released, -1);
      if (cost >= minCost) continue;
      best = cut;
      minCost = cost;
    }
    this.undoWalk(0, 1);
    if (best !== first) this.promote(best, first, isUsed);
    store.arrivals[node] = cuts[first + DEPTH];
  }

  private promote(cut: number, first: number, isUsed: boolean): void {
    const { cuts } = this.store;
    if (isUsed) {
      this.walk(cut, 1, this.walked.length);
      this.walkedCount = 0;
      this.walk(first, -1, this.walked.length);
    }
    copyCut(cuts, 0, first);
    copyCut(cuts, first, cut);
    copyCut(cuts, cut, 0);
  }

  /** References or releases a cut and the chosen cuts that only it needs, and returns their area. */
  private walk(top: number, change: number, limit: number): number {
    const { references, walked } = this;
    const { cuts, forms, stride } = this.store;
    const start = this.walkedCount;
    let end = start;
    let area = 0;
    walked[end++] = top;
    for (let next = start; next < end; next++) {
      const cut = walked[next];
      area += forms.areaOf(cuts[cut + FORM]);
      for (let k = 0; k < cuts[cut + SIZE]; k++) {
        const leaf = cuts[cut + k];
        references[leaf] += change;
        const hasSwitched = references[leaf] === (change > 0 ? 1 : 0);
        if (hasSwitched && leaf > this.aig.inputCount && end - start < limit) walked[end++] = leaf * stride;
      }
    }
    this.walkedCount = end;
    return area;
  }

  private undoWalk(count: number, change: number): void {
    const { cuts } = this.store;
    while (this.walkedCount > count) {
      const cut = this.walked[--this.walkedCount];
      for (let k = 0; k < cuts[cut + SIZE]; k++) this.references[cuts[cut + k]] += change;
    }
  }

  private build(): Aig {
    const { aig, references } = this;
    const { cuts, forms, stride } = this.store;
    const result = new Aig(aig.inputCount, 2 * aig.andCount);
    const buildForm = forms.builderFor(result);
    const images = new Int32Array(aig.nodeCount);
    const leaves = new Int32Array(6);
    images.set(result.inputLiterals(), 1);
    for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
      if (references[node] === 0) continue;
      const cut = node * stride;
      for (let k = 0; k < cuts[cut + SIZE]; k++) leaves[k] = images[cuts[cut + k]];
      images[node] = buildForm(cuts[cut + FORM], leaves);
    }
    for (const output of aig.outputs) result.outputs.push(translate(images, output));
    return result.compacted();
  }
}

/** Area flows are integers, in this many parts of a node. */
const FLOW_UNIT = 64;
const MAX_FLOW = 1 << 26;

/** The best few cuts of every node, each with a sum of products. A node's first cut is the one chosen. */
class SopCuts {
  readonly forms = new SopForms();
  /** Each node has room for `maxCuts` cuts and then its trivial one. The constant's room is scratch space. */
  readonly cuts: Int32Array;
  readonly counts: Int32Array;
  readonly arrivals: Int32Array;
  /** 0 asks for the least depth. */
  readonly required: Int32Array;
  /** Among how many users each node's area is shared. */
  readonly sharing: Float32Array;
  readonly stride: number;
  private readonly aig: Aig;
  private readonly alternatives: Int32Array;
  private readonly flows: Int32Array;
  private readonly maxCuts: number;
  private readonly maxLeaves: number;
  private isForArea = false;

  constructor({ aig, alternatives }: ChoiceAig, maxLeaves: number, maxCuts: number) {
    this.aig = aig;
    this.alternatives = alternatives;
    this.maxLeaves = maxLeaves;
    this.maxCuts = maxCuts;
    this.stride = (maxCuts + 1) * CUT_WORDS;
    this.cuts = new Int32Array(aig.nodeCount * this.stride);
    this.counts = new Int32Array(aig.nodeCount);
    this.arrivals = new Int32Array(aig.nodeCount);
    this.required = new Int32Array(aig.nodeCount);
    this.flows = new Int32Array(aig.nodeCount);
    this.sharing = Float32Array.from(aig.referenceCounts());
    for (let node = 1; node <= aig.inputCount; node++) setTrivialCut(this.cuts, node * this.stride, node);
  }

  /** Finds all cuts anew: the shallowest, or those of least area flow that meet `required`. */
  enumerate(isForArea: boolean): void {
    const { aig, cuts, counts, stride } = this;
    this.isForArea = isForArea;
    for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
      const first = node * stride;
      // The last choice still meets the required level, so it stays a candidate.
      counts[node] = Math.min(counts[node], 1);
      if (counts[node] > 0) this.evaluate(first, this.required[node]);
      this.combineFanins(node);
      if (this.alternatives[node] !== 0) this.inherit(node, this.alternatives[node]);
      this.arrivals[node] = cuts[first + DEPTH];
      this.flows[node] = cuts[first + FLOW] / Math.max(1, this.sharing[node]);
      setTrivialCut(cuts, first + counts[node] * CUT_WORDS, node);
    }
  }

  /** Picks the cut's smaller form if that is early enough, else the shallower, and sets its depth and area flow. */
  evaluate(cut: number, required: number): void {
    const { cuts, forms } = this;
    forms.setLeaves(cuts, cut, cuts[cut + SIZE], this.arrivals);
    const plain = cuts[cut + FORM] & ~1;
    let form = forms.areaOf(plain) <= forms.areaOf(plain + 1) ? plain : plain + 1;
    let depth = forms.depthOf(form);
    if (depth > required || depth === NO_DEPTH) {
      const otherDepth = forms.depthOf(form ^ 1);
      if (otherDepth < depth) form ^= 1;
      depth = Math.min(depth, otherDepth);
    }
    let flow = FLOW_UNIT * forms.areaOf(form);
    for (let k = 0; k < cuts[cut + SIZE]; k++) flow += this.flows[cuts[cut + k]];
    cuts[cut + FORM] = form;
    cuts[cut + DEPTH] = depth;
    cuts[cut + FLOW] = Math.min(flow, MAX_FLOW);
  }

  private combineFanins(node: number): void {
    const { cuts, counts, stride, maxLeaves } = this;
    const a = this.aig.fanin0[node];
    const b = this.aig.fanin1[node];
    const firstA = (a >> 1) * stride;
    const firstB = (b >> 1) * stride;
    for (let cutA = firstA + counts[a >> 1] * CUT_WORDS; cutA >= firstA; cutA -= CUT_WORDS) {
      for (let cutB = firstB + counts[b >> 1] * CUT_WORDS; cutB >= firstB; cutB -= CUT_WORDS) {
        if (popcount(cuts[cutA + SIGNATURE] | cuts[cutB + SIGNATURE]) > maxLeaves) continue;
        if (!mergeLeaves(cuts, 0, cutA, cutB, maxLeaves) || this.isKnown(node)) continue;
        cuts[TRUTH] = cuts[TRUTH + 1] = -1;
        restrictBy(cuts, 0, cutA, a);
        restrictBy(cuts, 0, cutB, b);
        if (cuts[SIZE] < cuts[cutA + SIZE] + cuts[cutB + SIZE]) dropUnusedLeaves(cuts, 0);
        this.offer(node);
      }
    }
  }

  private inherit(node: number, alternative: number): void {
    const { cuts } = this;
    for (let k = 0; k < this.counts[alternative >> 1]; k++) {
      copyCut(cuts, 0, (alternative >> 1) * this.stride + k * CUT_WORDS);
      if (this.isKnown(node)) continue;
      cuts[TRUTH] ^= (alternative << 31) >> 31;
      cuts[TRUTH + 1] ^= (alternative << 31) >> 31;
      this.offer(node);
    }
  }

  private isKnown(node: number): boolean {
    const first = node * this.stride;
    for (let k = 0; k < this.counts[node]; k++) if (haveSameLeaves(this.cuts, 0, first + k * CUT_WORDS)) return true;
    return false;
  }

  /** Ranks the scratch cut among the node's. */
  private offer(node: number): void {
    const { cuts, counts } = this;
    const required = this.required[node];
    cuts[FORM] = this.forms.formOf(cuts, TRUTH);
    this.evaluate(0, required);
    if (cuts[DEPTH] === NO_DEPTH) return;
    const first = node * this.stride;
    let hole = first + counts[node] * CUT_WORDS;
    for (; hole > first && this.scratchBeats(hole - CUT_WORDS, required); hole -= CUT_WORDS) {
      copyCut(cuts, hole, hole - CUT_WORDS);
    }
    if (hole < first + this.maxCuts * CUT_WORDS) copyCut(cuts, hole, 0);
    counts[node] = Math.min(counts[node] + 1, this.maxCuts);
  }

  private scratchBeats(other: number, required: number): boolean {
    const { cuts } = this;
    const later = Math.max(cuts[DEPTH], required) - Math.max(cuts[other + DEPTH], required);
    if (later !== 0) return later < 0;
    const wider = cuts[SIZE] - cuts[other + SIZE];
    if (!this.isForArea && wider !== 0) return wider < 0;
    return (cuts[FLOW] - cuts[other + FLOW] || cuts[DEPTH] - cuts[other + DEPTH] || wider) < 0;
  }
}
