import type { Conditions } from '../../design/conditions.ts';
import type { Constraints, Derates } from '../../design/constraints.ts';
import { EDGES, type Edge, FALL, RISE, type TimingArc } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { lookUp } from '../../library/table.ts';
import { grown } from '../../support/arrays.ts';
import { ArcTables, DELAY, DELAY_PER_SLEW, SLOPE_FIELDS } from './arc-tables.ts';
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

/** What a clock gate is taken to drive once a tree is built, in clock pins like its own. */
const GATE_FANOUT = 3;

const NO_TABLES = ArcTables.of(NO_ARCS);

/**
 * Loads, slews, and the delay of every arc and wire: all of timing that does not depend on which path is taken. Its
 * vertices are the model's own nets and pins. Arrival times, power and the optimiser's sensitivities all read it.
 *
 *     net ─ tables ───▶ the arcs of its driver's output pin, or of the cell that drives an input
 *         └ firstArcs ▶ [ arc 0 | arc 1 | … ]   in `arcsNs`, and in `slopes`
 */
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
  /** A record for each arc, once `keepSlopes` has asked for them. They take each wire as a lumped load. */
  slopes: Float64Array | undefined;
  firstArcs = new Int32Array(0);
  readonly tables: ArcTables[] = [];
  /** By 2 * input + edge, as `gatherInputSlews` left them. */
  inputSlewsNs = new Float64Array(16);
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
    while (this.tables.length < netCount) this.tables.push(NO_TABLES);
    this.wires?.grow();
  }

  /** Call it before the first update. */
  keepSlopes(): void {
    this.slopes = new Float64Array(0);
  }

  /** Call it for a net after those that feed its driver. */
  update(net: number, edited: boolean): number {
    const { slewsNs, isResistive } = this;
    const oldRiseNs = slewsNs[2 * net];
    const oldFallNs = slewsNs[2 * net + 1];
    const wasResistive = isResistive[net];
    const shape = this.cases?.update(net) ? SHAPE | TIMES : 0;
    if (edited) this.sumLoads(net);
    if (edited || shape) this.findTables(net);
    this.driveLumped(net);
    if (this.wires) this.addResistance(net);
    if (this.model.isInput(net)) this.findInputDrives(net);
    const isWireNew = edited && (wasResistive | isResistive[net]) === 1;
    if (!isWireNew && slewsNs[2 * net] === oldRiseNs && slewsNs[2 * net + 1] === oldFallNs) return shape;
    if (isResistive[net]) this.reachSinks(net);
    return shape | TIMES;
  }

  /** Times the net's driver alone, at the loads as they stand and without resistance. An `update` must follow. */
  estimate(net: number): void {
    this.cases?.update(net);
    this.findTables(net);
    this.driveLumped(net);
  }

  /** The slews at the inputs of the net's driver. All arcs of a register see its clock's; an input's driver sees 0. */
  gatherInputSlews(net: number): Float64Array {
    const { model, slewsNs } = this;
    const cell = model.driverCell(net);
    const count = cell === NONE ? 0 : model.inputCount(cell);
    if (2 * count > this.inputSlewsNs.length) this.inputSlewsNs = new Float64Array(2 * count);
    const { inputSlewsNs } = this;
    if (cell === NONE) return inputSlewsNs.fill(0);
    if (this.cells.isClocked(net)) return inputSlewsNs.fill(this.clocking?.of(cell).launchSlewNs ?? 0, 0, 2 * count);
    for (let input = 0, pin = model.inputPin(cell, 0); input < count; input++, pin++) {
      const source = model.pinNet(pin);
      const isFar = source !== NONE && this.isResistive[source] === 1;
      const slews = isFar ? (this.wires as WireTiming).slewsNs : slewsNs;
      const at = isFar ? 2 * sinkOfPin(pin) : 2 * source;
      inputSlewsNs[2 * input] = source === NONE ? 0 : slews[at];
      inputSlewsNs[2 * input + 1] = source === NONE ? 0 : slews[at + 1];
    }
    return inputSlewsNs;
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

  /** What a sink adds to a path that ends there; −∞ if none does. */
  endNs(net: number, sink: number, edge: Edge): number {
    if (!isOutputSink(sink)) return this.checkNs(net, indexOfSink(sink), edge);
    return this.cases?.isHeld(sink) ? NEVER : this.wireNs(net, sink, edge);
  }

  /** What a register's pin adds to a path: its wire and its setup time. −∞ for a pin at which no path ends. */
  checkNs(net: number, pin: number, edge: Edge, addedSlewNs = 0): number {
    const cell = this.model.pinCell(pin);
    const master = this.cells.of(cell);
    const sink = sinkOfPin(pin);
    if (!master || !(master.storage ?? master.clockGate ?? master.macro)) {
      return this.clocking?.gatingCaptures(pin) && !this.cases?.isHeld(sink) ? this.wireNs(net, sink, edge) : NEVER;
    }
    const { setupNs, checks } = master.inputs[this.model.pinIndex(pin)];
    // Without constraints nothing says when a reset is released.
    const marginNs =
      setupNs?.[edge] ??
      (this.constraints && checks?.find((check) => check.kind === 'recovery' && check.edge === edge)?.marginNs);
    if (!marginNs || this.cases?.isHeld(sink)) return NEVER;
    const clockSlewNs = this.clocking?.of(cell).captureSlewNs ?? 0;
    const ownNs = lookUp(marginNs, this.sinkSlewNs(net, sink, edge) + addedSlewNs, clockSlewNs);
    const leadNs = master.clockGate && this.conditions.earlyEnables ? this.leadNs(cell, clockSlewNs) : 0;
    return this.wireNs(net, sink, edge) + this.derateOf(cell, 'check') * ownNs + leadNs;
  }

  /** The delay of a clock gate and of those behind it, each into the first buffer of a tree. */
  private leadNs(cell: number, slewNs: number): number {
    const { clockGate, inputs, outputs } = this.cells.of(cell) ?? {};
    if (!clockGate || !inputs || !outputs) return 0;
    const loadFf = GATE_FANOUT * inputs[clockGate.clockInput].capacitanceFf;
    const arcs = outputs[clockGate.output].arcs.filter(({ inputEdge }) => inputEdge === clockGate.edge);
    const net = this.model.outputNet(cell, clockGate.output);
    const pin = net === NONE ? NONE : this.model.firstSink(net);
    const behindNs = pin === NONE ? 0 : this.leadNs(this.model.pinCell(pin), slewNs);
    return behindNs + Math.max(0, ...arcs.map((arc) => lookUp(arc.delayNs, slewNs, loadFf)));
  }

  /** The output bits come last. */
  sinksOf(net: number): number[] {
    return [...this.model.sinks(net).map(sinkOfPin), ...this.model.outputBits(net).map(sinkOfOutput)];
  }

  private sumLoads(net: number): void {
    const { model, loadsFf, boundary } = this;
    const wireFf = boundary.wireFf(net);
    loadsFf[2 * net] = boundary.portsFf(net, RISE) + wireFf;
    loadsFf[2 * net + 1] = boundary.portsFf(net, FALL) + wireFf;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const input = this.cells.of(model.pinCell(pin))?.inputs[model.pinIndex(pin)];
      loadsFf[2 * net] += input?.edgeCapacitanceFf[RISE] ?? 0;
      loadsFf[2 * net + 1] += input?.edgeCapacitanceFf[FALL] ?? 0;
    }
    const wire = boundary.resistiveWire(net);
    this.isResistive[net] = wire ? 1 : 0;
    if (!wire) return;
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

  private findTables(net: number): void {
    const arcs = this.model.isInput(net)
      ? (this.boundary.inputDriver(net)?.outputs[0].arcs ?? NO_ARCS)
      : this.arcsInto(net);
    if (arcs === this.tables[net].arcs) return;
    this.tables[net] = ArcTables.of(arcs);
    if (arcs.length <= this.arcRoom[net]) return;
    this.arcRoom[net] = arcs.length;
    this.firstArcs[net] = this.arcsUsed;
    this.arcsUsed += arcs.length;
    this.arcsNs = grown(this.arcsNs, this.arcsUsed);
    this.slopes &&= grown(this.slopes, SLOPE_FIELDS * this.arcsUsed);
  }

  private driveLumped(net: number): void {
    const { model, arcsNs, slopes } = this;
    const tables = this.tables[net];
    const first = this.firstArcs[net];
    tables.evaluate(this.gatherInputSlews(net), this.loadsFf, this.slewsNs, 2 * net, arcsNs, first, slopes);
    const isInput = model.isInput(net);
    const derate = this.arcDerateOf(net);
    if (derate === 1 && !isInput) return;
    for (let k = 0; k < tables.arcs.length; k++) {
      arcsNs[first + k] = derate * (arcsNs[first + k] - this.unloadedNs(net, k));
      if (!slopes) continue;
      const record = SLOPE_FIELDS * (first + k);
      for (let field = DELAY; field <= DELAY_PER_SLEW; field++) slopes[record + field] *= derate;
      slopes[record + DELAY] = arcsNs[first + k];
    }
  }

  /** Resistance shields a driver from a part of its load, and delays the way to each of its inputs. */
  private addResistance(net: number): void {
    const { model, slewsNs, arcsNs } = this;
    const { arcs } = this.tables[net];
    const first = this.firstArcs[net];
    const isShielded = this.isResistive[net] === 1;
    const cell = this.cells.isClocked(net) ? NONE : model.driverCell(net);
    if (isShielded) slewsNs[2 * net] = slewsNs[2 * net + 1] = 0;
    for (let k = 0; k < arcs.length; k++) {
      const { input, inputEdge, outputEdge } = arcs[k];
      if (isShielded) {
        const driver = (this.wires as WireTiming).drive(net, arcs[k], this.inputSlewsNs[2 * input + inputEdge]);
        arcsNs[first + k] = this.arcDerateOf(net) * (driver.delayNs - this.unloadedNs(net, k));
        slewsNs[2 * net + outputEdge] = Math.max(slewsNs[2 * net + outputEdge], driver.slewNs);
      }
      const source = cell === NONE ? NONE : model.inputNet(cell, input);
      if (source !== NONE) arcsNs[first + k] += this.wireNs(source, sinkOfPin(model.inputPin(cell, input)), inputEdge);
    }
  }

  /** The part of an arc's delay that does not count: that of an input's driver without a load. */
  private unloadedNs(net: number, arc: number): number {
    return this.model.isInput(net) ? lookUp(this.tables[net].arcs[arc].delayNs, 0, 0) : 0;
  }

  private findInputDrives(net: number): void {
    const { drivesNs } = this;
    const { keys } = this.tables[net];
    drivesNs[2 * net] = drivesNs[2 * net + 1] = 0;
    for (let k = 0; k < keys.length; k++) {
      const point = 2 * net + (keys[k] & 1);
      drivesNs[point] = Math.max(drivesNs[point], this.arcsNs[this.firstArcs[net] + k]);
    }
  }

  private arcDerateOf(net: number): number {
    if (!this.constraints) return 1;
    return this.model.isInput(net) ? this.wireDerate : this.derateOf(this.model.driverCell(net), 'cell');
  }

  private derateOf(cell: number, kind: keyof Derates): number {
    return this.constraints ? derateUnder(this.constraints, this.model, cell, kind) : 1;
  }
}

export function derateUnder(constraints: Constraints, model: Model, cell: number, kind: keyof Derates): number {
  if (constraints.cellDerates.size + constraints.libraryCellDerates.size === 0) return constraints.derates[kind] ?? 1;
  return (
    constraints.cellDerates.get(model.cellName(cell) ?? '')?.[kind] ??
    constraints.libraryCellDerates.get(model.libraryCell(cell)?.name ?? '')?.[kind] ??
    constraints.derates[kind] ??
    1
  );
}
