import { PINS } from './gate-graph.ts';
import { type GateType, POINT_FIELDS } from './gate-type.ts';
import type { Prices } from './prices.ts';
import { quickExp } from './quick-exp.ts';

/**
 * What is known of each net. The circuit's cost is that of its gates plus, for every path, a penalty that grows
 * as exp(delay / softness). That sum factors at any net into `forward * backward`, so the effect of a local edit
 * on all paths can be found from the nets around it.
 */
export class NetStates {
  // By 2 * net + edge.
  /** Σ exp(arrival / softness) over the paths that reach the net. */
  readonly forward: Float64Array;
  readonly arrivalsNs: Float64Array;
  readonly slewsNs: Float64Array;
  readonly loadsFf: Float64Array;
  readonly delaysPerFf: Float64Array;
  readonly slewsPerFf: Float64Array;
  /** By `DEMAND_FIELDS * net + field + edge`: the sum of the sinks' demands. */
  readonly demands: Float64Array;
  // By net.
  readonly toggleRates: Float64Array;
  /** The driver's weighted area and power, with its input pins. */
  readonly costs: Float64Array;
  readonly costsPerFf: Float64Array;

  constructor(capacity: number) {
    this.forward = new Float64Array(2 * capacity);
    this.arrivalsNs = new Float64Array(2 * capacity);
    this.slewsNs = new Float64Array(2 * capacity);
    this.loadsFf = new Float64Array(2 * capacity);
    this.delaysPerFf = new Float64Array(2 * capacity);
    this.slewsPerFf = new Float64Array(2 * capacity);
    this.demands = new Float64Array(DEMAND_FIELDS * capacity);
    this.toggleRates = new Float64Array(capacity);
    this.costs = new Float64Array(capacity);
    this.costsPerFf = new Float64Array(capacity);
  }

  arrivalNs(net: number): number {
    return Math.max(this.arrivalsNs[2 * net], this.arrivalsNs[2 * net + 1]);
  }

  loadFf(net: number): number {
    return (this.loadsFf[2 * net] + this.loadsFf[2 * net + 1]) / 2;
  }

  /** The penalty of all the paths through the net. */
  penaltyAt(net: number): number {
    const { forward, demands } = this;
    return forward[2 * net] * demands[DEMAND_FIELDS * net] + forward[2 * net + 1] * demands[DEMAND_FIELDS * net + 1];
  }

  /** Times and prices a gate on `node`, from its load and toggle rate and from the fanins that start at `fanins[at]`. */
  evaluate(node: number, type: GateType, fanins: Int32Array, at: number, prices: Prices): void {
    const { forward, arrivalsNs, slewsNs, toggleRates } = this;
    const { arcs, tables, slewAxis, loadAxis } = type;
    const rowLength = POINT_FIELDS * loadAxis.length;
    let inputRates = IDLE_RATE * type.inputCount;
    let pinsFj = 0;
    for (let k = 0; k < type.inputCount; k++) {
      inputRates += toggleRates[fanins[at + k]];
      pinsFj += toggleRates[fanins[at + k]] * type.pinEnergiesFj[k];
    }
    let energyFj = 0;
    let energyPerFf = 0;
    for (let edge = 0, arc = 0; edge < 2; edge++) {
      const point = 2 * node + edge;
      const loadFf = this.loadsFf[point];
      let column = 0;
      while (column + 2 < loadAxis.length && loadAxis[column + 1] <= loadFf) column++;
      const perFf = 1 / (loadAxis[column + 1] - loadAxis[column]);
      const across = (loadFf - loadAxis[column]) * perFf;
      let paths = 0;
      let pathsPerFf = 0;
      let latestNs = Number.NEGATIVE_INFINITY;
      let worstSlewNs = 0;
      let worstSlewStep = 0;
      for (const end = edge === 0 ? type.risingArcCount : arcs.length; arc < end; arc++) {
        const fanin = fanins[at + (arcs[arc] >> 2)];
        const from = 2 * fanin + ((arcs[arc] >> 1) & 1);
        const inputSlewNs = slewsNs[from];
        let row = 0;
        while (row + 2 < slewAxis.length && slewAxis[row + 1] <= inputSlewNs) row++;
        const down = (inputSlewNs - slewAxis[row]) / (slewAxis[row + 1] - slewAxis[row]);
        const near = (arc * slewAxis.length + row) * rowLength + POINT_FIELDS * column;
        const far = near + rowLength;

        const leftDelay = tables[near] + down * (tables[far] - tables[near]);
        const delayStep = tables[near + 3] + down * (tables[far + 3] - tables[near + 3]) - leftDelay;
        const delayNs = leftDelay + across * delayStep;
        const through = forward[from] * quickExp(delayNs * prices.sharpness);
        paths += through;
        pathsPerFf += through * delayStep;
        if (arrivalsNs[from] + delayNs > latestNs) latestNs = arrivalsNs[from] + delayNs;

        const leftSlew = tables[near + 1] + down * (tables[far + 1] - tables[near + 1]);
        const slewStep = tables[near + 4] + down * (tables[far + 4] - tables[near + 4]) - leftSlew;
        if (leftSlew + across * slewStep > worstSlewNs) {
          worstSlewNs = leftSlew + across * slewStep;
          worstSlewStep = slewStep;
        }

        const leftEnergy = tables[near + 2] + down * (tables[far + 2] - tables[near + 2]);
        const energyStep = tables[near + 5] + down * (tables[far + 5] - tables[near + 5]) - leftEnergy;
        const weight = toggleRates[fanin] + IDLE_RATE;
        energyFj += weight * (leftEnergy + across * energyStep);
        energyPerFf += weight * energyStep * perFf;
      }
      forward[point] = paths;
      arrivalsNs[point] = latestNs;
      slewsNs[point] = worstSlewNs;
      this.delaysPerFf[point] = paths > 0 ? (pathsPerFf * perFf) / paths : 0;
      this.slewsPerFf[point] = worstSlewStep * perFf;
    }
    const outputPrice = inputRates > 0 ? (prices.perFj * toggleRates[node]) / inputRates : 0;
    this.costs[node] =
      prices.perArea * type.area + prices.perUw * type.leakageUw + prices.perFj * pinsFj + outputPrice * energyFj;
    this.costsPerFf[node] = outputPrice * energyPerFf;
  }

  /** Finds what a gate demands of its fanins, given what its sinks demand of it, and writes that by pin. */
  deriveDemands(node: number, type: GateType, fanins: Int32Array, prices: Prices, pinDemands: Float64Array): void {
    const { forward, slewsNs, toggleRates, demands } = this;
    const { arcs, tables, slewAxis, loadAxis } = type;
    const rowLength = POINT_FIELDS * loadAxis.length;
    const at = PINS * node;
    let inputRates = IDLE_RATE * type.inputCount;
    for (let k = 0; k < type.inputCount; k++) inputRates += toggleRates[fanins[at + k]];
    for (let k = DEMAND_FIELDS * at; k < DEMAND_FIELDS * (at + type.inputCount); k++) pinDemands[k] = 0;
    const outputPrice = (prices.perFj * toggleRates[node]) / inputRates;
    for (let edge = 0, arc = 0; edge < 2; edge++) {
      const point = 2 * node + edge;
      const own = DEMAND_FIELDS * node + edge;
      const slewPrice =
        forward[point] * demands[own + BACKWARD_PER_SLEW] * prices.sharpness + demands[own + COST_PER_SLEW];
      let column = 0;
      while (column + 2 < loadAxis.length && loadAxis[column + 1] <= this.loadsFf[point]) column++;
      const across = (this.loadsFf[point] - loadAxis[column]) / (loadAxis[column + 1] - loadAxis[column]);
      for (const end = edge === 0 ? type.risingArcCount : arcs.length; arc < end; arc++) {
        const pin = at + (arcs[arc] >> 2);
        const inputEdge = (arcs[arc] >> 1) & 1;
        const inputSlewNs = slewsNs[2 * fanins[pin] + inputEdge];
        let row = 0;
        while (row + 2 < slewAxis.length && slewAxis[row + 1] <= inputSlewNs) row++;
        const perNs = 1 / (slewAxis[row + 1] - slewAxis[row]);
        const down = (inputSlewNs - slewAxis[row]) * perNs;
        const near = (arc * slewAxis.length + row) * rowLength + POINT_FIELDS * column;
        const far = near + rowLength;

        const nearDelay = tables[near] + across * (tables[near + 3] - tables[near]);
        const delayStep = tables[far] + across * (tables[far + 3] - tables[far]) - nearDelay;
        const nearSlew = tables[near + 1] + across * (tables[near + 4] - tables[near + 1]);
        const slewStep = tables[far + 1] + across * (tables[far + 4] - tables[far + 1]) - nearSlew;
        const nearEnergy = tables[near + 2] + across * (tables[near + 5] - tables[near + 2]);
        const energyStep = tables[far + 2] + across * (tables[far + 5] - tables[far + 2]) - nearEnergy;

        const backward = Math.max(0, demands[own]) * quickExp((nearDelay + down * delayStep) * prices.sharpness);
        const setsSlew = nearSlew + down * slewStep >= NEARLY_WORST * slewsNs[point];
        const demand = DEMAND_FIELDS * pin + inputEdge;
        pinDemands[demand] += backward;
        pinDemands[demand + BACKWARD_PER_SLEW] += backward * delayStep * perNs;
        pinDemands[demand + COST_PER_SLEW] +=
          ((setsSlew ? slewPrice * slewStep : 0) + outputPrice * (toggleRates[fanins[pin]] + IDLE_RATE) * energyStep) *
          perNs;
      }
    }
  }
}

/**
 * What sinks ask of a net, for each edge. Field 0 is `backward`: Σ exp(remaining delay / softness) over the paths
 * that leave it, times the price of a path.
 */
export const DEMAND_FIELDS = 6;
/** `backward`, weighted by the delay that each ns of slew adds to the sink. */
export const BACKWARD_PER_SLEW = 2;
/** What each ns of slew costs in other ways: in the sink's energy, and in the slew that it passes on. */
export const COST_PER_SLEW = 4;

/** Keeps a gate's energy defined when none of its inputs was seen to toggle. */
const IDLE_RATE = 1e-6;
/** An arc counts as setting its output's slew from this share of it, since any small change may put it ahead. */
const NEARLY_WORST = 0.97;
