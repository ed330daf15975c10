/**
 * Window-based resubstitution (Mishchenko and Brayton, "Scalable Logic Synthesis using a Simple Circuit Structure"): a
 * node is rebuilt from the divisors of a small window, where that takes fewer nodes than its MFFC. Ties are broken by
 * fanout, level and chance.
 */
import { Random } from '../../support/random.ts';
import type { Aig } from '../aig.ts';
import { EditableAig, type EditOptions } from '../edit/editable-aig.ts';
import { Mffc } from '../edit/mffc.ts';
import { Window } from '../edit/window.ts';
import { shuffledVariableTables, wordCountOf } from '../truth/truth-table.ts';
import { Divisors } from './divisors.ts';
import { FormulaSearch } from './formula-search.ts';

export interface FormulaOptions extends EditOptions {
  /** The most nodes that one replacement may add: 0 to 3. */
  readonly maxGates?: number;
  /** Also make changes that save nothing, to open the way for later passes. */
  readonly zeroGain?: boolean;
  readonly seed?: number;
}

export interface ResubstituteOptions extends FormulaOptions {
  readonly maxLeaves?: number;
}

const MAX_WINDOW_NODES = 120;

export function resubstitute(aig: Aig, options: ResubstituteOptions = {}): Aig {
  const graph = new EditableAig(aig, options);
  const resubstituter = new Resubstituter(graph, options);
  for (let node = graph.nextNode(); node > 0; node = graph.nextNode()) resubstituter.visit(node);
  return graph.toAig();
}

class Resubstituter {
  private readonly graph: EditableAig;
  private readonly mffc: Mffc;
  private readonly window: Window;
  private readonly divisors: Divisors;
  private readonly search: FormulaSearch;
  private readonly everyRow: Int32Array;
  private readonly maxGates: number;
  private readonly minGain: number;

  constructor(graph: EditableAig, { maxLeaves = 8, maxGates = 2, zeroGain, seed = 1 }: ResubstituteOptions) {
    this.graph = graph;
    this.mffc = new Mffc(graph);
    this.window = new Window(graph, maxLeaves);
    this.divisors = new Divisors(wordCountOf(maxLeaves));
    this.divisors.tables = this.window.tables;
    this.search = new FormulaSearch(graph, this.divisors, this.mffc, new Random(seed));
    this.everyRow = new Int32Array(wordCountOf(maxLeaves)).fill(-1);
    this.maxGates = maxGates;
    this.minGain = zeroGain ? 0 : 1;
  }

  visit(root: number): void {
    const { graph, mffc, window, divisors, search } = this;
    window.open(root);
    const maxCost = mffc.release(root) - this.minGain;
    window.addSideNodes(MAX_WINDOW_NODES);
    window.simulate(shuffledVariableTables(window.leafCount));
    divisors.count = 0;
    this.addDivisors(false);
    search.freeCount = divisors.count;
    if (mffc.size > 1) this.addDivisors(true);
    divisors.setTarget(window.rootSlot * window.words, this.everyRow, window.words);
    const literal = search.find(this.maxGates, maxCost, graph.required[root]);
    mffc.restore();
    if (literal >= 0) graph.replace(literal);
    else graph.discardDrafts();
  }

  private addDivisors(areInMffc: boolean): void {
    const { nodes, size, rootSlot, words } = this.window;
    const { references, inputCount } = this.graph;
    for (let slot = 0; slot < size; slot++) {
      const isInMffc = references[nodes[slot]] === 0 && nodes[slot] > inputCount;
      if (isInMffc === areInMffc && slot !== rootSlot) this.divisors.add(nodes[slot], slot * words);
    }
  }
}
