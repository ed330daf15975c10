import type { TimingGraph } from '../../analysis/timing/graph.ts';
import { sinkOfOutput, sinkOfPin } from '../../analysis/timing/sinks.ts';
import { NONE } from '../../design/model.ts';
import { grown } from '../../support/arrays.ts';
import { ALL_SINKS, type Edit, PINS } from './edit.ts';
import type { GateIndex } from './gate-index.ts';
import { FIXED, type GateType, LOGIC, PIN_FIELDS } from './gate-types.ts';
import {
  BACKWARD_PER_SLEW,
  CAPACITANCE,
  COST_PER_SLEW,
  FANOUT,
  quickExp,
  RECORD_FIELDS,
  type Sensitivities,
} from './sensitivities.ts';

// What an edit does to the driver of a net that it touches.
const KEPT = 0;
const REPLACED = 1;
const ADDED = 2;
const REMOVED = 3;

/**
 * The what-if estimator: it prices an edit without making it, and makes it. Paths are cut where they leave the edit:
 * before the cut they are timed again, by the timing graph's own tables, and after it the sinks' records stand for them.
 */
export class Editor {
  private readonly sensitivities: Sensitivities;
  private readonly gates: GateIndex;
  private readonly graph: TimingGraph;
  private readonly derate: number;
  /** The nets that the edit touches, each in a slot, and by net its slot if it has one. */
  private readonly touched: Int32Array;
  private readonly slots: Int32Array;
  private touchedCount = 0;
  // By slot, and by 2 * slot + edge: the net as it would be.
  private readonly fates: Uint8Array;
  private readonly toggleRates: Float64Array;
  private readonly loadsFf: Float64Array;
  private readonly slewsNs: Float64Array;
  private readonly forward: Float64Array;
  /** The demands in them are only those of the sinks that the edit leaves alone. */
  private readonly records: Float64Array;
  private readonly removed: Int32Array;
  private removedCount = 0;
  private readonly movedRecord = new Float64Array(RECORD_FIELDS);
  private readonly movedSinks: number[] = [];
  // For the gate in hand.
  private readonly inputSlewsNs = new Float64Array(2 * PINS);
  private readonly inputForward = new Float64Array(2 * PINS);
  private arcsNs = new Float64Array(4 * PINS);

  constructor(sensitivities: Sensitivities) {
    const { capacity, timer } = sensitivities.gates;
    this.sensitivities = sensitivities;
    this.gates = sensitivities.gates;
    this.graph = timer.graph;
    this.derate = timer.conditions.constraints?.derates.cell ?? 1;
    this.touched = new Int32Array(capacity);
    this.slots = new Int32Array(capacity);
    this.fates = new Uint8Array(capacity);
    this.toggleRates = new Float64Array(capacity);
    this.loadsFf = new Float64Array(2 * capacity);
    this.slewsNs = new Float64Array(2 * capacity);
    this.forward = new Float64Array(2 * capacity);
    this.records = new Float64Array(RECORD_FIELDS * capacity);
    this.removed = new Int32Array(capacity);
  }

  /** The change in cost. It is Infinity for an edit that adds a gate without a sink, or for which there is no room. */
  price(edit: Edit): number {
    const { sensitivities, fates, touched, records, slots } = this;
    const { prices, netRecords, toggleRates } = sensitivities;
    if (!this.gates.hasRoomFor(edit.newCount)) return Infinity;
    this.rewire(edit);
    let change = 0;
    for (let slot = 0; slot < this.touchedCount; slot++) {
      const net = touched[slot];
      if (fates[slot] !== REMOVED) this.sumLoads(slot);
      if (fates[slot] === KEPT) change += this.reload(slot);
      else if (fates[slot] !== ADDED) {
        change -= sensitivities.costs[net] + prices.perExcess * sensitivities.excesses[net];
        change -= prices.perFj * toggleRates[net] * sensitivities.sinkEnergyFj(netRecords, net);
      }
    }
    for (let gate = 0; gate < edit.gateCount; gate++) {
      const net = edit.nets[gate];
      const slot = slots[net];
      if (edit.types[gate].kind >= LOGIC && records[RECORD_FIELDS * slot + FANOUT] === 0) return Infinity;
      change += this.priceGate(edit, gate);
      if (fates[slot] === REPLACED) change += this.priceSinks(net, slot, records, RECORD_FIELDS * slot);
    }
    if (edit.movedFrom !== NONE) change += this.priceSinks(edit.movedFrom, slots[edit.movedTo], this.movedRecord, 0);
    return change;
  }

  /** Makes the edit that was last priced. */
  commit(edit: Edit): void {
    const { gates, sensitivities, fates, touched, removed, movedSinks } = this;
    const { loadsFf } = this.graph;
    gates.claim(edit.newCount);
    for (let k = 0; k < this.removedCount; k++) sensitivities.withdrawPins(removed[k]);
    for (let k = 0; k < this.removedCount; k++) gates.remove(removed[k]);
    this.listMovedSinks(edit);
    for (let gate = 0; gate < edit.gateCount; gate++) this.place(edit, gate);
    for (let k = 0; k < movedSinks.length; k++) {
      sensitivities.count(sensitivities.recordOf(movedSinks[k]), edit.movedFrom, -1);
      sensitivities.count(sensitivities.recordOf(movedSinks[k]), edit.movedTo, 1);
      gates.moveSink(movedSinks[k], edit.movedTo);
    }
    for (let slot = 0; slot < this.touchedCount; slot++) {
      const net = touched[slot];
      const isReloaded = loadsFf[2 * net] !== this.loadsFf[2 * slot];
      // Making room for more nets may have replaced the graph's arrays.
      this.graph.loadsFf[2 * net] = this.loadsFf[2 * slot];
      this.graph.loadsFf[2 * net + 1] = this.loadsFf[2 * slot + 1];
      if (fates[slot] === REMOVED) sensitivities.clear(net);
      else if (fates[slot] === KEPT && isReloaded) sensitivities.refresh(net);
    }
    for (let gate = 0; gate < edit.gateCount; gate++) sensitivities.refresh(edit.nets[gate]);
    for (let gate = edit.gateCount - 1; gate >= 0; gate--) this.renewDemands(edit.nets[gate]);
    for (let slot = 0; slot < this.touchedCount; slot++) if (fates[slot] === KEPT) this.renewDemands(touched[slot]);
  }

  private renewDemands(net: number): void {
    const { sensitivities } = this;
    if (this.gates.types[net].kind < LOGIC) return;
    sensitivities.withdrawPins(net);
    sensitivities.addPins(net);
    sensitivities.priceNet(net);
    sensitivities.addDemands(net);
  }

  private place(edit: Edit, gate: number): void {
    const { gates, sensitivities } = this;
    const net = edit.nets[gate];
    const type = edit.types[gate];
    if (type.kind >= LOGIC) sensitivities.withdrawPins(net);
    gates.place(net, type, edit.fanins, PINS * gate);
    sensitivities.toggleRates[net] = edit.toggleRates[gate];
    if (type.kind >= LOGIC) sensitivities.addPins(net);
    for (let k = 0; type.kind === FIXED && k < type.inputCount; k++) {
      sensitivities.setLoad(sensitivities.recordOfPin(gates.firstInputs[net] + k), gates.fanin(net, k), type.pins, k);
    }
  }

  private listMovedSinks({ movedFrom, movedCount, movedSinks: given }: Edit): void {
    const { movedSinks, gates } = this;
    const { model } = gates;
    movedSinks.length = 0;
    for (let k = 0; k < movedCount; k++) movedSinks.push(given[k]);
    if (movedCount !== ALL_SINKS) return;
    for (let pin = model.firstSink(movedFrom); pin !== NONE; pin = model.nextSink(pin)) {
      const gate = gates.gateOfPin(pin);
      if (gate === NONE || !this.isTouched(gate) || this.fates[this.slots[gate]] === KEPT)
        movedSinks.push(sinkOfPin(pin));
    }
    for (let bit = model.firstPort(movedFrom); bit !== NONE; bit = model.nextPort(bit))
      movedSinks.push(sinkOfOutput(bit));
  }

  /** Works out the record of every net that the edit touches, and which gates it frees. */
  private rewire(edit: Edit): void {
    const { gates, fates, touched } = this;
    this.touchedCount = this.removedCount = 0;
    for (let gate = 0; gate < edit.gateCount; gate++) {
      const net = edit.nets[gate];
      const type = gates.types[net];
      fates[this.touch(net)] = edit.isNew(gate) ? ADDED : REPLACED;
      // A register's pins stay ends of paths, whatever its size.
      if (type.kind === FIXED) this.addLoads(type, edit.fanins, PINS * gate, -1);
      else this.unhook(net);
    }
    if (edit.movedFrom !== NONE) this.shiftSinks(edit);
    for (let gate = 0; gate < edit.gateCount; gate++) this.addLoads(edit.types[gate], edit.fanins, PINS * gate, 1);
    for (let slot = 0, known = this.touchedCount; slot < known; slot++) this.removeIfUnused(touched[slot]);
    for (let k = 0; k < this.removedCount; k++) {
      const net = this.removed[k];
      this.unhook(net);
      for (let input = 0; input < gates.types[net].inputCount; input++) this.removeIfUnused(gates.fanin(net, input));
    }
  }

  private removeIfUnused(net: number): void {
    const slot = this.slots[net];
    if (this.records[RECORD_FIELDS * slot + FANOUT] > 0 || this.fates[slot] !== KEPT) return;
    if (this.gates.types[net].kind < LOGIC) return;
    this.fates[slot] = REMOVED;
    this.removed[this.removedCount++] = net;
  }

  private isTouched(net: number): boolean {
    return this.slots[net] < this.touchedCount && this.touched[this.slots[net]] === net;
  }

  /** Returns the net's slot. */
  private touch(net: number): number {
    if (this.isTouched(net)) return this.slots[net];
    const { records } = this;
    const { netRecords } = this.sensitivities;
    const slot = this.touchedCount++;
    this.slots[net] = slot;
    this.touched[slot] = net;
    this.fates[slot] = KEPT;
    for (let k = 0; k < RECORD_FIELDS; k++) records[RECORD_FIELDS * slot + k] = netRecords[RECORD_FIELDS * net + k];
    return slot;
  }

  private unhook(net: number): void {
    const { gates, records } = this;
    const { sinkRecords } = this.sensitivities;
    let from = this.sensitivities.recordOfPin(gates.firstInputs[net]);
    for (let input = 0; input < gates.types[net].inputCount; input++, from += RECORD_FIELDS) {
      const at = RECORD_FIELDS * this.touch(gates.fanin(net, input));
      for (let k = 0; k < RECORD_FIELDS; k++) records[at + k] -= sinkRecords[from + k];
    }
  }

  private addLoads({ inputCount, pins }: GateType, fanins: Int32Array, first: number, sign: number): void {
    const { records } = this;
    for (let input = 0; input < inputCount; input++) {
      const at = RECORD_FIELDS * this.touch(fanins[first + input]);
      for (let k = 0; k < PIN_FIELDS; k++) records[at + CAPACITANCE + k] += sign * pins[PIN_FIELDS * input + k];
      records[at + FANOUT] += sign;
    }
  }

  private shiftSinks({ movedFrom, movedTo, movedCount, movedSinks }: Edit): void {
    const { records, movedRecord, sensitivities } = this;
    const from = RECORD_FIELDS * this.touch(movedFrom);
    const to = RECORD_FIELDS * this.touch(movedTo);
    for (let k = 0; k < RECORD_FIELDS; k++) movedRecord[k] = movedCount === ALL_SINKS ? records[from + k] : 0;
    for (let moved = 0; moved < movedCount; moved++) {
      const at = sensitivities.recordOf(movedSinks[moved]);
      for (let k = 0; k < RECORD_FIELDS; k++) movedRecord[k] += sensitivities.sinkRecords[at + k];
    }
    for (let k = 0; k < RECORD_FIELDS; k++) records[from + k] -= movedRecord[k];
    for (let k = CAPACITANCE; k < RECORD_FIELDS; k++) records[to + k] += movedRecord[k];
  }

  private sumLoads(slot: number): void {
    const { records } = this;
    const { boundary, loadsFf } = this.graph;
    const { netRecords } = this.sensitivities;
    const net = this.touched[slot];
    const own = RECORD_FIELDS * slot;
    const old = RECORD_FIELDS * net;
    const wireFf = boundary.estimatedFf(records[own + FANOUT] | 0) - boundary.estimatedFf(netRecords[old + FANOUT] | 0);
    for (let edge = 0; edge < 2; edge++) {
      const pinsFf = records[own + CAPACITANCE + edge] - netRecords[old + CAPACITANCE + edge];
      this.loadsFf[2 * slot + edge] = loadsFf[2 * net + edge] + pinsFf + wireFf;
    }
  }

  /** Times a net whose driver stays by its slopes, which is quick, and exact to first order however stale the net is. */
  private reload(slot: number): number {
    const { sensitivities, graph, records } = this;
    const { prices, forward, delaysPerFf, slewsPerFf } = sensitivities;
    const net = this.touched[slot];
    const toggleRate = sensitivities.toggleRates[net];
    let addedFf = 0;
    for (let edge = 0; edge < 2; edge++) {
      const point = 2 * net + edge;
      const changeFf = this.loadsFf[2 * slot + edge] - graph.loadsFf[point];
      addedFf += changeFf / 2;
      this.forward[2 * slot + edge] = forward[point] * quickExp(changeFf * delaysPerFf[point] * prices.sharpness);
      this.slewsNs[2 * slot + edge] = graph.slewsNs[point] + changeFf * slewsPerFf[point];
    }
    this.toggleRates[slot] = toggleRate;
    const addedFj =
      sensitivities.sinkEnergyFj(records, slot) - sensitivities.sinkEnergyFj(sensitivities.netRecords, net);
    const change = prices.perFj * toggleRate * addedFj;
    if (Math.abs(addedFf) < 1e-9) return change;
    const fanout = records[RECORD_FIELDS * slot + FANOUT];
    const excess = sensitivities.excessAt(net, this.gates.types[net], this.loadsFf, this.slewsNs, 2 * slot, fanout);
    const ofDriver =
      addedFf * sensitivities.costsPerFf[net] + prices.perExcess * (excess - sensitivities.excesses[net]);
    return change + ofDriver + this.priceSinks(net, slot, records, RECORD_FIELDS * slot);
  }

  /** Times one gate of the edit, and returns the cost of its net. */
  private priceGate(edit: Edit, gate: number): number {
    const { sensitivities, inputSlewsNs, inputForward, forward, slewsNs, loadsFf, records } = this;
    const { energy, prices } = sensitivities;
    const net = edit.nets[gate];
    const slot = this.slots[net];
    const type = edit.types[gate];
    const clockSlewNs = type.isStart ? this.graph.gatherInputSlews(net)[0] : 0;
    for (let input = 0; input < type.inputCount; input++) {
      const from = this.slots[edit.fanins[PINS * gate + input]];
      energy.weights[input] = this.toggleRates[from];
      for (let edge = 0; edge < 2; edge++) {
        inputSlewsNs[2 * input + edge] = type.isStart ? clockSlewNs : slewsNs[2 * from + edge];
        inputForward[2 * input + edge] = type.isStart ? sensitivities.startWeights[net] : forward[2 * from + edge];
      }
    }
    const { tables } = type;
    const { keys } = tables;
    if (keys.length > this.arcsNs.length) this.arcsNs = grown(this.arcsNs, keys.length);
    const { arcsNs } = this;
    tables.evaluate(inputSlewsNs, loadsFf, slewsNs, 2 * slot, arcsNs, 0, undefined);
    const sharpness = this.derate * prices.sharpness;
    forward[2 * slot] = forward[2 * slot + 1] = 0;
    for (let arc = 0; arc < keys.length; arc++) {
      forward[2 * slot + (keys[arc] & 1)] += inputForward[keys[arc] >> 1] * quickExp(arcsNs[arc] * sharpness);
    }
    this.toggleRates[slot] = edit.toggleRates[gate];
    sensitivities.findEnergy(type, inputSlewsNs, loadsFf, 2 * slot);
    const excess = sensitivities.excessAt(
      net,
      type,
      loadsFf,
      slewsNs,
      2 * slot,
      records[RECORD_FIELDS * slot + FANOUT],
    );
    return (
      prices.perArea * type.area +
      prices.perUw * type.leakageUw +
      prices.perFj * edit.toggleRates[gate] * (energy.energyFj + sensitivities.sinkEnergyFj(records, slot)) +
      prices.perExcess * excess
    );
  }

  /** What it costs the sinks with the record at `records[at]` to be fed by the net in a slot, instead of by `from`. */
  private priceSinks(from: number, slot: number, records: Float64Array, at: number): number {
    const { forward, prices } = this.sensitivities;
    let change = 0;
    for (let edge = 0; edge < 2; edge++) {
      const slewChangeNs = this.slewsNs[2 * slot + edge] - this.graph.slewsNs[2 * from + edge];
      const backward = records[at + edge];
      change += slewChangeNs * records[at + COST_PER_SLEW + edge];
      if (!(backward > 0)) continue;
      // Sums that edits have added to and taken from can lose their digits, so the slope is held to a sane range.
      const delayPerSlew = Math.min(1, Math.max(0, records[at + BACKWARD_PER_SLEW + edge] / backward));
      const slowing = quickExp(slewChangeNs * delayPerSlew * prices.sharpness);
      change += backward * (this.forward[2 * slot + edge] * slowing - forward[2 * from + edge]);
    }
    return change;
  }
}
