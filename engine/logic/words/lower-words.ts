import { INSTANCE_PATH, SOURCE_FILE } from '../../design/attributes.ts';
import { roleOf } from '../../design/master.ts';
import { Entity, type Model, NONE } from '../../design/model.ts';
import { ModelBuilder } from '../../design/model-builder.ts';
import { scalarPorts } from '../../design/ports.ts';
import { AND, type Gate, INVERTER, ONE, THREE_STATE, ZERO } from '../../design/primitives.ts';
import { InputError } from '../../support/errors.ts';
import { FALSE, isNegated, nodeOf, not, TRUE } from '../aig.ts';
import { dissolves, type LoweringOptions, WordGraph } from './word-graph.ts';

/** Whether the model has cells that only `lowerWords` can make gates of. */
export function isWordLevel(model: Model): boolean {
  return model.cells().some((cell) => {
    const master = model.master(cell);
    const isZ = roleOf(master) === 'three-state' && model.inputNet(cell, 0) === model.inputNet(cell, 1);
    return master.kind === 'word' || roleOf(master) === 'dont-care' || isZ;
  });
}

/**
 * A model of the same entity in which gates stand for the word-level cells. Registers that nothing depends on are left
 * out. A z that reaches an output gets a three-state cell, and an x becomes the model's don't-care. The cells
 * in `stayed` stay too, and it gains all others that did.
 */
export function lowerWords(model: Model, options: LoweringOptions, stayed = new Set<number>()): Model {
  const graph = new WordGraph(model, options);
  const lowered = model.entity.addModel(`${model.name}, lowered`);
  const emitter = new Emitter(model, graph, stayed);
  for (const cell of model.safeCells()) if (mustStay(model, cell)) emitter.keep(cell);
  emitter.fill(
    lowered,
    Array.from(model.outputs, (net) => emitter.drivenNet(net)),
  );
  lowered.dontCare = model.dontCare ?? dontCareOf(model, graph);
  return lowered;
}

/**
 * The same with every register that matters, and after the outputs one more for each output bit and each register that
 * may be given an x. It is 1 while that happens. `outputs` and `registers` say which they are, in order.
 */
export function lowerWithUnknowns(
  model: Model,
  options: LoweringOptions,
): { lowered: Model; outputs: number[]; registers: string[] } {
  const graph = new WordGraph(model, { ...options, hasStrictCases: true });
  const stayed = new Set(model.cells().filter((cell) => mustStay(model, cell)));
  const emitter = new Emitter(model, graph, stayed);
  const nets = Array.from(model.outputs, (net) => emitter.drivenNet(net));
  const outputs = [...model.outputs.keys()].filter((bit) => graph.bitOf(model.outputs[bit]).isX !== FALSE);
  for (const bit of outputs) nets.push(emitter.netOf(graph.bitOf(model.outputs[bit]).isX));
  const registers: string[] = [];
  emitter.visitKept((cell) => {
    const name = model.master(cell).kind === 'register' ? model.netName(model.outputNet(cell)) : undefined;
    const isX = name === undefined ? FALSE : graph.bitOf(model.inputNet(cell, 0)).isX;
    if (isX === FALSE) return;
    registers.push(name as string);
    nets.push(emitter.netOf(isX));
  });
  const added = scalarPorts(
    [],
    nets.slice(model.outputs.length).map((_, k) => `unknown ${k}`),
  );
  const lowered = new Entity(model.entity.name, [...model.entity.ports, ...added]).addModel('with unknowns');
  emitter.fill(lowered, nets);
  return { lowered, outputs, registers };
}

function mustStay(model: Model, cell: number): boolean {
  const master = model.master(cell);
  if (dissolves(master)) return false;
  return master.kind === 'library' || master.kind === 'model' || roleOf(master) === 'break' || model.isDontTouch(cell);
}

/** A don't-care is a function of the inputs alone, so an x that depends on a register keeps the value that it got. */
function dontCareOf(model: Model, graph: WordGraph): Model | undefined {
  const { gates } = graph;
  const followsInputs = new Uint8Array(gates.nodeCount).fill(1, 0, 1 + model.inputs.length);
  for (let node = gates.firstAnd; node < gates.nodeCount; node++) {
    followsInputs[node] = followsInputs[nodeOf(gates.fanin0[node])] & followsInputs[nodeOf(gates.fanin1[node])];
  }
  const unknowns = Array.from(model.outputs, (net) => graph.bitOf(net).isX);
  const conditions = unknowns.map((literal) => (followsInputs[nodeOf(literal)] ? literal : FALSE));
  if (conditions.every((literal) => literal === FALSE)) return undefined;
  const dontCare = model.entity.addModel("don't care");
  const emitter = new Emitter(model, graph);
  emitter.fill(
    dontCare,
    conditions.map((literal) => emitter.netOf(literal)),
  );
  return dontCare;
}

/** Makes a net for each literal that is asked for, and then the cells behind it. */
class Emitter {
  private readonly model: Model;
  private readonly graph: WordGraph;
  private readonly builder: ModelBuilder;
  /** By literal. */
  private readonly nets: Int32Array;
  private readonly names = new Map<number, string>();
  private readonly wanted: number[] = [];
  private readonly kept: Set<number>;
  private readonly inputs: number[];

  constructor(model: Model, graph: WordGraph, kept = new Set<number>()) {
    this.kept = kept;
    this.model = model;
    this.graph = graph;
    this.builder = new ModelBuilder(model.file ?? model.entity.name);
    this.builder.attributes = model.attributes;
    this.nets = new Int32Array(2 * graph.gates.nodeCount).fill(NONE);
    for (let net = model.netCount - 1; net >= 0; net--) {
      const [name, bit] = [model.netName(net), graph.loweredBit(net)];
      if (name && bit && bit.isZ === FALSE && bit.value > TRUE) this.names.set(bit.value, name);
    }
    this.inputs = Array.from(model.inputs, (net) => this.netOf(graph.gates.input(net)));
  }

  netOf(literal: number): number {
    if (this.nets[literal] !== NONE) return this.nets[literal];
    const source = this.sourceNetOf(literal);
    const net = this.builder.addNet(source === NONE ? this.names.get(literal) : this.model.netName(source));
    if (source !== NONE) this.builder.netAttributes.assign(net, this.model.netAttributes.of(source));
    this.nets[literal] = net;
    this.wanted.push(literal);
    return net;
  }

  /** The net as a port shows it, z and all. */
  drivenNet(net: number): number {
    const { value, isZ } = this.graph.bitOf(net);
    if (isZ === FALSE) return this.netOf(value);
    const driven = this.builder.addNet(this.model.netName(net));
    this.addGate(THREE_STATE, [this.netOf(value), this.netOf(not(isZ)), driven], this.model.driverCell(net));
    return driven;
  }

  keep(cell: number): void {
    this.kept.add(cell);
  }

  /** Visits each cell that stays, and those that turn out to on the way. */
  visitKept(visit: (cell: number) => void = () => {}): void {
    const { model, graph } = this;
    const drain = (): void => {
      while (this.wanted.length > 0) this.define(this.wanted.pop() as number);
    };
    drain();
    // A set's iterator also visits what is added on the way.
    for (const cell of this.kept) {
      for (const net of model.netsOf(cell)) if (net !== NONE) this.netOf(graph.bitOf(net).value);
      visit(cell);
      drain();
    }
  }

  fill(target: Model, outputs: readonly number[]): void {
    const { model, graph, builder } = this;
    this.visitKept();
    for (const cell of [...this.kept].sort((a, b) => a - b)) {
      this.refuseLostZ(cell);
      const nets = model.netsOf(cell).map((net) => (net === NONE ? NONE : this.nets[graph.bitOf(net).value]));
      builder.cellAttributes.assign(builder.cellCount, model.cellAttributes.of(cell));
      builder.addCell(model.master(cell), nets, model.cellName(cell), model.cellLine(cell));
    }
    const imageOf = (net: number): number =>
      net === NONE ? NONE : this.nets[graph.loweredBit(net)?.value ?? graph.gates.input(net)];
    for (const bus of model.buses) if (bus.boundary) builder.buses.push({ ...bus, nets: bus.nets.map(imageOf) });
    builder.build(target, { inputs: this.inputs, outputs });
  }

  /** NONE unless the literal is an input of the graph. */
  private sourceNetOf(literal: number): number {
    return literal > TRUE && !isNegated(literal) && !this.graph.gates.isAnd(nodeOf(literal))
      ? nodeOf(literal) - 1
      : NONE;
  }

  private define(literal: number): void {
    const { graph, builder } = this;
    const { gates } = graph;
    const [net, node] = [this.nets[literal], nodeOf(literal)];
    if (literal <= TRUE) builder.addCell(literal === TRUE ? ONE : ZERO, [net]);
    else if (!gates.isAnd(node) && !isNegated(literal)) this.defineSource(node - 1, net);
    else {
      const inputs = isNegated(literal) ? [not(literal)] : [gates.fanin0[node], gates.fanin1[node]];
      const nets = [...inputs.map((input) => this.netOf(input)), net];
      this.addGate(isNegated(literal) ? INVERTER : AND, nets, graph.origins[node]);
    }
  }

  /** The gate counts as written where `origin` was. */
  private addGate(gate: Gate, nets: readonly number[], origin: number): void {
    const { model, builder } = this;
    for (const name of [SOURCE_FILE, INSTANCE_PATH]) {
      const value = model.cellAttributes.get(origin, name);
      if (value !== undefined) builder.cellAttributes.set(builder.cellCount, name, value);
    }
    builder.addCell(gate, nets, undefined, model.cellLine(origin));
  }

  private defineSource(source: number, net: number): void {
    const { model, graph } = this;
    const driver = model.driverCell(source);
    if (graph.contested.has(source)) {
      throw new InputError(`net ${model.describeNet(source)} has two drivers`, model.locationOf(driver));
    }
    const bit = graph.loweredBit(source);
    if (bit) this.builder.join(net, this.netOf(bit.value), model.cellLine(driver));
    else if (driver !== NONE) this.keep(driver);
  }

  /** A z on a shared bus is a moment at which nobody should look. Any other z was meant to reach a port. */
  private refuseLostZ(cell: number): void {
    const { model, graph } = this;
    if (roleOf(model.master(cell)) === 'break' && graph.bitOf(model.inputNet(cell, 0)).isZ !== FALSE) {
      const net = model.describeNet(model.outputNet(cell));
      throw new InputError(`the three-state net ${net} cannot be marked to be kept`, model.locationOf(cell));
    }
    const pending = model.master(cell).kind === 'register' ? [model.inputNet(cell, 0)] : [];
    const seen = new Set<number>();
    for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
      const driver = graph.bitOf(net).isZ === FALSE ? NONE : model.driverCell(net);
      if (driver === NONE || seen.has(driver)) continue;
      seen.add(driver);
      const master = model.master(driver);
      if (master.kind !== 'word') {
        const cause = `register ${model.describeNet(model.outputNet(cell))} would have to store a z; register the enable instead`;
        throw new InputError(cause, model.locationOf(cell));
      }
      if (master.operator === 'bus') continue;
      for (let input = 0; input < model.inputCount(driver); input++) pending.push(model.inputNet(driver, input));
    }
  }
}
