import type { Conditions } from '../design/conditions.ts';
import { type Edge, FALL, RISE, type TimingArc } from '../design/library-cell.ts';
import { requireMapped } from '../design/mapped.ts';
import { type Model, NONE } from '../design/model.ts';
import { NetQueue, StaleNets } from '../design/stale-nets.ts';
import { wireCapacitanceFf } from '../design/wire.ts';
import { lookUp } from '../library/table.ts';
import { grown } from '../support/arrays.ts';
import { MaxTree } from '../support/max-tree.ts';

const NEVER = Number.NEGATIVE_INFINITY;
const NO_ARCS: readonly TimingArc[] = [];

/** One edge of one net. */
export interface TimingPoint {
  readonly net: number;
  readonly edge: Edge;
}

/**
 * Static timing of a mapped model with NLDM tables. It follows the model's edits, and a query brings it up to date.
 *
 * The conventions are OpenSTA's: loads differ by edge, a net's slew is the worst of its arcs, and an input's arrival
 * is the part of its driver's delay that the load causes. Clocks arrive at 0 with no slew. A net that no path
 * reaches has an arrival of −∞; one that reaches no endpoint, a tail of −∞.
 */
export class Timer {
  readonly model: Model;
  readonly conditions: Conditions;
  // All by 2 * net + edge.
  private loads = new Float64Array(0);
  private slews = new Float64Array(0);
  private arrivals = new Float64Array(0);
  private tails = new Float64Array(0);
  private readonly endings = new MaxTree();
  private readonly stale: StaleNets;
  private readonly staleTails = new NetQueue();
  private tailsWanted = false;

  constructor(model: Model, conditions: Conditions) {
    requireMapped(model);
    this.model = model;
    this.conditions = conditions;
    this.stale = new StaleNets(model);
  }

  /** Stops following the model's edits. */
  dispose(): void {
    this.stale.dispose();
  }

  /** The longest path, setup time included: with registers, the least clock period. */
  delayNs(): number {
    this.updateArrivals();
    return Math.max(0, this.endings.max);
  }

  /** Without an edge, this and the following queries give the worse of the two. */
  arrivalNs(net: number, edge?: Edge): number {
    this.updateArrivals();
    return worseOf(this.arrivals, net, edge);
  }

  slewNs(net: number, edge?: Edge): number {
    this.updateArrivals();
    return worseOf(this.slews, net, edge);
  }

  loadFf(net: number, edge?: Edge): number {
    this.updateArrivals();
    return worseOf(this.loads, net, edge);
  }

  /** The longest delay from the net to an endpoint. */
  tailNs(net: number, edge?: Edge): number {
    this.updateTails();
    return worseOf(this.tails, net, edge);
  }

  requiredNs(net: number, targetNs: number, edge?: Edge): number {
    return targetNs - this.tailNs(net, edge);
  }

  slackNs(net: number, targetNs: number = this.delayNs()): number {
    this.updateTails();
    const { arrivals, tails } = this;
    return targetNs - Math.max(arrivals[2 * net] + tails[2 * net], arrivals[2 * net + 1] + tails[2 * net + 1]);
  }

  /** The arcs of the cell output that drives the net. */
  arcsInto(net: number): readonly TimingArc[] {
    const { model } = this;
    const pin = model.driverPin(net);
    return (pin !== NONE && model.libraryCell(model.pinCell(pin))?.outputs[model.pinIndex(pin)].arcs) || NO_ARCS;
  }

  /** The delay of one of `arcsInto(net)`, at the present slew and load. */
  arcDelayNs(net: number, arc: TimingArc): number {
    this.updateArrivals();
    const source = this.sourceOf(net, arc);
    return lookUp(arc.delayNs, source === NONE ? 0 : this.slews[source], this.loads[2 * net + arc.outputEdge]);
  }

  /** From its start to its endpoint; empty if the model has no path. */
  criticalPath(): TimingPoint[] {
    this.updateArrivals();
    if (this.endings.max === NEVER) return [];
    const end = this.endings.indexOfMax;
    const path: TimingPoint[] = [];
    let point = 2 * end + (this.endingNs(end, RISE) >= this.endingNs(end, FALL) ? RISE : FALL);
    while (point !== NONE) {
      path.push({ net: point >> 1, edge: (point & 1) as Edge });
      point = this.latestSourceOf(point);
    }
    return path.reverse();
  }

  private updateArrivals(): void {
    const points = 2 * this.model.netCount;
    if (points > this.loads.length) {
      this.loads = grown(this.loads, points);
      this.slews = grown(this.slews, points);
      this.arrivals = grown(this.arrivals, points, NEVER);
      this.tails = grown(this.tails, points, NEVER);
    }
    if (!this.stale.isFresh) this.stale.refresh((net, edited) => this.retime(net, edited));
  }

  /** Tells whether the net's arrivals or slews changed. */
  private retime(net: number, edited: boolean): boolean {
    const { model, arrivals, slews } = this;
    const rise = 2 * net;
    const fall = rise + 1;
    const oldRiseNs = arrivals[rise];
    const oldFallNs = arrivals[fall];
    const oldRiseSlewNs = slews[rise];
    const oldFallSlewNs = slews[fall];
    if (edited) this.sumLoads(net);
    arrivals[rise] = arrivals[fall] = NEVER;
    slews[rise] = slews[fall] = 0;
    if (model.isInput(net)) this.driveInput(net);
    else this.driveFromCell(net);
    this.endings.set(net, Math.max(this.endingNs(net, RISE), this.endingNs(net, FALL)));
    const slewChanged = slews[rise] !== oldRiseSlewNs || slews[fall] !== oldFallSlewNs;
    if (this.tailsWanted && (edited || slewChanged)) this.staleTails.add(net, -this.stale.level(net));
    if (this.tailsWanted && edited) this.markDriverTails(net);
    return slewChanged || arrivals[rise] !== oldRiseNs || arrivals[fall] !== oldFallNs;
  }

  private sumLoads(net: number): void {
    const { model, loads } = this;
    loads[2 * net] = loads[2 * net + 1] =
      model.outputPortCount(net) * this.conditions.loadFf + wireCapacitanceFf(model.wire(net));
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const input = model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)];
      loads[2 * net] += input?.edgeCapacitanceFf[RISE] ?? 0;
      loads[2 * net + 1] += input?.edgeCapacitanceFf[FALL] ?? 0;
    }
  }

  private driveInput(net: number): void {
    const { arrivals, slews, loads } = this;
    const { driver, inputDelaysNs } = this.conditions;
    const startNs = inputDelaysNs?.get(this.model.entity.inputNames[net]) ?? 0;
    arrivals[2 * net] = arrivals[2 * net + 1] = startNs;
    for (const { outputEdge, delayNs, slewNs } of driver?.outputs[0].arcs ?? NO_ARCS) {
      const point = 2 * net + outputEdge;
      arrivals[point] = Math.max(arrivals[point], startNs + lookUp(delayNs, 0, loads[point]) - lookUp(delayNs, 0, 0));
      slews[point] = Math.max(slews[point], lookUp(slewNs, 0, loads[point]));
    }
  }

  private driveFromCell(net: number): void {
    const { arrivals, slews, loads } = this;
    for (const arc of this.arcsInto(net)) {
      const point = 2 * net + arc.outputEdge;
      const source = this.sourceOf(net, arc);
      const inputSlewNs = source === NONE ? 0 : slews[source];
      const startNs = source !== NONE ? arrivals[source] : this.isClocked(net) ? 0 : NEVER;
      arrivals[point] = Math.max(arrivals[point], startNs + lookUp(arc.delayNs, inputSlewNs, loads[point]));
      slews[point] = Math.max(slews[point], lookUp(arc.slewNs, inputSlewNs, loads[point]));
    }
  }

  private isClocked(net: number): boolean {
    return this.model.libraryCell(this.model.driverCell(net))?.storage !== undefined;
  }

  /** The point at which an arc into `net` starts; NONE for a clock or an open pin. */
  private sourceOf(net: number, arc: TimingArc): number {
    const source = this.isClocked(net) ? NONE : this.model.inputNet(this.model.driverCell(net), arc.input);
    return source === NONE ? NONE : 2 * source + arc.inputEdge;
  }

  private latestSourceOf(point: number): number {
    let latest = NONE;
    let latestNs = NEVER;
    for (const arc of this.arcsInto(point >> 1)) {
      const source = arc.outputEdge === (point & 1) ? this.sourceOf(point >> 1, arc) : NONE;
      const arrivalNs = source === NONE ? NEVER : this.arrivals[source] + this.arcDelayNs(point >> 1, arc);
      if (arrivalNs > latestNs) [latest, latestNs] = [source, arrivalNs];
    }
    return latest;
  }

  private endingNs(net: number, edge: Edge): number {
    return this.arrivals[2 * net + edge] + this.endpointTailNs(net, edge);
  }

  /** What the outputs and registers on this very net add to a path. */
  private endpointTailNs(net: number, edge: Edge): number {
    const { model } = this;
    let tailNs = model.outputPortCount(net) > 0 ? this.outputDelayNs(net) : NEVER;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const cell = model.libraryCell(model.pinCell(pin));
      const setupNs = cell?.storage && cell.inputs[model.pinIndex(pin)].setupNs;
      if (setupNs) tailNs = Math.max(tailNs, lookUp(setupNs[edge], this.slews[2 * net + edge], 0));
    }
    return tailNs;
  }

  private outputDelayNs(net: number): number {
    const { outputs, entity } = this.model;
    const { outputDelaysNs } = this.conditions;
    if (!outputDelaysNs) return 0;
    let delayNs = NEVER;
    for (let bit = outputs.indexOf(net); bit >= 0; bit = outputs.indexOf(net, bit + 1)) {
      delayNs = Math.max(delayNs, outputDelaysNs.get(entity.outputNames[bit]) ?? 0);
    }
    return delayNs;
  }

  private updateTails(): void {
    this.updateArrivals();
    const { staleTails, tails } = this;
    if (!this.tailsWanted) {
      this.tailsWanted = true;
      for (let net = 0; net < this.model.netCount; net++) staleTails.add(net, -this.stale.level(net));
    }
    while (!staleTails.isEmpty) {
      const net = staleTails.take();
      const oldRiseNs = tails[2 * net];
      const oldFallNs = tails[2 * net + 1];
      this.sumTails(net);
      if (tails[2 * net] !== oldRiseNs || tails[2 * net + 1] !== oldFallNs) this.markDriverTails(net);
    }
  }

  private sumTails(net: number): void {
    const { model, tails, slews, loads } = this;
    tails[2 * net] = this.endpointTailNs(net, RISE);
    tails[2 * net + 1] = this.endpointTailNs(net, FALL);
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const cell = model.pinCell(pin);
      const input = model.pinIndex(pin);
      for (let output = 0; output < model.outputCount(cell); output++) {
        const next = model.outputNet(cell, output);
        if (next === NONE || this.isClocked(next)) continue;
        for (const arc of this.arcsInto(next)) {
          if (arc.input !== input) continue;
          const from = 2 * net + arc.inputEdge;
          const to = 2 * next + arc.outputEdge;
          tails[from] = Math.max(tails[from], tails[to] + lookUp(arc.delayNs, slews[from], loads[to]));
        }
      }
    }
  }

  private markDriverTails(net: number): void {
    const { model } = this;
    const cell = model.driverCell(net);
    if (cell === NONE || this.isClocked(net)) return;
    for (let input = 0; input < model.inputCount(cell); input++) {
      const source = model.inputNet(cell, input);
      if (source !== NONE) this.staleTails.add(source, -this.stale.level(source));
    }
  }
}

function worseOf(values: Float64Array, net: number, edge: Edge | undefined): number {
  return edge === undefined ? Math.max(values[2 * net], values[2 * net + 1]) : values[2 * net + edge];
}
