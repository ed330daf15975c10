import { sinkOfOutput, sinkOfPin } from '../../analysis/timing/sinks.ts';
import { NONE } from '../../design/model.ts';
import { NEW, PINS } from '../pricing/edit.ts';
import { FIXED, type GateType, LOGIC, REPEATER } from '../pricing/gate-types.ts';
import { CAPACITANCE } from '../pricing/sensitivities.ts';
import type { MoveContext } from './move-context.ts';

/** Moves that keep the logic: sizes, pin orders, and which repeater or twin of a net feeds which sink. */
export class DriveMoves {
  private readonly context: MoveContext;
  private readonly fanins = new Int32Array(PINS);

  constructor(context: MoveContext) {
    this.context = context;
  }

  resize(net: number): boolean {
    const { context } = this;
    const size = this.nearbySize(context.gates.types[net]);
    if (size === context.gates.types[net]) return false;
    context.edit.clear();
    this.addCopy(net, size, net);
    return context.attempt();
  }

  reorderPins(net: number): boolean {
    const { gates, edit, sensitivities, library, random } = this.context;
    const type = gates.types[net];
    const orders = type.family ? library.pinOrdersOf(type.family) : [];
    if (orders.length < 2) return false;
    const order = orders[1 + random.below(orders.length - 1)];
    for (let k = 0; k < type.inputCount; k++) this.fanins[k] = gates.fanin(net, order[k]);
    edit.clear().addGate(net, type, this.fanins, 0, sensitivities.toggleRates[net]);
    return this.context.attempt();
  }

  /** Feeds one pin of a gate from another net of the same buffer tree. A repeater may change its phase for it. */
  reconnect(net: number): boolean {
    const { context } = this;
    const { gates, edit, random, library, sensitivities } = context;
    const type = gates.types[net];
    if (type.kind !== REPEATER)
      return this.reconnectSink(sinkOfPin(gates.firstInputs[net] + random.below(type.inputCount)));
    const other = this.equalLiteral(gates.fanin(net, 0), net);
    if (other >> 1 === gates.fanin(net, 0)) return false;
    const isSamePhase = (other & 1) === 0;
    const sizes = isSamePhase === type.inverts ? library.inverters : library.buffers;
    if (sizes.length === 0) return false;
    const size = isSamePhase ? type : this.sizeForLoad(sizes, sensitivities.loadFf(net));
    edit.clear().addRepeater(net, size, other >> 1, sensitivities.toggleRates[net]);
    return context.attempt();
  }

  reconnectSink(sink: number): boolean {
    const { gates, edit } = this.context;
    const from = gates.netOfSink(sink);
    if (gates.types[from].kind < FIXED) return false;
    const other = this.equalLiteral(from, NONE);
    if (other === 2 * from || other & 1) return false;
    edit.clear().moveSinks(from, other >> 1, 1);
    edit.movedSinks[0] = sink;
    return this.context.attempt();
  }

  /** Hands all of a repeater's sinks to an equal net, whose driver may grow for it. */
  dissolve(net: number): boolean {
    const { context } = this;
    const { gates, edit, random } = context;
    const other = this.equalLiteral(net, net);
    const heir = other >> 1;
    if (other & 1) return false;
    edit.clear().moveSinks(net, heir);
    if (random.below(2) === 0 && gates.types[heir].kind >= LOGIC)
      this.addCopy(heir, this.nearbySize(gates.types[heir]), heir);
    return context.attempt();
  }

  /** Moves some of a net's sinks behind a new buffer, a pair of inverters, or a twin of its driver. */
  split(net: number): boolean {
    const { context } = this;
    const { gates, edit, random, library } = context;
    const type = gates.types[net];
    const rate = context.sensitivities.toggleRates[net];
    const way = random.below(type.kind >= LOGIC ? 5 : 3);
    const loadFf = this.pickSinks(net, way >= 3 && random.below(2) === 0);
    const count = edit.movedCount;
    if (count === 0 || (way >= 3 && count === context.model.fanout(net))) return false;
    edit.clear();
    if (type.kind >= LOGIC && random.below(2) === 0) this.addCopy(net, this.nearbySize(type), net);
    let feeder: number;
    if (way >= 3) feeder = this.addCopy(NEW, this.sizeForLoad(type.sizes, loadFf), net);
    else if (way > 0 && library.buffers.length > 0) {
      feeder = edit.addRepeater(NEW, this.sizeForLoad(library.buffers, loadFf), net, rate);
    } else {
      const second = this.sizeForLoad(library.inverters, loadFf);
      const first = edit.addRepeater(NEW, this.sizeForLoad(library.inverters, second.pins[0]), net, rate);
      feeder = edit.addRepeater(NEW, second, first, rate);
    }
    edit.moveSinks(net, feeder, count);
    return context.attempt();
  }

  /** Adds a gate with the fanins and the function of the one that drives `original`. */
  private addCopy(net: number, size: GateType, original: number): number {
    const { gates, model, edit, sensitivities } = this.context;
    return edit.addGate(net, size, model.pinNets, gates.firstInputs[original], sensitivities.toggleRates[original]);
  }

  /** A random net of the buffer tree of `net`, short of `fence`, as the literal that equals `net`. */
  private equalLiteral(net: number, fence: number): number {
    const { context } = this;
    const literal = context.rootLiteral(net, NONE);
    return context.tree[context.random.below(context.findTree(literal >> 1, fence))] ^ (literal & 1);
  }

  /** Lists the sinks on one side of a random sink's criticality in the edit, and returns their load. */
  private pickSinks(net: number, takesCritical: boolean): number {
    const { model, edit, sensitivities, random } = this.context;
    const { movedSinks } = edit;
    let total = 0;
    for (let pin = model.firstSink(net); pin !== NONE && total < movedSinks.length; pin = model.nextSink(pin)) {
      movedSinks[total++] = sinkOfPin(pin);
    }
    for (let bit = model.firstPort(net); bit !== NONE && total < movedSinks.length; bit = model.nextPort(bit)) {
      movedSinks[total++] = sinkOfOutput(bit);
    }
    const pivot = random.below(total);
    const threshold = sensitivities.sinkPenalty(net, movedSinks[pivot]);
    let count = 0;
    let loadFf = 0;
    for (let k = 0; k < total; k++) {
      const penalty = sensitivities.sinkPenalty(net, movedSinks[k]);
      // Sinks that no timed path passes all tie, and must still be divided.
      if (penalty === threshold ? k > pivot : takesCritical === penalty < threshold) continue;
      loadFf += sensitivities.sinkRecords[sensitivities.recordOf(movedSinks[k]) + CAPACITANCE];
      movedSinks[count++] = movedSinks[k];
    }
    edit.movedCount = count;
    return loadFf + this.context.gates.timer.boundary.estimatedFf(count);
  }

  private nearbySize(type: GateType): GateType {
    const { sizes } = type;
    const own = sizes.indexOf(type);
    const first = Math.max(0, own - 3);
    const others = Math.min(sizes.length, own + 4) - first - 1;
    if (others === 0) return type;
    const pick = first + this.context.random.below(others);
    return sizes[pick < own ? pick : pick + 1];
  }

  /** The smallest size that drives the load in a random time of the order of a stage. */
  private sizeForLoad(sizes: readonly GateType[], loadFf: number): GateType {
    const { random, library } = this.context;
    const allowedNs = library.stageDelayNs * 2 ** (4 * random.fraction() - 1);
    for (const size of sizes) if (size.nsPerFf * loadFf <= allowedNs) return size;
    return sizes[random.below(sizes.length)];
  }
}
