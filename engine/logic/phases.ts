/** One moment of a circuit with any clocks, as logic: what its registers, latches, clears and presets settle to. */
import { type Aig, FALSE, nodeOf, not, TRUE, translate } from './aig.ts';
import { type LogicNetwork, registerOutputsOf } from './network.ts';

const UNSET = -1;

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

export class Phases {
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
