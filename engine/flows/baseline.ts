import type { Model } from '../design/model.ts';
import { networkToMap } from '../logic/lower.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { resyn } from '../logic/scripts.ts';
import { factorCover } from '../logic/two-level/factor-cover.ts';
import { mapNetwork } from '../mapping/map.ts';
import { buildFanoutTrees } from '../optimise/sizing/fanout-trees.ts';
import { chooseFirstSizes } from '../optimise/sizing/first-sizes.ts';
import { type Flow, isTimed, type Job } from './flow.ts';

/** The source's logic after the reference script. */
export function baselineLogic({ source, stage }: Job): LogicNetwork {
  return stage('logic', () => {
    const network = networkToMap(source, factorCover);
    return { ...network, aig: resyn(network.aig) };
  });
}

export const baseline: Flow = { run: (job) => mapPlainly(baselineLogic(job), job) };

/** The back end of `baseline`, shared by the flows that are compared with it: map, buffer, size once. */
export function mapPlainly(network: LogicNetwork, job: Job): Model {
  const saving = job.goal === 'power' ? 'power' : 'area';
  const delayRatio = isTimed(job) ? 1 : Number.POSITIVE_INFINITY;
  const netlist = job.stage('map', () => mapNetwork(network, job.conditions, { saving, delayRatio }));
  bufferAndSize(netlist, job);
  return netlist;
}

/** In place. It does nothing where delay does not matter. */
export function bufferAndSize(netlist: Model, job: Job): void {
  if (!isTimed(job)) return;
  const { conditions, goal, maxDelayNs, stage } = job;
  stage('buffer', () => buildFanoutTrees(netlist, conditions));
  stage('size', () =>
    chooseFirstSizes(netlist, conditions, goal !== 'delay' && Number.isFinite(maxDelayNs) ? maxDelayNs : 0),
  );
}
