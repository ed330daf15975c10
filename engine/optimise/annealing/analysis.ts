import { NONE } from '../../design/model.ts';
import { type GateGraph, ORIGIN, PINS } from './gate-graph.ts';
import { ENDPOINT, type GateType, LOGIC } from './gate-type.ts';
import { BACKWARD_PER_SLEW, COST_PER_SLEW, DEMAND_FIELDS, NetStates } from './net-states.ts';
import { Prices } from './prices.ts';

/** The states of a graph's nets: exact after the two passes, and kept roughly true between them as edits land. */
export class Analysis {
  readonly graph: GateGraph;
  readonly nets: NetStates;
  readonly prices = new Prices();
  /** By `DEMAND_FIELDS * pin + field + edge`. */
  readonly pinDemands: Float64Array;
  // As of the last forward pass.
  delayNs = 0;
  cost = 0;
  area = 0;
  gateCount = 0;
  /** Σ (load / limit − 1) over the gates above their limit. */
  overload = 0;
  private pathSum = 0;

  constructor(graph: GateGraph) {
    this.graph = graph;
    this.nets = new NetStates(graph.capacity);
    this.pinDemands = new Float64Array(DEMAND_FIELDS * PINS * graph.capacity);
    this.nets.forward.fill(1, 2 * ORIGIN, 2 * ORIGIN + 2);
  }

  /** As of the last forward pass; 0 while power has no price. */
  get powerUw(): number {
    const { perUw, perArea } = this.prices;
    return perUw > 0 ? (this.cost - perArea * this.area) / perUw : 0;
  }

  /** The penalty of all paths together, at which one more ns on every path costs `prices.perNs`. */
  get totalPenalty(): number {
    return this.prices.perNs / this.prices.sharpness;
  }

  passForward(order: Int32Array): void {
    const { graph, nets } = this;
    this.delayNs = this.cost = this.area = this.gateCount = this.overload = this.pathSum = 0;
    for (let k = 0; k < order.length; k++) {
      const node = order[k];
      const type = graph.type(node);
      this.sumLoad(node);
      this.refresh(node);
      this.cost += nets.costs[node];
      this.area += type.area;
      this.overload += overloadOf(type, nets.loadsFf[2 * node]);
      if (type.kind >= LOGIC) this.gateCount++;
      if (type.kind !== ENDPOINT) continue;
      this.delayNs = Math.max(this.delayNs, nets.arrivalNs(node));
      this.pathSum += nets.forward[2 * node] + nets.forward[2 * node + 1];
    }
  }

  passBackward(order: Int32Array): void {
    const { graph, nets } = this;
    const pathPrice = this.pathSum > 0 ? this.totalPenalty / this.pathSum : 0;
    nets.demands.fill(0, 0, DEMAND_FIELDS * graph.extent);
    for (let k = order.length - 1; k >= 0; k--) {
      const node = order[k];
      if (graph.type(node).kind === ENDPOINT)
        nets.demands[DEMAND_FIELDS * node] = nets.demands[DEMAND_FIELDS * node + 1] = pathPrice;
      this.addDemands(node);
    }
  }

  refresh(node: number): void {
    this.nets.evaluate(node, this.graph.type(node), this.graph.fanins, PINS * node, this.prices);
  }

  /** Works out the demands of a node's pins and adds them to its fanins. */
  addDemands(node: number): void {
    const type = this.graph.type(node);
    if (type.kind < ENDPOINT) return;
    this.nets.deriveDemands(node, type, this.graph.fanins, this.prices, this.pinDemands);
    for (let pin = PINS * node; pin < PINS * node + type.inputCount; pin++) this.countDemand(pin, 1);
  }

  withdrawDemands(node: number): void {
    const type = this.graph.type(node);
    if (type.kind < ENDPOINT) return;
    for (let pin = PINS * node; pin < PINS * node + type.inputCount; pin++) this.countDemand(pin, -1);
  }

  /** Adds a pin's demand to its net, or takes it away. */
  countDemand(pin: number, sign: number): void {
    const { demands } = this.nets;
    const net = this.graph.fanins[pin];
    for (let k = 0; k < DEMAND_FIELDS; k++)
      demands[DEMAND_FIELDS * net + k] += sign * this.pinDemands[DEMAND_FIELDS * pin + k];
  }

  /** The penalty of the paths through one pin. */
  pinPenalty(pin: number): number {
    const { forward } = this.nets;
    const net = this.graph.fanins[pin];
    return (
      forward[2 * net] * this.pinDemands[DEMAND_FIELDS * pin] +
      forward[2 * net + 1] * this.pinDemands[DEMAND_FIELDS * pin + 1]
    );
  }

  /** What a little more load on the net costs in delay and in its driver's energy. */
  loadPrice(net: number): number {
    const { forward, demands, delaysPerFf, slewsPerFf, costsPerFf } = this.nets;
    let price = costsPerFf[net];
    for (let edge = 0; edge < 2; edge++) {
      const point = 2 * net + edge;
      const own = DEMAND_FIELDS * net + edge;
      const slowing = demands[own] * delaysPerFf[point] + demands[own + BACKWARD_PER_SLEW] * slewsPerFf[point];
      price += forward[point] * this.prices.sharpness * slowing + demands[own + COST_PER_SLEW] * slewsPerFf[point];
    }
    return price;
  }

  private sumLoad(net: number): void {
    const { graph } = this;
    let riseFf = 0;
    let fallFf = 0;
    for (let pin = graph.firstSinks[net]; pin !== NONE; pin = graph.nextSinks[pin]) {
      const { capacitancesFf } = graph.type(pin >> 3);
      riseFf += capacitancesFf[2 * (pin & 7)];
      fallFf += capacitancesFf[2 * (pin & 7) + 1];
    }
    this.nets.loadsFf[2 * net] = riseFf;
    this.nets.loadsFf[2 * net + 1] = fallFf;
  }
}

export function overloadOf({ maxLoadFf }: GateType, loadFf: number): number {
  return loadFf > maxLoadFf ? loadFf / maxLoadFf - 1 : 0;
}
