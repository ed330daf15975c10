import { type Edge, FALL, RISE, type TimingArc } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { grown } from '../../support/arrays.ts';
import { NEVER, TIMES, type TimingGraph } from './graph.ts';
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
  sumDownstream(net: number): boolean;
  /** The longest path through the point, less its arrival. */
  downstreamDelayNs(point: number): number;
  /** The longest path that ends on this very net. */
  endingNs(net: number, edge: Edge): number;
  /** The longest path that ends at one of the net's sinks. */
  endingAtNs(net: number, sink: number, edge: Edge): number;
  /** The longest that ends on the net, from its end back to its start. */
  trace(net: number, edge: Edge): TimingPoint[];
  /** When the latest path leaves an input or a register, before the delay of its driver. */
  startNs(net: number): number;
}

/** Without constraints: every path starts at 0, and all are due at the same time. */
export class PlainPaths implements Paths {
  arrivalsNs = new Float64Array(0);
  private downstreamDelaysNs = new Float64Array(0);
  private readonly model: Model;
  private readonly graph: TimingGraph;

  constructor(graph: TimingGraph) {
    this.model = graph.model;
    this.graph = graph;
  }

  grow(): void {
    this.arrivalsNs = grown(this.arrivalsNs, 2 * this.model.netCount, NEVER);
    this.downstreamDelaysNs = grown(this.downstreamDelaysNs, 2 * this.model.netCount, NEVER);
  }

  propagate(net: number): number {
    const { model, graph, arrivalsNs } = this;
    const oldRiseNs = arrivalsNs[2 * net];
    const oldFallNs = arrivalsNs[2 * net + 1];
    const isStart = model.isInput(net) && !graph.cases?.isConstant(net);
    arrivalsNs[2 * net] = isStart ? graph.drivesNs[2 * net] : NEVER;
    arrivalsNs[2 * net + 1] = isStart ? graph.drivesNs[2 * net + 1] : NEVER;
    const arcs = graph.arcsInto(net);
    const cell = model.driverCell(net);
    const isClocked = graph.cells.isClocked(net);
    for (let k = 0; k < arcs.length; k++) {
      const { input, inputEdge, outputEdge } = arcs[k];
      const source = model.inputNet(cell, input);
      const startNs = isClocked ? 0 : source === NONE ? NEVER : arrivalsNs[2 * source + inputEdge];
      const point = 2 * net + outputEdge;
      arrivalsNs[point] = Math.max(arrivalsNs[point], startNs + graph.arcsNs[graph.firstArcs[net] + k]);
    }
    return arrivalsNs[2 * net] !== oldRiseNs || arrivalsNs[2 * net + 1] !== oldFallNs ? TIMES : 0;
  }

  sumDownstream(net: number): boolean {
    const { downstreamDelaysNs } = this;
    const oldRiseNs = downstreamDelaysNs[2 * net];
    const oldFallNs = downstreamDelaysNs[2 * net + 1];
    downstreamDelaysNs[2 * net] = this.endDelayNs(net, RISE);
    downstreamDelaysNs[2 * net + 1] = this.endDelayNs(net, FALL);
    forEachArcFrom(this.graph, net, (_, next, { inputEdge, outputEdge }, delayNs) => {
      const from = 2 * net + inputEdge;
      downstreamDelaysNs[from] = Math.max(
        downstreamDelaysNs[from],
        downstreamDelaysNs[2 * next + outputEdge] + delayNs,
      );
    });
    return downstreamDelaysNs[2 * net] !== oldRiseNs || downstreamDelaysNs[2 * net + 1] !== oldFallNs;
  }

  downstreamDelayNs(point: number): number {
    return this.downstreamDelaysNs[point];
  }

  endingNs(net: number, edge: Edge): number {
    return this.arrivalsNs[2 * net + edge] + this.endDelayNs(net, edge);
  }

  endingAtNs(net: number, sink: number, edge: Edge): number {
    return this.arrivalsNs[2 * net + edge] + this.graph.endNs(net, sink, edge);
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

  private endDelayNs(net: number, edge: Edge): number {
    const { model, graph } = this;
    let downstreamDelayNs = NEVER;
    for (let bit = model.firstPort(net); bit !== NONE; bit = model.nextPort(bit)) {
      downstreamDelayNs = Math.max(downstreamDelayNs, graph.endNs(net, sinkOfOutput(bit), edge));
    }
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      downstreamDelayNs = Math.max(downstreamDelayNs, graph.checkNs(net, pin, edge));
    }
    return downstreamDelayNs;
  }

  private latestSourceOf(point: number): number {
    const { model, graph } = this;
    const net = point >> 1;
    if (graph.cells.isClocked(net)) return NONE;
    let latest = NONE;
    let latestNs = NEVER;
    for (const [k, { input, inputEdge, outputEdge }] of graph.arcsInto(net).entries()) {
      const source = outputEdge === (point & 1) ? model.inputNet(model.driverCell(net), input) : NONE;
      if (source === NONE) continue;
      const arrivalNs = this.arrivalsNs[2 * source + inputEdge] + graph.arcsNs[graph.firstArcs[net] + k];
      if (arrivalNs > latestNs) [latest, latestNs] = [2 * source + inputEdge, arrivalNs];
    }
    return latest;
  }
}

/** Visits the arcs of the gates that a net feeds. */
export function forEachArcFrom(
  graph: TimingGraph,
  net: number,
  visit: (pin: number, next: number, arc: TimingArc, delayNs: number) => void,
): void {
  const { model } = graph;
  for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
    const cell = model.pinCell(pin);
    const input = model.pinIndex(pin);
    for (let output = 0; output < model.outputCount(cell); output++) {
      const next = model.outputNet(cell, output);
      if (next === NONE || graph.cells.isClocked(next)) continue;
      const arcs = graph.arcsInto(next);
      for (let k = firstArcFrom(arcs, input); k < arcs.length && arcs[k].input === input; k++) {
        visit(pin, next, arcs[k], graph.arcsNs[graph.firstArcs[next] + k]);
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
