/**
 * Phase abstraction (Bjesse and Kukula, ICCAD 2005): the phases of a clock cycle are unrolled into one step of a plain
 * synchronous network. Their method finds the clocks by ternary simulation; here clocks start at input ports. With the
 * clocks as constants, structural hashing shares the phases' logic, so a design of rising-edge flip-flops stays its size.
 *
 *     clock   ‾‾‾‾‾‾‾‾‾‾‾‾‾\____________/‾
 *     phase       high          low     edge        the other inputs change as `high` begins
 */
import { Aig, FALSE, nodeOf, TRUE, translate } from '../../logic/aig.ts';
import { clocksOf, type LogicNetwork, type NetworkRegister } from '../../logic/network.ts';
import { Phases } from '../../logic/phases.ts';
import { leastBy, range } from '../../support/arrays.ts';

export interface CycleNetwork {
  /** It has the ports and the registers of the original, and then registers of its own. All are clocked in each step. */
  readonly network: LogicNetwork;
  /** By node of the original: its literal while the clocks are high, and while they are low. */
  readonly high: Int32Array;
  readonly low: Int32Array;
  /** The input bits that are clocks. Their own rows mean nothing. */
  readonly clocks: readonly number[];
  /** For each clock that skips cycles: the register that a driver sets to 1 if the clock rises at the end of this one. */
  readonly pulseRegisters: ReadonlyMap<number, number>;
}

const CLOCK_NAME = /cl(oc)?k|(^|[\W_])ck($|[\W_\d])/i;
const CONTROL_NAME = /en|sel|gate|div/i;

/** The input bits that are clocks: those `declared`, and those that the registers' clock pins lead back to. */
export function clockInputsOf(network: LogicNetwork, declared: readonly number[] = []): number[] {
  const { aig, entity, registers } = network;
  const names = entity.inputNames;
  const literals = clocksOf(network);
  const clocks = new Set(declared);
  const isEdgeNode = new Map<number, boolean>();
  for (const [k, { implicitClock, levelSensitive }] of registers.entries()) {
    const node = nodeOf(literals[k]);
    if (implicitClock || node === 0) continue;
    if (node <= names.length) clocks.add(node - 1);
    else if (aig.isAnd(node)) isEdgeNode.set(node, isEdgeNode.get(node) || !levelSensitive);
  }
  const stamps = new Int32Array(isEdgeNode.size > 0 ? aig.nodeCount : 0);
  let references: Int32Array | undefined;
  for (const [root, isEdge] of isEdgeNode) {
    const support: number[] = [];
    for (const waiting = [root]; waiting.length > 0; ) {
      const node = waiting.pop() as number;
      if (stamps[node] === root) continue;
      stamps[node] = root;
      if (aig.isAnd(node)) waiting.push(nodeOf(aig.fanin0[node]), nodeOf(aig.fanin1[node]));
      else support.push(node - 1);
    }
    const ports = support.filter((input) => input < names.length).sort((a, b) => a - b);
    for (const port of ports) if (CLOCK_NAME.test(names[port]) && !CONTROL_NAME.test(names[port])) clocks.add(port);
    if (!isEdge || ports.length < support.length || ports.some((port) => clocks.has(port))) continue;
    // Only ports make this edge, so one must be its clock: the one that does the least else.
    references ??= aig.referenceCounts();
    clocks.add(leastBy(ports, (port) => (references as Int32Array)[port + 1]) as number);
  }
  return [...clocks].sort((a, b) => a - b);
}

/** Gated and divided clocks, falling edges, latches, clears and presets all become next-state logic. */
export function cycleNetworkOf(
  original: LogicNetwork,
  clocks: readonly number[],
  skipsCycles: (clock: number) => boolean,
): CycleNetwork {
  const { entity, registers } = original;
  if (registers.length === 0 && clocks.length === 0) {
    const same = new Int32Array(original.aig.nodeCount).map((_, node) => 2 * node);
    return { network: original, high: same, low: same, clocks, pulseRegisters: new Map() };
  }
  const portCount = entity.inputNames.length;
  const slow = clocks.filter(skipsCycles);
  const aig = new Aig(original.aig.inputCount + 2 * slow.length, original.aig.andCount + 4 * registers.length);
  const pulseRegisters = new Map(slow.map((clock, k) => [clock, registers.length + 2 * k]));
  const stateOf = (register: number): number => aig.input(portCount + register);
  const portsWith = (levelOf: (pulseRegister: number | undefined) => number): number[] => {
    const ports = range(portCount).map((port) => aig.input(port));
    for (const clock of clocks) ports[clock] = levelOf(pulseRegisters.get(clock));
    return ports;
  };
  const phases = new Phases(original, aig);
  // The register after a clock's own remembers whether it rose at the end of the cycle before.
  const high = phases.first(
    portsWith((pulse) => (pulse === undefined ? TRUE : stateOf(pulse + 1))),
    range(registers.length).map(stateOf),
  );
  const low = phases.after(
    high,
    portsWith(() => FALSE),
  );
  const nextStates = phases.statesAtEdge(
    low,
    portsWith((pulse) => (pulse === undefined ? TRUE : stateOf(pulse))),
  );
  for (const pulse of pulseRegisters.values()) nextStates.push(FALSE, stateOf(pulse));
  for (const output of original.aig.outputs.slice(0, entity.outputNames.length))
    aig.outputs.push(translate(low, output));
  for (const next of nextStates) aig.outputs.push(next);
  for (const _ of nextStates) aig.outputs.push(FALSE);
  const plain = nextStates.map(
    (_, k): NetworkRegister => ({
      name: registers[k]?.name ?? `pulse ${k - registers.length}`,
      levelSensitive: false,
      implicitClock: true,
      asynchronous: false,
    }),
  );
  return { network: { entity, aig, registers: plain }, high, low, clocks, pulseRegisters };
}
