/**
 * OPT-P and OPT-T (Mehrotra's 2013 thesis, section 6.3): local rules lower an AIG's switching or its delay, within
 * limits on the other and on area. We add rules (resubstitute.ts, `bypass`) and a simulated estimate, and repeat each
 * order until nothing gains.
 */
import type { AndGraph } from '../../logic/aig.ts';
import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { ArrivalTimes, type DelayModel } from './arrival-times.ts';
import { NODE_ORDERS, type NodeOrder, type Round } from './node-orders.ts';
import type { Rule, RuleName } from './rules.ts';
import { Search } from './search.ts';
import { RealDelaySwitching, SimulatedSwitching, type Switching, ZeroDelaySwitching } from './switching.ts';
import { UndoableGraph } from './undoable-graph.ts';

const RELAXATION_STEPS = 10;

/** Power settles in a few rounds. Delay needs one for each set of paths that becomes the longest. */
const MAX_ROUNDS = { power: 8, delay: 64 };

export type SwitchingModel =
  | { readonly kind: 'zero-delay' | 'real-delay'; readonly inputs: readonly SignalStatistics[] }
  | { readonly kind: 'simulated'; readonly stimulus: readonly Int32Array[] };

export interface ReorderOptions {
  readonly objective: 'power' | 'delay';
  readonly rules: readonly Rule[];
  readonly switching: SwitchingModel;
  readonly delays: DelayModel;
  /** Uniform-cost search by default. */
  readonly order?: NodeOrder;
  /** The shares by which the other quantity and the node count may grow, step by step. */
  readonly slacks?: readonly number[];
  /** Holds the node count to one share throughout. */
  readonly areaSlack?: number;
  readonly seed?: number;
}

/** A graph on the power-delay curve, with the search's own estimates. */
export interface CurvePoint {
  readonly graph: AndGraph;
  /** The limit under which it was reached. */
  readonly slack: number;
  readonly switching: number;
  readonly longestPath: number;
  readonly andCount: number;
  /** How often each rule was applied on the way here. */
  readonly moveCounts: ReadonlyMap<RuleName, number>;
}

export interface ReorderResult {
  /** The given graph, then one point for each limit that brought a gain. The last is the best. */
  readonly curve: readonly CurvePoint[];
}

/** Mehrotra 6.4 relaxes the limits from 1% to 10%. */
export function relaxationTo(slack: number): number[] {
  return range(RELAXATION_STEPS).map((step) => (slack * (step + 1)) / RELAXATION_STEPS);
}

export function reorder(source: AndGraph, options: ReorderOptions): ReorderResult {
  const { objective, rules, delays, order = 'uniform-cost', slacks = relaxationTo(0.1), seed = 1 } = options;
  const graph = new UndoableGraph(source);
  const switching = switchingOf(graph, options.switching, delays);
  const times = new ArrivalTimes(graph, delays, { countPaths: objective === 'delay' });
  const search = new Search({ graph, switching, times, rules, objective, random: new Random(seed) });
  const pointAt = (slack: number): CurvePoint => ({
    graph: graph.snapshot(),
    slack,
    switching: switching.total,
    longestPath: times.longestPath,
    andCount: graph.andCount,
    moveCounts: tally(search.applied),
  });

  const curve = [pointAt(0)];
  for (const slack of slacks) {
    search.relax(slack, options.areaSlack ?? slack);
    const moved = settle(search, NODE_ORDERS[order], MAX_ROUNDS[objective]);
    const gained = objective === 'power' ? moved : times.longestPath < curve[curve.length - 1].longestPath;
    if (gained) curve.push(pointAt(slack));
    if (!moved && !search.isLimited) break;
  }
  return { curve };
}

function tally(rules: readonly RuleName[]): Map<RuleName, number> {
  const counts = new Map<RuleName, number>();
  for (const rule of rules.toSorted()) counts.set(rule, (counts.get(rule) ?? 0) + 1);
  return counts;
}

/** Runs rounds until one finds nothing, and says whether any found something. */
function settle(search: Search, round: Round, maxRounds: number): boolean {
  const firstCount = search.applied.length;
  for (let count = -1, rounds = 0; count < search.applied.length && rounds < maxRounds; rounds++) {
    count = search.applied.length;
    round(search, search.takeCandidates());
  }
  return search.applied.length > firstCount;
}

export function switchingOf(graph: UndoableGraph, model: SwitchingModel, delays: DelayModel): Switching {
  if (model.kind === 'simulated') return new SimulatedSwitching(graph, model.stimulus);
  if (model.kind === 'real-delay') return new RealDelaySwitching(graph, model.inputs, delays);
  return new ZeroDelaySwitching(graph, model.inputs);
}
