import type { LibraryCell } from '../design/library-cell.ts';
import { Entity, type Model, NONE } from '../design/model.ts';
import type { Port } from '../design/ports.ts';
import { AND, bound, INVERTER, ONE, ZERO } from '../design/primitives.ts';
import type { SourceLocation } from '../support/errors.ts';
import { Aig, FALSE, isNegated, literalOf, nodeOf, TRUE, translate } from './aig.ts';

export interface NetworkRegister {
  /** The name of the net that it drives. */
  readonly name: string;
  /** A latch that is open while its clock is 1, rather than a flip-flop that takes the clock's rising edge. */
  readonly levelSensitive: boolean;
  /** It has no clock of its own, and its clock output in the AIG means nothing. */
  readonly implicitClock: boolean;
  /** It has a working clear or preset, which its next state shows as if it waited for the clock. */
  readonly asynchronous: boolean;
  /** It has no initial value, so it need not start at 0. */
  readonly startsUnknown?: boolean;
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

/** A cell that stays as it is, with the logic cut at its pins. */
export interface NetworkMacro {
  /** Empty if it needs no name. */
  readonly instance: string;
  readonly cell: LibraryCell;
}

/** What a macro drives is an input of the logic around it, and what it reads is an output. */
export function withMacroPorts(entity: Entity, macros: readonly NetworkMacro[]): Entity {
  const ports = macros.flatMap(({ instance, cell: { inputs, outputs } }) => {
    const portOf = (pin: string, direction: 'input' | 'output'): Port => ({ name: `${instance}/${pin}`, direction });
    return [...outputs.map(({ name }) => portOf(name, 'input')), ...inputs.map(({ name }) => portOf(name, 'output'))];
  });
  return ports.length > 0 ? new Entity(entity.name, [...entity.ports, ...ports]) : entity;
}

/**
 * The network with more macros, each with a literal on every input pin. In those, in `replaced` and among the outputs of
 * the network's AIG, node `nodeCount + k` is the k-th of their outputs. `replaced` gives nodes another literal.
 */
export function withMacros(
  network: LogicNetwork,
  added: readonly (NetworkMacro & { readonly pins: readonly number[] })[],
  replaced: ReadonlyMap<number, number> = new Map(),
): LogicNetwork {
  const { aig: old, entity, registers, macros = [] } = network;
  const portCount = entity.inputNames.length;
  const count = added.reduce((total, { cell }) => total + cell.outputs.length, 0);
  const aig = new Aig(old.inputCount + count, old.andCount);
  const images = new Int32Array(old.nodeCount + count);
  for (let k = 0; k < count; k++) images[old.nodeCount + k] = aig.input(portCount + k);
  for (let input = 0; input < old.inputCount; input++)
    images[input + 1] = aig.input(input < portCount ? input : input + count);
  for (let node = old.firstAnd; node < old.nodeCount; node++) {
    const literal = replaced.get(node);
    images[node] = literal
      ? translate(images, literal)
      : aig.and(translate(images, old.fanin0[node]), translate(images, old.fanin1[node]));
  }
  const ownCount = entity.outputNames.length;
  const outputs = [old.outputs.slice(0, ownCount), added.flatMap(({ pins }) => pins), old.outputs.slice(ownCount)];
  for (const literal of outputs.flat()) aig.outputs.push(translate(images, literal));
  return { entity: withMacroPorts(entity, added), aig: aig.compacted(), registers, macros: [...macros, ...added] };
}

/** The network's entity without the ports that stand for the pins of macros. */
export function circuitEntityOf({ entity, macros = [] }: Pick<LogicNetwork, 'entity' | 'macros'>): Entity {
  const pinCount = macros.reduce((count, { cell }) => count + cell.inputs.length + cell.outputs.length, 0);
  return pinCount > 0 ? new Entity(entity.name, entity.ports.slice(0, -pinCount)) : entity;
}

/** The nets of a new model of the circuit that stand for the inputs of the network's AIG. */
export function addSourceNets(
  model: Model,
  { macros = [], registers }: Omit<LogicNetwork, 'aig'>,
  portCount: number,
): number[] {
  return [
    ...model.inputs.subarray(0, portCount),
    ...macros.flatMap(({ cell }) => cell.outputs.map(() => model.addNet())),
    ...registers.map(({ name }) => model.addNet(name)),
  ];
}

/** Connects the output ports and the macros, given the nets of the AIG's inputs and of its outputs. */
export function addPortsAndMacros(
  model: Model,
  { entity, macros = [] }: Omit<LogicNetwork, 'aig'>,
  sources: readonly number[],
  netOfOutput: (output: number) => number,
): void {
  let input = macros.reduce((first, { cell }) => first - cell.outputs.length, entity.inputNames.length);
  let output = 0;
  for (; output < model.outputs.length; output++) model.setOutput(output, netOfOutput(output));
  for (const { instance, cell } of macros) {
    const nets = [...cell.inputs.map(() => netOfOutput(output++)), ...cell.outputs.map(() => sources[input++])];
    model.addCell(bound(cell), nets, instance || undefined);
  }
}

/**
 * Registers that all take their next states in every step.
 *
 *     AIG inputs:   ports   | states
 *     AIG outputs:  outputs | next states | anything else
 */
export interface Machine {
  readonly aig: Aig;
  readonly portCount: number;
  readonly outputCount: number;
}

/** As if all registers had one clock. */
export function machineOf({ aig, entity }: LogicNetwork): Machine {
  return { aig, portCount: entity.inputNames.length, outputCount: entity.outputNames.length };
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
export function modelOf(network: LogicNetwork, name = 'logic'): Model {
  const { entity, aig, registers } = network;
  const model = circuitEntityOf(network).addModel(name);
  const nets = new Int32Array(2 * aig.nodeCount).fill(NONE);
  const sources = addSourceNets(model, network, model.inputs.length);
  const states = sources.slice(entity.inputNames.length);
  for (const [input, net] of sources.entries()) nets[aig.input(input)] = net;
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
  addPortsAndMacros(model, network, sources, (output) => netOf(aig.outputs[output]));
  for (const [k, { data, clock, controls }] of registerOutputsOf({ entity, registers }).entries()) {
    const { levelSensitive, implicitClock, asynchronous, startsUnknown } = registers[k];
    const clockNet = implicitClock ? NONE : netOf(aig.outputs[clock]);
    const master = {
      kind: 'register',
      trigger: levelSensitive ? 'high' : 'rising',
      initial: startsUnknown ? 3 : 0,
    } as const;
    const [dataNet, ...controlNets] = [data, ...controls].map((output) => netOf(aig.outputs[output]));
    model.addCell(asynchronous ? { ...master, asynchronous } : master, [dataNet, clockNet, ...controlNets, states[k]]);
  }
  return model;
}
