/**
 * Phase abstraction (Bjesse and Kukula, ICCAD 2005): the phases of a clock cycle are unrolled into one step of a plain
 * synchronous network. Their method finds the clocks by ternary simulation; here clocks start at input ports. With the
 * clocks as constants, structural hashing shares the phases' logic, so a design of rising-edge flip-flops stays its size.
 *
 *     clock   ‾‾‾‾‾‾‾‾‾‾‾‾‾\____________/‾
 *     phase       high          low     edge        the other inputs change as `high` begins
 */
import { Aig, FALSE, nodeOf, not, TRUE, translate } from '../../logic/aig.ts';
import { clocksOf, type LogicNetwork, type NetworkRegister, registerOutputsOf } from '../../logic/network.ts';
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

const UNSET = -1;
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

/** A phase holds a literal of the new graph for each node of the original. */
type Phase = Int32Array;

/** What a phase starts from. Without the phase `before`, no register sees an edge. */
interface Start {
  readonly ports: readonly number[];
  readonly states: ArrayLike<number>;
  readonly before?: Phase;
  /** Registers without a clock of their own take their data now. */
  readonly endsCycle?: boolean;
}

class Phases {
  private readonly original: LogicNetwork;
  private readonly aig: Aig;
  private readonly firstState: number;
  /** By register, as literals of the original. */
  private readonly pins: readonly { clock: number; data: number; clear: number; preset: number }[];

  constructor(original: LogicNetwork, aig: Aig) {
    const { outputs } = original.aig;
    this.original = original;
    this.aig = aig;
    this.firstState = 1 + original.entity.inputNames.length;
    this.pins = registerOutputsOf(original).map(({ clock, data, controls }) => {
      const [clear = FALSE, preset = FALSE] = controls.map((output) => outputs[output]);
      return { clock: outputs[clock], data: outputs[data], clear, preset };
    });
  }

  first(ports: readonly number[], states: readonly number[]): Phase {
    return this.whole({ ports, states });
  }

  after(before: Phase, ports: readonly number[]): Phase {
    return this.whole({ ports, states: before.subarray(this.firstState), before });
  }

  statesAtEdge(before: Phase, ports: readonly number[]): number[] {
    const phase = this.settled({ ports, states: before.subarray(this.firstState), before, endsCycle: true });
    return Array.from(phase.subarray(this.firstState, this.original.aig.firstAnd));
  }

  /** The gates are built anew from the settled registers, since some may have seen a loop that was cut. */
  private whole(start: Start): Phase {
    const { fanin0, fanin1, firstAnd, nodeCount } = this.original.aig;
    const { before } = start;
    const phase = this.settled(start);
    for (let node = firstAnd; node < nodeCount; node++) {
      const [a, b] = [translate(phase, fanin0[node]), translate(phase, fanin1[node])];
      const isSame = before && a === translate(before, fanin0[node]) && b === translate(before, fanin1[node]);
      phase[node] = isSame ? before[node] : this.aig.and(a, b);
    }
    return phase;
  }

  /** Gives every register its value, after those that its clock, clear, preset or open latch depends on. */
  private settled(start: Start): Phase {
    const { firstState } = this;
    const { fanin0, fanin1, firstAnd, nodeCount } = this.original.aig;
    const phase = new Int32Array(nodeCount).fill(UNSET, 1);
    phase.set(start.ports, 1);
    const isOpen = new Uint8Array(firstAnd);
    const path: number[] = [];
    let missing = UNSET;
    /** A register that is waiting for its own value cuts the loop with its old one. */
    const now = (literal: number): number => {
      const node = nodeOf(literal);
      if (phase[node] !== UNSET) return translate(phase, literal);
      if (node < firstAnd && isOpen[node]) return start.states[node - firstState] ^ (literal & 1);
      missing = node;
      return UNSET;
    };
    for (let root = firstState; root < firstAnd; root++) {
      if (phase[root] === UNSET) path.push(root);
      while (path.length > 0) {
        const node = path[path.length - 1];
        missing = UNSET;
        if (node < firstAnd) {
          isOpen[node] = 1;
          phase[node] = this.stateOf(node - firstState, start, now);
        } else {
          const [a, b] = [now(fanin0[node]), now(fanin1[node])];
          if (a === FALSE || b === FALSE) phase[node] = FALSE;
          else if (missing === UNSET) phase[node] = this.aig.and(a, b);
        }
        if (phase[node] === UNSET) path.push(missing);
        else path.pop();
      }
    }
    return phase;
  }

  /** UNSET as long as `now` lacks a value that it needs. */
  private stateOf(register: number, { states, before, endsCycle }: Start, now: (literal: number) => number): number {
    const { aig } = this;
    const { levelSensitive, implicitClock } = this.original.registers[register];
    const pins = this.pins[register];
    const [clock, clear, preset] = [now(pins.clock), now(pins.clear), now(pins.preset)];
    if (clock === UNSET || clear === UNSET || preset === UNSET) return UNSET;
    const isAsBefore = (pin: number, literal: number): boolean => !!before && translate(before, pin) === literal;
    const held = states[register];
    let state = held;
    if (levelSensitive && !implicitClock) {
      const data = clock === FALSE ? held : now(pins.data);
      if (data === UNSET) return UNSET;
      const isSettled = isAsBefore(pins.clock, clock) && isAsBefore(pins.data, data);
      if (!isSettled || !isAsBefore(pins.clear, clear) || !isAsBefore(pins.preset, preset)) {
        state = select(aig, clock, data, held);
      }
    } else if (before) {
      const rises = implicitClock ? Number(!!endsCycle) : aig.and(clock, not(translate(before, pins.clock)));
      state = select(aig, rises, translate(before, pins.data), held);
    }
    // The same clear once more would be the same value in another structure, and no logic behind it would be shared.
    if (state === held && isAsBefore(pins.clear, clear) && isAsBefore(pins.preset, preset)) return held;
    return aig.and(not(clear), aig.or(preset, state));
  }
}

function select(aig: Aig, condition: number, ifTrue: number, ifFalse: number): number {
  return condition === TRUE ? ifTrue : condition === FALSE ? ifFalse : aig.mux(condition, ifTrue, ifFalse);
}
