import { type Boundary, boundaryOf } from '../../analysis/timing/boundary.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { InputPin, LibraryCell, Table } from '../../design/library-cell.ts';
import { clockNetsOf } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import { bound } from '../../design/primitives.ts';
import { isFrozen } from '../../optimise/sizing/buffer-edits.ts';
import { checkpointOf, rollBack } from '../../optimise/sizing/checkpoint.ts';
import { sizeOn } from '../../optimise/sizing/ladder.ts';
import { grown } from '../../support/arrays.ts';
import type { GainMatrix } from './linear-system.ts';
import { areaAt, pinShareAt, type Scaling, type Scalings, withinRange } from './scaling.ts';

const FIGURES = ['wiresFf', 'wireDelaysNs', 'sizes', 'loadsFf', 'unitLoadsFf'] as const;

interface NewGate {
  readonly size: number;
  readonly unitLoadFf: number;
  readonly wireFf: number;
}

/**
 * A mapped netlist on continuous sizes. Everything is by net, and a gate goes by the net that it drives. A net without
 * a scaling has a rigid driver: an input, a clock buffer, or a cell that must stay as it is.
 */
export class ScaledNetlist {
  readonly model: Model;
  readonly conditions: Conditions;
  readonly scalings: Scalings;
  readonly boundary: Boundary;
  /** The inputs, then each driven net after those that its driver reads. */
  order = new Int32Array(0);
  isClock: Uint8Array = new Uint8Array(0);
  scalingOf: (Scaling | undefined)[] = [];
  /** Row i lists the nets that gate i reads, with the capacitance that each unit of its size adds to them. */
  pins: GainMatrix = { starts: new Int32Array(1), others: new Int32Array(0), gains: new Float64Array(0) };
  /** What ports and pins put on a net, whatever the sizes. */
  fixedLoadsFf = new Float64Array(0);
  /** The area that does not depend on the sizes. */
  fixedArea = 0;

  wiresFf = new Float64Array(0);
  /** What a wire's resistance is expected to add to its driver's delay. */
  wireDelaysNs = new Float64Array(0);
  sizes = new Float64Array(0);
  loadsFf = new Float64Array(0);
  /** The load that each unit of a gate's size is to drive. To fix it is to fix the gate's delay. */
  unitLoadsFf = new Float64Array(0);

  private readonly declared = new Map<number, NewGate>();

  constructor(model: Model, conditions: Conditions, scalings: Scalings) {
    this.model = model;
    this.conditions = conditions;
    this.scalings = scalings;
    this.boundary = boundaryOf(model, conditions);
    this.restructure();
  }

  /** Follows edits of the model. A new gate has the size of its cell and its typical delay. */
  restructure(): void {
    const { model, scalingOf: earlier } = this;
    for (const name of FIGURES) {
      this[name] = grown(this[name], model.netCount).subarray(0, model.netCount);
    }
    this.isClock = clockNetsOf(model);
    this.scalingOf = new Array(model.netCount).fill(undefined);
    const order = [...model.inputs];
    for (const cell of topologicalOrder(model)) {
      const driven = [...model.netsOf(cell).subarray(model.inputCount(cell))].filter((net) => net !== NONE);
      order.push(...driven);
      const master = model.libraryCell(cell);
      const [net] = driven;
      if (!master || driven.length !== 1 || this.isClock[net] || isFrozen(model, cell, this.conditions)) continue;
      const scaling = this.scalings.of(master);
      this.scalingOf[net] = scaling;
      if (!scaling || scaling === earlier[net]) continue;
      this.sizes[net] = withinRange(scaling, sizeOn(scaling.ladder, master));
      this.unitLoadsFf[net] = Math.min(scaling.effort.loadFf, scaling.maxUnitLoadFf);
    }
    for (let net = 0; net < model.netCount; net++) if (!this.scalingOf[net]) this.sizes[net] = 1;
    for (const [net, { size, unitLoadFf, wireFf }] of this.declared) {
      [this.sizes[net], this.unitLoadsFf[net], this.wiresFf[net]] = [size, unitLoadFf, wireFf];
    }
    this.declared.clear();
    this.order = Int32Array.from(order);
    this.listPins();
    this.sumLoads();
  }

  /** Returns the function that brings the model and all figures back to what they are now. */
  checkpoint(): () => void {
    const cells = checkpointOf(this.model);
    const figures = FIGURES.map((name) => this[name].slice());
    return () => {
      rollBack(this.model, cells);
      this.restructure();
      for (const [k, name] of FIGURES.entries()) this[name].set(figures[k]);
    };
  }

  /** Says how a gate that was just added to the model is to start, once the netlist is restructured. */
  declareGate(net: number, gate: NewGate): void {
    this.declared.set(net, gate);
  }

  /** The scaling of a cell, and the net that it goes by. */
  gateOf(cell: number): { net: number; scaling: Scaling } | undefined {
    for (let output = 0; output < this.model.outputCount(cell); output++) {
      const net = this.model.outputNet(cell, output);
      const scaling = this.scalingOf[net];
      if (scaling) return { net, scaling };
    }
    return undefined;
  }

  /** The cell whose tables stand for a cell at size 1. */
  templateOf(cell: number): LibraryCell | undefined {
    return this.gateOf(cell)?.scaling.template ?? this.model.libraryCell(cell);
  }

  /** The capacitance of an input pin at the present size. */
  pinLoadFf(pin: number): number {
    const { model } = this;
    const cell = model.pinCell(pin);
    const gate = this.gateOf(cell);
    const unitFf = meanCapacitanceFf((this.templateOf(cell) as LibraryCell).inputs[model.pinIndex(pin)]);
    return gate ? unitFf * pinShareAt(gate.scaling, this.sizes[gate.net]) : unitFf;
  }

  /** The load for each unit of size that a gate is timed at: more than its budget only if it cannot grow any further. */
  timedLoadFf(net: number): number {
    const actualFf = this.loadsFf[net] / this.sizes[net];
    return this.scalingOf[net] ? Math.max(actualFf, this.unitLoadsFf[net]) : actualFf;
  }

  sumLoads(): void {
    const { loadsFf, sizes } = this;
    const { starts, others, gains } = this.pins;
    for (let net = 0; net < loadsFf.length; net++) loadsFf[net] = this.fixedLoadsFf[net] + this.wiresFf[net];
    for (let net = 0; net < loadsFf.length; net++) {
      for (let pin = starts[net]; pin < starts[net + 1]; pin++) loadsFf[others[pin]] += gains[pin] * sizes[net];
    }
  }

  /** Gives every gate the delay that it has at its present size and load. */
  fixDelays(): void {
    for (const net of this.order) this.unitLoadsFf[net] = Math.max(MIN_LOAD_FF, this.loadsFf[net] / this.sizes[net]);
  }

  area(): number {
    let area = this.fixedArea;
    for (const net of this.order) area += (this.scalingOf[net]?.areaPerSize ?? 0) * this.sizes[net];
    return area;
  }

  cellArea(cell: number): number {
    const gate = this.gateOf(cell);
    return gate ? areaAt(gate.scaling, this.sizes[gate.net]) : (this.model.libraryCell(cell)?.area ?? 0);
  }

  private listPins(): void {
    const { model, boundary } = this;
    const fixedLoadsFf = new Float64Array(model.netCount);
    for (const net of model.inputs) fixedLoadsFf[net] += boundary.inputs[net].loadFf;
    for (const [bit, net] of model.outputs.entries())
      if (net !== NONE) fixedLoadsFf[net] += boundary.outputs[bit].loadFf;
    this.fixedArea = 0;
    for (const cell of model.cells()) {
      const scaling = this.gateOf(cell)?.scaling;
      const template = this.templateOf(cell);
      this.fixedArea += scaling?.fixedArea ?? template?.area ?? 0;
      for (const [input, pin] of template?.inputs.entries() ?? []) {
        const source = model.inputNet(cell, input);
        if (source !== NONE) fixedLoadsFf[source] += meanCapacitanceFf(pin) * (scaling?.fixedPinShare ?? 1);
      }
    }
    const starts = new Int32Array(model.netCount + 1);
    const others: number[] = [];
    const gains: number[] = [];
    for (const [net, scaling] of this.scalingOf.entries()) {
      for (let input = 0; scaling && input < scaling.template.inputs.length; input++) {
        const source = model.inputNet(model.driverCell(net), input);
        if (source === NONE) continue;
        others.push(source);
        gains.push(pinFfPerSize(scaling, input));
      }
      starts[net + 1] = others.length;
    }
    this.fixedLoadsFf = fixedLoadsFf;
    this.pins = { starts, others: Int32Array.from(others), gains: Float64Array.from(gains) };
  }
}

/** Keeps the gain of a gate that drives nothing finite. */
const MIN_LOAD_FF = 1e-6;

export function meanCapacitanceFf({ edgeCapacitanceFf: [riseFf, fallFf] }: InputPin): number {
  return (riseFf + fallFf) / 2;
}

/** What each unit of a gate's size adds to one of its input pins. */
export function pinFfPerSize({ template, fixedPinShare }: Scaling, input: number): number {
  return (1 - fixedPinShare) * meanCapacitanceFf(template.inputs[input]);
}

/** A copy of the netlist, wires included, in which every gate is a cell made to its size. The shared timer can judge it. */
export function withGeneratedCells(netlist: ScaledNetlist): Model {
  const generated = netlist.model.copy('generated');
  for (const cell of generated.cells()) {
    const gate = netlist.gateOf(cell);
    if (gate) generated.rebind(cell, bound(generatedCell(gate.scaling, netlist.sizes[gate.net])));
  }
  return generated;
}

/** For timing and area only: its power is the template's. */
function generatedCell(scaling: Scaling, size: number): LibraryCell {
  const { template } = scaling;
  const scaled = (table: Table): Table => ({ ...table, loadsFf: table.loadsFf.map((loadFf) => loadFf * size) });
  return {
    ...template,
    area: areaAt(scaling, size),
    inputs: template.inputs.map((pin) => {
      const capacitanceFf = meanCapacitanceFf(pin) * pinShareAt(scaling, size);
      return { ...pin, capacitanceFf, edgeCapacitanceFf: [capacitanceFf, capacitanceFf] };
    }),
    outputs: template.outputs.map((pin) => ({
      ...pin,
      maxLoadFf: pin.maxLoadFf * size,
      arcs: pin.arcs.map((arc) => ({ ...arc, delayNs: scaled(arc.delayNs), slewNs: scaled(arc.slewNs) })),
    })),
  };
}
