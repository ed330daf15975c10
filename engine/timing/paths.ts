import { type Edge, FALL, RISE, type TimingArc } from '../design/library-cell.ts';
import { type Model, NONE } from '../design/model.ts';
import { grown } from '../support/arrays.ts';
import { type Delays, NEVER, TIMES } from './delays.ts';
import { sinkOfOutput } from './sinks.ts';

/** One edge of one net on a path. */
export interface TimingPoint {
  readonly net: number;
  readonly edge: Edge;
  /** Of this path, after the clock edge that launched it. */
  readonly arrivalNs: number;
}

/** Adds delays up along paths. Points are `2 * net + edge`. */
export interface Paths {
  /** By point: the latest of the timed paths. */
  readonly arrivalsNs: Float64Array;
  /** Makes room for the model as it is now. */
  grow(): void;
  /** Call it for a net after those that feed its driver. Returns `TIMES` and `SHAPE`, as they changed. */
  propagate(net: number): number;
  /** Call it for a net after those that it feeds. Tells whether its tails changed. */
  sumTails(net: number): boolean;
  /** The longest path through the point, less its arrival. */
  tailNs(point: number): number;
  /** The longest path that ends on this very net. */
  endingNs(net: number, edge: Edge): number;
  /** That path, from its end back to its start. */
  trace(net: number, edge: Edge): TimingPoint[];
  /** When the latest path leaves an input or a register, before the delay of its driver. */
  startNs(net: number): number;
}

/** Without constraints: every path starts at 0, and all are due at the same time. */
export class PlainPaths implements Paths {
  arrivalsNs = new Float64Array(0);
  private tailsNs = new Float64Array(0);
  private readonly model: Model;
  private readonly delays: Delays;

  constructor(delays: Delays) {
    this.model = delays.model;
    this.delays = delays;
  }

  grow(): void {
    this.arrivalsNs = grown(this.arrivalsNs, 2 * this.model.netCount, NEVER);
    this.tailsNs = grown(this.tailsNs, 2 * this.model.netCount, NEVER);
  }

  propagate(net: number): number {
    const { model, delays, arrivalsNs } = this;
    const oldRiseNs = arrivalsNs[2 * net];
    const oldFallNs = arrivalsNs[2 * net + 1];
    const isStart = model.isInput(net) && !delays.cases?.isConstant(net);
    arrivalsNs[2 * net] = isStart ? delays.drivesNs[2 * net] : NEVER;
    arrivalsNs[2 * net + 1] = isStart ? delays.drivesNs[2 * net + 1] : NEVER;
    const arcs = delays.arcsInto(net);
    const cell = model.driverCell(net);
    const isClocked = delays.cells.isClocked(net);
    for (let k = 0; k < arcs.length; k++) {
      const { input, inputEdge, outputEdge } = arcs[k];
      const source = model.inputNet(cell, input);
      const startNs = isClocked ? 0 : source === NONE ? NEVER : arrivalsNs[2 * source + inputEdge];
      const point = 2 * net + outputEdge;
      arrivalsNs[point] = Math.max(arrivalsNs[point], startNs + delays.arcsNs[delays.firstArcs[net] + k]);
    }
    return arrivalsNs[2 * net] !== oldRiseNs || arrivalsNs[2 * net + 1] !== oldFallNs ? TIMES : 0;
  }

  sumTails(net: number): boolean {
    const { tailsNs } = this;
    const oldRiseNs = tailsNs[2 * net];
    const oldFallNs = tailsNs[2 * net + 1];
    tailsNs[2 * net] = this.endTailNs(net, RISE);
    tailsNs[2 * net + 1] = this.endTailNs(net, FALL);
    forEachArcFrom(this.delays, net, (_, next, { inputEdge, outputEdge }, delayNs) => {
      const from = 2 * net + inputEdge;
      tailsNs[from] = Math.max(tailsNs[from], tailsNs[2 * next + outputEdge] + delayNs);
    });
    return tailsNs[2 * net] !== oldRiseNs || tailsNs[2 * net + 1] !== oldFallNs;
  }

  tailNs(point: number): number {
    return this.tailsNs[point];
  }

  endingNs(net: number, edge: Edge): number {
    return this.arrivalsNs[2 * net + edge] + this.endTailNs(net, edge);
  }

  trace(net: number, edge: Edge): TimingPoint[] {
    const path: TimingPoint[] = [];
    for (let point = 2 * net + edge; point !== NONE; point = this.latestSourceOf(point)) {
      path.push({ net: point >> 1, edge: (point & 1) as Edge, arrivalNs: this.arrivalsNs[point] });
    }
    return path;
  }

  startNs(): number {
    return 0;
  }

  private endTailNs(net: number, edge: Edge): number {
    const { model, delays } = this;
    let tailNs = NEVER;
    if (model.outputPortCount(net) > 0) {
      for (const bit of delays.surroundings.outputBits(net)) {
        tailNs = Math.max(tailNs, delays.wireNs(net, sinkOfOutput(bit), edge));
      }
    }
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      tailNs = Math.max(tailNs, delays.checkNs(net, pin, edge));
    }
    return tailNs;
  }

  private latestSourceOf(point: number): number {
    const { model, delays } = this;
    const net = point >> 1;
    if (delays.cells.isClocked(net)) return NONE;
    let latest = NONE;
    let latestNs = NEVER;
    for (const [k, { input, inputEdge, outputEdge }] of delays.arcsInto(net).entries()) {
      const source = outputEdge === (point & 1) ? model.inputNet(model.driverCell(net), input) : NONE;
      if (source === NONE) continue;
      const arrivalNs = this.arrivalsNs[2 * source + inputEdge] + delays.arcsNs[delays.firstArcs[net] + k];
      if (arrivalNs > latestNs) [latest, latestNs] = [2 * source + inputEdge, arrivalNs];
    }
    return latest;
  }
}

/** Visits the arcs of the gates that a net feeds. */
export function forEachArcFrom(
  delays: Delays,
  net: number,
  visit: (pin: number, next: number, arc: TimingArc, delayNs: number) => void,
): void {
  const { model } = delays;
  for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
    const cell = model.pinCell(pin);
    const input = model.pinIndex(pin);
    for (let output = 0; output < model.outputCount(cell); output++) {
      const next = model.outputNet(cell, output);
      if (next === NONE || delays.cells.isClocked(next)) continue;
      const arcs = delays.arcsInto(next);
      for (let k = firstArcFrom(arcs, input); k < arcs.length && arcs[k].input === input; k++) {
        visit(pin, next, arcs[k], delays.arcsNs[delays.firstArcs[next] + k]);
      }
    }
  }
}

/** By bisection, since a gate that is not mapped may have thousands of inputs. */
function firstArcFrom(arcs: readonly TimingArc[], input: number): number {
  let low = 0;
  for (let high = arcs.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (arcs[middle].input < input) low = middle + 1;
    else high = middle;
  }
  return low;
}
