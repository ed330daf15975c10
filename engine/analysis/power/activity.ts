import { clockNetsOf } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { isNegated, nodeOf } from '../../logic/aig.ts';
import { lowerModel, UNDRIVEN } from '../../logic/lower.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { simulatePairRates } from '../simulation/toggle-counts.ts';

/** How the nets of one model switch. Rates are toggles for each clock cycle. */
export interface Activity {
  /** By net: how often it is 1. */
  readonly probabilities: Float64Array;
  /** By net. */
  readonly toggleRates: Float64Array;
  /** `jointRates[firstJoint[net] + i]`: how often the net toggles together with input i of its driver. */
  readonly jointRates: Float64Array;
  readonly firstJoint: Int32Array;
}

/** Zero-delay activity under independent random vectors, one for each cycle. A clock toggles twice in a cycle. */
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
  const { ones, toggles } = simulatePairRates(network, Int32Array.from(pairs), stimulus);
  const isClock = clockNetsOf(model);
  const isInverted = (net: number): boolean => literals[net] !== UNDRIVEN && isNegated(literals[net]);
  return {
    probabilities: ones.slice(0, netCount).map((share, net) => (isInverted(net) ? 1 - share : share)),
    toggleRates: toggles.slice(0, netCount).map((rate, net) => (isClock[net] ? 2 : rate)),
    jointRates: toggles.slice(netCount),
    firstJoint,
  };
}
