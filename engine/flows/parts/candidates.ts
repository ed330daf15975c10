import type { Model } from '../../design/model.ts';
import { networkOf } from '../../logic/lower.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { shrinkQuickly, withChoices } from '../../logic/scripts.ts';
import { factorCover } from '../../logic/two-level/factor-cover.ts';
import { mapNetwork } from '../../mapping/map.ts';
import { buildFanoutTrees } from '../../optimise/sizing/fanout-trees.ts';
import { isTimed, type Job } from '../flow.ts';
import { type Structure, structuresOf } from './structures.ts';

export interface Candidates {
  /** Every netlist has its ports, and its registers in its order. */
  readonly network: LogicNetwork;
  readonly netlists: readonly Model[];
  /** Of the smallest structure: the measure of the circuit's size. */
  readonly andCount: number;
}

/** From the source to its first mapped netlists, one for each structure of the logic that is worth annealing. */
export function candidatesOf(job: Job): Candidates {
  const { stage } = job;
  const network = stage('logic', () => networkOf(job.source, factorCover));
  // Shrinking without a bound on depth turns a prefix adder into a slow one.
  const mostLevels = job.goal === 'delay' ? network.aig.depth : undefined;
  const structures = stage('logic', () =>
    job.effort === 'low'
      ? [{ aig: shrinkQuickly(network.aig, mostLevels), isShallow: isTimed(job) }]
      : structuresOf(network, job),
  );
  const netlists = stage('map', () => structures.map((structure) => mapped(network, structure, job)));
  return { network, netlists, andCount: Math.min(...structures.map(({ aig }) => aig.andCount)) };
}

function mapped(network: LogicNetwork, { aig: graph, isShallow }: Structure, { conditions, goal, effort }: Job): Model {
  const { aig, alternatives } = effort === 'low' ? { aig: graph, alternatives: undefined } : withChoices(graph);
  const netlist = mapNetwork({ ...network, aig }, conditions, {
    alternatives,
    saving: goal === 'area' ? 'area' : 'power',
    delayRatio: !isShallow ? Number.POSITIVE_INFINITY : goal === 'delay' ? 1 : 1.1,
    cutsPerNode: effort === 'low' ? 8 : 16,
  });
  if (isShallow) buildFanoutTrees(netlist, conditions);
  return netlist;
}
