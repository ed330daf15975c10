/**
 * The multipliers of a Lagrangian relaxation of timing (Chen, Chu and Wong, 1999), by log-sum-exp smoothing: each path
 * has a penalty that grows as exp(delay / smoothing), in the place of multipliers that are projected onto a flow. The
 * sum over all paths factors at any net into `forward * backward`, so the effect of a local edit on every path can be
 * found from the nets around it. Delays and their slopes are the timing graph's; see docs/methods/annealing.md.
 */
import { OutputEnergy } from '../../analysis/power/power.ts';
import {
  DELAY,
  DELAY_PER_FF,
  DELAY_PER_SLEW,
  SLEW,
  SLEW_PER_FF,
  SLEW_PER_SLEW,
  SLOPE_FIELDS,
} from '../../analysis/timing/arc-tables.ts';
import { DesignRules } from '../../analysis/timing/constrained/design-rules.ts';
import { offsetsOf } from '../../analysis/timing/constrained/offsets.ts';
import { NEVER, type TimingGraph } from '../../analysis/timing/graph.ts';
import { indexOfSink, isOutputSink } from '../../analysis/timing/sinks.ts';
import { NO_CONSTRAINTS } from '../../design/constraints.ts';
import { EDGES, type LibraryCell } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { grown } from '../../support/arrays.ts';
import type { GateIndex } from './gate-index.ts';
import { CONSTANT, FIXED, type GateType, LOGIC, PIN_ENERGY, PIN_FIELDS } from './gate-types.ts';

/** The weights of the cost that an optimiser lowers. */
export class Prices {
  perArea = 0;
  perUw = 0;
  /** For each fJ that a cycle uses. */
  perFj = 0;
  /** For each ns of the circuit's delay. */
  perNs = 0;
  /** 1 / smoothing: a path that is one smoothing shorter has 1 / e of the penalty. */
  sharpness = 0;
  /** See `excessAt`. */
  perExcess = 0;
}

// A sink's record says what it asks of its net, and a net's record is the sum of its sinks'. The first four are by edge.
/** Σ exp(downstream delay / smoothing) over the paths that go on from it, times the price of a path. */
const BACKWARD = 0;
/** `BACKWARD`, weighted by the delay that each ns of slew adds to the sink. */
export const BACKWARD_PER_SLEW = 2;
/** What each ns of slew costs in other ways: in the sink's energy, and in the slew that it passes on. */
export const COST_PER_SLEW = 4;
export const CAPACITANCE = 6;
/** Of one toggle. */
const ENERGY = 8;
export const FANOUT = 9;
export const RECORD_FIELDS = 10;

/** A limit that is only just broken still counts this much. */
const LEAST_EXCESS = 0.05;
/** An arc counts as setting its output's slew from this share of it, since any small change may put it ahead. */
const NEARLY_WORST = 0.97;
const SLEW_STEP_NS = 1e-3;
/** Bounds within which sums over paths, and their products, stay finite. */
const MAX_LOG_WEIGHT = 400;
const MAX_WEIGHT = 1e220;

const EXP_STEPS = 8;
const MIN_EXPONENT = -64;
const MAX_EXPONENT = 128;
const POWERS = Float64Array.from({ length: (MAX_EXPONENT - MIN_EXPONENT) * EXP_STEPS + 1 }, (_, step) =>
  Math.exp(MIN_EXPONENT + step / EXP_STEPS),
);

/** exp(x) to four digits, with x held within bounds. */
export function quickExp(x: number): number {
  if (x <= MIN_EXPONENT) return POWERS[0];
  if (x >= MAX_EXPONENT) return POWERS[POWERS.length - 1];
  const position = (x - MIN_EXPONENT) * EXP_STEPS;
  const step = position | 0;
  const rest = (position - step) / EXP_STEPS;
  return POWERS[step] * (1 + rest * (1 + rest * 0.5208));
}

/** What a little more delay, slew or load costs at each net: exact after `update`, and roughly true as edits land. */
export class Sensitivities {
  readonly gates: GateIndex;
  readonly prices = new Prices();
  // By 2 * net + edge.
  /** Σ exp(arrival / smoothing) over the paths that reach the net. */
  readonly forward: Float64Array;
  /** The latest of those paths. */
  readonly arrivalsNs: Float64Array;
  readonly delaysPerFf: Float64Array;
  readonly slewsPerFf: Float64Array;
  /** By `RECORD_FIELDS * net + field`. */
  readonly netRecords: Float64Array;
  /** From `recordOf(sink)`. */
  sinkRecords = new Float64Array(0);
  // By net.
  /** To be filled in by the caller. */
  readonly toggleRates: Float64Array;
  /** The driver's area, leakage and internal energy, at their prices. */
  readonly costs: Float64Array;
  readonly costsPerFf: Float64Array;
  readonly excesses: Float64Array;
  /** `forward` at a start, before the delay of its driver. */
  readonly startWeights: Float64Array;
  /** As `priceDriver` left it. */
  readonly energy = new OutputEnergy();
  /** As of the last `update`: the cost of all nets but the clocks, without the penalty of paths. */
  cost = 0;
  gateCount = 0;
  /** Of one toggle: what one more sink adds to an estimated wire. */
  readonly wireFjPerSink: number;
  private readonly model: Model;
  private readonly graph: TimingGraph;
  private readonly rules: DesignRules;
  /** By net, under constraints: when its paths start, with their share of the exceptions. */
  private readonly startsNs: Float64Array | undefined;
  /** By 3 * net: the limits on load, slew and fanout that do not come from its driver. */
  private readonly limits: Float64Array;
  private readonly generalLimits: readonly number[];

  constructor(gates: GateIndex) {
    const { model, timer, capacity } = gates;
    const { constraints = NO_CONSTRAINTS } = timer.conditions;
    const { loadFf = Infinity, slewNs = Infinity, fanout = Infinity } = constraints.rules;
    this.gates = gates;
    this.model = model;
    this.graph = timer.graph;
    this.wireFjPerSink = ((timer.boundary.estimatedFf(4) - timer.boundary.estimatedFf(2)) / 2) * gates.library.fjPerFf;
    this.rules = new DesignRules(timer, constraints);
    this.startsNs = constraints.periodNs === undefined ? undefined : offsetsOf(model, timer.conditions).startsNs;
    this.forward = new Float64Array(2 * capacity);
    this.arrivalsNs = new Float64Array(2 * capacity).fill(NEVER);
    this.delaysPerFf = new Float64Array(2 * capacity);
    this.slewsPerFf = new Float64Array(2 * capacity);
    this.netRecords = new Float64Array(RECORD_FIELDS * capacity);
    this.toggleRates = new Float64Array(capacity);
    this.costs = new Float64Array(capacity);
    this.costsPerFf = new Float64Array(capacity);
    this.excesses = new Float64Array(capacity);
    this.startWeights = new Float64Array(capacity);
    this.generalLimits = [loadFf, slewNs, fanout];
    this.limits = new Float64Array(3 * capacity).map((_, at) => this.generalLimits[at % 3]);
  }

  /** The penalty of all paths together, at which one more ns on every path costs `prices.perNs`. */
  get totalPenalty(): number {
    return this.prices.perNs / this.prices.sharpness;
  }

  /** Reads each net's limits anew, and returns the sum of `excessAt`. The timer must be up to date. */
  findExcess(): number {
    const { model, rules, limits, graph } = this;
    let total = 0;
    for (let net = 0; net < model.netCount; net++) {
      const type = this.gates.types[net];
      if (type.kind < FIXED) continue;
      limits[3 * net] = rules.limit(net, 'loadFf');
      limits[3 * net + 1] = Math.min(rules.limit(net, 'slewNs'), rules.sinkSlewLimitNs(net));
      limits[3 * net + 2] = rules.limit(net, 'fanout');
      total += this.excessAt(net, type, graph.loadsFf, graph.slewsNs, 2 * net, model.fanout(net));
    }
    return total;
  }

  /** By what shares of its limits a net would break them, with the loads and slews at `point`. */
  excessAt(
    net: number,
    type: GateType,
    loadsFf: Float64Array,
    slewsNs: Float64Array,
    point: number,
    fanout: number,
  ): number {
    const { limits } = this;
    if (type.kind < FIXED) return 0;
    const loadFf = Math.max(loadsFf[point], loadsFf[point + 1]);
    const slewNs = Math.max(slewsNs[point], slewsNs[point + 1]);
    return (
      excessOver(loadFf, Math.min(type.maxLoadFf, limits[3 * net])) +
      excessOver(slewNs, Math.min(type.maxSlewNs, limits[3 * net + 1])) +
      excessOver(fanout, limits[3 * net + 2])
    );
  }

  /** Finds everything anew under the present prices. `order` is from `Timer.updateInOrder`, with no edit since. */
  update(order: Int32Array): void {
    const { gates, prices, model } = this;
    const { arrivalsNs } = gates.timer.paths;
    // Exceptions can allow a path many times the circuit's delay.
    for (const sink of gates.fixedSinks) {
      const arrivalNs = arrivalsNs[2 * gates.netOfSink(sink)];
      if (arrivalNs * prices.sharpness > MAX_LOG_WEIGHT) prices.sharpness = MAX_LOG_WEIGHT / arrivalNs;
    }
    for (let k = 0; k < order.length; k++) {
      const net = order[k];
      if (gates.types[net].isStart) this.startWeights[net] = Math.exp(this.startNs(net) * prices.sharpness);
      if (gates.types[net].kind >= FIXED) this.sumForward(net);
    }
    this.netRecords.fill(0, 0, RECORD_FIELDS * model.netCount);
    this.sinkRecords = grown(this.sinkRecords, this.recordOfPin(model.pinCount));
    this.priceEnds();
    this.cost = this.gateCount = 0;
    for (let k = order.length - 1; k >= 0; k--) {
      const net = order[k];
      const type = gates.types[net];
      if (type.kind < FIXED) continue;
      this.priceNet(net);
      if (type.master) this.gateCount++;
      this.cost += this.costs[net] + prices.perFj * this.toggleRates[net] * this.sinkEnergyFj(this.netRecords, net);
      if (type.kind >= LOGIC) this.addPins(net);
      if (!type.isStart) this.addDemands(net);
    }
  }

  /** Brings one net up to date with its load and its fanins. */
  refresh(net: number): void {
    if (this.gates.types[net].kind <= CONSTANT) return;
    this.gates.timer.estimate(net);
    this.sumForward(net);
    this.priceNet(net);
  }

  arrivalNs(net: number): number {
    return Math.max(this.arrivalsNs[2 * net], this.arrivalsNs[2 * net + 1]);
  }

  loadFf(net: number): number {
    return (this.graph.loadsFf[2 * net] + this.graph.loadsFf[2 * net + 1]) / 2;
  }

  /** The penalty of all the paths through the net. */
  penaltyAt(net: number): number {
    const { forward, netRecords } = this;
    return (
      forward[2 * net] * netRecords[RECORD_FIELDS * net] + forward[2 * net + 1] * netRecords[RECORD_FIELDS * net + 1]
    );
  }

  /** What the net's driver costs, with the charge on its inputs and on its output shared evenly with its neighbours. */
  weightOf(net: number): number {
    const { gates, toggleRates } = this;
    const { inputCount, pins, isStart } = gates.types[net];
    let energyFj = toggleRates[net] * this.sinkEnergyFj(this.netRecords, net);
    for (let k = 0; k < inputCount && !isStart; k++) {
      energyFj += toggleRates[gates.fanin(net, k)] * (pins[PIN_FIELDS * k + PIN_ENERGY] + this.wireFjPerSink);
    }
    return this.costs[net] + (this.prices.perFj * energyFj) / 2;
  }

  /** The penalty of the paths through one of the net's sinks. */
  sinkPenalty(net: number, sink: number): number {
    const at = this.recordOf(sink);
    return this.forward[2 * net] * this.sinkRecords[at] + this.forward[2 * net + 1] * this.sinkRecords[at + 1];
  }

  /** What a little more load on the net costs in delay and in its driver's energy. */
  loadPrice(net: number): number {
    const { forward, netRecords, delaysPerFf, slewsPerFf } = this;
    let price = this.costsPerFf[net];
    for (let edge = 0; edge < 2; edge++) {
      const point = 2 * net + edge;
      const own = RECORD_FIELDS * net + edge;
      const slowing = netRecords[own] * delaysPerFf[point] + netRecords[own + BACKWARD_PER_SLEW] * slewsPerFf[point];
      price += forward[point] * this.prices.sharpness * slowing + netRecords[own + COST_PER_SLEW] * slewsPerFf[point];
    }
    return price;
  }

  /** Of one toggle, in the sinks and the estimated wire of the k-th of some records. */
  sinkEnergyFj(records: Float64Array, k: number): number {
    const wireFf = this.graph.boundary.estimatedFf(records[RECORD_FIELDS * k + FANOUT] | 0);
    return records[RECORD_FIELDS * k + ENERGY] + wireFf * this.gates.library.fjPerFf;
  }

  /** Where a sink's record starts in `sinkRecords`. */
  recordOf(sink: number): number {
    return isOutputSink(sink) ? RECORD_FIELDS * indexOfSink(sink) : this.recordOfPin(indexOfSink(sink));
  }

  recordOfPin(pin: number): number {
    return RECORD_FIELDS * (this.model.outputs.length + pin);
  }

  /** Adds the sink record at `at` to a net's, or takes it away. */
  count(at: number, net: number, sign: number): void {
    const { netRecords, sinkRecords } = this;
    for (let k = 0; k < RECORD_FIELDS; k++) netRecords[RECORD_FIELDS * net + k] += sign * sinkRecords[at + k];
  }

  /** Takes a gate's pins out of its fanins' records. */
  withdrawPins(net: number): void {
    const { gates } = this;
    for (let k = 0; k < gates.types[net].inputCount; k++) {
      this.count(this.recordOfPin(gates.firstInputs[net] + k), gates.fanin(net, k), -1);
    }
  }

  /** Gives a gate's pins new records, with their loads and no demands. */
  addPins(net: number): void {
    const { gates } = this;
    const { inputCount, pins } = gates.types[net];
    const first = this.recordOfPin(gates.firstInputs[net]);
    const end = first + RECORD_FIELDS * inputCount;
    if (end > this.sinkRecords.length) this.sinkRecords = grown(this.sinkRecords, end);
    for (let at = first; at < end; at++) this.sinkRecords[at] = 0;
    for (let k = 0; k < inputCount; k++) this.setLoad(first + RECORD_FIELDS * k, gates.fanin(net, k), pins, k);
  }

  /** Gives the sink record at `at`, which is on `net`, the load of input k. */
  setLoad(at: number, net: number, pins: Float64Array, k: number): void {
    const { sinkRecords, netRecords } = this;
    for (let field = CAPACITANCE; field < RECORD_FIELDS; field++) {
      const value = field === FANOUT ? 1 : pins[PIN_FIELDS * k + field - CAPACITANCE];
      netRecords[RECORD_FIELDS * net + field] += value - sinkRecords[at + field];
      sinkRecords[at + field] = value;
    }
  }

  /** Passes what a net's sinks demand on to its driver's pins and fanins. `energy` must be that of the net. */
  addDemands(net: number): void {
    const { graph, forward, netRecords, sinkRecords, energy, prices } = this;
    const { pinNets } = this.model;
    const { keys } = graph.tables[net];
    const slopes = graph.slopes as Float64Array;
    const firstInput = this.gates.firstInputs[net];
    const first = this.recordOfPin(firstInput);
    for (let arc = 0, at = SLOPE_FIELDS * graph.firstArcs[net]; arc < keys.length; arc++, at += SLOPE_FIELDS) {
      const key = keys[arc];
      const point = 2 * net + (key & 1);
      const own = RECORD_FIELDS * net + (key & 1);
      const backward = Math.min(
        MAX_WEIGHT,
        Math.max(0, netRecords[own]) * quickExp(slopes[at + DELAY] * prices.sharpness),
      );
      const perSlew = backward * slopes[at + DELAY_PER_SLEW];
      const slewPrice =
        forward[point] * netRecords[own + BACKWARD_PER_SLEW] * prices.sharpness + netRecords[own + COST_PER_SLEW];
      const setsSlew = slopes[at + SLEW] >= NEARLY_WORST * graph.slewsNs[point];
      const costPerSlew = setsSlew ? slewPrice * slopes[at + SLEW_PER_SLEW] : 0;
      const ofPin = first + RECORD_FIELDS * (key >> 2) + ((key >> 1) & 1);
      const ofFanin = RECORD_FIELDS * pinNets[firstInput + (key >> 2)] + ((key >> 1) & 1);
      sinkRecords[ofPin] += backward;
      netRecords[ofFanin] += backward;
      sinkRecords[ofPin + BACKWARD_PER_SLEW] += perSlew;
      netRecords[ofFanin + BACKWARD_PER_SLEW] += perSlew;
      sinkRecords[ofPin + COST_PER_SLEW] += costPerSlew;
      netRecords[ofFanin + COST_PER_SLEW] += costPerSlew;
    }
    const pricePerFj = prices.perFj * this.toggleRates[net];
    for (let k = 0; pricePerFj > 0 && k < this.gates.types[net].inputCount; k++) {
      for (let field = COST_PER_SLEW; field < COST_PER_SLEW + 2; field++) {
        sinkRecords[first + RECORD_FIELDS * k + field] += (pricePerFj * energy.perSlew[k]) / 2;
        netRecords[RECORD_FIELDS * pinNets[firstInput + k] + field] += (pricePerFj * energy.perSlew[k]) / 2;
      }
    }
  }

  /** Evaluates `energy` for a driver whose weights are filled in; 0 if energy has no price, or the driver none. */
  findEnergy(type: GateType, inputSlewsNs: Float64Array, loadsFf: Float64Array, point: number): void {
    const { energy } = this;
    const { master, output } = type;
    if (!master || !output || this.prices.perFj === 0) {
      energy.energyFj = energy.perFf = 0;
      return;
    }
    const { storage } = master.cell;
    for (let k = 0; storage && k < type.inputCount; k++) energy.weights[k] = Number(k === storage.clockInput);
    energy.evaluate(output, inputSlewsNs, loadsFf, point);
  }

  /** Sets the net's cost and excess, and `energy`. */
  priceNet(net: number): void {
    const { gates, graph, energy, toggleRates } = this;
    const { perArea, perUw, perFj } = this.prices;
    const type = gates.types[net];
    if (perFj > 0) {
      if (type.inputCount > energy.weights.length) energy.reserve(type.inputCount);
      for (let k = 0; k < type.inputCount; k++) energy.weights[k] = toggleRates[Math.max(0, gates.fanin(net, k))];
      this.findEnergy(type, graph.gatherInputSlews(net), graph.loadsFf, 2 * net);
    }
    this.costs[net] = perArea * type.area + perUw * type.leakageUw + perFj * toggleRates[net] * energy.energyFj;
    this.costsPerFf[net] = perFj * toggleRates[net] * energy.perFf;
    this.excesses[net] = this.excessAt(net, type, graph.loadsFf, graph.slewsNs, 2 * net, this.model.fanout(net));
  }

  /** Forgets a net whose gate was removed. */
  clear(net: number): void {
    for (let at = RECORD_FIELDS * net; at < RECORD_FIELDS * (net + 1); at++) this.netRecords[at] = 0;
    for (let k = 0; k < 3; k++) this.limits[3 * net + k] = this.generalLimits[k];
    this.graph.loadsFf[2 * net] = this.graph.loadsFf[2 * net + 1] = 0;
  }

  private startNs(net: number): number {
    const startNs = this.startsNs?.[net] ?? 0;
    return startNs === NEVER ? NEVER : Math.max(startNs, -MAX_LOG_WEIGHT / 2 / this.prices.sharpness);
  }

  private sumForward(net: number): void {
    const { graph, forward, arrivalsNs } = this;
    const { pinNets } = this.model;
    const { sharpness } = this.prices;
    const { keys } = graph.tables[net];
    const slopes = graph.slopes as Float64Array;
    const { isStart } = this.gates.types[net];
    const startNs = isStart ? this.startNs(net) : NEVER;
    const firstInput = this.gates.firstInputs[net];
    for (let edge = 0; edge < 2; edge++) {
      // An ideal input has no arcs.
      let paths = isStart && keys.length === 0 ? this.startWeights[net] : 0;
      let latestNs = keys.length === 0 ? startNs : NEVER;
      let pathsPerFf = 0;
      let worstSlewNs = 0;
      let slewPerFf = 0;
      for (let arc = 0, at = SLOPE_FIELDS * graph.firstArcs[net]; arc < keys.length; arc++, at += SLOPE_FIELDS) {
        const key = keys[arc];
        if ((key & 1) !== edge) continue;
        const from = isStart ? NONE : 2 * pinNets[firstInput + (key >> 2)] + ((key >> 1) & 1);
        const through = (isStart ? this.startWeights[net] : forward[from]) * quickExp(slopes[at + DELAY] * sharpness);
        const arrivalNs = (isStart ? startNs : arrivalsNs[from]) + slopes[at + DELAY];
        paths += through;
        pathsPerFf += through * slopes[at + DELAY_PER_FF];
        if (arrivalNs > latestNs) latestNs = arrivalNs;
        if (slopes[at + SLEW] <= worstSlewNs) continue;
        worstSlewNs = slopes[at + SLEW];
        slewPerFf = slopes[at + SLEW_PER_FF];
      }
      const point = 2 * net + edge;
      forward[point] = Math.min(paths, MAX_WEIGHT);
      arrivalsNs[point] = latestNs;
      this.delaysPerFf[point] = paths > 0 && paths < MAX_WEIGHT ? pathsPerFf / paths : 0;
      this.slewsPerFf[point] = slewPerFf;
    }
  }

  /**
   * Each end is weighted by the timer's own figure for it. So whatever the sums leave out counts all the same: setup
   * times, exceptions between pairs of points, and the resistance of wires.
   */
  private priceEnds(): void {
    const { gates, graph, model, sinkRecords } = this;
    const { timer, library } = gates;
    const delayNs = timer.delayNs();
    const portPin = new Float64Array(PIN_FIELDS);
    let pathSum = 0;
    for (const sink of gates.fixedSinks) {
      const net = gates.netOfSink(sink);
      const index = indexOfSink(sink);
      const at = this.recordOf(sink);
      for (let field = 0; field < RECORD_FIELDS; field++) sinkRecords[at + field] = 0;
      if (isOutputSink(sink)) {
        for (const edge of EDGES) portPin[edge] = graph.boundary.outputLoadFf(index, edge);
        portPin[PIN_ENERGY] = graph.boundary.outputLoadFf(index) * library.fjPerFf;
        this.setLoad(at, net, portPin, 0);
      } else {
        const pins = library.pinsOf(model.libraryCell(model.pinCell(index)) as LibraryCell);
        this.setLoad(at, net, pins, model.pinIndex(index));
      }
      for (const edge of EDGES) {
        const arrivalNs = this.arrivalsNs[2 * net + edge];
        const endingNs = arrivalNs === NEVER ? NEVER : timer.paths.endingAtNs(net, sink, edge);
        if (endingNs === NEVER) continue;
        const weight = Math.exp(Math.min(MAX_LOG_WEIGHT, (endingNs - arrivalNs - delayNs) * this.prices.sharpness));
        const slowerNs = isOutputSink(sink)
          ? 0
          : graph.checkNs(net, index, edge, SLEW_STEP_NS) - graph.checkNs(net, index, edge);
        sinkRecords[at + BACKWARD + edge] = weight;
        sinkRecords[at + BACKWARD_PER_SLEW + edge] = (weight * (slowerNs || 0)) / SLEW_STEP_NS;
        pathSum += weight * this.forward[2 * net + edge];
      }
    }
    const pathPrice = pathSum > 0 ? this.totalPenalty / pathSum : 0;
    for (const sink of gates.fixedSinks) {
      const at = this.recordOf(sink);
      for (let field = BACKWARD; field < COST_PER_SLEW; field++) {
        sinkRecords[at + field] *= pathPrice;
        this.netRecords[RECORD_FIELDS * gates.netOfSink(sink) + field] += sinkRecords[at + field];
      }
    }
  }
}

function excessOver(value: number, limit: number): number {
  return value > limit ? LEAST_EXCESS + (value - limit) / (limit || 1) : 0;
}
