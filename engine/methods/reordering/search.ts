import type { Random } from '../../support/random.ts';
import type { AnnotatedGraph, Move, Rule, RuleName } from './rules.ts';
import type { Switching } from './switching.ts';
import type { Checkpoint, UndoableGraph } from './undoable-graph.ts';

/** Less than this is rounding. */
export const MIN_GAIN = 1e-7;

/** Small enough that no count of paths outweighs one unit of time. */
const PATH_COUNT_WEIGHT = 1 / 1024;

/** In recomputed nodes. One move can change every later time in a deep circuit, and this keeps the search linear. */
const BASE_WORK = 10_000_000;
const WORK_PER_NODE = 2000;

export interface SearchParts extends AnnotatedGraph {
  readonly rules: readonly Rule[];
  readonly objective: 'power' | 'delay';
  readonly random: Random;
}

/** What a move would do. */
export interface Trial {
  readonly move: Move;
  readonly gain: number;
  readonly logWeight: number;
}

/** A state of the search that it can return to. */
export interface SearchState extends Checkpoint {
  readonly moveCount: number;
  readonly cost: number;
}

/** What every node order works with: it weighs the moves at a node against the limits, and applies them. */
export class Search {
  readonly graph: UndoableGraph;
  readonly switching: Switching;
  readonly random: Random;
  /** The rule of each move that stands, in order. */
  readonly applied: RuleName[] = [];

  private readonly parts: SearchParts;
  private readonly firstConstrained: number;
  private readonly firstAndCount: number;
  private limit = 0;
  private andLimit = 0;
  /** Nodes whose surroundings changed since `takeCandidates`, and those with a gain that a limit barred. */
  private readonly changedNodes: Set<number>;
  private readonly barred = new Set<number>();
  private readonly touched: number[] = [];
  private inTrial = false;

  constructor(parts: SearchParts) {
    this.parts = parts;
    this.graph = parts.graph;
    this.switching = parts.switching;
    this.random = parts.random;
    this.firstConstrained = this.constrained();
    this.firstAndCount = parts.graph.andCount;
    this.changedNodes = new Set(parts.graph.ands());
    parts.graph.observe({ added: () => {}, touched: (node) => this.inTrial || this.touched.push(node) });
  }

  /**
   * The quantity to lower. Mehrotra gives no weight to a move that leaves MAT as it is, and so stops where two paths
   * tie. Here, fewer longest paths are a gain too.
   */
  cost(): number {
    const { objective, switching, times } = this.parts;
    if (objective === 'power') return switching.total;
    return times.longestPath + PATH_COUNT_WEIGHT * Math.log1p(times.longestPathCount);
  }

  /** Lets the other quantity and the node count exceed their first values by these shares. */
  relax(slack: number, areaSlack: number): void {
    this.limit = this.firstConstrained * (1 + slack) + MIN_GAIN;
    this.andLimit = this.firstAndCount * (1 + areaSlack) + MIN_GAIN;
    for (const node of this.barred) this.changedNodes.add(node);
    this.barred.clear();
  }

  /** Whether looser limits would allow a gain. */
  get isLimited(): boolean {
    return this.barred.size > 0;
  }

  /** The nodes at which a rule may gain, as far as is known. */
  takeCandidates(): number[] {
    const { graph, objective, times } = this.parts;
    const nodes = objective === 'delay' ? times.criticalAnds() : [...this.changedNodes].filter((n) => graph.isAnd(n));
    this.changedNodes.clear();
    return nodes;
  }

  /** The gainful move of greatest weight at a node (Mehrotra's algorithms 1 and 2). */
  bestMove(node: number): Trial | undefined {
    let best: Trial | undefined;
    for (const move of this.movesAt(node)) {
      const trial = this.weigh(node, move, MIN_GAIN);
      if (trial && (!best || trial.logWeight > best.logWeight)) best = trial;
    }
    return best;
  }

  /** Some move within the limits that costs at most `tolerance`. */
  anyMove(node: number, tolerance: number): Trial | undefined {
    const moves = this.movesAt(node);
    return moves.length > 0 ? this.weigh(node, this.random.pick(moves), -tolerance) : undefined;
  }

  apply({ move }: Trial): void {
    move.apply();
    this.applied.push(move.rule);
  }

  state(): SearchState {
    return { ...this.graph.checkpoint(), moveCount: this.applied.length, cost: this.cost() };
  }

  returnTo(state: SearchState): void {
    this.graph.rollBack(state);
    this.applied.length = state.moveCount;
    this.touched.length = 0;
  }

  /** Makes the moves so far final, and notes where they may have opened others. */
  commit(): void {
    const { graph, changedNodes } = this;
    for (const node of this.touched) {
      changedNodes.add(node);
      if (graph.references[node] === 1) changedNodes.add(graph.firstEdge[node] >> 1);
    }
    this.touched.length = 0;
    graph.commit();
  }

  /** Applies the best move at a node, if one gains. */
  improve(node: number): void {
    const trial = this.bestMove(node);
    if (!trial) return;
    this.apply(trial);
    this.commit();
  }

  private movesAt(node: number): Move[] {
    const { graph, rules, switching, times } = this.parts;
    if (switching.work + times.work > BASE_WORK + WORK_PER_NODE * this.firstAndCount) return [];
    const moves: Move[] = [];
    if (graph.isAnd(node)) for (const rule of rules) moves.push(...rule(this.parts, node));
    return moves;
  }

  private constrained(): number {
    const { objective, switching, times } = this.parts;
    return objective === 'power' ? times.longestPath : switching.total;
  }

  /** Tries a move and takes it back. The limited quantity is looked at only if the move gains enough. */
  private weigh(node: number, move: Move, minGain: number): Trial | undefined {
    const { graph } = this;
    const checkpoint = graph.checkpoint();
    const cost = this.cost();
    this.inTrial = true;
    move.apply();
    const gain = cost - this.cost();
    const fits = gain >= minGain && graph.andCount <= this.andLimit;
    const constrained = fits ? this.constrained() : Infinity;
    graph.rollBack(checkpoint);
    this.inTrial = false;
    if (constrained <= this.limit) return { move, gain, logWeight: logWeight(gain, constrained - this.constrained()) };
    if (gain >= MIN_GAIN) this.barred.add(node);
    return undefined;
  }
}

/** The temperature of a move that loses nothing. Smaller losses count as none. */
const MIN_TEMPERATURE = 0.01;

/**
 * The logarithm of a move's annealing weight (Mehrotra 6.4), whose temperature is the loss in the limited quantity.
 *
 * A gain that is paid for weighs gain / loss, as there. The other printed cases would rank a small loss above no loss,
 * so they follow the stated intent instead: the weight rises with the gain and falls with the loss, everywhere.
 */
export function logWeight(gain: number, loss: number): number {
  const temperature = Math.max(loss, MIN_TEMPERATURE) / (1 + Math.max(-loss, 0));
  return gain > 0 ? gain / temperature : gain * temperature;
}
