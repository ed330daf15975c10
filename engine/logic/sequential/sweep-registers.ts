/** Sequential sweeping: removes the registers that are constant, equal to another, or read by nothing. */
import { range } from '../../support/arrays.ts';
import { Aig, FALSE, nodeOf, not } from '../aig.ts';
import { type LogicNetwork, type Machine, registerOutputsOf } from '../network.ts';
import { Correspondence } from './correspondence.ts';

const MAX_CONFLICTS = 100;
const WORK_PER_NODE = 2000;

/**
 * All registers start at 0, so each that goes is 0 or a copy from the start: no reset is relied on. Those that `stays`
 * names are left alone. `kept` gives the old place of each register that is left.
 */
export function sweepRegisters(
  network: LogicNetwork,
  stays: (register: number) => boolean,
): { network: LogicNetwork; kept: number[] } {
  const { aig: old, entity, registers } = network;
  const portCount = entity.inputNames.length;
  const places = registerOutputsOf(network);
  const leaders = leadersOf(network, stays);
  const outputsOf = (k: number): number[] => [places[k].next, places[k].clock, places[k].data, ...places[k].controls];
  const isLive = new Uint8Array(old.nodeCount);
  const pending = [
    ...range(entity.outputNames.length).map((k) => old.outputs[k]),
    ...range(registers.length)
      .filter(stays)
      .map((k) => old.input(portCount + k)),
  ];
  while (pending.length > 0) {
    const node = nodeOf(pending.pop() as number);
    const register = node - portCount - 1;
    if (isLive[node] || register < 0) continue;
    isLive[node] = 1;
    if (old.isAnd(node)) pending.push(old.fanin0[node], old.fanin1[node]);
    else if (leaders[register] === register) pending.push(...outputsOf(register).map((k) => old.outputs[k]));
    else if (leaders[register] >= 0) pending.push(old.input(portCount + leaders[register]));
  }
  const kept = range(registers.length).filter((k) => leaders[k] === k && isLive[portCount + 1 + k]);
  if (kept.length === registers.length) return { network, kept };

  const newPlaces = new Map(kept.map((register, place) => [register, place]));
  const outputs = [
    ...range(entity.outputNames.length),
    ...kept.map((k) => places[k].next),
    ...kept.map((k) => places[k].clock),
    ...kept.flatMap((k) => (registers[k].asynchronous ? [places[k].data, ...places[k].controls] : [])),
  ];
  const copyOf = (graph: Aig): Aig => {
    const aig = new Aig(portCount + kept.length, graph.andCount);
    const states = leaders.map((leader) =>
      newPlaces.has(leader) ? aig.input(portCount + (newPlaces.get(leader) as number)) : FALSE,
    );
    const literals = aig.append(graph, [...range(portCount).map((port) => aig.input(port)), ...states]);
    for (const output of outputs) aig.outputs.push(literals[output]);
    return aig.compacted();
  };
  const dontCare = network.dontCare && copyOf(network.dontCare);
  return { network: { ...network, aig: copyOf(old), dontCare, registers: kept.map((k) => registers[k]) }, kept };
}

/** By register: the first that always equals it, or a negative number if it is always 0. */
function leadersOf(network: LogicNetwork, stays: (register: number) => boolean): number[] {
  const machine = withFreeClocks(network);
  const first = machine.portCount + 1;
  const correspondence = new Correspondence(machine);
  correspondence.simulator.advance();
  correspondence.observe();
  for (const k of network.registers.keys()) if (stays(k)) correspondence.release(first + k);
  correspondence.explore();
  correspondence.shake();
  const isInductive = correspondence.settle(1, MAX_CONFLICTS, WORK_PER_NODE * (10_000 + machine.aig.nodeCount));
  return network.registers.map((_, k) => (isInductive ? nodeOf(correspondence.leaderOf(first + k)) - first : k));
}

/** Each clock ticks when a port of its own says so, so that only registers of one kind and one clock can be equal. */
function withFreeClocks(network: LogicNetwork): Machine {
  const { aig: old, entity, registers } = network;
  const places = registerOutputsOf(network);
  const keys = places.map(({ clock }, k) => `${old.outputs[clock]} ${registers[k].levelSensitive}`);
  const domains = new Map([...new Set(keys)].map((key, domain) => [key, domain]));
  const aig = new Aig(domains.size + old.inputCount, old.andCount);
  const inputs = aig.inputLiterals().slice(domains.size);
  const literals = aig.append(old, inputs);
  for (const [k, { data, controls }] of places.entries()) {
    const [clear = FALSE, preset = FALSE] = controls.map((output) => literals[output]);
    const clocked = aig.mux(
      aig.input(domains.get(keys[k]) as number),
      literals[data],
      inputs[entity.inputNames.length + k],
    );
    aig.outputs.push(aig.and(not(clear), aig.or(preset, clocked)));
  }
  return { aig: aig.compacted(), portCount: domains.size + entity.inputNames.length, outputCount: 0 };
}
