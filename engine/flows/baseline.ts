import { networkOf } from '../logic/lower.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { resyn } from '../logic/scripts.ts';
import { factorCover } from '../logic/two-level/factor-cover.ts';
import type { Flow, Job } from './flow.ts';
import { mapPlainly } from './parts/plain-mapping.ts';

/** The source's logic after the reference script. */
export function baselineLogic({ source, stage }: Job): LogicNetwork {
  return stage('logic', () => {
    const network = networkOf(source, factorCover);
    return { ...network, aig: resyn(network.aig) };
  });
}

export const baseline: Flow = { run: (job) => mapPlainly(baselineLogic(job), job) };
