import { NONE } from '../../design/model.ts';
import { type Analysis, overloadOf } from './analysis.ts';
import { ALL_SINKS, type Edit } from './edit.ts';
import { FIRST_TRIAL_NODE, type GateGraph, ORIGIN, PINS, TRIAL_NODES, ZERO_NODE } from './gate-graph.ts';
import { LOGIC } from './gate-type.ts';
import { BACKWARD_PER_SLEW, COST_PER_SLEW, DEMAND_FIELDS, NetStates } from './net-states.ts';
import { quickExp } from './quick-exp.ts';
import type { Signatures } from './signatures.ts';

// What an edit does to the driver of a net that it touches.
const KEPT = 0;
const REPLACED = 1;
const REMOVED = 2;

/**
 * Prices an edit without making it, and makes it. Paths are cut where they leave the edit: before the cut they are
 * timed again, and after it the sinks' demands stand for them.
 */
export class Editor {
  private readonly analysis: Analysis;
  private readonly graph: GateGraph;
  private readonly nets: NetStates;
  private readonly signatures: Signatures;
  /** The touched nets as they would be. Their demands are those of the sinks that the edit leaves alone. */
  private readonly trial: NetStates;
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly stamps: Int32Array;
  private stamp = 0;
  private readonly fates: Uint8Array;
  private readonly sinkCounts: Int32Array;
  private readonly removed: Int32Array;
  private removedCount = 0;
  private readonly movedDemand = new Float64Array(DEMAND_FIELDS);
  private readonly placed = new Int32Array(FIRST_TRIAL_NODE + TRIAL_NODES);

  constructor(analysis: Analysis, signatures: Signatures) {
    const { capacity } = analysis.graph;
    this.analysis = analysis;
    this.graph = analysis.graph;
    this.nets = analysis.nets;
    this.signatures = signatures;
    this.trial = new NetStates(capacity);
    this.touched = new Int32Array(capacity);
    this.stamps = new Int32Array(capacity);
    this.fates = new Uint8Array(capacity);
    this.sinkCounts = new Int32Array(capacity);
    this.removed = new Int32Array(capacity);
  }

  /** The change in cost. It is Infinity for an edit that adds a gate without a sink. */
  price(edit: Edit): number {
    const { trial, nets, fates, touched } = this;
    const { prices } = this.analysis;
    this.rewire(edit);
    let change = 0;
    for (let k = 0; k < this.touchedCount; k++) {
      const net = touched[k];
      if (fates[net] === KEPT) change += this.reload(net);
      else if (net >= ZERO_NODE) change -= nets.costs[net] + this.overloadCost(net, nets);
    }
    for (let gate = 0; gate < edit.gateCount; gate++) {
      const node = edit.nodes[gate];
      const type = edit.types[gate];
      if (type.kind >= LOGIC && this.sinkCounts[node] === 0) return Number.POSITIVE_INFINITY;
      trial.toggleRates[node] = edit.toggleRates[gate];
      trial.evaluate(node, type, edit.fanins, PINS * gate, prices);
      change += trial.costs[node] + prices.perOverload * overloadOf(type, trial.loadsFf[2 * node]);
      if (node >= ZERO_NODE) change += this.priceSinks(node, node, trial.demands, DEMAND_FIELDS * node);
    }
    if (edit.movedFrom !== NONE) change += this.priceSinks(edit.movedFrom, edit.movedTo, this.movedDemand, 0);
    return change;
  }

  /** Replaces the edit's guessed toggle rates with simulated ones. */
  simulate(edit: Edit): void {
    for (let gate = 0; gate < edit.gateCount; gate++) {
      this.signatures.simulate(FIRST_TRIAL_NODE + gate, edit.types[gate], edit.fanins, PINS * gate);
      edit.toggleRates[gate] = this.signatures.toggleRate(FIRST_TRIAL_NODE + gate);
    }
    edit.hasGuessedRates = false;
  }

  /** Makes the edit that was last priced. */
  commit(edit: Edit): void {
    const { graph, analysis, nets, trial, placed } = this;
    for (let gate = 0; gate < edit.gateCount; gate++) {
      if (edit.nodes[gate] < ZERO_NODE) continue;
      analysis.withdrawDemands(edit.nodes[gate]);
      graph.detach(edit.nodes[gate]);
    }
    for (let k = 0; k < this.removedCount; k++) {
      analysis.withdrawDemands(this.removed[k]);
      graph.detach(this.removed[k]);
    }
    for (let gate = 0; gate < edit.gateCount; gate++) {
      if (edit.nodes[gate] >= ZERO_NODE) continue;
      placed[edit.nodes[gate]] = graph.allocate();
      nets.demands.fill(0, DEMAND_FIELDS * placed[edit.nodes[gate]], DEMAND_FIELDS * (placed[edit.nodes[gate]] + 1));
    }
    const movedTo = edit.movedFrom === NONE ? NONE : this.realNode(edit.movedTo);
    if (movedTo !== NONE) this.moveSinks(edit, movedTo);
    for (let k = 0; k < this.removedCount; k++) graph.release(this.removed[k]);

    for (let k = 0; k < this.touchedCount; k++) {
      const net = this.touched[k];
      nets.loadsFf[2 * this.realNode(net)] = trial.loadsFf[2 * net];
      nets.loadsFf[2 * this.realNode(net) + 1] = trial.loadsFf[2 * net + 1];
      if (this.isReloaded(net)) analysis.refresh(net);
    }
    for (let gate = 0; gate < edit.gateCount; gate++) this.placeGate(edit, gate);
    for (let pin = movedTo === NONE ? NONE : graph.firstSinks[movedTo]; pin !== NONE; pin = graph.nextSinks[pin]) {
      if (graph.levels[pin >> 3] <= graph.levels[movedTo]) graph.raiseLevel(pin >> 3);
    }
    for (let gate = edit.gateCount - 1; gate >= 0; gate--) analysis.addDemands(this.realNode(edit.nodes[gate]));
    for (let k = 0; k < this.touchedCount; k++) {
      if (!this.isReloaded(this.touched[k])) continue;
      analysis.withdrawDemands(this.touched[k]);
      analysis.addDemands(this.touched[k]);
    }
  }

  private isReloaded(net: number): boolean {
    return this.fates[net] === KEPT && net !== ORIGIN;
  }

  private realNode(node: number): number {
    return node >= ZERO_NODE || node === ORIGIN ? node : this.placed[node];
  }

  private placeGate(edit: Edit, gate: number): void {
    const { graph, signatures } = this;
    const node = this.realNode(edit.nodes[gate]);
    const type = edit.types[gate];
    for (let pin = PINS * gate; pin < PINS * gate + type.inputCount; pin++)
      edit.fanins[pin] = this.realNode(edit.fanins[pin]);
    graph.attach(node, type, edit.fanins, PINS * gate);
    graph.raiseLevel(node);
    if (type.kind >= LOGIC && (edit.nodes[gate] < ZERO_NODE || edit.changesFunction))
      signatures.simulate(node, type, graph.fanins, PINS * node);
    this.nets.toggleRates[node] = edit.toggleRates[gate];
    this.analysis.refresh(node);
  }

  private moveSinks({ movedFrom, movedCount, movedPins }: Edit, to: number): void {
    const { graph, analysis } = this;
    const count = movedCount === ALL_SINKS ? graph.sinkCounts[movedFrom] : movedCount;
    for (let k = 0; k < count; k++) {
      const pin = movedCount === ALL_SINKS ? graph.firstSinks[movedFrom] : movedPins[k];
      analysis.countDemand(pin, -1);
      graph.movePin(pin, to);
      analysis.countDemand(pin, 1);
    }
  }

  /** Works out the loads, sinks and demands of every net that the edit touches, and which gates it frees. */
  private rewire(edit: Edit): void {
    const { fates, sinkCounts, touched } = this;
    const { loadsFf } = this.trial;
    this.stamp++;
    this.touchedCount = this.removedCount = 0;
    for (let gate = 0; gate < edit.gateCount; gate++) {
      const node = edit.nodes[gate];
      this.touch(node);
      fates[node] = REPLACED;
      if (node >= ZERO_NODE) this.unhook(node);
    }
    if (edit.movedFrom !== NONE) this.shiftSinks(edit);
    for (let gate = 0; gate < edit.gateCount; gate++) {
      const { inputCount, capacitancesFf } = edit.types[gate];
      for (let k = 0; k < inputCount; k++) {
        const net = edit.fanins[PINS * gate + k];
        this.touch(net);
        sinkCounts[net]++;
        loadsFf[2 * net] += capacitancesFf[2 * k];
        loadsFf[2 * net + 1] += capacitancesFf[2 * k + 1];
      }
    }
    for (let k = 0, known = this.touchedCount; k < known; k++) this.removeIfUnused(touched[k]);
    for (let k = 0; k < this.removedCount; k++) {
      const node = this.removed[k];
      this.unhook(node);
      for (let pin = 0; pin < this.graph.type(node).inputCount; pin++)
        this.removeIfUnused(this.graph.fanins[PINS * node + pin]);
    }
  }

  private removeIfUnused(net: number): void {
    if (this.sinkCounts[net] > 0 || this.fates[net] !== KEPT || this.graph.type(net).kind < LOGIC) return;
    this.fates[net] = REMOVED;
    this.removed[this.removedCount++] = net;
  }

  private touch(net: number): void {
    if (this.stamps[net] === this.stamp) return;
    const { trial, nets } = this;
    this.stamps[net] = this.stamp;
    this.touched[this.touchedCount++] = net;
    this.fates[net] = KEPT;
    this.sinkCounts[net] = this.graph.sinkCounts[net];
    trial.loadsFf[2 * net] = nets.loadsFf[2 * net];
    trial.loadsFf[2 * net + 1] = nets.loadsFf[2 * net + 1];
    for (let k = DEMAND_FIELDS * net; k < DEMAND_FIELDS * (net + 1); k++) trial.demands[k] = nets.demands[k];
  }

  private unhook(node: number): void {
    for (let k = 0; k < this.graph.type(node).inputCount; k++) this.unhookPin(PINS * node + k);
  }

  private unhookPin(pin: number): void {
    const { loadsFf, demands } = this.trial;
    const { pinDemands } = this.analysis;
    const { capacitancesFf } = this.graph.type(pin >> 3);
    const net = this.graph.fanins[pin];
    this.touch(net);
    this.sinkCounts[net]--;
    loadsFf[2 * net] -= capacitancesFf[2 * (pin & 7)];
    loadsFf[2 * net + 1] -= capacitancesFf[2 * (pin & 7) + 1];
    for (let k = 0; k < DEMAND_FIELDS; k++) demands[DEMAND_FIELDS * net + k] -= pinDemands[DEMAND_FIELDS * pin + k];
  }

  private shiftSinks({ movedFrom: from, movedTo: to, movedCount, movedPins }: Edit): void {
    const { loadsFf, demands } = this.trial;
    const { movedDemand, sinkCounts } = this;
    this.touch(from);
    this.touch(to);
    // Hand over all that the net has, then take back what is left once the moved pins are off it.
    loadsFf[2 * to] += loadsFf[2 * from];
    loadsFf[2 * to + 1] += loadsFf[2 * from + 1];
    sinkCounts[to] += sinkCounts[from];
    for (let k = 0; k < DEMAND_FIELDS; k++)
      movedDemand[k] = movedCount === ALL_SINKS ? demands[DEMAND_FIELDS * from + k] : 0;
    if (movedCount === ALL_SINKS) {
      loadsFf[2 * from] = loadsFf[2 * from + 1] = sinkCounts[from] = 0;
      for (let k = 0; k < DEMAND_FIELDS; k++) demands[DEMAND_FIELDS * from + k] = 0;
    }
    for (let moved = 0; moved < movedCount; moved++) {
      this.unhookPin(movedPins[moved]);
      for (let k = 0; k < DEMAND_FIELDS; k++)
        movedDemand[k] += this.analysis.pinDemands[DEMAND_FIELDS * movedPins[moved] + k];
    }
    loadsFf[2 * to] -= loadsFf[2 * from];
    loadsFf[2 * to + 1] -= loadsFf[2 * from + 1];
    sinkCounts[to] -= sinkCounts[from];
  }

  /** Times a net whose driver stays by its slopes, which is quick, and exact to first order however stale the net is. */
  private reload(net: number): number {
    const { trial, nets } = this;
    const { sharpness } = this.analysis.prices;
    let addedFf = 0;
    for (let point = 2 * net; point < 2 * net + 2; point++) {
      const changeFf = trial.loadsFf[point] - nets.loadsFf[point];
      addedFf += changeFf / 2;
      trial.forward[point] = nets.forward[point] * quickExp(changeFf * nets.delaysPerFf[point] * sharpness);
      trial.slewsNs[point] = nets.slewsNs[point] + changeFf * nets.slewsPerFf[point];
    }
    trial.toggleRates[net] = nets.toggleRates[net];
    if (addedFf === 0 || net === ORIGIN) return 0;
    const driverChange = addedFf * nets.costsPerFf[net] + this.overloadCost(net, trial) - this.overloadCost(net, nets);
    return driverChange + this.priceSinks(net, net, trial.demands, DEMAND_FIELDS * net);
  }

  private overloadCost(net: number, states: NetStates): number {
    return this.analysis.prices.perOverload * overloadOf(this.graph.type(net), states.loadsFf[2 * net]);
  }

  /** What it costs sinks with the demand at `demands[at]` to be fed by the new `to` instead of the old `from`. */
  private priceSinks(from: number, to: number, demands: Float64Array, at: number): number {
    const { trial, nets } = this;
    let change = 0;
    for (let edge = 0; edge < 2; edge++) {
      const slewChangeNs = trial.slewsNs[2 * to + edge] - nets.slewsNs[2 * from + edge];
      const backward = demands[at + edge];
      change += slewChangeNs * demands[at + COST_PER_SLEW + edge];
      if (!(backward > 0)) continue;
      // Sums that edits have added to and taken from can lose their digits, so the slope is held to a sane range.
      const delayPerSlew = Math.min(1, Math.max(0, demands[at + BACKWARD_PER_SLEW + edge] / backward));
      const slowing = quickExp(slewChangeNs * delayPerSlew * this.analysis.prices.sharpness);
      change += backward * (trial.forward[2 * to + edge] * slowing - nets.forward[2 * from + edge]);
    }
    return change;
  }
}
