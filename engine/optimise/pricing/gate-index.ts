import { indexOfSink, isOutputSink, sinkOfOutput, sinkOfPin } from '../../analysis/timing/sinks.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import type { Conditions } from '../../design/conditions.ts';
import { clockNetsOf } from '../../design/mapped.ts';
import { constantOf } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { type Bound, ONE, ZERO } from '../../design/primitives.ts';
import { range } from '../../support/arrays.ts';
import { FIXED, GateType, GateTypes, LOGIC, REPEATER, UNUSED } from './gate-types.ts';

/** The most gates that one edit names. */
export const MAX_EDIT_GATES = 14;

/**
 * A mapped netlist under optimisation, with its timer. The model holds all connections; this adds, by net, its driver's
 * type and the repeaters that it feeds. The nets and cells of removed gates are used again, so that millions of edits
 * allocate nothing.
 */
export class GateIndex {
  readonly model: Model;
  readonly timer: Timer;
  readonly library: GateTypes;
  /** The model never has more nets. It bounds the growth of logic that costs next to nothing. */
  readonly capacity: number;
  /** The nets of the constants 0 and 1. */
  readonly constants: readonly number[];
  /** The sinks that belong to no gate: output bits, and the pins of registers and of other fixed cells. */
  readonly fixedSinks: readonly number[];
  // By net.
  readonly types: GateType[];
  /** The first input pin of its driver. */
  readonly firstInputs: Int32Array;
  /** The buffers and inverters that a net feeds form a list, of the nets that they drive. */
  readonly firstRepeaters: Int32Array;
  readonly nextRepeaters: Int32Array;
  /** Its driver, or the cell that drove it last. */
  private readonly cells: Int32Array;
  /** By cell: the net that it drives, if it is a gate. */
  private readonly gateNets: Int32Array;
  /** Nets that are not in use; always enough for an edit to name. */
  private readonly spare: number[] = [];
  private readonly pinNets = new Int32Array(16);

  /** `model` is edited in place. */
  constructor(model: Model, conditions: Conditions) {
    this.model = model;
    this.library = GateTypes.of(conditions.library);
    this.constants = [ZERO, ONE].map((constant) => {
      const cell = model.cells().find((each) => model.master(each) === constant);
      return cell === undefined ? model.addGate(constant, []) : model.outputNet(cell);
    });
    this.timer = new Timer(model, conditions);
    this.timer.graph.keepSlopes();
    // A small netlist may multiply on the way to speed, and a large one is annealed too briefly to.
    const size = model.netCount + model.outputs.length;
    this.capacity = 256 + size + Math.min(3 * size, 10_000 + (size >> 1));
    this.types = range(this.capacity).map(() => UNUSED);
    this.firstInputs = new Int32Array(this.capacity);
    this.firstRepeaters = new Int32Array(this.capacity).fill(NONE);
    this.nextRepeaters = new Int32Array(this.capacity);
    this.cells = new Int32Array(this.capacity).fill(NONE);
    this.gateNets = new Int32Array(model.cellCount + this.capacity).fill(NONE);
    const isClock = clockNetsOf(model);
    for (let net = 0; net < model.netCount; net++) {
      if (model.isDriven(net) && !isClock[net]) this.enter(net, model.driverCell(net), this.typeOf(net));
    }
    const fixedCells = model.cells().filter((cell) => this.gateNets[cell] === NONE);
    this.fixedSinks = [
      ...range(model.outputs.length).map(sinkOfOutput),
      ...fixedCells.flatMap((cell) => range(model.inputCount(cell)).map((k) => sinkOfPin(model.inputPin(cell, k)))),
    ].filter((sink) => this.netOfSink(sink) !== NONE);
    this.claim(0);
  }

  fanin(net: number, input: number): number {
    return this.model.pinNets[this.firstInputs[net] + input];
  }

  /** The net that an input pin's gate drives; NONE if the pin is not a gate's. */
  gateOfPin(pin: number): number {
    return this.gateNets[this.model.pinCell(pin)];
  }

  netOfSink(sink: number): number {
    return isOutputSink(sink) ? this.model.outputs[indexOfSink(sink)] : this.model.pinNets[indexOfSink(sink)];
  }

  /** The net that the k-th new gate of the next edit would drive. */
  spareNet(k: number): number {
    return this.spare[this.spare.length - 1 - k];
  }

  hasRoomFor(newGates: number): boolean {
    return this.capacity - this.model.netCount + this.spare.length - newGates >= MAX_EDIT_GATES;
  }

  /** Takes the first so many spare nets into use. */
  claim(count: number): void {
    const { spare, model } = this;
    for (let k = 0; k < count; k++) spare.pop();
    if (spare.length >= MAX_EDIT_GATES) return;
    while (spare.length < 2 * MAX_EDIT_GATES && model.netCount < this.capacity) spare.push(model.addNet());
    this.timer.grow();
  }

  /** Drives a net by a cell of this type, whose fanins start at `fanins[at]`. */
  place(net: number, type: GateType, fanins: Int32Array, at: number): void {
    const { model, pinNets } = this;
    const master = type.master as Bound;
    let cell = this.cells[net];
    this.leaveRepeaters(net);
    if (type.kind === FIXED) model.rebind(cell, master);
    else {
      for (let k = 0; k < type.inputCount; k++) pinNets[k] = fanins[at + k];
      pinNets[type.inputCount] = net;
      if (cell === NONE) cell = model.addCell(master, pinNets);
      else model.rebind(cell, master, pinNets);
    }
    this.enter(net, cell, type);
    this.timer.stale.raiseLevel(net);
  }

  /** Removes a net's gate. Its sinks must have left it by the next edit. */
  remove(net: number): void {
    this.leaveRepeaters(net);
    this.model.removeCell(this.cells[net]);
    this.types[net] = UNUSED;
    this.spare.push(net);
  }

  moveSink(sink: number, net: number): void {
    const { model } = this;
    const index = indexOfSink(sink);
    if (isOutputSink(sink)) {
      model.setOutput(index, net);
      return;
    }
    const gate = this.gateOfPin(index);
    if (gate !== NONE) this.leaveRepeaters(gate);
    model.connect(index, net);
    if (gate !== NONE) this.joinRepeaters(gate);
    const cell = model.pinCell(index);
    for (let output = 0; output < model.outputCount(cell); output++) {
      if (model.outputNet(cell, output) !== NONE) this.timer.stale.raiseLevel(model.outputNet(cell, output));
    }
  }

  private typeOf(net: number): GateType {
    const { model, library } = this;
    if (model.isInput(net)) return new GateType(FIXED, this.timer.boundary.inputDriver(net)?.outputs[0]);
    const cell = model.driverCell(net);
    const master = model.libraryCell(cell);
    if (!master) return library.constants[Number(constantOf(model.master(cell)))];
    const driven = model.netsOf(cell).subarray(master.inputs.length);
    const isResizable = master.storage !== undefined && driven.every((other) => other === net || other === NONE);
    return library.gate(master) ?? library.fixed(master, driven.indexOf(net), isResizable);
  }

  private enter(net: number, cell: number, type: GateType): void {
    this.types[net] = type;
    if (cell === NONE) return;
    this.cells[net] = cell;
    this.firstInputs[net] = this.model.inputPin(cell, 0);
    if (type.kind >= LOGIC) this.gateNets[cell] = net;
    this.joinRepeaters(net);
  }

  private joinRepeaters(net: number): void {
    if (this.types[net].kind !== REPEATER) return;
    const parent = this.fanin(net, 0);
    this.nextRepeaters[net] = this.firstRepeaters[parent];
    this.firstRepeaters[parent] = net;
  }

  private leaveRepeaters(net: number): void {
    if (this.types[net].kind !== REPEATER) return;
    const { firstRepeaters, nextRepeaters } = this;
    const parent = this.fanin(net, 0);
    if (firstRepeaters[parent] === net) firstRepeaters[parent] = nextRepeaters[net];
    else {
      let before = firstRepeaters[parent];
      while (nextRepeaters[before] !== net) before = nextRepeaters[before];
      nextRepeaters[before] = nextRepeaters[net];
    }
  }
}
