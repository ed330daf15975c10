import type { Flow } from './flow.ts';

/** Each flow is loaded when it is first asked for, which keeps start-up short. */
export const FLOWS: Readonly<Record<string, () => Promise<Flow>>> = {
  default: async () => (await import('./default.ts')).defaultFlow,
  baseline: async () => (await import('./baseline.ts')).baseline,
  'opt-p': async () => (await import('./reordering.ts')).optP,
  'opt-t': async () => (await import('./reordering.ts')).optT,
  nnig: async () => (await import('./nnig.ts')).nnig,
  'greedy-sizing': async () => (await import('./greedy-sizing.ts')).greedySizing,
  'gp-sizing': async () => (await import('./gp-sizing.ts')).gpSizing,
  'joint-buffering': async () => (await import('./joint-buffering.ts')).jointBuffering,
  'constant-delay': async () => (await import('./layout.ts')).constantDelay,
  'conventional-placement': async () => (await import('./layout.ts')).conventionalPlacement,
};

export const FLOW_NAMES: readonly string[] = Object.keys(FLOWS);

/** The flows that keep a mapped netlist's logic. */
export const SIZING_FLOW_NAMES: readonly string[] = ['greedy-sizing', 'gp-sizing', 'joint-buffering'];

/** Whether the flow's netlist comes placed and routed. */
export function makesLayout(flowName: string): boolean {
  return flowName === 'constant-delay' || flowName === 'conventional-placement';
}
