import type { Conditions } from '../../design/conditions.ts';
import { type Edge, FALL, RISE, type TimingArc } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { NetQueue, StaleNets } from '../../design/stale-nets.ts';
import { MaxTree } from '../../support/max-tree.ts';
import type { BoundaryConditions } from './boundary-conditions.ts';
import { ClassedPaths } from './constrained/classed-paths.ts';
import { NEVER, SHAPE, TimingGraph } from './graph.ts';
import { type Paths, PlainPaths, type TimingPoint } from './paths.ts';
import { sinkOfPin } from './sinks.ts';

export type { TimingPoint };

/**
 * Static timing of a flat model with NLDM tables. It follows the model's edits, and a query brings it up to date.
 *
 * The conventions are OpenSTA's: loads differ by edge, a net's slew is the worst of its arcs, and an input's arrival
 * is the part of its driver's delay that the load causes. Clocks are ideal. Times and slews are those at a net's
 * driver. A net that no timed path reaches has an arrival of −∞; one that reaches no endpoint, a downstream delay of −∞.
 */
export class Timer {
  readonly model: Model;
  readonly conditions: Conditions;
  readonly boundary: BoundaryConditions;
  /** These three are up to date only after a query. */
  readonly graph: TimingGraph;
  readonly paths: Paths;
  readonly stale: StaleNets;
  private readonly endings = new MaxTree();
  private readonly followers: ((net: number) => void)[] = [];
  private readonly staleDownstream = new NetQueue();
  private wantsDownstream = false;
  private netCount = 0;

  constructor(model: Model, conditions: Conditions) {
    const { constraints } = conditions;
    this.model = model;
    this.conditions = conditions;
    this.graph = new TimingGraph(model, conditions);
    this.boundary = this.graph.boundary;
    this.paths =
      constraints?.periodNs === undefined ? new PlainPaths(this.graph) : new ClassedPaths(this.graph, constraints);
    this.stale = new StaleNets(model);
  }

  /** Tells of each net whose load, slew or inputs may have changed, as it is timed again. */
  onRetime(follower: (net: number) => void): void {
    this.followers.push(follower);
  }

  /** Stops following the model's edits. */
  dispose(): void {
    this.stale.dispose();
  }

  /**
   * The longest path, setup time included: with registers, the least clock period. Under constraints it is their
   * period less the worst slack, so they hold exactly when it is within that period.
   */
  delayNs(): number {
    this.updateArrivals();
    return Math.max(0, this.endings.max);
  }

  /** Undefined unless the constraints time some path. */
  worstSlackNs(): number | undefined {
    this.updateArrivals();
    const periodNs = this.conditions.constraints?.periodNs;
    return periodNs === undefined || this.endings.max === NEVER ? undefined : periodNs - this.endings.max;
  }

  /** Without an edge, this and the following queries give the worse of the two. */
  arrivalNs(net: number, edge?: Edge): number {
    this.updateArrivals();
    return worseOf(this.paths.arrivalsNs, net, edge);
  }

  slewNs(net: number, edge?: Edge): number {
    this.updateArrivals();
    return worseOf(this.graph.slewsNs, net, edge);
  }

  loadFf(net: number, edge?: Edge): number {
    this.updateArrivals();
    return worseOf(this.graph.loadsFf, net, edge);
  }

  /** From the driver of an input pin's net to the pin. */
  wireDelayNs(pin: number, edge?: Edge): number {
    if (edge === undefined) return Math.max(this.wireDelayNs(pin, RISE), this.wireDelayNs(pin, FALL));
    this.updateArrivals();
    return this.graph.wireNs(this.model.pinNet(pin), sinkOfPin(pin), edge);
  }

  /** What the longest path through the net has still to go after the net's arrival. */
  downstreamDelayNs(net: number, edge?: Edge): number {
    this.updateDownstream();
    const { paths } = this;
    return edge === undefined
      ? Math.max(paths.downstreamDelayNs(2 * net), paths.downstreamDelayNs(2 * net + 1))
      : paths.downstreamDelayNs(2 * net + edge);
  }

  requiredNs(net: number, targetNs: number, edge?: Edge): number {
    return targetNs - this.downstreamDelayNs(net, edge);
  }

  slackNs(net: number, targetNs: number = this.delayNs()): number {
    this.updateDownstream();
    const { paths } = this;
    const riseNs = paths.arrivalsNs[2 * net] + paths.downstreamDelayNs(2 * net);
    return targetNs - Math.max(riseNs, paths.arrivalsNs[2 * net + 1] + paths.downstreamDelayNs(2 * net + 1));
  }

  /** When paths leave an input or a register's output, before the delay of its driver. */
  startNs(net: number): number {
    return this.paths.startNs(net);
  }

  /** The longest path that ends at an output or a register on this very net. */
  endingNs(net: number, edge: Edge): number {
    this.updateArrivals();
    return this.paths.endingNs(net, edge);
  }

  /** Whether the net can change at all, be its paths timed or not. */
  switches(net: number): boolean {
    const { cases } = this.graph;
    return this.arrivalNs(net) > NEVER || (cases !== undefined && this.model.isDriven(net) && !cases.isConstant(net));
  }

  /** The arcs of the cell output that drives the net, but for those that the constraints rule out. */
  arcsInto(net: number): readonly TimingArc[] {
    if (this.graph.cases) this.updateArrivals();
    return this.graph.arcsInto(net);
  }

  /** The delay of one of `arcsInto(net)`, at the present slew and load, with that of the wire to its input. */
  arcDelayNs(net: number, arc: TimingArc): number {
    this.updateArrivals();
    const { graph } = this;
    return graph.arcsNs[graph.firstArcs[net] + graph.arcsInto(net).indexOf(arc)];
  }

  /** From its start to its endpoint; empty if the model has no path. */
  criticalPath(): TimingPoint[] {
    this.updateArrivals();
    if (this.endings.max === NEVER) return [];
    const { paths } = this;
    const end = this.endings.indexOfMax;
    return paths.trace(end, paths.endingNs(end, RISE) >= paths.endingNs(end, FALL) ? RISE : FALL).reverse();
  }

  /** The timer's insides, up to date, for other analyses. */
  inspect(): { readonly graph: TimingGraph; readonly paths: Paths } {
    this.updateArrivals();
    return { graph: this.graph, paths: this.paths };
  }

  /** Brings all up to date, and returns every net, each after those that feed its gate. */
  updateInOrder(): Int32Array {
    this.grow();
    return this.stale.refreshInOrder(this.retime);
  }

  /** Times one net's driver again without passing the change on, which the next query does. See `TimingGraph.estimate`. */
  estimate(net: number): void {
    this.graph.estimate(net);
    this.stale.markChanged(net);
  }

  /** Makes room for the model as it is now. */
  grow(): void {
    this.netCount = this.model.netCount;
    this.graph.grow();
    this.paths.grow();
    this.stale.grow();
  }

  private updateArrivals(): void {
    if (this.stale.isFresh && this.netCount === this.model.netCount) return;
    this.grow();
    this.stale.refresh(this.retime);
  }

  /** Tells whether the net's sinks must be retimed. */
  private readonly retime = (net: number, edited: boolean): boolean => {
    const { paths } = this;
    const ofDelays = this.graph.update(net, edited);
    const changes = ofDelays | paths.propagate(net);
    this.endings.set(net, Math.max(paths.endingNs(net, RISE), paths.endingNs(net, FALL)));
    if (this.wantsDownstream) {
      const isReshaped = edited || (changes & SHAPE) !== 0;
      if (isReshaped || ofDelays !== 0) this.staleDownstream.add(net, -this.stale.levels[net]);
      if (isReshaped) this.markUpstream(net);
    }
    for (let k = 0; k < this.followers.length; k++) this.followers[k](net);
    return changes !== 0;
  };

  private updateDownstream(): void {
    this.updateArrivals();
    const { staleDownstream } = this;
    if (!this.wantsDownstream) {
      this.wantsDownstream = true;
      for (let net = 0; net < this.model.netCount; net++) staleDownstream.add(net, -this.stale.levels[net]);
    }
    while (!staleDownstream.isEmpty) {
      const net = staleDownstream.take();
      if (this.paths.sumDownstream(net)) this.markUpstream(net);
    }
  }

  private markUpstream(net: number): void {
    const { model } = this;
    const cell = model.driverCell(net);
    if (cell === NONE || this.graph.cells.isClocked(net)) return;
    for (let input = 0; input < model.inputCount(cell); input++) {
      const source = model.inputNet(cell, input);
      if (source !== NONE) this.staleDownstream.add(source, -this.stale.levels[source]);
    }
  }
}

/** `Timer.delayNs`, for one look. */
export function delayOf(model: Model, conditions: Conditions): number {
  const timer = new Timer(model, conditions);
  const delayNs = timer.delayNs();
  timer.dispose();
  return delayNs;
}

function worseOf(values: Float64Array, net: number, edge: Edge | undefined): number {
  return edge === undefined ? Math.max(values[2 * net], values[2 * net + 1]) : values[2 * net + edge];
}
