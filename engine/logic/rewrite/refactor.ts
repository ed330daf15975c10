/**
 * Refactoring, as ABC's `refactor`: the logic that only one node uses is collapsed to an irredundant sum of products,
 * and factored again where that is smaller. Unlike ABC's, the cut stays within the node's MFFC.
 */
import type { Aig } from '../aig.ts';
import { EditableAig, type EditOptions } from '../edit/editable-aig.ts';
import { Mffc } from '../edit/mffc.ts';
import { Window } from '../edit/window.ts';
import { Isop } from '../truth/isop.ts';
import { variableTables } from '../truth/truth-table.ts';
import { Factorer } from '../two-level/factor.ts';

export interface RefactorOptions extends EditOptions {
  /** At most 16. */
  readonly maxLeaves?: number;
  /** Also make changes that save nothing, to open the way for later passes. */
  readonly zeroGain?: boolean;
}

const MAX_CUBES = 48;

export function refactor(aig: Aig, options: RefactorOptions = {}): Aig {
  const graph = new EditableAig(aig, options);
  const refactorer = new Refactorer(graph, options);
  for (let node = graph.nextNode(); node > 0; node = graph.nextNode()) refactorer.visit(node);
  return graph.toAig();
}

class Refactorer {
  private readonly graph: EditableAig;
  private readonly mffc: Mffc;
  private readonly window: Window;
  private readonly isop: Isop;
  private readonly factorer: Factorer;
  private readonly leaves = new Int32Array(16);
  private readonly minGain: number;
  private best = -1;
  private bestCost = 0;

  constructor(graph: EditableAig, { maxLeaves = 10, zeroGain = false }: RefactorOptions) {
    this.graph = graph;
    this.mffc = new Mffc(graph);
    this.window = new Window(graph, maxLeaves);
    this.isop = new Isop(maxLeaves, MAX_CUBES);
    this.factorer = new Factorer(graph);
    this.minGain = zeroGain ? 0 : 1;
  }

  visit(root: number): void {
    const { graph, mffc, window } = this;
    const size = mffc.release(root);
    this.best = -1;
    this.bestCost = size - this.minGain;
    if (size > 2) {
      window.open(root, true);
      // A tree over distinct leaves is its own best factored form.
      if (window.size + 1 > 2 * window.leafCount) this.tryWindow(root);
    }
    mffc.restore();
    if (this.best >= 0) graph.replace(this.best);
    else graph.discardDrafts();
  }

  private tryWindow(root: number): void {
    const { graph, window, isop, leaves } = this;
    const { leafCount } = window;
    window.simulate(variableTables(leafCount));
    for (let leaf = 0; leaf < leafCount; leaf++) leaves[leaf] = 2 * window.nodes[leaf];
    for (let negated = 0; negated < 2; negated++) {
      const cubeCount = isop.cover(window.tables, window.rootSlot * window.words, leafCount, negated === 1);
      if (cubeCount < 0 || cubeCount > 2 * this.bestCost + 2) continue;
      const firstDraft = graph.nodeCount;
      const literal = this.factorer.build(isop.cubes, cubeCount, 1, leaves) ^ negated;
      const cost = this.mffc.costOf(literal);
      const level = graph.levels[literal >> 1];
      const isTie = this.best >= 0 && cost === this.bestCost && level >= graph.levels[this.best >> 1];
      if (graph.draftMeetsRoot || cost > this.bestCost || level > graph.required[root] || isTie) {
        graph.discardDrafts(firstDraft);
      } else {
        this.best = literal;
        this.bestCost = cost;
      }
    }
  }
}
