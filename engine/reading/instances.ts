import type { LibraryCell } from '../design/library-cell.ts';
import { inputCountOf, type Master, NONE, outputCountOf } from '../design/model.ts';
import { bitsByBus, bitsByPort, type Port } from '../design/ports.ts';
import { bound, ONE, ZERO } from '../design/primitives.ts';
import { range } from '../support/arrays.ts';
import { type Draft, type DraftInstance, type HeldInstance, itemsOf } from './draft.ts';
import { DRIVE, isSupplyName } from './ports.ts';
import { expandYosysCell } from './yosys-cells.ts';

/** How connections find the pins of a master. */
export interface Pinout {
  readonly master: Master;
  /** The pins of each port and of each bit of a bus, least significant first. Supplies have none. */
  readonly pins: ReadonlyMap<string, readonly number[]>;
  /** The output pins of each `inout` port, whose `pins` are its inputs. */
  readonly drives: ReadonlyMap<string, readonly number[]>;
  /** The order of ports, where the master has one. */
  readonly order?: readonly string[];
}

/** What ABC calls constants when the library has no tie cells. */
const ABC_CONSTANTS = new Map([
  ['_const0_', ZERO],
  ['_const1_', ONE],
]);

export function libraryPinout(cell: LibraryCell): Pinout {
  const [read, driven] = [cell.inputs, cell.outputs].map((side, isOutput) => {
    const names = side.map((pin) => pin.name);
    const ports = [...names.map((name, k): [string, number[]] => [name, [k]]), ...bitsByBus(names)];
    return new Map(ports.map(([name, bits]) => [name, bits.map((bit) => bit + isOutput * cell.inputs.length)]));
  });
  const drives = new Map([...driven].filter(([name]) => read.has(name)));
  return { master: bound(cell), pins: new Map([...driven, ...read]), drives };
}

/** Of a module or a black box. `order` lists the ports as they were declared, supplies too. */
export function modulePinout(master: Master, ports: readonly Port[], order: readonly string[]): Pinout {
  const pins = new Map<string, readonly number[]>(order.map((name) => [name, []]));
  const drives = new Map<string, readonly number[]>();
  for (const [{ name, direction, isInout }, bits] of bitsByPort(
    ports,
    range(inputCountOf(master) + outputCountOf(master)),
  )) {
    if (direction === 'output' && isInout) drives.set(name, bits);
    else if (name.endsWith(DRIVE) && !pins.has(name)) drives.set(name.slice(0, -DRIVE.length), bits);
    // A BLIF name that is both an input and an output is connected as the input.
    else if (direction === 'input' || !pins.get(name)?.length) pins.set(name, bits);
  }
  return { master, pins, drives, order };
}

/** Adds the cell that an instance stands for. `pinout` is undefined if neither file nor library defines its type. */
export function addInstance(draft: Draft, held: HeldInstance, pinout: Pinout | undefined): void {
  const instance = { ...held, connections: held.connections.map((bits) => (typeof bits === 'number' ? [bits] : bits)) };
  draft.source.line = instance.line;
  draft.source.spendItems(-itemsOf(instance));
  if (pinout) draft.addCell(pinout.master, pinNets(draft, instance, pinout), instance.name);
  else addUndefined(draft, instance);
}

function pinNets(draft: Draft, instance: DraftInstance, { master, pins, drives, order }: Pinout): number[] {
  const { type, connections } = instance;
  const { source } = draft;
  const ports = instance.ports ?? order ?? [];
  if (connections.length > ports.length) {
    throw source.error(
      order
        ? `${type} has ${order.length} ports, but ${connections.length} are connected`
        : `connect the pins of ${type} by name: a cell library gives its pins no order`,
    );
  }
  const inputCount = inputCountOf(master);
  const nets = new Array<number>(inputCount + outputCountOf(master)).fill(NONE);
  for (const [index, bits] of connections.entries()) {
    const port = ports[index];
    const targets = pins.get(port);
    if (!targets && !isSupplyName(port)) throw source.error(`${type} has no pin ${port}`);
    if (!targets?.length) for (const net of bits) draft.supplyNets.add(net);
    if (!targets?.length || bits.length === 0) continue;
    if (nets[targets[0]] !== NONE) throw source.error(`pin ${port} of ${type} is connected twice`);
    if (bits.length !== targets.length && bits.some((net) => draft.constantOn(net) === undefined)) {
      source.note(`port ${port} of ${type} has ${targets.length} bits, but ${bits.length} are connected`);
    }
    for (const [bit, pin] of targets.entries()) {
      const net = bits[bit] ?? (pin < inputCount ? draft.constant(false) : NONE);
      const isShared = pin >= inputCount && net !== NONE && (draft.isDriven(net) || nets.includes(net, inputCount));
      nets[pin] = isShared ? draft.furtherDriverOf(net) : net;
    }
    for (const [bit, pin] of drives.get(port)?.slice(0, bits.length).entries() ?? []) {
      if (draft.constantOn(bits[bit]) === undefined) nets[pin] = draft.furtherDriverOf(bits[bit]);
    }
    if (targets[0] >= inputCount) for (const net of bits.slice(targets.length)) draft.join(net, draft.constant(false));
  }
  return nets;
}

function addUndefined(draft: Draft, { type, name, ports, connections }: DraftInstance): void {
  const { source } = draft;
  const netOn = (pin: string): number => {
    const bits = connections[ports?.indexOf(pin) ?? -1];
    return bits?.[0] ?? draft.addNet(`${name ?? type}/${pin}`);
  };
  if (ports && expandYosysCell(draft, type, name, netOn)) return;
  const constant = ABC_CONSTANTS.get(type);
  if (constant && connections.length === 1 && connections[0].length === 1) {
    draft.addCell(constant, connections[0]);
  } else if (connections.every((bits, index) => bits.length === 0 || isSupplyName(ports?.[index] ?? ''))) {
    for (const net of connections.flat()) draft.supplyNets.add(net);
    source.note(`instances of ${type} are left out: the library lacks it, and it has no signal pins`);
  } else if (type.startsWith('$')) {
    throw source.error(`Yosys's cell ${type} is not a gate that can be read; run Yosys's synth first`);
  } else {
    const { library } = source.options;
    const lack = library ? `nor is it a cell of the library ${library.name}` : 'and no cell library was given';
    throw source.error(
      `${type} is not defined in this file, ${lack}; a module with only its ports would make it a black box`,
    );
  }
}
