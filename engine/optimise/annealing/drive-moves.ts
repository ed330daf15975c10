import { NONE } from '../../design/model.ts';
import { NEW } from './edit.ts';
import { PINS } from './gate-graph.ts';
import { type GateType, LOGIC, REPEATER } from './gate-type.ts';
import type { Workshop } from './workshop.ts';

/** Moves that keep the logic: sizes, pin orders, and which repeater or twin of a net feeds which sink. */
export class DriveMoves {
  private readonly shop: Workshop;
  private readonly fanins = new Int32Array(PINS);

  constructor(shop: Workshop) {
    this.shop = shop;
  }

  resize(node: number): boolean {
    const { graph, edit, nets } = this.shop;
    const size = this.nearbySize(graph.type(node));
    if (size === graph.type(node)) return false;
    edit.clear().addGate(node, size, graph.fanins, PINS * node, nets.toggleRates[node]);
    return this.shop.attempt();
  }

  reorderPins(node: number): boolean {
    const { graph, edit, nets, types, random } = this.shop;
    const type = graph.type(node);
    const orders = type.kind === LOGIC && type.cell ? types.pinOrdersOf(types.familyOf(type.cell)) : [];
    if (orders.length < 2) return false;
    const order = orders[1 + random.below(orders.length - 1)];
    for (let k = 0; k < type.inputCount; k++) this.fanins[k] = graph.fanins[PINS * node + order[k]];
    edit.clear().addGate(node, type, this.fanins, 0, nets.toggleRates[node]);
    return this.shop.attempt();
  }

  /** Feeds one pin from another net of the same repeater tree. A repeater may turn from buffer to inverter for it. */
  reconnect(node: number): boolean {
    const { shop } = this;
    const { graph, edit, random, types } = shop;
    const type = graph.type(node);
    const pin = PINS * node + random.below(type.inputCount);
    const from = graph.fanins[pin];
    const literal = shop.rootLiteral(from, NONE);
    const count = shop.findRelatives(literal >> 1, node);
    const relative = shop.relatives[random.below(count)];
    if (relative >> 1 === from) return false;
    const isSamePhase = (relative & 1) === (literal & 1);
    edit.clear();
    if (type.kind !== REPEATER) {
      if (!isSamePhase) return false;
      edit.movedPins[0] = pin;
      edit.moveSinks(from, relative >> 1, 1);
    } else {
      const sizes = isSamePhase === type.inverts ? types.inverters : types.buffers;
      if (sizes.length === 0) return false;
      edit.addRepeater(
        node,
        isSamePhase ? type : this.sizeForLoad(sizes, shop.nets.loadFf(node)),
        relative >> 1,
        shop.nets.toggleRates[node],
      );
    }
    return shop.attempt();
  }

  /** Hands all of a repeater's sinks to an equal net, whose driver may grow for it. */
  dissolve(node: number): boolean {
    const { shop } = this;
    const { graph, edit, random } = shop;
    const literal = shop.rootLiteral(node, NONE);
    const relative = shop.relatives[random.below(shop.findRelatives(literal >> 1, node))];
    if ((relative & 1) !== (literal & 1)) return false;
    const heir = relative >> 1;
    edit.clear().moveSinks(node, heir);
    if (random.below(2) === 0 && graph.type(heir).kind >= LOGIC) {
      edit.addGate(heir, this.nearbySize(graph.type(heir)), graph.fanins, PINS * heir, shop.nets.toggleRates[heir]);
    }
    return shop.attempt();
  }

  /** Moves some of a net's sinks behind a new buffer, a pair of inverters, or a twin of its driver. */
  split(net: number): boolean {
    const { shop } = this;
    const { graph, edit, random, types } = shop;
    const type = graph.type(net);
    const rate = shop.nets.toggleRates[net];
    const way = random.below(type.kind >= LOGIC ? 5 : 3);
    const loadFf = this.pickSinks(net, way >= 3 && random.below(2) === 0);
    const count = edit.movedCount;
    if (count === 0 || (way >= 3 && count === graph.sinkCounts[net])) return false;
    edit.clear();
    if (type.kind >= LOGIC && random.below(2) === 0)
      edit.addGate(net, this.nearbySize(type), graph.fanins, PINS * net, rate);
    let feeder: number;
    if (way >= 3) feeder = edit.addGate(NEW, this.sizeForLoad(type.sizes, loadFf), graph.fanins, PINS * net, rate);
    else if (way > 0 && types.buffers.length > 0)
      feeder = edit.addRepeater(NEW, this.sizeForLoad(types.buffers, loadFf), net, rate);
    else {
      const second = this.sizeForLoad(types.inverters, loadFf);
      const first = edit.addRepeater(NEW, this.sizeForLoad(types.inverters, second.capacitancesFf[0]), net, rate);
      feeder = edit.addRepeater(NEW, second, first, rate);
    }
    edit.moveSinks(net, feeder, count);
    return shop.attempt();
  }

  /** Lists the sinks on one side of a random sink's criticality in the edit, and returns their load. */
  private pickSinks(net: number, takesCritical: boolean): number {
    const { graph, edit, analysis, random } = this.shop;
    let pivot = graph.firstSinks[net];
    for (let steps = random.below(Math.min(graph.sinkCounts[net], edit.movedPins.length)); steps > 0; steps--)
      pivot = graph.nextSinks[pivot];
    const threshold = analysis.pinPenalty(pivot);
    let count = 0;
    let loadFf = 0;
    for (let pin = graph.firstSinks[net]; pin !== NONE && count < edit.movedPins.length; pin = graph.nextSinks[pin]) {
      const penalty = analysis.pinPenalty(pin);
      if (takesCritical ? penalty < threshold : penalty > threshold) continue;
      edit.movedPins[count++] = pin;
      loadFf += graph.type(pin >> 3).capacitancesFf[2 * (pin & 7)];
    }
    edit.movedCount = count;
    return loadFf;
  }

  private nearbySize(type: GateType): GateType {
    const { sizes } = type;
    const own = sizes.indexOf(type);
    const first = Math.max(0, own - 3);
    const others = Math.min(sizes.length, own + 4) - first - 1;
    if (others === 0) return type;
    const pick = first + this.shop.random.below(others);
    return sizes[pick < own ? pick : pick + 1];
  }

  /** The smallest size that drives the load in a random time of the order of a stage. */
  private sizeForLoad(sizes: readonly GateType[], loadFf: number): GateType {
    const { random, types } = this.shop;
    const allowedNs = types.stageDelayNs * 2 ** (4 * random.fraction() - 1);
    for (const size of sizes) if (size.nsPerFf * loadFf <= allowedNs) return size;
    return sizes[random.below(sizes.length)];
  }
}
