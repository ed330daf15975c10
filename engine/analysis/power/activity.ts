import { clockNetsOf } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { isNegated, nodeOf } from '../../logic/aig.ts';
import { lowerModel, UNDRIVEN } from '../../logic/lower.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { type PairRates, simulatePairRates } from '../simulation/toggle-counts.ts';

/** How the nets of one model switch. Rates are toggles for each clock cycle. */
export interface Activity {
  /** By net: how often it is 1. */
  readonly probabilities: Float64Array;
  /** By net. */
  readonly toggleRates: Float64Array;
  /** `jointRates[firstJoint[net] + i]`: how often the net toggles together with input i of its driver. */
  readonly jointRates: Float64Array;
  readonly firstJoint: Int32Array;
  /** The nets that carry a clock's pulses, through whatever gates. */
  readonly pulsingNets?: readonly number[];
}

/** Zero-delay activity under a workload or random vectors. A clock toggles twice in each cycle in which it pulses. */
export function simulateActivity(model: Model, stimulus: Stimulus = {}): Activity {
  const { network, literals } = lowerModel(model);
  const { netCount } = model;
  const nodeOfNet = (net: number): number => (net === NONE || literals[net] === UNDRIVEN ? 0 : nodeOf(literals[net]));
  const pairs: number[] = [];
  for (let net = 0; net < netCount; net++) pairs.push(nodeOfNet(net), nodeOfNet(net));
  const firstJoint = new Int32Array(netCount);
  for (let net = 0; net < netCount; net++) {
    firstJoint[net] = pairs.length / 2 - netCount;
    const cell = model.driverCell(net);
    if (cell === NONE) continue;
    const storage = model.libraryCell(cell)?.storage;
    for (let input = 0; input < model.inputCount(cell); input++) {
      // Every toggle of a register's output is its clock's doing.
      const cause = storage ? (input === storage.clockInput ? net : NONE) : model.inputNet(cell, input);
      pairs.push(nodeOfNet(net), nodeOfNet(cause));
    }
  }
  const ratesUnder = (given: Stimulus): PairRates =>
    simulatePairRates(network, Int32Array.from(pairs), { ...given, clocks: clockPortsOf(model, given) });
  const first = ratesUnder(stimulus);
  const tempos = network.macros && macroTemposOf(model, first.toggles, stimulus);
  const { ones, toggles, pulsing } = tempos ? ratesUnder({ ...stimulus, tempos }) : first;
  const pace = stimulus.workload?.pace ?? 1;
  const isInverted = (net: number): boolean => literals[net] !== UNDRIVEN && isNegated(literals[net]);
  return {
    probabilities: ones.slice(0, netCount).map((share, net) => (isInverted(net) ? 1 - share : share)),
    toggleRates: toggles.slice(0, netCount).map((rate) => pace * rate),
    jointRates: toggles.slice(netCount),
    firstJoint,
    pulsingNets: pulsing.filter((pair) => pair < netCount),
  };
}

/** The input bits that are known to be clocks. The logic alone does not show those of macros. */
export function clockPortsOf(model: Model, { clocks = [] }: Stimulus): number[] {
  const isClock = clockNetsOf(model);
  return [...clocks, ...model.inputs.filter((net) => isClock[net])];
}

/** A macro's outputs, which follow the ports, take random values as often as its clock pulses. Undefined if that is always. */
function macroTemposOf(model: Model, toggleRates: Float64Array, stimulus: Stimulus): number[] | undefined {
  const ofMacros = model.cells().flatMap((cell) => {
    const { macro, outputs = [] } = model.libraryCell(cell) ?? {};
    const clockNets = macro?.clockInputs.map((input) => model.inputNet(cell, input)) ?? [];
    const tempo = Math.max(0, ...clockNets.map((net) => (net === NONE ? 0 : toggleRates[net] / 2)));
    return macro ? outputs.map(() => (clockNets.length > 0 ? Math.min(1, tempo) : 1)) : [];
  });
  if (ofMacros.every((tempo) => tempo === 1)) return undefined;
  return [...Array.from(model.inputs, (bit) => stimulus.tempos?.[bit] ?? 1), ...ofMacros];
}
