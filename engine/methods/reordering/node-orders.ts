import { nodeOf } from '../../logic/aig.ts';
import { MinHeap } from '../../support/min-heap.ts';
import { MIN_GAIN, type Search, type Trial } from './search.ts';
import type { UndoableGraph } from './undoable-graph.ts';

/** One round of a search: visits the candidates in some order, and applies rules at them. */
export type Round = (search: Search, candidates: number[]) => void;

const PARTITIONS = 10;

/** Mehrotra's T1 (6.5.3): from the inputs up. */
function byLevel(search: Search, candidates: number[]): void {
  const { levels } = search.graph;
  for (const node of candidates.sort((a, b) => levels[a] - levels[b])) search.improve(node);
}

/** T2: the nodes that switch most go first. */
function hottestFirst(search: Search, candidates: number[]): void {
  const rates = new Map(candidates.map((node) => [node, switchingAt(search, node)]));
  for (const [node] of [...rates].sort((a, b) => b[1] - a[1])) search.improve(node);
}

/**
 * T3 (6.5.1): always the move of greatest weight in the whole graph. The thesis weighs every node again after each
 * move, in quadratic time. Here a node is weighed again when it reaches the front, and goes back if another now leads.
 */
function uniformCost(search: Search, candidates: number[]): void {
  const queue = new MinHeap();
  for (const node of candidates) {
    const trial = search.bestMove(node);
    if (trial) queue.push(node, -trial.logWeight);
  }
  const sentBackAt = new Map<number, number>();
  while (queue.size > 0) {
    const node = queue.pop();
    const trial = search.bestMove(node);
    if (!trial) continue;
    const leads = queue.size === 0 || -trial.logWeight <= queue.leastKey;
    // Rounding must not let two nodes of equal weight send each other back for ever.
    if (leads || sentBackAt.get(node) === search.applied.length) {
      search.apply(trial);
      search.commit();
    } else {
      sentBackAt.set(node, search.applied.length);
      queue.push(node, -trial.logWeight);
    }
  }
}

/** Section 8.6: ten bands of switching, the hottest first, each in random order. */
function partitioned(search: Search, candidates: number[]): void {
  search.random.shuffle(candidates);
  const rates = candidates.map((node) => switchingAt(search, node));
  const hottest = rates.reduce((most, rate) => Math.max(most, rate), Number.MIN_VALUE);
  const bands = Array.from({ length: PARTITIONS }, (): number[] => []);
  for (const [k, node] of candidates.entries()) {
    bands[Math.min(Math.floor(PARTITIONS * (1 - rates[k] / hottest)), PARTITIONS - 1)].push(node);
  }
  for (const node of bands.flat()) search.improve(node);
}

/** The switching of the hottest node that a rule at `root` rebuilds: the root itself, or a fanin that only it reads. */
function switchingAt({ graph, switching }: Search, root: number): number {
  let rate = Math.max(switching.shareOf(root), 0);
  for (let side = 0; side < 2; side++) {
    const fanin = graph.fanin(root, side) >> 1;
    if (graph.isAnd(fanin) && graph.references[fanin] === 1) rate = Math.max(rate, switching.shareOf(fanin));
  }
  return rate;
}

/** A node with hundreds of readers would make each step cost as much as a round. */
const MAX_READERS = 4;
const TABU_LENGTH = 4;
/** How many steps a walk may take without reaching a new best. */
const MAX_STALLS = 4;
/** In toggles of one pin a cycle; or, for delay, in time units. */
const FIRST_TEMPERATURE = 0.2;
const COOLING = 0.8;

interface Step {
  readonly node: number;
  readonly trial: Trial;
}

interface WalkRules {
  /** Of two gainful moves, the one of greater merit is taken. */
  merit(trial: Trial): number;
  /** How many of the last places may not be visited again. */
  readonly tabuLength: number;
  /** How much a step may cost when none gains, after `stalls` steps without a new best. Without it, the walk ends. */
  tolerance?(stalls: number): number;
}

/** Mehrotra 8.3: step to the neighbour that gains most. Where none gains, the thesis may cycle; here the walk ends. */
function localSearch(search: Search, candidates: number[]): void {
  walkFromEach(search, candidates, { merit: (trial) => trial.gain, tabuLength: 0 });
}

/** Section 8.4: leaves a local minimum by any step that does not undo a recent one. */
function tabuSearch(search: Search, candidates: number[]): void {
  walkFromEach(search, candidates, {
    merit: (trial) => trial.gain,
    tabuLength: TABU_LENGTH,
    tolerance: () => Infinity,
  });
}

/** Section 8.5: steps by annealing weight. A costly step is taken with chance exp(gain / temperature). */
function annealingSearch(search: Search, candidates: number[]): void {
  walkFromEach(search, candidates, {
    merit: (trial) => trial.logWeight,
    tabuLength: 0,
    tolerance: (stalls) => -FIRST_TEMPERATURE * COOLING ** stalls * Math.log(1 - search.random.fraction()),
  });
}

/** The thesis walks once. One walk sees little of a large graph, so another starts from each node not yet seen. */
function walkFromEach(search: Search, candidates: number[], rules: WalkRules): void {
  const seen = new Set<number>();
  for (const start of candidates) {
    if (!seen.has(start) && search.graph.isAnd(start)) walk(search, start, rules, seen);
  }
}

/** Ends in the best state that it met. */
function walk(search: Search, start: number, rules: WalkRules, seen: Set<number>): void {
  const { graph } = search;
  const trail: number[] = [];
  let best = search.state();
  let around = neighboursOf(graph, start);
  for (let stalls = 0; stalls < MAX_STALLS; stalls++) {
    const tabu = trail.slice(Math.max(trail.length - rules.tabuLength, 0));
    const allowed = around.filter((node) => !tabu.includes(node));
    const step = gainfulStep(search, allowed, rules) ?? sideStep(search, allowed, rules.tolerance?.(stalls));
    if (!step) {
      if (trail.length === 0) for (const node of allowed) seen.add(node);
      break;
    }
    const readerEdge = graph.firstEdge[step.node];
    search.apply(step.trial);
    const place = nodeOf(graph.fanin(readerEdge >> 1, readerEdge & 1));
    trail.push(place);
    around = neighboursOf(graph, place);
    if (search.cost() > best.cost - MIN_GAIN) continue;
    search.commit();
    best = search.state();
    stalls = -1;
  }
  search.returnTo(best);
}

function gainfulStep(search: Search, nodes: number[], rules: WalkRules): Step | undefined {
  let best: Step | undefined;
  for (const node of nodes) {
    const trial = search.bestMove(node);
    if (trial && (!best || rules.merit(trial) > rules.merit(best.trial))) best = { node, trial };
  }
  return best;
}

/** The least costly of one random move at each node. */
function sideStep(search: Search, nodes: number[], tolerance: number | undefined): Step | undefined {
  if (tolerance === undefined) return undefined;
  let best: Step | undefined;
  for (const node of nodes) {
    const trial = search.anyMove(node, tolerance);
    if (trial && (!best || trial.gain > best.trial.gain)) best = { node, trial };
  }
  return best;
}

/** A node, its fanins, its readers and their other fanins. */
function neighboursOf(graph: UndoableGraph, node: number): number[] {
  if (!graph.isAnd(node)) return [];
  const nodes = new Set([node, nodeOf(graph.fanin(node, 0)), nodeOf(graph.fanin(node, 1))]);
  let edge = graph.firstEdge[node];
  for (let readers = 0; readers < MAX_READERS && edge !== 0; readers++, edge = graph.nextEdge[edge]) {
    if (graph.isAnd(edge >> 1)) nodes.add(edge >> 1).add(nodeOf(graph.fanin(edge >> 1, 1 - (edge & 1))));
  }
  return [...nodes].filter((neighbour) => graph.isAnd(neighbour));
}

export const NODE_ORDERS = {
  level: byLevel,
  hottest: hottestFirst,
  'uniform-cost': uniformCost,
  local: localSearch,
  tabu: tabuSearch,
  annealing: annealingSearch,
  partitioned,
} satisfies Record<string, Round>;

export type NodeOrder = keyof typeof NODE_ORDERS;
