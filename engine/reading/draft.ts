import type { Attributes } from '../design/attributes.ts';
import type { Master } from '../design/model.ts';
import { ModelBuilder } from '../design/model-builder.ts';
import type { Port } from '../design/ports.ts';
import { ABSENT, type Cover, type Gate, NEGATIVE, ONE, POSITIVE, THREE_STATE, ZERO } from '../design/primitives.ts';
import { wordMaster } from '../design/word.ts';
import type { Source } from './source.ts';

/** A use of a module or library cell, which is looked up once the whole file is read. */
export interface DraftInstance {
  readonly type: string;
  readonly name: string | undefined;
  readonly line: number;
  /** The port of each connection; absent where they go by position. */
  readonly ports: readonly string[] | undefined;
  /** The nets of each connection, least significant first. */
  readonly connections: readonly (readonly number[])[];
  readonly attributes?: Attributes;
}

/** An instance as a draft holds it. A connection of one bit is just its net, since a netlist has millions. */
export interface HeldInstance extends Omit<DraftInstance, 'connections'> {
  readonly connections: readonly (number | readonly number[])[];
}

/** What an instance counts for against the limit on a design's size, until its cell is made and counts instead. */
export function itemsOf({ connections }: HeldInstance): number {
  return 1 + connections.length;
}

export const MULTIPLEXER: Cover = {
  kind: 'cover',
  inputCount: 3,
  cubeCount: 2,
  cubes: Uint8Array.of(POSITIVE, POSITIVE, ABSENT, NEGATIVE, ABSENT, POSITIVE),
  inverted: false,
};

/** The gates that Verilog and BENCH name alike. */
export const GATE_TYPES: ReadonlyMap<string, readonly [Gate['kind'], inverted: boolean]> = new Map([
  ['and', ['and', false]],
  ['nand', ['and', true]],
  ['or', ['or', false]],
  ['nor', ['or', true]],
  ['xor', ['xor', false]],
  ['xnor', ['xor', true]],
  ['buf', ['and', false]],
  ['not', ['and', true]],
]);

const SHARED_GATE_WIDTH = 16;
const sharedGates: Record<Gate['kind'], Gate[]> = { and: [ONE, ZERO], or: [], xor: [] };

export function gateMaster(kind: Gate['kind'], inputCount: number, inverted = false): Gate {
  if (inputCount > SHARED_GATE_WIDTH) return { kind, inputCount, inverted };
  const slot = 2 * inputCount + Number(inverted);
  sharedGates[kind][slot] ??= { kind, inputCount, inverted };
  return sharedGates[kind][slot];
}

/** One module as a reader finds it. Every circuit format is read into drafts, and `link` makes models of them. */
export class Draft extends ModelBuilder {
  readonly source: Source;
  readonly name: string;
  readonly line: number;
  readonly ports: Port[] = [];
  readonly inputs: number[] = [];
  readonly outputs: number[] = [];
  readonly instances: HeldInstance[] = [];
  /** The values that nets are said to start at. */
  readonly initialValues: { readonly net: number; readonly value: 0 | 1; readonly line: number }[] = [];
  /** The nets on supply pins. */
  readonly supplyNets = new Set<number>();
  /** Over the same inputs and outputs. */
  dontCare: Draft | undefined;
  private readonly netsByName = new Map<string, number>();
  private readonly lastInstances = new Map<string, HeldInstance>();
  private readonly inputNets = new Set<number>();
  private readonly furtherDrivers = new Map<number, { nets: number[]; line: number }>();
  private readonly constants: number[] = [];
  private readonly inverses = new Map<number, number>();

  constructor(source: Source, name: string) {
    super(source.file);
    this.source = source;
    this.name = name;
    this.line = source.line;
    source.spendItems(32);
  }

  override addNet(name?: string): number {
    this.source.spendItems(1);
    return super.addNet(name);
  }

  override addCell(master: Master, nets: ArrayLike<number>, name?: string, line = this.source.line): void {
    this.source.spendItems(1 + nets.length);
    super.addCell(master, nets, name, line);
  }

  override join(alias: number, source: number, line = this.source.line): void {
    super.join(alias, source, line);
  }

  /** Instances of one type mostly list the same ports, so they share the list: a netlist holds millions. */
  addInstance(instance: DraftInstance): void {
    const { ports, name, line, connections, attributes } = instance;
    const last = this.lastInstances.get(instance.type);
    const isAlike = last?.ports?.length === ports?.length && ports?.every((port, k) => port === last?.ports?.[k]);
    const type = last?.type ?? instance.type;
    const held = connections.map((bits) => (bits.length === 1 ? bits[0] : bits));
    const kept = { type, name, line, ports: isAlike ? last?.ports : ports, connections: held, attributes };
    this.source.spendItems(itemsOf(instance));
    this.lastInstances.set(type, kept);
    this.instances.push(kept);
  }

  /** The net of that name, made on first use. */
  net(name: string): number {
    let net = this.netsByName.get(name);
    if (net === undefined) {
      net = this.addNet(name);
      this.netsByName.set(name, net);
    }
    return net;
  }

  addInput(name: string, net = this.net(name)): void {
    if (this.isInput(net)) throw this.source.error(`input ${name} is declared twice`);
    this.inputNets.add(net);
    this.ports.push({ name, direction: 'input' });
    this.inputs.push(net);
  }

  addOutput(name: string, net = this.net(name)): void {
    this.source.spendItems(1);
    this.ports.push({ name, direction: 'output' });
    this.outputs.push(net);
  }

  addPort(name: string, direction: Port['direction'] | 'inout', range: Port['range'], nets: readonly number[]): void {
    const side = direction === 'inout' ? ({ direction: 'input', isInout: true } as const) : { direction };
    this.ports.push({ name, ...side, ...(range && { range }) });
    for (const net of nets) (direction === 'output' ? this.outputs : this.inputs).push(net);
  }

  /** A net for one more output pin that drives `net`. `joinDrivers` puts them together. */
  furtherDriverOf(net: number): number {
    const driver = this.addNet(this.netName(net));
    const { nets = [] } = this.furtherDrivers.get(net) ?? {};
    this.furtherDrivers.set(net, { nets, line: this.source.line });
    nets.push(driver);
    return driver;
  }

  /** A net with several drivers gets a bus cell. Whether they may share it is known only in the flat design. */
  joinDrivers(): void {
    const firsts = this.detachDrivers(this.furtherDrivers.keys());
    for (const [net, { nets, line }] of this.furtherDrivers) {
      const drivers = firsts.has(net) ? [firsts.get(net) as number, ...nets] : nets;
      const operands = drivers.map(() => ({ width: 1, signed: false }));
      if (drivers.length === 1) this.join(net, drivers[0], line);
      else this.addCell(wordMaster('bus', operands, 1), [...drivers, net], undefined, line);
    }
  }

  /** A z. */
  floating(): number {
    return this.addGate(THREE_STATE, [this.constant(false), this.constant(false)]);
  }

  /** Whether `addInput` made the net an input. */
  isInput(net: number): boolean {
    return this.inputNets.has(net);
  }

  /** Adds a cell of one output on a new net, and returns that net. */
  addGate(master: Master, inputs: readonly number[]): number {
    const net = this.addNet();
    this.addCell(master, [...inputs, net]);
    return net;
  }

  gate(kind: Gate['kind'], inputs: readonly number[], inverted = false): number {
    if (inputs.length === 1) return inverted ? this.not(inputs[0]) : inputs[0];
    return this.addGate(gateMaster(kind, inputs.length, inverted), inputs);
  }

  constant(value: boolean): number {
    this.constants[Number(value)] ??= this.addGate(value ? ONE : ZERO, []);
    return this.constants[Number(value)];
  }

  /** The value of a net that `constant` gave; undefined for any other. */
  constantOn(net: number): boolean | undefined {
    if (net === this.constants[1]) return true;
    return net === this.constants[0] ? false : undefined;
  }

  /** A net has one inverter at most, and two inversions cancel. */
  not(net: number): number {
    const value = this.constantOn(net);
    if (value !== undefined) return this.constant(!value);
    let inverse = this.inverses.get(net);
    if (inverse === undefined) {
      inverse = this.addGate(gateMaster('and', 1, true), [net]);
      this.inverses.set(net, inverse).set(inverse, net);
    }
    return inverse;
  }

  /** Whether `not` made the net. */
  isInverse(net: number): boolean {
    return (this.inverses.get(net) ?? net) < net;
  }

  mux(select: number, ifOne: number, ifZero: number): number {
    return ifOne === ifZero ? ifOne : this.addGate(MULTIPLEXER, [select, ifOne, ifZero]);
  }
}
