import type { Model } from '../../design/model.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { shrinkQuickly, withChoices } from '../../logic/scripts.ts';
import { mapNetwork } from '../../mapping/map.ts';
import { buildFanoutTrees } from '../../optimise/sizing/fanout-trees.ts';
import { isTimed, type Job } from '../flow.ts';
import { preparedLogic } from './clocked-logic.ts';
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
  const { network, waves, maxDepth } = stage('prepare', () => preparedLogic(job));
  // Shrinking without a bound on depth turns a prefix adder into a slow one.
  const mostLevels = job.goal === 'delay' ? network.aig.depth : network.registers.length > 0 ? maxDepth : undefined;
  const structures = stage('logic', () =>
    job.effort === 'low'
      ? [{ aig: shrinkQuickly(network.aig, mostLevels), isShallow: isTimed(job) }]
      : structuresOf(network, job),
  );
  if (process.env.DBG)
    console.error(
      'D*',
      maxDepth,
      'raw',
      network.aig.andCount,
      network.aig.depth,
      'regs',
      network.registers.length,
      'gates',
      network.macros?.length,
      structures.map(({ aig }) => `${aig.andCount}/${aig.depth}`).join(' '),
    );
  const netlists = stage('map', () => structures.map((structure) => mapped(network, structure, job, waves)));
  return { network, netlists, andCount: Math.min(...structures.map(({ aig }) => aig.andCount)) };
}

function mapped(
  network: LogicNetwork,
  { aig: graph, isShallow }: Structure,
  { conditions, goal, effort }: Job,
  waves: readonly Int32Array[],
): Model {
  const { aig, alternatives } = effort === 'low' ? { aig: graph, alternatives: undefined } : withChoices(graph);
  const netlist = mapNetwork({ ...network, aig }, conditions, {
    alternatives,
    waves,
    saving: goal === 'area' ? 'area' : 'power',
    delayRatio: !isShallow ? Number.POSITIVE_INFINITY : goal === 'delay' ? 1 : 1.1,
    cutsPerNode: effort === 'low' ? 8 : 16,
  });
  if (isShallow) buildFanoutTrees(netlist, conditions);
  return netlist;
}
