import type { Entity } from '../design/model.ts';
import { type Model, NONE } from '../design/model.ts';
import { AND, INVERTER, ONE, ZERO } from '../design/primitives.ts';
import type { SourceLocation } from '../support/errors.ts';
import { type Aig, FALSE, isNegated, literalOf, nodeOf, TRUE } from './aig.ts';

export interface NetworkRegister {
  /** The name of the net that it drives. */
  readonly name: string;
  /** A latch that is open while its clock is 1, rather than a flip-flop that takes the clock's rising edge. */
  readonly levelSensitive: boolean;
  /** It has no clock of its own, and its clock output in the AIG means nothing. */
  readonly implicitClock: boolean;
  /** It has a working clear or preset, which its next state shows as if it waited for the clock. */
  readonly asynchronous: boolean;
  /** Of an asynchronous one, since a library may have no cell for it. */
  readonly location?: SourceLocation;
}

/**
 * A circuit cut at its registers, all of which start at 0, and at its macros. A flip-flop behind integrated clock
 * gates has the clock before the gates, and keeps its state while their enables are off.
 *
 *     AIG inputs:   input bits  | states
 *     AIG outputs:  output bits | next states | clocks | data, clear and preset of each asynchronous register
 */
export interface LogicNetwork {
  readonly entity: Entity;
  readonly aig: Aig;
  readonly registers: readonly NetworkRegister[];
  /** With the inputs and outputs of `aig`: 1 where that output may be anything. */
  readonly dontCare?: Aig;
  /** If there are any, `entity` has a port `instance/pin` for each of their pins, after the circuit's own. */
  readonly macros?: readonly NetworkMacro[];
}

export interface NetworkMacro {
  readonly instance: string;
  readonly cellName: string;
}

/** Where a register's signals stand among the outputs of the AIG. */
export interface RegisterOutputs {
  readonly next: number;
  readonly clock: number;
  /** What the register takes at its clock. Without a clear or preset, that is the next state. */
  readonly data: number;
  /** Its clear and its preset, which are never 1 together; empty if it is not asynchronous. */
  readonly controls: readonly number[];
}

export function registerOutputsOf({
  entity,
  registers,
}: Pick<LogicNetwork, 'entity' | 'registers'>): RegisterOutputs[] {
  const firstNext = entity.outputNames.length;
  let end = firstNext + 2 * registers.length;
  return registers.map(({ asynchronous }, k) => {
    const [next, clock] = [firstNext + k, firstNext + registers.length + k];
    if (!asynchronous) return { next, clock, data: next, controls: [] };
    end += 3;
    return { next, clock, data: end - 3, controls: [end - 2, end - 1] };
  });
}

export function clocksOf(network: LogicNetwork): number[] {
  return registerOutputsOf(network).map(({ clock }) => network.aig.outputs[clock]);
}

/** The network as a model of AND, inverter and register primitives. */
export function modelOf({ entity, aig, registers }: LogicNetwork, name = 'logic'): Model {
  const model = entity.addModel(name);
  const nets = new Int32Array(2 * aig.nodeCount).fill(NONE);
  const states = registers.map((register) => model.addNet(register.name));
  for (const [input, net] of [...model.inputs, ...states].entries()) nets[aig.input(input)] = net;
  const netOf = (literal: number): number => {
    if (nets[literal] !== NONE) return nets[literal];
    if (literal === FALSE || literal === TRUE) nets[literal] = model.addGate(isNegated(literal) ? ONE : ZERO, []);
    else nets[literal] = model.addGate(INVERTER, [nets[literalOf(nodeOf(literal))]]);
    return nets[literal];
  };
  const used = aig.referenceCounts();
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    if (used[node] > 0) nets[literalOf(node)] = model.addGate(AND, [netOf(aig.fanin0[node]), netOf(aig.fanin1[node])]);
  }
  const outputCount = model.outputs.length;
  for (let bit = 0; bit < outputCount; bit++) model.setOutput(bit, netOf(aig.outputs[bit]));
  for (const [k, { data, clock, controls }] of registerOutputsOf({ entity, registers }).entries()) {
    const { levelSensitive, implicitClock, asynchronous } = registers[k];
    const clockNet = implicitClock ? NONE : netOf(aig.outputs[clock]);
    const master = { kind: 'register', trigger: levelSensitive ? 'high' : 'rising', initial: 0 } as const;
    const [dataNet, ...controlNets] = [data, ...controls].map((output) => netOf(aig.outputs[output]));
    model.addCell(asynchronous ? { ...master, asynchronous } : master, [dataNet, clockNet, ...controlNets, states[k]]);
  }
  return model;
}
