import { nodeOf } from '../../logic/aig.ts';
import { MIN_GAIN, type Search, type Trial } from './search.ts';
import type { UndoableGraph } from './undoable-graph.ts';

/** A node with hundreds of readers would make each step cost as much as a round. */
const MAX_READERS = 4;
const TABU_LENGTH = 4;
/** How many steps a walk may take without reaching a new best. */
const PATIENCE = 4;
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
export function localSearch(search: Search, candidates: number[]): void {
  walkFromEach(search, candidates, { merit: (trial) => trial.gain, tabuLength: 0 });
}

/** Section 8.4: leaves a local minimum by any step that does not undo a recent one. */
export function tabuSearch(search: Search, candidates: number[]): void {
  walkFromEach(search, candidates, {
    merit: (trial) => trial.gain,
    tabuLength: TABU_LENGTH,
    tolerance: () => Infinity,
  });
}

/** Section 8.5: steps by annealing weight. A costly step is taken with chance exp(gain / temperature). */
export function annealingSearch(search: Search, candidates: number[]): void {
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
  let best = search.milestone();
  let around = neighboursOf(graph, start);
  for (let stalls = 0; stalls < PATIENCE; stalls++) {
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
    best = search.milestone();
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
