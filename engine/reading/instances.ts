import type { LibraryCell } from '../design/library-cell.ts';
import { inputCountOf, type Master, type Model, NONE, outputCountOf } from '../design/model.ts';
import { bitNames } from '../design/ports.ts';
import { bound, ONE, ZERO } from '../design/primitives.ts';
import { type Draft, type DraftInstance, type HeldInstance, itemsOf } from './draft.ts';
import { expandYosysCell } from './yosys-cells.ts';

/** How connections find the pins of a master. */
export interface Pinout {
  readonly master: Master;
  /** The pins of each port and of each bit of a bus, least significant first. Supplies have none. */
  readonly pins: ReadonlyMap<string, readonly number[]>;
  /** The order of ports, where the master has one. */
  readonly order?: readonly string[];
}

const SUPPLY_PIN = /^(v(dd|ss|cc|pwr|gnd|pb|nb|nw|pw|bp|bn)\w*|gnd|kapwr|lowlvpwr)$/i;

/** What ABC calls constants when the library has no tie cells. */
const ABC_CONSTANTS = new Map([
  ['_const0_', ZERO],
  ['_const1_', ONE],
]);

export function libraryPinout(cell: LibraryCell): Pinout {
  const names = [...cell.inputs, ...cell.outputs].map((pin) => pin.name);
  const pins = new Map(names.map((name, pin) => [name, [pin]]));
  const busBits = names.flatMap((name, pin) => {
    const match = /^(.+)\[(\d+)\]$/.exec(name);
    return match ? [{ bus: match[1], index: Number(match[2]), pin }] : [];
  });
  for (const { bus, pin } of busBits.sort((a, b) => a.index - b.index)) pins.set(bus, [...(pins.get(bus) ?? []), pin]);
  return { master: bound(cell), pins };
}

export function modelPinout(model: Model, header: readonly string[] | undefined): Pinout {
  const { ports } = model.entity;
  const pins = new Map<string, readonly number[]>(header?.map((name) => [name, []]));
  const nextPin = { input: 0, output: model.inputs.length };
  for (const port of ports) {
    const bits = bitNames(port).map(() => nextPin[port.direction]++);
    // A BLIF name that is both an input and an output is connected as the input.
    if (port.direction === 'input' || !pins.get(port.name)?.length) pins.set(port.name, bits);
  }
  return { master: { kind: 'model', model }, pins, order: header ?? ports.map((port) => port.name) };
}

/** Adds the cell that an instance stands for. `pinout` is undefined if neither file nor library defines its type. */
export function addInstance(draft: Draft, held: HeldInstance, pinout: Pinout | undefined): void {
  const instance = { ...held, connections: held.connections.map((bits) => (typeof bits === 'number' ? [bits] : bits)) };
  draft.source.line = instance.line;
  draft.source.spendItems(-itemsOf(instance));
  if (pinout) draft.addCell(pinout.master, pinNets(draft, instance, pinout), instance.name);
  else addUndefined(draft, instance);
}

function pinNets(draft: Draft, instance: DraftInstance, { master, pins, order }: Pinout): number[] {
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
    if (!targets && !SUPPLY_PIN.test(port)) throw source.error(`${type} has no pin ${port}`);
    if (!targets?.length || bits.length === 0) continue;
    if (nets[targets[0]] !== NONE) throw source.error(`pin ${port} of ${type} is connected twice`);
    if (bits.length !== targets.length && bits.some((net) => draft.constantOn(net) === undefined)) {
      source.note(`port ${port} of ${type} has ${targets.length} bits, but ${bits.length} are connected`);
    }
    for (const [bit, pin] of targets.entries()) {
      nets[pin] = bits[bit] ?? (pin < inputCount ? draft.constant(false) : NONE);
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
  } else if (connections.every((bits, index) => bits.length === 0 || SUPPLY_PIN.test(ports?.[index] ?? ''))) {
    source.note(`instances of ${type} are left out: the library lacks it, and it has no signal pins`);
  } else if (type.startsWith('$')) {
    throw source.error(`Yosys's cell ${type} is not a gate that can be read; run Yosys's synth first`);
  } else {
    const { library } = source.options;
    const lack = library ? `nor is it a cell of the library ${library.name}` : 'and no cell library was given';
    throw source.error(`${type} is not defined in this file, ${lack}`);
  }
}
