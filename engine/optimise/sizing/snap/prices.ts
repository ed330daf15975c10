import type { Edge, LibraryCell } from '../../../design/library-cell.ts';
import { arcKeyOf, EDGES } from '../../../design/library-cell.ts';
import { NONE } from '../../../design/model.ts';
import { topologicalOrder } from '../../../design/order.ts';
import { grown } from '../../../support/arrays.ts';
import type { ArcWeights } from '../arc-weights.ts';
import { endingAt } from '../endings.ts';
import type { Sizing } from '../sizing.ts';
import { Tangent } from '../tangent.ts';

/** Spread evenly over the arcs into a net, and over the ends, so that each can turn critical again. */
const RESERVED_SHARE = 1e-3;
/** A net's slew is its worst arc's, but one that is nearly as bad must pay too, or it would grow until it is the worst. */
const SLEW_SHARPNESS = 12;
/** The share of all weight that each step moves to the longest paths, which may have had next to none. */
const URGENT_SHARE = 0.08;
/** Paths within about this fraction of the delay count among the longest. */
const URGENT_WIDTH = 0.004;
/** Keeps a sum of shares above 0. */
const TINY = 1e-12;

/** What each arc's delay and each net's slew cost, by the weights, in the netlist as it stands. */
export class Prices {
  /** In the layout of `weights.shares`: the cost of 1 ns on an arc. */
  arcs = new Float64Array(0);
  /** By 2 × net + edge: the cost of 1 ns of arrival time, and of 1 ns of slew. */
  arrivals = new Float64Array(0);
  slews = new Float64Array(0);
  /** The library cells, each after its drivers. */
  cells: readonly number[] = [];
  readonly weights: ArcWeights;

  private readonly sizing: Sizing;
  private readonly tangent = new Tangent();
  /** The part of `arrivals` that this step moved to the longest paths. */
  private urgent = new Float64Array(0);
  private urgencyPerNs = 0;
  // By key, for the net in hand.
  private urgentShares = new Float64Array(32);
  private sources = new Int32Array(32);
  private arrivalsNs = new Float64Array(32);
  private delayPerSlew = new Float64Array(32);
  private slewShares = new Float64Array(32);
  private slewPerSlew = new Float64Array(32);

  constructor(sizing: Sizing, weights: ArcWeights) {
    this.sizing = sizing;
    this.weights = weights;
  }

  /**
   * The multiplier step, then the prices. Each path's weight is multiplied by e^(−stepPerNs × its slack), and the
   * weights are scaled so that 1 ns on every path costs `costPerNs`.
   */
  update(stepPerNs: number, costPerNs: number): void {
    const { model } = this.sizing;
    this.cells = [...topologicalOrder(model)].filter((cell) => model.libraryCell(cell));
    const driven: number[] = [];
    for (const cell of this.cells) {
      for (let output = 0; output < model.outputCount(cell); output++) {
        if (model.outputNet(cell, output) !== NONE) driven.push(model.outputNet(cell, output));
      }
    }
    const nets = [...model.inputs, ...driven];
    for (const net of nets) this.weights.slotOf(net);
    this.arcs = grown(this.arcs, this.weights.shares.length);
    this.arrivals = grown(this.arrivals, 2 * model.netCount).fill(0);
    this.slews = grown(this.slews, 2 * model.netCount).fill(0);
    this.urgent = grown(this.urgent, 2 * model.netCount).fill(0);
    this.urgencyPerNs = 1 / (URGENT_WIDTH * this.sizing.timer.delayNs());
    this.priceEnds(nets, stepPerNs, costPerNs);
    for (const net of driven.reverse()) {
      const keyCount = this.readArcs(net);
      for (const edge of EDGES) {
        this.reweigh(net, edge, keyCount, stepPerNs);
        this.priceArcs(net, edge, keyCount);
      }
    }
  }

  /** The cost of 1 fF more on a net, through the delays and slews of `size` as its driver. */
  ofLoad(net: number, size: LibraryCell, order?: Uint8Array): number {
    const { model, timer } = this.sizing;
    const isInput = model.isInput(net);
    const cell = model.driverCell(net);
    const slot = this.weights.slotOf(net);
    const { arcs } = size.outputs[isInput ? 0 : model.pinIndex(model.driverPin(net))];
    let price = 0;
    for (const edge of EDGES) {
      const loadFf = timer.loadFf(net, edge);
      let weights = TINY;
      let weightedSlope = 0;
      let worstSlewNs = -Infinity;
      let slewSlope = 0;
      for (const arc of arcs) {
        if (arc.outputEdge !== edge) continue;
        const input = order?.[arc.input] ?? arc.input;
        const source = isInput || size.storage ? NONE : model.inputNet(cell, input);
        const slewNs = source === NONE ? 0 : timer.slewNs(source, arc.inputEdge);
        const weight = isInput ? 1 : this.weights.shares[slot + arcKeyOf(arc) + 4 * (input - arc.input)];
        weights += weight;
        weightedSlope += weight * this.tangent.of(arc.delayNs, slewNs, loadFf).perLoad;
        const { value, perLoad } = this.tangent.of(arc.slewNs, slewNs, loadFf);
        if (value > worstSlewNs) slewSlope = perLoad;
        worstSlewNs = Math.max(worstSlewNs, value);
      }
      price += (this.arrivals[2 * net + edge] * weightedSlope) / weights + this.slews[2 * net + edge] * slewSlope;
    }
    return price;
  }

  private priceEnds(nets: readonly number[], stepPerNs: number, costPerNs: number): void {
    const { timer } = this.sizing;
    const { ends } = this.weights;
    const delayNs = timer.delayNs();
    const found: { point: number; perSlew: number }[] = [];
    let total = 0;
    let urgentTotal = 0;
    for (const net of nets) {
      for (const edge of EDGES) {
        const arrivalNs = timer.arrivalNs(net, edge);
        const ending = endingAt(timer, net, edge, timer.slewNs(net, edge));
        if (!ending || arrivalNs === -Infinity) continue;
        const point = 2 * net + edge;
        ends[point] *= Math.exp(stepPerNs * (arrivalNs + ending.ns - delayNs));
        total += ends[point];
        this.urgent[point] = Math.exp(this.urgencyPerNs * (arrivalNs + ending.ns - delayNs));
        urgentTotal += this.urgent[point];
        found.push({ point, perSlew: ending.perSlew });
      }
    }
    for (const { point, perSlew } of found) {
      this.urgent[point] *= (URGENT_SHARE * costPerNs) / urgentTotal;
      ends[point] =
        (1 - URGENT_SHARE) * costPerNs * withReserve(total > 0 ? ends[point] / total : 1 / found.length, found.length) +
        this.urgent[point];
      this.arrivals[point] = ends[point];
      this.slews[point] = ends[point] * perSlew;
    }
  }

  private reweigh(net: number, edge: Edge, keyCount: number, stepPerNs: number): void {
    const slot = this.weights.slotOf(net);
    const { shares } = this.weights;
    const { arrivalsNs, urgentShares, sources } = this;
    const point = 2 * net + edge;
    const latestNs = this.sizing.timer.arrivalNs(net, edge);
    let total = 0;
    let urgentTotal = 0;
    let count = 0;
    for (let key: number = edge; key < keyCount; key += 2) {
      if (arrivalsNs[key] === -Infinity) {
        shares[slot + key] = 0;
        continue;
      }
      shares[slot + key] = (shares[slot + key] + TINY) * Math.exp(stepPerNs * (arrivalsNs[key] - latestNs));
      urgentShares[key] = Math.exp(this.urgencyPerNs * (arrivalsNs[key] - latestNs));
      total += shares[slot + key];
      urgentTotal += urgentShares[key];
      count++;
    }
    const urgentPart = this.arrivals[point] > 0 ? Math.min(1, this.urgent[point] / this.arrivals[point]) : 0;
    for (let key: number = edge; key < keyCount; key += 2) {
      if (arrivalsNs[key] === -Infinity) continue;
      const urgentShare = urgentShares[key] / urgentTotal;
      shares[slot + key] = (1 - urgentPart) * withReserve(shares[slot + key] / total, count) + urgentPart * urgentShare;
      if (sources[key] !== NONE) this.urgent[sources[key]] += this.urgent[point] * urgentShare;
    }
  }

  private priceArcs(net: number, edge: Edge, keyCount: number): void {
    const slot = this.weights.slotOf(net);
    const { slewShares, sources } = this;
    let slewTotal = 0;
    for (let key: number = edge; key < keyCount; key += 2) slewTotal += slewShares[key];
    for (let key: number = edge; key < keyCount; key += 2) {
      const price = this.arrivals[2 * net + edge] * this.weights.shares[slot + key];
      this.arcs[slot + key] = price;
      if (sources[key] === NONE) continue;
      const passedOn = (this.slews[2 * net + edge] * slewShares[key]) / slewTotal;
      this.arrivals[sources[key]] += price;
      this.slews[sources[key]] += price * this.delayPerSlew[key] + passedOn * this.slewPerSlew[key];
    }
  }

  /** Fills the arrays by key with the worst arc of each, and returns the number of keys. */
  private readArcs(net: number): number {
    const { model, timer } = this.sizing;
    const cell = model.driverCell(net);
    const keyCount = 4 * model.inputCount(cell);
    const isClocked = model.libraryCell(cell)?.storage !== undefined;
    const launchNs = isClocked && timer.arrivalNs(net) > -Infinity ? timer.startNs(net) : -Infinity;
    this.sources = grown(this.sources, keyCount).fill(NONE, 0, keyCount);
    this.arrivalsNs = grown(this.arrivalsNs, keyCount).fill(-Infinity, 0, keyCount);
    this.slewShares = grown(this.slewShares, keyCount).fill(0, 0, keyCount);
    this.delayPerSlew = grown(this.delayPerSlew, keyCount).fill(0, 0, keyCount);
    this.slewPerSlew = grown(this.slewPerSlew, keyCount);
    this.urgentShares = grown(this.urgentShares, keyCount);
    for (const arc of timer.arcsInto(net)) {
      const key = arcKeyOf(arc);
      const source = isClocked ? NONE : model.inputNet(cell, arc.input);
      if (source !== NONE) this.sources[key] = 2 * source + arc.inputEdge;
      const startNs = source !== NONE ? timer.arrivalNs(source, arc.inputEdge) : launchNs;
      const slewNs = source === NONE ? 0 : timer.slewNs(source, arc.inputEdge);
      const loadFf = timer.loadFf(net, arc.outputEdge);
      const delay = this.tangent.of(arc.delayNs, slewNs, loadFf);
      if (startNs + delay.value > this.arrivalsNs[key]) {
        this.arrivalsNs[key] = startNs + delay.value;
        this.delayPerSlew[key] = delay.perSlew;
      }
      const slew = this.tangent.of(arc.slewNs, slewNs, loadFf);
      const share = TINY + (slew.value > 0 ? (slew.value / timer.slewNs(net, arc.outputEdge)) ** SLEW_SHARPNESS : 0);
      if (share > this.slewShares[key]) {
        this.slewShares[key] = share;
        this.slewPerSlew[key] = slew.perSlew;
      }
    }
    return keyCount;
  }
}

function withReserve(share: number, count: number): number {
  return share * (1 - RESERVED_SHARE) + RESERVED_SHARE / count;
}
