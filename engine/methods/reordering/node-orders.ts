import { MinHeap } from '../../support/min-heap.ts';
import type { Search } from './search.ts';
import { annealingSearch, localSearch, tabuSearch } from './walks.ts';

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
  const heat = new Map(candidates.map((node) => [node, heatOf(search, node)]));
  for (const [node] of [...heat].sort((a, b) => b[1] - a[1])) search.improve(node);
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
  const heats = candidates.map((node) => heatOf(search, node));
  const hottest = heats.reduce((most, heat) => Math.max(most, heat), Number.MIN_VALUE);
  const bands = Array.from({ length: PARTITIONS }, (): number[] => []);
  for (const [k, node] of candidates.entries()) {
    bands[Math.min(Math.floor(PARTITIONS * (1 - heats[k] / hottest)), PARTITIONS - 1)].push(node);
  }
  for (const node of bands.flat()) search.improve(node);
}

/** The switching of the hottest node that a rule at `root` rebuilds: the root itself, or a fanin that only it reads. */
function heatOf({ graph, switching }: Search, root: number): number {
  let heat = Math.max(switching.shareOf(root), 0);
  for (let side = 0; side < 2; side++) {
    const fanin = graph.fanin(root, side) >> 1;
    if (graph.isAnd(fanin) && graph.references[fanin] === 1) heat = Math.max(heat, switching.shareOf(fanin));
  }
  return heat;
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
