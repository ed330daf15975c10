/**
 * Cut rewriting. Replaces cones of up to four inputs by the smallest known structures, counting nodes that already
 * exist as free (Mishchenko, Chatterjee and Brayton, "DAG-Aware AIG Rewriting"). The structures come from a random
 * search, not from benchmarks.
 */
import { type Aig, FALSE, translate } from '../aig.ts';
import { EditableAig, type EditOptions } from '../edit/editable-aig.ts';
import { Mffc } from '../edit/mffc.ts';
import { CLASS_SHIFT, npnTable, OUTPUT_SHIFT } from './npn.ts';
import { CUT_WORDS, NO_LEAF, SmallCuts, TRUTH } from './small-cuts.ts';
import { STRUCTURE_TABLE } from './structure-table.ts';

export interface RewriteOptions extends EditOptions {
  /** Also make changes that save nothing, to open the way for later passes. */
  readonly zeroGain?: boolean;
  /** Pass over nodes that would free no other. It halves the time, and resubstitution finds what they offer. */
  readonly skipLoneNodes?: boolean;
}

const FIRST_GATE = 5;
const parsedStructures: (Uint8Array | undefined)[] = STRUCTURE_TABLE.map(() => undefined);

export function rewrite(aig: Aig, options: RewriteOptions = {}): Aig {
  const graph = new EditableAig(aig, options);
  const rewriter = new Rewriter(graph, options);
  for (let node = graph.nextNode(); node > 0; node = graph.nextNode()) rewriter.visit(node);
  return graph.toAig();
}

/** The structures of a class, one after another: each is its number of gates, two literals a gate, and its output. */
export function structuresOf(classIndex: number): Uint8Array {
  let parsed = parsedStructures[classIndex];
  if (!parsed) {
    const bytes: number[] = [];
    for (const text of STRUCTURE_TABLE[classIndex].split(' ')) {
      bytes.push(text.length >> 1);
      for (const digit of text) bytes.push(Number.parseInt(digit, 36));
    }
    parsed = parsedStructures[classIndex] = Uint8Array.from(bytes);
  }
  return parsed;
}

class Rewriter {
  private readonly graph: EditableAig;
  private readonly minGain: number;
  private readonly skipsLoneNodes: boolean;
  private readonly cuts: SmallCuts;
  private readonly mffc: Mffc;
  private readonly classes = npnTable();
  /** For each node of the structure on trial: its literal in the graph (negative if it has none), and its level. */
  private readonly literals = new Int32Array(18);
  private readonly levels = new Int32Array(18);
  private bestGain = 0;
  private bestLevel = 0;
  private bestCut = -1;
  private bestStructure = 0;

  constructor(graph: EditableAig, { zeroGain, skipLoneNodes = false }: RewriteOptions) {
    this.graph = graph;
    this.minGain = zeroGain ? 0 : 1;
    this.skipsLoneNodes = skipLoneNodes;
    this.cuts = new SmallCuts(graph);
    this.mffc = new Mffc(graph);
  }

  visit(root: number): void {
    const { cuts, graph, mffc } = this;
    const isAlone = mffc.release(root) === 1;
    mffc.restore();
    if (isAlone && this.skipsLoneNodes) return;
    this.bestGain = this.minGain;
    this.bestLevel = graph.required[root] + 1;
    this.bestCut = -1;
    // The first two cuts are the node itself and its fanins.
    const first = cuts.startOf(root) + 2 * CUT_WORDS;
    for (let cut = first, end = cuts.endOf(root); cut < end; cut += CUT_WORDS) this.tryCut(root, cut);
    if (this.bestCut >= 0) graph.replace(this.buildBest());
  }

  private tryCut(root: number, cut: number): void {
    const { mffc, literals } = this;
    const { references } = this.graph;
    const structures = structuresOf((this.bindLeaves(cut) >> CLASS_SHIFT) - 1);
    for (let input = 1; input < FIRST_GATE; input++) references[literals[input] >> 1]++;
    const saved = mffc.release(root);
    for (let at = 0; at < structures.length && saved >= this.bestGain; at += 2 * structures[at] + 2) {
      const gain = saved - this.costOf(structures, at, root, saved - this.bestGain);
      if (gain < this.bestGain) continue;
      const level = this.levels[structures[at + 2 * structures[at] + 1] >> 1];
      if (level > this.graph.required[root] || (gain === this.bestGain && level >= this.bestLevel)) continue;
      this.bestGain = gain;
      this.bestLevel = level;
      this.bestCut = cut;
      this.bestStructure = at;
    }
    mffc.restore();
    for (let input = 1; input < FIRST_GATE; input++) references[literals[input] >> 1]--;
  }

  /** Connects the structure's inputs to the cut's leaves, and returns the entry of the cut's function. */
  private bindLeaves(cut: number): number {
    const { data } = this.cuts;
    const entry = this.classes[data[cut + TRUTH]];
    for (let k = 0; k < 4; k++) {
      const input = (entry >> (3 * k)) & 7;
      const leaf = data[cut + k] === NO_LEAF ? FALSE : data[cut + k];
      this.literals[1 + (input >> 1)] = 2 * leaf + (input & 1);
      this.levels[1 + (input >> 1)] = this.graph.levels[leaf];
    }
    return entry;
  }

  /** How many nodes the structure adds or keeps alive; more than `limit` if it is of no use. */
  private costOf(structures: Uint8Array, start: number, root: number, limit: number): number {
    const { graph, literals, levels } = this;
    const { references } = graph;
    const end = start + 2 * structures[start];
    let cost = 0;
    for (let at = start + 1, gate = FIRST_GATE; at < end; at += 2, gate++) {
      const left = structures[at];
      const right = structures[at + 1];
      const a = literals[left >> 1] ^ (left & 1);
      const b = literals[right >> 1] ^ (right & 1);
      const found = (a | b) < 0 ? -1 : graph.find(a, b);
      if (found >> 1 === root) return limit + 1;
      if ((found < 0 || references[found >> 1] === 0) && ++cost > limit) return cost;
      literals[gate] = found;
      levels[gate] = 1 + Math.max(levels[left >> 1], levels[right >> 1]);
    }
    return cost;
  }

  private buildBest(): number {
    const { graph, literals } = this;
    const entry = this.bindLeaves(this.bestCut);
    const structures = structuresOf((entry >> CLASS_SHIFT) - 1);
    const end = this.bestStructure + 2 * structures[this.bestStructure];
    for (let at = this.bestStructure + 1, gate = FIRST_GATE; at < end; at += 2, gate++) {
      literals[gate] = graph.and(translate(literals, structures[at]), translate(literals, structures[at + 1]));
    }
    return translate(literals, structures[end + 1]) ^ ((entry >> OUTPUT_SHIFT) & 1);
  }
}
