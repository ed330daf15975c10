import type { Aig } from '../../logic/aig.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { VectorPool } from '../../logic/resub/vector-pool.ts';
import { polish, shrinkQuickly, shrinkWithin, speedUp, startingPoints } from '../../logic/scripts.ts';
import { leastBy } from '../../support/arrays.ts';
import { isTimed, type Job } from '../flow.ts';
import { type EffortPlan, planFor } from './effort-plan.ts';
import type { PreparedLogic } from './prepared-logic.ts';

/** One way to write a circuit's logic. */
export interface Structure {
  readonly aig: Aig;
  /** It was made with an eye on depth, and should be mapped so. */
  readonly isShallow: boolean;
}

/** Without a period, a clocked circuit aims at this share of the depth that it was written with. */
const BALANCED_DEPTH = 0.8;
/** Small control logic may do far better as two levels or as a decision diagram. */
const MAX_COLLAPSED_NODES = 1500;
/** A start with more than this many times the nodes of the smallest is of use only for its depth. */
const CLOSE_IN_SIZE = 1.3;
/** A graph is not worth mapping if one that is no deeper is this much smaller. */
const CLEARLY_SMALLER = 1.15;

/** The graphs of the logic that are worth mapping. */
export function structuresOf(logic: PreparedLogic, job: Job): Structure[] {
  const { aig, registers } = logic.network;
  const isShallow = isTimed(job);
  const { breadth, polishRounds: rounds, speedRounds } = planFor(job, aig.andCount, registers.length > 0);
  const raced = breadth > 1 ? severalStructuresOf(logic.network, job) : [];
  // Shrinking without a bound on depth turns a prefix adder into a slow one.
  if (registers.length === 0)
    return breadth > 1 ? raced : [{ aig: shrinkQuickly(aig, job.goal === 'delay' ? aig.depth : undefined), isShallow }];
  const maxDepth =
    logic.budget?.levels ?? (job.goal === 'delay' ? 0 : isShallow ? Math.round(BALANCED_DEPTH * aig.depth) : undefined);
  const start =
    breadth > 0 && aig.andCount < MAX_COLLAPSED_NODES
      ? startingPoints(aig).find(({ depth }) => depth <= Math.max(aig.depth, maxDepth ?? depth))
      : aig;
  return [{ aig: shrinkWithin(start ?? aig, { maxDepth, rounds, speedRounds, seed: job.seed }), isShallow }, ...raced];
}

/** From small to shallow. Which of them maps best is for annealing to show. */
export function severalStructuresOf({ aig, dontCare }: LogicNetwork, job: Job): Structure[] {
  const starts = startingPoints(aig, { dontCare });
  const plan = planFor(job, starts[0].andCount, false);
  const keepsDepth = isTimed(job);
  const shared = { dontCare, seed: job.seed, pool: new VectorPool(aig.inputCount) };
  const polished = (graph: Aig, rounds: number, keepDepth = keepsDepth): Aig =>
    polish(graph, { ...shared, rounds, maxDepth: keepDepth ? graph.depth : undefined });

  const close = starts.filter((start) => start.andCount <= CLOSE_IN_SIZE * starts[0].andCount).slice(0, plan.breadth);
  const tried = close.map((start) => polished(start, 1)).sort((a, b) => a.andCount - b.andCount);
  const small = tried.map((graph, rank) => polished(graph, rank === 0 ? plan.polishRounds : plan.polishRounds >> 2));
  // The fewest ANDs are not always the fewest cells: polishing may break up XORs and multiplexers.
  if (!keepsDepth) return distinct([...small, starts[0]]).map((graph) => ({ aig: graph, isShallow: false }));

  const shallow = shallowGraphsOf([...small, ...starts], plan, (graph) =>
    speedUp(graph, { ...shared, rounds: plan.speedRounds }),
  );
  const timed = worthMapping([...small, ...shallow.map((graph) => polished(graph, plan.polishRounds >> 3))]);
  const smallest = job.goal === 'delay' ? [] : [polished(small[0], plan.polishRounds >> 1, false)];
  return [
    ...distinct([...timed, starts[0]]).map((graph) => ({ aig: graph, isShallow: true })),
    ...smallest.map((graph) => ({ aig: graph, isShallow: false })),
  ];
}

/** Speeds up the first graph, and the one that is shallowest for its size. */
function shallowGraphsOf(graphs: readonly Aig[], { breadth }: EffortPlan, speed: (graph: Aig) => Aig[]): Aig[] {
  const promising = leastBy(graphs, (graph) => graph.depth * Math.sqrt(graph.andCount)) as Aig;
  const origins = [...new Set([promising, graphs[0]])].slice(0, breadth);
  return worthMapping([promising, ...origins.flatMap(speed)]);
}

function distinct(graphs: readonly Aig[]): Aig[] {
  return [...new Map(graphs.map((graph) => [`${graph.andCount} ${graph.depth}`, graph])).values()];
}

function worthMapping(graphs: readonly Aig[]): Aig[] {
  const beats = (a: Aig, b: Aig): boolean => a.depth <= b.depth && a.andCount * CLEARLY_SMALLER < b.andCount;
  return distinct(graphs).filter((graph) => !graphs.some((other) => beats(other, graph)));
}
