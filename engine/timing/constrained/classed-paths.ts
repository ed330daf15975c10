import type { Constraints } from '../../design/constraints.ts';
import type { Edge } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { grown } from '../../support/arrays.ts';
import { InputError } from '../../support/errors.ts';
import { type Delays, NEVER, SHAPE, TIMES } from '../delays.ts';
import { forEachArcFrom, type Paths, type TimingPoint } from '../paths.ts';
import { sinkOfOutput, sinkOfPin } from '../sinks.ts';
import { Deadlines } from './deadlines.ts';
import { PathClasses } from './path-classes.ts';

/** The classes that reach each net, summed over the nets. */
const MOST_ENTRIES = 2 ** 25;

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
  private readonly delays: Delays;
  private readonly file: string;
  // By net. Its entries are consecutive, in the order of their classes.
  private firsts = new Int32Array(0);
  private counts = new Int32Array(0);
  private room = new Int32Array(0);
  private entriesUsed = 0;
  private entryClasses = new Int32Array(0);
  // By 2 * entry + edge.
  private timesNs = new Float64Array(0);
  private tailsNs = new Float64Array(0);
  /** For the net in hand: its classes, and by 2 * class + edge their latest times, which are −∞ between uses. */
  private readonly found: number[] = [];
  private foundNs = new Float64Array(0);

  constructor(delays: Delays, constraints: Constraints) {
    this.model = delays.model;
    this.delays = delays;
    this.file = constraints.file;
    this.classes = new PathClasses(delays, constraints);
    this.deadlines = new Deadlines(delays, constraints, this.classes);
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

  sumTails(net: number): boolean {
    const { tailsNs, entryClasses, classes } = this;
    const first = this.firsts[net];
    const end = first + this.counts[net];
    if (first === end) return false;
    const old = tailsNs.slice(2 * first, 2 * end);
    for (let at = 2 * first; at < 2 * end; at++) tailsNs[at] = this.endTailNs(net, at);
    forEachArcFrom(this.delays, net, (pin, next, { inputEdge, outputEdge }, delayNs) => {
      for (let entry = first; entry < end; entry++) {
        const atPin = classes.afterSink(entryClasses[entry], sinkOfPin(pin), inputEdge);
        const onward = this.entryOf(next, classes.afterNet(atPin, next, outputEdge));
        const at = 2 * entry + inputEdge;
        if (onward !== NONE) tailsNs[at] = Math.max(tailsNs[at], tailsNs[2 * onward + outputEdge] + delayNs);
      }
    });
    return old.some((tailNs, k) => tailNs !== tailsNs[2 * first + k]);
  }

  tailNs(point: number): number {
    const first = this.firsts[point >> 1];
    let tailNs = NEVER;
    for (let at = 2 * first + (point & 1); at < 2 * (first + this.counts[point >> 1]); at += 2) {
      if (this.timesNs[at] > NEVER)
        tailNs = Math.max(tailNs, this.timesNs[at] - this.arrivalsNs[point] + this.tailsNs[at]);
    }
    return tailNs;
  }

  endingNs(net: number, edge: Edge): number {
    const at = this.worstEnding(net, edge);
    return at === NONE ? NEVER : this.timesNs[at] + this.endTailNs(net, at);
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
  forEachArrival(net: number, visit: (pathClass: number, edge: Edge, arrivalNs: number, tailNs: number) => void): void {
    const { timesNs, tailsNs, entryClasses } = this;
    for (let at = 2 * this.firsts[net]; at < 2 * (this.firsts[net] + this.counts[net]); at++) {
      if (timesNs[at] > NEVER) visit(entryClasses[at >> 1], (at & 1) as Edge, timesNs[at], tailsNs[at]);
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
    const { model, delays, classes } = this;
    if (model.isInput(net) && !delays.cases?.isConstant(net)) {
      for (const { pathClass, edge, ns } of classes.startsAt(net)) {
        visit(classes.afterNet(pathClass, net, edge), edge, ns + delays.drivesNs[2 * net + edge], NONE, NONE);
      }
    }
    const arcs = delays.arcsInto(net);
    const starts = delays.cells.isClocked(net) ? classes.startsAt(net) : undefined;
    for (let k = 0; k < arcs.length; k++) {
      const { input, inputEdge, outputEdge } = arcs[k];
      const delayNs = delays.arcsNs[delays.firstArcs[net] + k];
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
      if (this.entriesUsed > MOST_ENTRIES) {
        const cause = `the clocks and exceptions need more than the limit of ${MOST_ENTRIES} arrival times`;
        throw new InputError(cause, { file: this.file });
      }
      this.entryClasses = grown(this.entryClasses, this.entriesUsed);
      this.timesNs = grown(this.timesNs, 2 * this.entriesUsed);
      this.tailsNs = grown(this.tailsNs, 2 * this.entriesUsed);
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
      const endingNs = this.timesNs[at] + this.endTailNs(net, at);
      if (endingNs > worstNs) [worst, worstNs] = [at, endingNs];
    }
    return worst;
  }

  private endTailNs(net: number, at: number): number {
    const { model, delays, deadlines } = this;
    const pathClass = this.entryClasses[at >> 1];
    const edge = (at & 1) as Edge;
    let tailNs = NEVER;
    for (const bit of delays.surroundings.outputBits(net)) {
      const sink = sinkOfOutput(bit);
      if (delays.cases?.isHeld(sink)) continue;
      tailNs = Math.max(tailNs, delays.wireNs(net, sink, edge) + deadlines.offsetNs(pathClass, sink, edge));
    }
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const checkNs = delays.checkNs(net, pin, edge);
      if (checkNs > NEVER) tailNs = Math.max(tailNs, checkNs + deadlines.offsetNs(pathClass, sinkOfPin(pin), edge));
    }
    return tailNs;
  }
}
