import { leastBy } from '../support/arrays.ts';
import type { Aig, ChoiceAig } from './aig.ts';
import { balance } from './balance/balance.ts';
import { sopBalance } from './balance/sop-balance.ts';
import { decomposeByDiagram } from './bdd/decompose.ts';
import { resubstituteGlobally } from './resub/global-resubstitute.ts';
import { resubstitute } from './resub/resubstitute.ts';
import { VectorPool } from './resub/vector-pool.ts';
import { refactor } from './rewrite/refactor.ts';
import { rewrite } from './rewrite/rewrite.ts';
import { choicesOf } from './sat/choices.ts';
import { sweep } from './sat/sweep.ts';
import { decomposeTable } from './truth/table-decomposition.ts';
import { collapseAndFactor } from './two-level/collapse.ts';

export interface ScriptOptions {
  /** With the graph's inputs and outputs: 1 where that output may be anything. */
  readonly dontCare?: Aig;
  /** How often the script's main loop may run. Time grows in proportion. */
  readonly rounds?: number;
  /** No output ends up deeper than this, or than it already is. */
  readonly maxDepth?: number;
  readonly seed?: number;
  /** Hand one pool to all the calls on one circuit, and they share their counterexamples. */
  readonly pool?: VectorPool;
}

/** No other method comes near the decomposition of a table this large. */
const LARGE_TABLE_NODES = 2000;

/** Balancing and rewriting in the order of ABC's `resyn`. It never adds a level. */
export function resyn(aig: Aig): Aig {
  const rewritten = (graph: Aig, zeroGain: boolean) => rewrite(graph, { zeroGain, maxDepth: graph.depth });
  const once = balance(rewritten(rewritten(balance(aig), false), true));
  return balance(rewritten(once, true));
}

/** One round of the local passes. */
function optimiseLocally(aig: Aig, maxDepth?: number): Aig {
  const options = { maxDepth, skipLoneNodes: true };
  const balanced = balance(aig, { sharingFirst: maxDepth === undefined });
  return resubstitute(refactor(rewrite(balanced, options), options), { maxDepth, zeroGain: true });
}

/** The quick size script. */
export function shrinkQuickly(aig: Aig, maxDepth?: number): Aig {
  const table = decomposeTable(aig);
  if (table && isFarSmaller(table, aig) && table.depth <= Math.max(maxDepth ?? table.depth, aig.depth)) return table;
  const options = { maxDepth, zeroGain: true, skipLoneNodes: true };
  const optimised = rewrite(optimiseLocally(sweep(aig), maxDepth), options);
  return rewrite(resubstitute(balance(optimised, { sharingFirst: maxDepth === undefined }), options), options);
}

/** The graph itself and what other methods make of its function, each optimised; the smallest first. */
export function startingPoints(aig: Aig, { dontCare }: ScriptOptions = {}): Aig[] {
  const table = decomposeTable(aig);
  if (table && isFarSmaller(table, aig) && table.andCount > LARGE_TABLE_NODES) return [table];
  const own = optimiseLocally(sweep(aig));
  const work = Math.min(1.2e6, 1e5 + 600 * own.andCount);
  const diagrams = decomposeByDiagram(own, { dontCare, work });
  const others = [...diagrams, table];
  // Outputs with a large diagram seldom have a small cover, and a table has none.
  if (diagrams.length > 0 && (dontCare || !table || !isFarSmaller(table, own))) {
    const collapsed = collapseAndFactor(own, { dontCare, work, eitherPolarity: true });
    others.push(collapsed);
    if (collapsed && collapsed.andCount < 1.1 * own.andCount) others.push(collapseAndFactor(own, { dontCare, work }));
  }
  const starts = [own];
  for (const other of others) {
    if (other && other.andCount < 1.7 * own.andCount) starts.push(optimiseLocally(other));
  }
  return starts
    .sort((a, b) => a.andCount - b.andCount)
    .filter((start, k) => k === 0 || start.andCount > starts[k - 1].andCount || start.depth !== starts[k - 1].depth);
}

/** A random walk among graphs of equal size, which takes every saving that it meets. */
export function polish(aig: Aig, { dontCare, rounds = 4, maxDepth, seed = 1, pool }: ScriptOptions = {}): Aig {
  const shared = { dontCare, maxDepth, pool: pool ?? new VectorPool(aig.inputCount) };
  let graph = aig;
  for (let round = 0; round < rounds; round++) {
    const options = { ...shared, zeroGain: true, skipLoneNodes: true, maxGates: 3, seed: 1000 * seed + round };
    if (round % 2 === 1) graph = balance(graph, { sharingFirst: maxDepth === undefined });
    graph = rewrite(resubstituteGlobally(refactor(graph, options), options), options);
  }
  return graph;
}

/** The strongest size script: the best starting points race, and the winner is polished while that pays. */
export function shrink(aig: Aig, options: ScriptOptions = {}): Aig {
  const { rounds = 8, seed = 1, maxDepth } = options;
  const walk = { ...options, pool: new VectorPool(aig.inputCount) };
  const starts = [...startingPoints(aig, options), ...(maxDepth === undefined ? [] : [optimiseLocally(aig, maxDepth)])]
    .filter((start) => start.depth <= Math.max(maxDepth ?? start.depth, aig.depth))
    .sort((a, b) => a.andCount - b.andCount);
  const close = starts.filter((start) => start.andCount <= 1.15 * starts[0].andCount).slice(0, 2);
  const candidates = close.map((start) => polish(start, { ...walk, rounds: close.length > 1 ? 1 : 0 }));
  let graph = leastBy(candidates, (start) => start.andCount) ?? aig;
  for (let done = 0, before = Number.POSITIVE_INFINITY; done < rounds && graph.andCount < 0.99 * before; done += 2) {
    before = graph.andCount;
    graph = polish(graph, { ...walk, rounds: Math.min(2, rounds - done), seed: 100 * seed + done });
  }
  return graph;
}

/** Snapshots of the graph in several shapes, merged for a mapper. */
export function withChoices(aig: Aig): ChoiceAig {
  const balanced = balance(aig, { xors: true });
  const options = { zeroGain: true, maxDepth: balanced.depth };
  const rewritten = rewrite(balanced, options);
  return choicesOf([aig, balanced, rewritten, balance(refactor(rewritten, options))]);
}

/** Trades nodes for depth until it gains no level or reaches `maxDepth`. Returns the graph after each round. */
export function speedUp(aig: Aig, options: ScriptOptions = {}): Aig[] {
  const { rounds = 4, maxDepth = 0, pool = new VectorPool(aig.inputCount) } = options;
  const steps: Aig[] = [];
  for (let graph = aig, isLast = false; !isLast && steps.length < rounds; steps.push(graph)) {
    const flat = sopBalance(withChoices(graph), { targetDepth: maxDepth });
    const depth = Math.max(flat.depth, maxDepth);
    isLast = flat.depth >= graph.depth || flat.depth <= maxDepth;
    graph = polish(optimiseLocally(flat, depth), { ...options, pool, rounds: 1, maxDepth: depth });
  }
  return steps;
}

/** The smallest graph that a few passes find within a depth, or else the shallowest. It suits graphs of any size. */
export function shrinkWithin(
  aig: Aig,
  { maxDepth, rounds = 0, speedRounds = 1, ...options }: ScriptOptions & { readonly speedRounds?: number },
): Aig {
  let graph = optimiseLocally(rounds > 0 ? sweep(aig) : aig, maxDepth);
  for (
    let round = 0, before = Infinity;
    round < speedRounds && graph.depth > (maxDepth ?? Infinity) && graph.depth < before;
    round++
  ) {
    before = graph.depth;
    const flat = sopBalance(graph, { targetDepth: maxDepth });
    graph = optimiseLocally(flat, Math.max(flat.depth, maxDepth ?? 0));
  }
  const bound = maxDepth === undefined ? undefined : Math.max(maxDepth, graph.depth);
  return rounds > 0
    ? polish(graph, { ...options, rounds, maxDepth: bound })
    : rewrite(graph, { maxDepth: bound, skipLoneNodes: true });
}

/** The strongest delay script: the most promising starting points race, and the winner is sped up. */
export function flatten(aig: Aig, options: ScriptOptions = {}): Aig {
  const walk = { ...options, pool: new VectorPool(aig.inputCount) };
  const costOf = (graph: Aig) => graph.andCount * Math.max(graph.depth, options.maxDepth ?? 0) ** 2;
  const starts = startingPoints(aig, options);
  const chosen = new Set([starts[0], leastBy(starts, costOf) ?? aig]);
  const candidates = [...chosen].flatMap((start) =>
    speedUp(polish(start, { ...walk, rounds: 2, maxDepth: start.depth }), { ...walk, rounds: 1 }),
  );
  const winner = leastBy(candidates, costOf) ?? aig;
  const best = leastBy([winner, ...speedUp(winner, walk)], costOf) ?? winner;
  return polish(best, { ...walk, rounds: 2, maxDepth: Math.max(best.depth, options.maxDepth ?? 0) });
}

function isFarSmaller(candidate: Aig, aig: Aig): boolean {
  return candidate.andCount < 0.7 * aig.andCount;
}
