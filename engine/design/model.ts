import { grown } from '../support/arrays.ts';
import type { SourceLocation } from '../support/errors.ts';
import { type Attributes, AttributeTable, DONT_TOUCH, isSet, SOURCE_FILE } from './attributes.ts';
import type { LibraryCell } from './library-cell.ts';
import type { Placement } from './placement.ts';
import type { Bus } from './ports.ts';
import { bitNames, type Port } from './ports.ts';
import type { Bound, Cover, Gate, Register } from './primitives.ts';
import { ZERO } from './primitives.ts';
import type { Wire } from './wire.ts';
import type { Word } from './word.ts';

/** No cell, pin or net. */
export const NONE = -1;

/** Told of every net whose driver, sinks, ports or wire changed, or that touches a rebound cell. */
export type EditListener = (net: number) => void;

/** An instance of another model. Its pins are that model's input bits, then its output bits. */
export interface Instance {
  readonly kind: 'model';
  readonly model: Model;
}

/** What a cell is. Masters are immutable, and cells share them. */
export type Master = Cover | Gate | Register | Bound | Instance | Word;

export function inputCountOf(master: Master): number {
  if (master.kind === 'library') return master.cell.inputs.length;
  if (master.kind === 'model') return master.model.inputs.length;
  if (master.kind === 'register') return master.asynchronous ? 4 : 2;
  return master.inputCount;
}

export function outputCountOf(master: Master): number {
  if (master.kind === 'library') return master.cell.outputs.length;
  if (master.kind === 'word') return master.width;
  return master.kind === 'model' ? master.model.outputs.length : 1;
}

/**
 * One implementation of an entity: cells, pins and nets, as indices into flat arrays.
 *
 *     cell ─ firstPin ─▶ [ inputs … | outputs … ]         a cell's pins are consecutive
 *     net ── driver ───▶ pin
 *         ├─ firstSink ▶ pin ⇄ pin ⇄ pin                  doubly linked lists
 *         └─ firstPort ▶ output bit ⇄ output bit
 *
 * Indices stay valid across edits and are never reused: a loop up to `cellCount` sees new cells, and `safeCells` does not.
 * A removed cell keeps its index and has no master, until `rebind` gives it one. Net i is the net of input bit i.
 */
export class Model {
  readonly entity: Entity;
  readonly name: string;
  /** The net of each input bit. */
  readonly inputs: Int32Array;
  /** The net of each output bit, set by `setOutput`. Outputs may share a net with each other or with an input. */
  readonly outputs: Int32Array;
  /** A model with the same ports, whose output is 1 where this model's output may be anything. */
  dontCare: Model | undefined;
  /** The file that the model was read from, for messages. */
  file: string | undefined;
  placement: Placement | undefined;
  /** What this flat model was made from, if instances in it are to be kept. Any edit ends the link. */
  hierarchy: Model | undefined;
  /** The word-level model that this one was lowered from. Any edit ends the link. */
  words: Model | undefined;
  attributes: Attributes = {};
  readonly cellAttributes = new AttributeTable();
  readonly netAttributes = new AttributeTable();
  /** The variables of a data-flow graph. */
  buses: readonly Bus[] = [];

  cellCount = 0;
  pinCount = 0;
  netCount = 0;
  /** By pin, for inner loops to read. It is replaced as the model grows. */
  pinNets = new Int32Array(16);

  private masters: (Master | undefined)[] = [];
  private cellNames: (string | undefined)[] = [];
  private netNames: (string | undefined)[] = [];
  private wires: (Wire | undefined)[] = [];
  private cellLines = new Int32Array(16);
  private firstPins = new Int32Array(16);
  private pinRoom = new Int32Array(16);
  private inputCounts = new Int32Array(16);
  private outputCounts = new Int32Array(16);
  private pinCells = new Int32Array(16);
  private nextSinks = new Int32Array(16);
  private previousSinks = new Int32Array(16);
  private drivers = new Int32Array(16);
  private firstSinks = new Int32Array(16);
  private sinkCounts = new Int32Array(16);
  private firstPorts = new Int32Array(16);
  private portCounts = new Int32Array(16);
  private readonly nextPorts: Int32Array;
  private readonly previousPorts: Int32Array;
  private listeners: readonly EditListener[] = [];

  constructor(entity: Entity, name: string) {
    this.entity = entity;
    this.name = name;
    this.inputs = Int32Array.from(entity.inputNames, (bit) => this.addNet(bit));
    this.outputs = new Int32Array(entity.outputNames.length).fill(NONE);
    this.nextPorts = this.outputs.slice();
    this.previousPorts = this.outputs.slice();
  }

  addNet(name?: string): number {
    const net = this.netCount++;
    if (net === this.drivers.length) {
      this.drivers = grown(this.drivers, net + 1);
      this.firstSinks = grown(this.firstSinks, net + 1);
      this.sinkCounts = grown(this.sinkCounts, net + 1);
      this.firstPorts = grown(this.firstPorts, net + 1);
      this.portCounts = grown(this.portCounts, net + 1);
    }
    this.drivers[net] = NONE;
    this.firstSinks[net] = NONE;
    this.firstPorts[net] = NONE;
    this.netNames.push(name);
    this.wires.push(undefined);
    return net;
  }

  /** `nets` lists the inputs' nets and then the outputs'; NONE, or a short list, leaves pins open. */
  addCell(master: Master, nets: ArrayLike<number>, name?: string, line = 0): number {
    const cell = this.cellCount++;
    if (cell === this.firstPins.length) {
      this.firstPins = grown(this.firstPins, cell + 1);
      this.pinRoom = grown(this.pinRoom, cell + 1);
      this.inputCounts = grown(this.inputCounts, cell + 1);
      this.outputCounts = grown(this.outputCounts, cell + 1);
      this.cellLines = grown(this.cellLines, cell + 1);
    }
    this.masters.push(undefined);
    this.cellNames.push(name);
    this.cellLines[cell] = line;
    this.rebind(cell, master, nets);
    return cell;
  }

  /** Adds a cell of one output on a new net, and returns that net. */
  addGate(master: Master, inputs: ArrayLike<number>, netName?: string): number {
    const net = this.addNet(netName);
    this.connect(this.outputPin(this.addCell(master, inputs)), net);
    return net;
  }

  /** Gives a cell another master. Without `nets`, each pin keeps the net of the pin that had its position. */
  rebind(cell: number, master: Master, nets: ArrayLike<number> = this.netsOf(cell)): void {
    const pinCount = inputCountOf(master) + outputCountOf(master);
    this.unbind(cell);
    if (pinCount > this.pinRoom[cell]) this.addPins(cell, pinCount);
    this.masters[cell] = master;
    this.inputCounts[cell] = inputCountOf(master);
    this.outputCounts[cell] = outputCountOf(master);
    for (let k = 0; k < Math.min(pinCount, nets.length); k++) this.connect(this.firstPins[cell] + k, nets[k]);
  }

  removeCell(cell: number): void {
    this.unbind(cell);
    this.placement?.remove(cell);
  }

  /** Moves a pin to `net`, or with NONE leaves it open. */
  connect(pin: number, net: number): void {
    const old = this.pinNets[pin];
    if (old === net) return;
    this.hierarchy = this.words = undefined;
    if (this.isOutputPin(pin)) {
      if (net !== NONE && this.isDriven(net)) throw new Error(`net ${this.describeNet(net)} already has a driver`);
      if (old !== NONE) this.drivers[old] = NONE;
      if (net !== NONE) this.drivers[net] = pin;
    } else {
      if (old !== NONE) unlink(pin, old, this.firstSinks, this.nextSinks, this.previousSinks, this.sinkCounts);
      if (net !== NONE) link(pin, net, this.firstSinks, this.nextSinks, this.previousSinks, this.sinkCounts);
    }
    this.pinNets[pin] = net;
    this.announce(old);
    this.announce(net);
    if (this.listeners.length === 0) return;
    const cell = this.pinCells[pin];
    for (let k = 0; k < this.outputCounts[cell]; k++) this.announce(this.outputNet(cell, k));
  }

  setOutput(bit: number, net: number): void {
    const old = this.outputs[bit];
    if (old !== NONE) unlink(bit, old, this.firstPorts, this.nextPorts, this.previousPorts, this.portCounts);
    if (net !== NONE) link(bit, net, this.firstPorts, this.nextPorts, this.previousPorts, this.portCounts);
    this.outputs[bit] = net;
    this.hierarchy = this.words = undefined;
    this.announce(old);
    this.announce(net);
  }

  /** Undefined for an ideal wire. */
  wire(net: number): Wire | undefined {
    return this.wires[net];
  }

  setWire(net: number, wire: Wire | undefined): void {
    this.wires[net] = wire;
    this.announce(net);
  }

  /** Returns the function that ends the subscription. */
  onEdit(listener: EditListener): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  /** The cells that exist now. */
  cells(): number[] {
    const cells: number[] = [];
    for (let cell = 0; cell < this.cellCount; cell++) if (this.masters[cell]) cells.push(cell);
    return cells;
  }

  /** Safe under edits: it leaves out the cells that are added on the way, and those removed before their turn. */
  *safeCells(): Generator<number> {
    for (let cell = 0, end = this.cellCount; cell < end; cell++) if (this.masters[cell]) yield cell;
  }

  hasCell(cell: number): boolean {
    return this.masters[cell] !== undefined;
  }

  master(cell: number): Master {
    const master = this.masters[cell];
    if (!master) throw new Error(`cell ${cell} was removed`);
    return master;
  }

  /** Undefined for a primitive or a removed cell. */
  libraryCell(cell: number): LibraryCell | undefined {
    const master = this.masters[cell];
    return master?.kind === 'library' ? master.cell : undefined;
  }

  cellName(cell: number): string | undefined {
    return this.cellNames[cell];
  }

  setCellName(cell: number, name: string | undefined): void {
    this.cellNames[cell] = name;
  }

  /** The line of `file` that made the cell, or 0. */
  cellLine(cell: number): number {
    return this.cellLines[cell];
  }

  /** Where the cell was written, for messages. */
  locationOf(cell: number): SourceLocation {
    const file = this.cellAttributes.get(cell, SOURCE_FILE) ?? this.file ?? this.entity.name;
    return { file: String(file), line: this.cellLines[cell] };
  }

  /** `synthesize` keeps such a cell from every flow. */
  isDontTouch(cell: number): boolean {
    return isSet(this.cellAttributes.get(cell, DONT_TOUCH));
  }

  setDontTouch(cell: number): void {
    this.cellAttributes.set(cell, DONT_TOUCH, 1);
  }

  inputCount(cell: number): number {
    return this.inputCounts[cell];
  }

  outputCount(cell: number): number {
    return this.outputCounts[cell];
  }

  inputPin(cell: number, input: number): number {
    return this.firstPins[cell] + input;
  }

  outputPin(cell: number, output = 0): number {
    return this.firstPins[cell] + this.inputCounts[cell] + output;
  }

  inputNet(cell: number, input: number): number {
    return this.pinNets[this.inputPin(cell, input)];
  }

  outputNet(cell: number, output = 0): number {
    return this.pinNets[this.outputPin(cell, output)];
  }

  /** A copy of the cell's nets: inputs, then outputs. */
  netsOf(cell: number): Int32Array {
    return this.pinNets.slice(this.firstPins[cell], this.outputPin(cell, this.outputCounts[cell]));
  }

  pinCell(pin: number): number {
    return this.pinCells[pin];
  }

  pinNet(pin: number): number {
    return this.pinNets[pin];
  }

  isOutputPin(pin: number): boolean {
    return pin >= this.outputPin(this.pinCells[pin]);
  }

  /** The pin's position among its cell's inputs, or among its outputs. */
  pinIndex(pin: number): number {
    const cell = this.pinCells[pin];
    return pin - (this.isOutputPin(pin) ? this.outputPin(cell) : this.firstPins[cell]);
  }

  netName(net: number): string | undefined {
    return this.netNames[net];
  }

  setNetName(net: number, name: string | undefined): void {
    this.netNames[net] = name;
  }

  describeNet(net: number): string {
    return this.netNames[net] ?? this.entity.outputNames[this.firstPort(net)] ?? `n${net}`;
  }

  isInput(net: number): boolean {
    return net < this.inputs.length;
  }

  isDriven(net: number): boolean {
    return this.isInput(net) || this.drivers[net] !== NONE;
  }

  /** NONE for an input or an undriven net. */
  driverPin(net: number): number {
    return this.drivers[net];
  }

  driverCell(net: number): number {
    return this.drivers[net] === NONE ? NONE : this.pinCells[this.drivers[net]];
  }

  /** How many output bits the net drives. */
  outputPortCount(net: number): number {
    return this.portCounts[net];
  }

  /** An output bit that the net drives, or NONE. `nextPort` gives the others, in no particular order. */
  firstPort(net: number): number {
    return this.firstPorts[net];
  }

  nextPort(bit: number): number {
    return this.nextPorts[bit];
  }

  /** A copy of the output bits that the net drives, lowest first. */
  outputBits(net: number): number[] {
    const bits: number[] = [];
    for (let bit = this.firstPorts[net]; bit !== NONE; bit = this.nextPorts[bit]) bits.push(bit);
    return bits.length > 1 ? bits.sort((a, b) => a - b) : bits;
  }

  /** `for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin))` allocates nothing. */
  firstSink(net: number): number {
    return this.firstSinks[net];
  }

  nextSink(pin: number): number {
    return this.nextSinks[pin];
  }

  sinkCount(net: number): number {
    return this.sinkCounts[net];
  }

  /** Every pin and every output bit counts as one. */
  fanout(net: number): number {
    return this.sinkCounts[net] + this.portCounts[net];
  }

  /** A copy of the net's input pins, which stays whole while they are moved. */
  sinks(net: number): number[] {
    const pins: number[] = [];
    for (let pin = this.firstSinks[net]; pin !== NONE; pin = this.nextSinks[pin]) pins.push(pin);
    return pins;
  }

  /** Another model, with the same cell and net indices. Another `entity` must have as many input and output bits. */
  copy(name: string, entity: Entity = this.entity): Model {
    const copy = entity.addModel(name);
    copy.dontCare = this.dontCare;
    copy.file = this.file;
    for (let net = this.inputs.length; net < this.netCount; net++) copy.addNet(this.netNames[net]);
    for (let cell = 0; cell < this.cellCount; cell++) {
      const master = this.masters[cell];
      copy.addCell(master ?? ZERO, this.netsOf(cell), this.cellNames[cell], this.cellLines[cell]);
      if (!master) copy.removeCell(cell);
    }
    for (const [bit, net] of this.outputs.entries()) copy.setOutput(bit, net);
    copy.wires = [...this.wires];
    copy.placement = this.placement?.copy();
    copy.attributes = this.attributes;
    copy.buses = this.buses;
    copy.cellAttributes.adopt(this.cellAttributes);
    copy.netAttributes.adopt(this.netAttributes);
    return copy;
  }

  private unbind(cell: number): void {
    const end = this.firstPins[cell] + this.inputCounts[cell] + this.outputCounts[cell];
    for (let pin = this.firstPins[cell]; pin < end; pin++) this.connect(pin, NONE);
    this.masters[cell] = undefined;
    this.inputCounts[cell] = 0;
    this.outputCounts[cell] = 0;
  }

  private addPins(cell: number, count: number): void {
    const first = this.pinCount;
    this.firstPins[cell] = first;
    this.pinRoom[cell] = count;
    this.pinCount += count;
    if (this.pinCount > this.pinCells.length) {
      this.pinCells = grown(this.pinCells, this.pinCount);
      this.pinNets = grown(this.pinNets, this.pinCount);
      this.nextSinks = grown(this.nextSinks, this.pinCount);
      this.previousSinks = grown(this.previousSinks, this.pinCount);
    }
    this.pinCells.fill(cell, first, this.pinCount);
    this.pinNets.fill(NONE, first, this.pinCount);
  }

  private announce(net: number): void {
    const { listeners } = this;
    if (net !== NONE) for (let k = 0; k < listeners.length; k++) listeners[k](net);
  }
}

/** Puts a pin or an output bit at the head of a net's list. */
function link(
  item: number,
  net: number,
  firsts: Int32Array,
  nexts: Int32Array,
  previous: Int32Array,
  counts: Int32Array,
): void {
  const next = firsts[net];
  nexts[item] = next;
  previous[item] = NONE;
  if (next !== NONE) previous[next] = item;
  firsts[net] = item;
  counts[net]++;
}

function unlink(
  item: number,
  net: number,
  firsts: Int32Array,
  nexts: Int32Array,
  previous: Int32Array,
  counts: Int32Array,
): void {
  const next = nexts[item];
  if (next !== NONE) previous[next] = previous[item];
  if (previous[item] !== NONE) nexts[previous[item]] = next;
  else firsts[net] = next;
  counts[net]--;
}

/** An interface, and the alternative models that implement it: its source, say, and a netlist. */
export class Entity {
  readonly name: string;
  readonly ports: readonly Port[];
  /** One name for each bit, in port order; a bit of a bus is `name[index]`. */
  readonly inputNames: readonly string[];
  readonly outputNames: readonly string[];
  readonly models = new Map<string, Model>();

  constructor(name: string, ports: readonly Port[]) {
    this.name = name;
    this.ports = ports;
    this.inputNames = ports.filter((port) => port.direction === 'input').flatMap(bitNames);
    this.outputNames = ports.filter((port) => port.direction === 'output').flatMap(bitNames);
  }

  /** An empty model with a net for each input bit. It replaces any earlier model of that name. */
  addModel(name: string): Model {
    const model = new Model(this, name);
    this.models.set(name, model);
    return model;
  }
}

/** The entities of one design. */
export class DesignLibrary {
  readonly entities = new Map<string, Entity>();

  addEntity(name: string, ports: readonly Port[]): Entity {
    const entity = new Entity(name, ports);
    this.entities.set(name, entity);
    return entity;
  }
}
