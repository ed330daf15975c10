import type { Constraints } from '../../../design/constraints.ts';
import type { Edge } from '../../../design/library-cell.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { grown } from '../../../support/arrays.ts';
import { InputError } from '../../../support/errors.ts';
import { NEVER, SHAPE, TIMES, type TimingGraph } from '../graph.ts';
import { forEachArcFrom, type Paths, type TimingPoint } from '../paths.ts';
import { sinkOfOutput, sinkOfPin } from '../sinks.ts';
import { Deadlines } from './deadlines.ts';
import { PathClasses } from './path-classes.ts';

/** The classes that reach each net, summed over the nets. */
const MAX_ENTRIES = 2 ** 25;

/** `source` is the `2 * entry + edge` that the path comes from, and `sourceNet` its net; NONE at a start. */
type WayVisitor = (pathClass: number, edge: Edge, ns: number, source: number, sourceNet: number) => void;

/**
 * Paths under constraints. A net has an entry for each class of paths that reaches it, so the cost grows with the
 * exceptions only where they overlap.
 */
export class ClassedPaths implements Paths {
  arrivalsNs = new Float64Array(0);
  readonly classes: PathClasses;
  readonly deadlines: Deadlines;
  private readonly model: Model;
  private readonly graph: TimingGraph;
  private readonly file: string;
  // By net. Its entries are consecutive, in the order of their classes.
  private firsts = new Int32Array(0);
  private counts = new Int32Array(0);
  private room = new Int32Array(0);
  private entriesUsed = 0;
  private entryClasses = new Int32Array(0);
  // By 2 * entry + edge.
  private timesNs = new Float64Array(0);
  private downstreamDelaysNs = new Float64Array(0);
  /** For the net in hand: its classes, and by 2 * class + edge their latest times, which are −∞ between uses. */
  private readonly found: number[] = [];
  private foundNs = new Float64Array(0);

  constructor(graph: TimingGraph, constraints: Constraints) {
    this.model = graph.model;
    this.graph = graph;
    this.file = constraints.file;
    this.classes = new PathClasses(graph, constraints);
    this.deadlines = new Deadlines(graph, constraints, this.classes);
  }

  grow(): void {
    const { netCount } = this.model;
    this.arrivalsNs = grown(this.arrivalsNs, 2 * netCount, NEVER);
    this.firsts = grown(this.firsts, netCount);
    this.counts = grown(this.counts, netCount);
    this.room = grown(this.room, netCount);
  }

  propagate(net: number): number {
    const { found, arrivalsNs } = this;
    found.length = 0;
    this.forEachWay(net, this.collect);
    if (found.length > 1) found.sort((a, b) => a - b);
    let changes = this.layOut(net);
    const { timesNs, foundNs } = this;
    arrivalsNs[2 * net] = arrivalsNs[2 * net + 1] = NEVER;
    for (let k = 0; k < 2 * found.length; k++) {
      const from = 2 * found[k >> 1] + (k & 1);
      const to = 2 * this.firsts[net] + k;
      if (timesNs[to] !== foundNs[from]) changes |= TIMES;
      timesNs[to] = foundNs[from];
      arrivalsNs[2 * net + (k & 1)] = Math.max(arrivalsNs[2 * net + (k & 1)], foundNs[from]);
      foundNs[from] = NEVER;
    }
    return changes;
  }

  sumDownstream(net: number): boolean {
    const { downstreamDelaysNs, entryClasses, classes } = this;
    const first = this.firsts[net];
    const end = first + this.counts[net];
    if (first === end) return false;
    const old = downstreamDelaysNs.slice(2 * first, 2 * end);
    for (let at = 2 * first; at < 2 * end; at++) downstreamDelaysNs[at] = this.endDelayNs(net, at);
    forEachArcFrom(this.graph, net, (pin, next, { inputEdge, outputEdge }, delayNs) => {
      for (let entry = first; entry < end; entry++) {
        const atPin = classes.afterSink(entryClasses[entry], sinkOfPin(pin), inputEdge);
        const onward = this.entryOf(next, classes.afterNet(atPin, next, outputEdge));
        const at = 2 * entry + inputEdge;
        if (onward !== NONE)
          downstreamDelaysNs[at] = Math.max(
            downstreamDelaysNs[at],
            downstreamDelaysNs[2 * onward + outputEdge] + delayNs,
          );
      }
    });
    return old.some((downstreamDelayNs, k) => downstreamDelayNs !== downstreamDelaysNs[2 * first + k]);
  }

  downstreamDelayNs(point: number): number {
    const first = this.firsts[point >> 1];
    let downstreamDelayNs = NEVER;
    for (let at = 2 * first + (point & 1); at < 2 * (first + this.counts[point >> 1]); at += 2) {
      if (this.timesNs[at] > NEVER)
        downstreamDelayNs = Math.max(
          downstreamDelayNs,
          this.timesNs[at] - this.arrivalsNs[point] + this.downstreamDelaysNs[at],
        );
    }
    return downstreamDelayNs;
  }

  endingNs(net: number, edge: Edge): number {
    const at = this.worstEnding(net, edge);
    return at === NONE ? NEVER : this.timesNs[at] + this.endDelayNs(net, at);
  }

  endingAtNs(net: number, sink: number, edge: Edge): number {
    let worstNs = NEVER;
    for (let at = 2 * this.firsts[net] + edge; at < 2 * (this.firsts[net] + this.counts[net]); at += 2) {
      worstNs = Math.max(worstNs, this.timesNs[at] + this.sinkDelayNs(net, sink, at));
    }
    return worstNs;
  }

  trace(net: number, edge: Edge): TimingPoint[] {
    const path: TimingPoint[] = [];
    for (let at = this.worstEnding(net, edge), atNet = net; at !== NONE; ) {
      const point = { net: atNet, edge: (at & 1) as Edge, arrivalNs: this.timesNs[at] };
      const wanted = this.entryClasses[at >> 1];
      path.push(point);
      at = NONE;
      this.forEachWay(point.net, (pathClass, wayEdge, ns, source, sourceNet) => {
        if (pathClass === wanted && wayEdge === point.edge && ns === point.arrivalNs) [at, atNet] = [source, sourceNet];
      });
    }
    return path;
  }

  startNs(net: number): number {
    return this.classes.startsAt(net).reduce((latestNs, { ns }) => Math.max(latestNs, ns), NEVER);
  }

  /** Visits each class that reaches the net, once for each of its edges that does. Tails are as last summed. */
  forEachArrival(
    net: number,
    visit: (pathClass: number, edge: Edge, arrivalNs: number, downstreamDelayNs: number) => void,
  ): void {
    const { timesNs, downstreamDelaysNs, entryClasses } = this;
    for (let at = 2 * this.firsts[net]; at < 2 * (this.firsts[net] + this.counts[net]); at++) {
      if (timesNs[at] > NEVER) visit(entryClasses[at >> 1], (at & 1) as Edge, timesNs[at], downstreamDelaysNs[at]);
    }
  }

  private readonly collect: WayVisitor = (pathClass, edge, ns) => {
    if (pathClass === NONE || ns === NEVER) return;
    if (2 * pathClass >= this.foundNs.length) this.foundNs = grown(this.foundNs, 2 * pathClass + 2, NEVER);
    const { foundNs } = this;
    if (foundNs[2 * pathClass] === NEVER && foundNs[2 * pathClass + 1] === NEVER) this.found.push(pathClass);
    foundNs[2 * pathClass + edge] = Math.max(foundNs[2 * pathClass + edge], ns);
  };

  /** Visits every way in which a path reaches the net. */
  private forEachWay(net: number, visit: WayVisitor): void {
    const { model, graph, classes } = this;
    if (model.isInput(net) && !graph.cases?.isConstant(net)) {
      for (const { pathClass, edge, ns } of classes.startsAt(net)) {
        visit(classes.afterNet(pathClass, net, edge), edge, ns + graph.drivesNs[2 * net + edge], NONE, NONE);
      }
    }
    const arcs = graph.arcsInto(net);
    const starts = graph.cells.isClocked(net) ? classes.startsAt(net) : undefined;
    for (let k = 0; k < arcs.length; k++) {
      const { input, inputEdge, outputEdge } = arcs[k];
      const delayNs = graph.arcsNs[graph.firstArcs[net] + k];
      if (starts) {
        for (const { pathClass, edge, ns } of starts) {
          if (edge === outputEdge) visit(classes.afterNet(pathClass, net, edge), edge, ns + delayNs, NONE, NONE);
        }
        continue;
      }
      const pin = model.inputPin(model.driverCell(net), input);
      const source = model.pinNet(pin);
      if (source === NONE) continue;
      for (let entry = this.firsts[source]; entry < this.firsts[source] + this.counts[source]; entry++) {
        const atPin = classes.afterSink(this.entryClasses[entry], sinkOfPin(pin), inputEdge);
        const at = 2 * entry + inputEdge;
        visit(classes.afterNet(atPin, net, outputEdge), outputEdge, this.timesNs[at] + delayNs, at, source);
      }
    }
  }

  /** Gives the net entries for the classes found, unless it has just those. */
  private layOut(net: number): number {
    const { found } = this;
    let same = 0;
    while (same < this.counts[net] && this.entryClasses[this.firsts[net] + same] === found[same]) same++;
    if (same === found.length && same === this.counts[net]) return 0;
    if (found.length > this.room[net]) {
      this.room[net] = Math.max(found.length, 2 * this.room[net]);
      this.firsts[net] = this.entriesUsed;
      this.entriesUsed += this.room[net];
      if (this.entriesUsed > MAX_ENTRIES) {
        const cause = `the clocks and exceptions need more than the limit of ${MAX_ENTRIES} arrival times`;
        throw new InputError(cause, { file: this.file });
      }
      this.entryClasses = grown(this.entryClasses, this.entriesUsed);
      this.timesNs = grown(this.timesNs, 2 * this.entriesUsed);
      this.downstreamDelaysNs = grown(this.downstreamDelaysNs, 2 * this.entriesUsed);
    }
    this.counts[net] = found.length;
    this.entryClasses.set(found, this.firsts[net]);
    return SHAPE | TIMES;
  }

  private entryOf(net: number, pathClass: number): number {
    let low = this.firsts[net];
    let high = low + this.counts[net];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.entryClasses[middle] === pathClass) return middle;
      if (this.entryClasses[middle] < pathClass) low = middle + 1;
      else high = middle;
    }
    return NONE;
  }

  /** As `2 * entry + edge`; NONE if no timed path ends on the net. */
  private worstEnding(net: number, edge: Edge): number {
    let worst = NONE;
    let worstNs = NEVER;
    for (let at = 2 * this.firsts[net] + edge; at < 2 * (this.firsts[net] + this.counts[net]); at += 2) {
      const endingNs = this.timesNs[at] + this.endDelayNs(net, at);
      if (endingNs > worstNs) [worst, worstNs] = [at, endingNs];
    }
    return worst;
  }

  private endDelayNs(net: number, at: number): number {
    const { model } = this;
    let delayNs = NEVER;
    for (let bit = model.firstPort(net); bit !== NONE; bit = model.nextPort(bit)) {
      delayNs = Math.max(delayNs, this.sinkDelayNs(net, sinkOfOutput(bit), at));
    }
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      delayNs = Math.max(delayNs, this.sinkDelayNs(net, sinkOfPin(pin), at));
    }
    return delayNs;
  }

  private sinkDelayNs(net: number, sink: number, at: number): number {
    const edge = (at & 1) as Edge;
    const ownNs = this.graph.endNs(net, sink, edge);
    return ownNs > NEVER ? ownNs + this.deadlines.offsetNs(this.entryClasses[at >> 1], sink, edge) : NEVER;
  }
}
