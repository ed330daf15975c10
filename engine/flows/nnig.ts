import { simulateActivity } from '../analysis/power/activity.ts';
import type { Stimulus } from '../analysis/simulation/random-driver.ts';
import { simulatePairRates } from '../analysis/simulation/toggle-counts.ts';
import { Timer } from '../analysis/timing/timer.ts';
import type { Conditions } from '../design/conditions.ts';
import { FALL } from '../design/library-cell.ts';
import type { Model } from '../design/model.ts';
import { FIRST_INPUT, type GateNetwork, type SimpleGate } from '../logic/gate-network.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { type DirectMapping, mapDirectly } from '../mapping/direct.ts';
import { minimisedLogicOf, nnigOf } from '../methods/nand-nor-graphs/nnig.ts';
import { bufferAndSize } from './baseline.ts';
import type { Flow } from './flow.ts';
import { PROFILE_SETTINGS, profiledStimulus } from './parts/profile-settings.ts';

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

/** An inverter that never switches still leaks, and takes area and time. In toggles for each cycle. */
const IDLE_INVERTER_COST = 0.05;

interface AnnotatedGate extends SimpleGate {
  /** How often the output is 1. */
  readonly probability: number;
  readonly toggleRate: number;
  /** The slowest arc to a falling output. */
  readonly fallDelayNs: number;
}

/** Mehrotra's probabilistic timed NNIG (4.5), with the netlist that has one cell for each of its gates. */
export interface TimedNnig extends GateNetwork {
  readonly gates: readonly AnnotatedGate[];
  readonly netlist: Model;
}

/** The thesis reads the annotations from the SAIF and SDF files of other tools; here the engine supplies them. */
export function timedNnigOf(network: LogicNetwork, conditions: Conditions, stimulus: Stimulus = {}): TimedNnig {
  const nodePairs = new Int32Array(2 * network.aig.nodeCount).map((_, at) => at >> 1);
  const inverterCosts = simulatePairRates(network, nodePairs, stimulus).toggles.map(
    (rate) => rate + IDLE_INVERTER_COST,
  );
  const mapping = mapDirectly(network, conditions.library, (logic) => nnigOf(logic, inverterCosts));
  return { ...mapping.graph, gates: annotatedGates(mapping, conditions, stimulus), netlist: mapping.netlist };
}

function annotatedGates(
  { graph, netlist, nets }: DirectMapping,
  conditions: Conditions,
  stimulus: Stimulus,
): AnnotatedGate[] {
  const { probabilities, toggleRates } = simulateActivity(netlist, stimulus);
  const timer = new Timer(netlist, conditions);
  const gates = graph.gates.map((gate, k) => {
    const net = nets[FIRST_INPUT + graph.inputCount + k];
    const falls = timer.arcsInto(net).filter((arc) => arc.outputEdge === FALL);
    const fallDelayNs = Math.max(0, ...falls.map((arc) => timer.arcDelayNs(net, arc)));
    return { ...gate, probability: probabilities[net], toggleRate: toggleRates[net], fallDelayNs };
  });
  timer.dispose();
  return gates;
}
