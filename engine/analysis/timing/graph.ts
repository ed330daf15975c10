import type { Conditions } from '../../design/conditions.ts';
import type { Constraints, Derates } from '../../design/constraints.ts';
import { EDGES, type Edge, FALL, RISE, type TimingArc } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { wireCapacitanceFf } from '../../design/wire.ts';
import { lookUp } from '../../library/table.ts';
import { grown } from '../../support/arrays.ts';
import { BoundaryConditions } from './boundary-conditions.ts';
import { CaseAnalysis } from './constrained/case-analysis.ts';
import { Clocking } from './constrained/sdc-objects.ts';
import { indexOfSink, isOutputSink, sinkOfOutput, sinkOfPin } from './sinks.ts';
import { NO_ARCS, TimingCells } from './timing-cells.ts';
import { WireTiming } from './wires/wire-timing.ts';

export const NEVER = Number.NEGATIVE_INFINITY;

/** Flags that an update returns: what the net's sinks see has changed, and which paths there are has changed. */
export const TIMES = 1;
export const SHAPE = 2;

/** Loads, slews, and the delay of every arc and wire: all of timing that does not depend on which path is taken. */
export class TimingGraph {
  readonly model: Model;
  readonly cells: TimingCells;
  readonly boundary: BoundaryConditions;
  readonly clocking: Clocking | undefined;
  readonly cases: CaseAnalysis | undefined;
  // By 2 * net + edge.
  loadsFf = new Float64Array(0);
  slewsNs = new Float64Array(0);
  /** By 2 * input bit + edge: the part of the driver's delay that the load causes. */
  readonly drivesNs: Float64Array;
  /** At `firstArcs[net] + k`: the delay of `arcsInto(net)[k]`, with that of the wire to its input. */
  arcsNs = new Float64Array(0);
  firstArcs = new Int32Array(0);
  private arcRoom = new Int32Array(0);
  private arcsUsed = 0;
  private isResistive = new Uint8Array(0);
  /** Made when the first resistive wire is met. */
  private wires: WireTiming | undefined;
  private readonly conditions: Conditions;
  private readonly constraints: Constraints | undefined;
  private readonly wireDerate: number;

  constructor(model: Model, conditions: Conditions) {
    const { constraints } = conditions;
    this.model = model;
    this.conditions = conditions;
    this.constraints = constraints;
    this.cells = new TimingCells(model, conditions.library);
    this.boundary = new BoundaryConditions(model, conditions);
    this.clocking = constraints && new Clocking(model, constraints);
    this.cases = constraints?.cases && new CaseAnalysis(this.cells, constraints.cases);
    this.drivesNs = new Float64Array(2 * model.inputs.length);
    this.wireDerate = constraints?.derates.net ?? 1;
  }

  /** Makes room for the model as it is now. */
  grow(): void {
    const { netCount } = this.model;
    this.loadsFf = grown(this.loadsFf, 2 * netCount);
    this.slewsNs = grown(this.slewsNs, 2 * netCount);
    this.firstArcs = grown(this.firstArcs, netCount);
    this.arcRoom = grown(this.arcRoom, netCount);
    this.isResistive = grown(this.isResistive, netCount);
    this.wires?.grow();
  }

  /** Call it for a net after those that feed its driver. */
  update(net: number, edited: boolean): number {
    const { slewsNs, isResistive } = this;
    const oldRiseNs = slewsNs[2 * net];
    const oldFallNs = slewsNs[2 * net + 1];
    const wasResistive = isResistive[net];
    const shape = this.cases?.update(net) ? SHAPE | TIMES : 0;
    if (edited) this.sumLoads(net);
    slewsNs[2 * net] = slewsNs[2 * net + 1] = 0;
    if (this.model.isInput(net)) this.driveInput(net);
    else this.driveFromCell(net);
    const isWireNew = edited && (wasResistive | isResistive[net]) === 1;
    if (!isWireNew && slewsNs[2 * net] === oldRiseNs && slewsNs[2 * net + 1] === oldFallNs) return shape;
    if (isResistive[net]) this.reachSinks(net);
    return shape | TIMES;
  }

  /** Those that can switch. */
  arcsInto(net: number): readonly TimingArc[] {
    return this.cases ? this.cases.arcsInto(net) : this.cells.arcsInto(net);
  }

  /** From the net's driver to one of its sinks. */
  wireNs(net: number, sink: number, edge: Edge): number {
    return this.isResistive[net] ? this.wireDerate * (this.wires as WireTiming).delaysNs[2 * sink + edge] : 0;
  }

  sinkSlewNs(net: number, sink: number, edge: Edge): number {
    return this.isResistive[net] ? (this.wires as WireTiming).slewsNs[2 * sink + edge] : this.slewsNs[2 * net + edge];
  }

  /** What a register's pin adds to a path: its wire and its setup time. −∞ for a pin at which no path ends. */
  checkNs(net: number, pin: number, edge: Edge): number {
    const cell = this.model.pinCell(pin);
    const master = this.cells.of(cell);
    const setupNs = master?.storage && master.inputs[this.model.pinIndex(pin)].setupNs;
    const sink = sinkOfPin(pin);
    if (!setupNs || this.cases?.isHeld(sink)) return NEVER;
    const clockSlewNs = this.clocking?.of(cell).captureSlewNs ?? 0;
    const ownNs = lookUp(setupNs[edge], this.sinkSlewNs(net, sink, edge), clockSlewNs);
    return this.wireNs(net, sink, edge) + this.derateOf(cell, 'check') * ownNs;
  }

  /** The output bits come last. */
  sinksOf(net: number): number[] {
    return [...this.model.sinks(net).map(sinkOfPin), ...this.boundary.outputBits(net).map(sinkOfOutput)];
  }

  private sumLoads(net: number): void {
    const { model, loadsFf, boundary } = this;
    const wire = boundary.wire(net);
    const wireFf = wireCapacitanceFf(wire);
    loadsFf[2 * net] = boundary.portsFf(net, RISE) + wireFf;
    loadsFf[2 * net + 1] = boundary.portsFf(net, FALL) + wireFf;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const input = this.cells.of(model.pinCell(pin))?.inputs[model.pinIndex(pin)];
      loadsFf[2 * net] += input?.edgeCapacitanceFf[RISE] ?? 0;
      loadsFf[2 * net + 1] += input?.edgeCapacitanceFf[FALL] ?? 0;
    }
    this.isResistive[net] = wire?.resistancesKohm.some((kohm) => kohm > 0) ? 1 : 0;
    if (!wire || !this.isResistive[net]) return;
    if (!this.wires) {
      this.wires = new WireTiming(model, this.conditions.library.header?.thresholds);
      this.wires.grow();
    }
    const nearFf = model.isInput(net) ? boundary.inputLoadFf(net) : 0;
    this.wires.reduce(net, wire, { sinks: this.sinksOf(net), sinkFf: (sink, edge) => this.sinkFf(sink, edge), nearFf });
  }

  private sinkFf(sink: number, edge: Edge): number {
    const { model } = this;
    const index = indexOfSink(sink);
    if (isOutputSink(sink)) return this.boundary.outputLoadFf(index, edge);
    return this.cells.of(model.pinCell(index))?.inputs[model.pinIndex(index)].edgeCapacitanceFf[edge] ?? 0;
  }

  private reachSinks(net: number): void {
    for (const sink of this.sinksOf(net)) {
      for (const edge of EDGES) this.wires?.reach(sink, edge, this.slewsNs[2 * net + edge]);
    }
  }

  private driveInput(net: number): void {
    const { drivesNs } = this;
    drivesNs[2 * net] = drivesNs[2 * net + 1] = 0;
    for (const arc of this.boundary.inputDriver(net)?.outputs[0].arcs ?? NO_ARCS) {
      const point = 2 * net + arc.outputEdge;
      const ownNs = this.drive(net, arc, 0) - lookUp(arc.delayNs, 0, 0);
      drivesNs[point] = Math.max(drivesNs[point], this.wireDerate * ownNs);
    }
  }

  private driveFromCell(net: number): void {
    const { model } = this;
    const arcs = this.arcsInto(net);
    if (arcs.length === 0) return;
    const cell = model.driverCell(net);
    const isClocked = this.cells.isClocked(net);
    const clockSlewNs = (isClocked && this.clocking?.of(cell).launchSlewNs) || 0;
    const derate = this.derateOf(cell, 'cell');
    const first = this.roomForArcs(net, arcs.length);
    for (let k = 0; k < arcs.length; k++) {
      const arc = arcs[k];
      const pin = model.inputPin(cell, arc.input);
      const source = isClocked ? NONE : model.pinNet(pin);
      const slewNs = source === NONE ? clockSlewNs : this.sinkSlewNs(source, sinkOfPin(pin), arc.inputEdge);
      const wireNs = source === NONE ? 0 : this.wireNs(source, sinkOfPin(pin), arc.inputEdge);
      this.arcsNs[first + k] = wireNs + derate * this.drive(net, arc, slewNs);
    }
  }

  /** Returns the arc's delay, and raises the net's slew to the arc's. */
  private drive(net: number, arc: TimingArc, inputSlewNs: number): number {
    const point = 2 * net + arc.outputEdge;
    const loadFf = this.loadsFf[point];
    const shielded = this.isResistive[net] ? this.wires?.drive(net, arc, inputSlewNs) : undefined;
    const slewNs = shielded ? shielded.slewNs : lookUp(arc.slewNs, inputSlewNs, loadFf);
    this.slewsNs[point] = Math.max(this.slewsNs[point], slewNs);
    return shielded ? shielded.delayNs : lookUp(arc.delayNs, inputSlewNs, loadFf);
  }

  private roomForArcs(net: number, count: number): number {
    if (count > this.arcRoom[net]) {
      this.arcRoom[net] = count;
      this.firstArcs[net] = this.arcsUsed;
      this.arcsUsed += count;
      this.arcsNs = grown(this.arcsNs, this.arcsUsed);
    }
    return this.firstArcs[net];
  }

  private derateOf(cell: number, kind: keyof Derates): number {
    const { model, constraints } = this;
    if (!constraints) return 1;
    return (
      constraints.cellDerates.get(model.cellName(cell) ?? '')?.[kind] ??
      constraints.libraryCellDerates.get(model.libraryCell(cell)?.name ?? '')?.[kind] ??
      constraints.derates[kind] ??
      1
    );
  }
}
