import type { SimpleGate } from '../logic/gate-network.ts';
import { minimisedLogicOf } from '../methods/nand-nor-graphs/minimised-logic.ts';
import type { Flow } from './flow.ts';
import { bufferAndSize } from './parts/plain-mapping.ts';
import { PROFILE_SETTINGS, profiledStimulus } from './parts/profile-settings.ts';
import { type TimedNnig, timedNnigOf } from './parts/timed-nnig.ts';

function describe({ gates }: TimedNnig): string {
  const count = (kind: SimpleGate['kind']): number => gates.filter((gate) => gate.kind === kind).length;
  const toggles = gates.reduce((total, gate) => total + gate.toggleRate, 0);
  const slowestNs = gates.reduce((slowest, gate) => Math.max(slowest, gate.fallDelayNs), 0);
  return (
    `the graph has ${count('nand')} NAND, ${count('nor')} NOR and ${count('inverter')} inverter nodes, ` +
    `with ${toggles.toFixed(2)} toggles in a cycle; before sizing, the slowest falls in ${slowestNs.toFixed(3)} ns`
  );
}

/** Minimised, factored covers as two-input NANDs, NORs and inverters (Mehrotra 4.3), then buffered and sized. */
export const nnig: Flow = {
  settings: PROFILE_SETTINGS,
  run(job) {
    const { source, conditions, stage } = job;
    const stimulus = profiledStimulus(job);
    const network = stage('logic', () => minimisedLogicOf(source));
    const graph = stage('map', () => timedNnigOf(network, conditions, stimulus));
    job.note(describe(graph));
    bufferAndSize(graph.netlist, job);
    return graph.netlist;
  },
};
