import { EDGES, type Edge, type Thresholds, type TimingArc } from '../../../design/library-cell.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { NS_PER_KOHM_FF, tapNodesOf, type Wire } from '../../../design/wire.ts';
import { grown } from '../../../support/arrays.ts';
import { indexOfSink, isOutputSink } from '../sinks.ts';
import { Driver, type PiLoad } from './driver.ts';
import { rampOf, Waveform } from './waveform.ts';

const USUAL_THRESHOLDS: Thresholds = { delay: 0.5, lower: 0.2, upper: 0.8, slewDerate: 1 };
const PI_FIELDS = 3;

/** What hangs on one wire. */
export interface WireLoads {
  readonly sinks: readonly number[];
  sinkFf(sink: number, edge: Edge): number;
  /** Beside the driver. */
  readonly nearFf: number;
}

/** The effects of resistance: each net's load as its driver sees it, and each sink's delay and slew. */
export class WireTiming {
  // By 2 * sink + edge, and valid for the sinks of resistive nets.
  delaysNs = new Float64Array(0);
  slewsNs = new Float64Array(0);
  private elmoresNs = new Float64Array(0);
  /** By `PI_FIELDS * (2 * net + edge)`. */
  private piLoads = new Float64Array(0);
  /** By sink, for the net in hand. */
  private nodes = new Int32Array(0);
  /** By node of the wire in hand: the first three moments of the admittance behind it. */
  private moments = new Float64Array(0);
  private readonly model: Model;
  private readonly thresholds: readonly Thresholds[];
  private readonly drivers: readonly Driver[];
  private readonly load: PiLoad = { nearFf: 0, nsPerFf: 0, farFf: 0 };
  private readonly waveform = new Waveform();

  constructor(model: Model, thresholds: readonly Thresholds[] = [USUAL_THRESHOLDS, USUAL_THRESHOLDS]) {
    this.model = model;
    this.thresholds = thresholds;
    this.drivers = thresholds.map((ofEdge) => new Driver(ofEdge));
  }

  /** Makes room for the model as it is now. */
  grow(): void {
    const { pinCount, netCount, outputs } = this.model;
    const sinks = 2 * Math.max(pinCount, outputs.length);
    this.nodes = grown(this.nodes, sinks);
    this.delaysNs = grown(this.delaysNs, 2 * sinks);
    this.slewsNs = grown(this.slewsNs, 2 * sinks);
    this.elmoresNs = grown(this.elmoresNs, 2 * sinks);
    this.piLoads = grown(this.piLoads, 2 * PI_FIELDS * netCount);
  }

  /** Finds the Elmore delay of each sink, and O'Brien and Savarino's π model of the whole. */
  reduce(net: number, wire: Wire, loads: WireLoads): void {
    const { parents, resistancesKohm } = wire;
    this.findNodes(wire, loads.sinks);
    for (const edge of EDGES) {
      const moments = this.sumMoments(wire, loads, edge);
      const [first, second, third] = moments;
      const farFf = third > 0 ? (second * second) / third : 0;
      const at = PI_FIELDS * (2 * net + edge);
      this.piLoads[at] = Math.max(0, first - farFf);
      this.piLoads[at + 1] = farFf > 0 ? -second / (farFf * farFf) : 0;
      this.piLoads[at + 2] = farFf;
      // The second moments have served, and their places take the Elmore delays.
      moments[1] = 0;
      for (let node = 1; node < parents.length; node++) {
        const ownNs = resistancesKohm[node] * NS_PER_KOHM_FF * moments[3 * node];
        moments[3 * node + 1] = moments[3 * parents[node] + 1] + ownNs;
      }
      for (const sink of loads.sinks) this.elmoresNs[2 * sink + edge] = moments[3 * this.nodes[sink] + 1];
    }
  }

  /** The result is valid until the next call. */
  drive(net: number, arc: TimingArc, inputSlewNs: number): Pick<Driver, 'delayNs' | 'slewNs'> {
    const { load, piLoads } = this;
    const at = PI_FIELDS * (2 * net + arc.outputEdge);
    load.nearFf = piLoads[at];
    load.nsPerFf = piLoads[at + 1];
    load.farFf = piLoads[at + 2];
    const driver = this.drivers[arc.outputEdge];
    driver.drive(arc, inputSlewNs, load);
    return driver;
  }

  /** Passes the driver's ramp through one pole at the sink's Elmore delay. */
  reach(sink: number, edge: Edge, driverSlewNs: number): void {
    const at = 2 * sink + edge;
    const thresholds = this.thresholds[edge];
    const rampNs = rampOf(driverSlewNs, thresholds);
    const waveform = this.waveform.setOnePole(this.elmoresNs[at], rampNs);
    const isNear = this.elmoresNs[at] === 0;
    this.delaysNs[at] = isNear ? 0 : waveform.crossingNs(thresholds.delay) - thresholds.delay * rampNs;
    this.slewsNs[at] = isNear ? driverSlewNs : waveform.slewNs(thresholds);
  }

  private findNodes(wire: Wire, sinks: readonly number[]): void {
    const { model } = this;
    const nodeOf = tapNodesOf(wire);
    for (const sink of sinks) {
      const index = indexOfSink(sink);
      this.nodes[sink] = isOutputSink(sink) ? nodeOf(NONE, index) : nodeOf(model.pinCell(index), model.pinIndex(index));
    }
  }

  private sumMoments({ parents, resistancesKohm, capacitancesFf }: Wire, loads: WireLoads, edge: Edge): Float64Array {
    this.moments = grown(this.moments, 3 * parents.length).fill(0, 0, 3 * parents.length);
    const { moments } = this;
    for (let node = 0; node < parents.length; node++) moments[3 * node] = capacitancesFf[node];
    moments[0] += loads.nearFf;
    for (const sink of loads.sinks) moments[3 * this.nodes[sink]] += loads.sinkFf(sink, edge);
    for (let node = parents.length - 1; node > 0; node--) {
      const first = moments[3 * node];
      const second = moments[3 * node + 1];
      const ownNs = resistancesKohm[node] * NS_PER_KOHM_FF * first;
      const parent = 3 * parents[node];
      moments[parent] += first;
      moments[parent + 1] += second - ownNs * first;
      moments[parent + 2] += moments[3 * node + 2] - 2 * ownNs * second + ownNs * ownNs * first;
    }
    return moments;
  }
}
