import { type Model, NONE } from '../../design/model.ts';
import { lookUp } from '../../library/table.ts';
import { DELAY_PER_SLEW, stageNs } from '../../mapping/gate-costs.ts';
import { insertBuffer, isBuffer, removeBuffer } from '../../optimise/sizing/buffer-edits.ts';
import { nsPerFfOf } from '../../optimise/sizing/ladder.ts';
import { grown } from '../../support/arrays.ts';
import { sum } from '../../support/statistics.ts';
import type { FixedTiming } from './fixed-timing.ts';
import type { PathPrices } from './path-prices.ts';
import { meanCapacitanceFf, pinFfPerSize, type ScaledNetlist } from './scaled-netlist.ts';
import { areaAt, pinShareAt, type Scaling, withinRange } from './scaling.ts';

export interface BufferTerms {
  readonly targetNs: number;
  /** By net: the area that 1 fF is worth. */
  readonly weights: Float64Array;
  /** With these, a buffer may cost time if it saves more area than that time is worth. Without, it must fit the slack. */
  readonly time?: { readonly prices: PathPrices; readonly areaPerNs: number };
}

/** An input pin, or all the outputs on a net. */
interface Sink {
  readonly pin: number;
  readonly loadFf: number;
  readonly slackNs: number;
  readonly areaPerNs: number;
}

/** A buffer, or two inverters, sized for a load. */
interface Repeater {
  readonly sizes: readonly number[];
  readonly loadsFf: readonly number[];
  readonly inputFf: number;
  readonly area: number;
  readonly delayNs: number;
}

/** A buffer is tried at these multiples of its typical load. */
const STRETCHES = [1, 2, 4];
/** What it costs to win back a buffer's delay on a path that has no price yet, in that buffer's area. */
const LATE_COST = 0.7;
/** The estimates are of first order, so an edit must gain this share of a buffer's area. */
const MIN_GAIN = 0.25;

/** Van Ginneken's buffering (figure 8), and Otten's area recovery (section II.D). Restructure the netlist after each pass. */
export class Buffering {
  private readonly timing: FixedTiming;
  private readonly netlist: ScaledNetlist;
  private readonly model: Model;
  private readonly terms: BufferTerms;
  private readonly chain: readonly Scaling[];
  private readonly paths: ReturnType<FixedTiming['longestPathsNs']>;
  private readonly lateAreaPerNs: number;
  private readonly minGain: number;
  private weights: Float64Array;
  /** By net: how much of its sinks' slack the new buffers before it have used. */
  private usedNs: Float64Array;

  constructor(timing: FixedTiming, terms: BufferTerms) {
    const { netlist } = timing;
    const { scalings } = netlist;
    const { buffer, inverter } = scalings.catalog;
    this.timing = timing;
    this.netlist = netlist;
    this.model = netlist.model;
    this.terms = terms;
    this.chain = (buffer ? [buffer] : [inverter, inverter]).flatMap(({ cells }) => scalings.of(cells[0]) ?? []);
    this.paths = timing.longestPathsNs();
    this.weights = terms.weights.slice();
    this.usedNs = new Float64Array(this.model.netCount);
    const area = sum(this.chain.map(({ template }) => template.area));
    const delayNs = sum(this.chain.map(({ effort }) => effort.delaysNs[0]));
    this.lateAreaPerNs = terms.time ? (LATE_COST * area) / delayNs : Number.MAX_SAFE_INTEGER;
    this.minGain = MIN_GAIN * area;
  }

  /** From the inputs on, at most one buffer on each net. Returns how many it added. */
  insert(): number {
    const { netlist } = this;
    let count = 0;
    for (const net of this.chain.length > 0 ? netlist.order : []) {
      if (netlist.isClock[net] || !Number.isFinite(this.timing.arrivalsNs[2 * net])) continue;
      const sinks = this.sinksOf(net);
      this.followFanins(net, sinks);
      if (this.bufferCheapestSinks(net, sinks)) count++;
    }
    return count;
  }

  /** Removes the buffers that cost more than they save, and returns how many. */
  remove(): number {
    const { model, netlist } = this;
    const isTouched = new Uint8Array(model.netCount);
    let count = 0;
    for (const net of netlist.order) {
      const cell = model.driverCell(net);
      if (!netlist.scalingOf[net] || !isBuffer(model, cell, netlist.conditions)) continue;
      const source = model.inputNet(cell, 0);
      if (isTouched[source] || this.savingWithout(cell, source, net) <= this.minGain) continue;
      isTouched[source] = isTouched[net] = 1;
      netlist.wiresFf[source] += netlist.wiresFf[net];
      removeBuffer(model, cell);
      count++;
    }
    return count;
  }

  private sinksOf(net: number): Sink[] {
    const { model, netlist, paths } = this;
    const { targetNs, time } = this.terms;
    const sinks = model.sinks(net).map((pin) => ({
      pin,
      loadFf: netlist.pinLoadFf(pin),
      slackNs: targetNs - paths.byPin[pin],
      areaPerNs: time ? time.areaPerNs * time.prices.byPin[pin] : 0,
    }));
    if (model.outputPortCount(net) === 0) return sinks;
    const loadFf = netlist.loadsFf[net] - netlist.wiresFf[net] - sum(sinks.map((sink) => sink.loadFf));
    const areaPerNs = time ? time.areaPerNs * time.prices.atOutputs[net] : 0;
    return [...sinks, { pin: NONE, loadFf, slackNs: targetNs - paths.atOutputs[net], areaPerNs }];
  }

  /** Brings a net's weight and used slack up to date with the buffers in its fanin cone. */
  private followFanins(net: number, sinks: readonly Sink[]): void {
    const { model, netlist, usedNs } = this;
    const cell = model.driverCell(net);
    if (cell === NONE) return;
    const scaling = netlist.scalingOf[net];
    const slackNs = sinks.reduce((least, sink) => Math.min(least, sink.slackNs), Infinity);
    let areaPerSize = scaling?.areaPerSize ?? 0;
    for (let input = 0; input < model.inputCount(cell); input++) {
      const source = model.inputNet(cell, input);
      if (source === NONE) continue;
      const spareNs = this.terms.targetNs - this.paths.byPin[model.inputPin(cell, input)] - slackNs;
      const isOnPath = Number.isFinite(spareNs) && !model.libraryCell(cell)?.storage;
      if (isOnPath) usedNs[net] = Math.max(usedNs[net], usedNs[source] - Math.max(0, spareNs));
      if (scaling) areaPerSize += this.weights[source] * pinFfPerSize(scaling, input);
    }
    if (scaling && !this.terms.time) this.weights[net] = areaPerSize / netlist.unitLoadsFf[net];
  }

  private delayCost({ areaPerNs, slackNs }: Sink, delayNs: number, usedNs: number): number {
    return areaPerNs * delayNs + this.lateAreaPerNs * Math.max(0, delayNs - Math.max(0, slackNs - usedNs));
  }

  private bufferCheapestSinks(net: number, sinks: Sink[]): boolean {
    const { netlist } = this;
    const [weight, usedNs] = [this.weights[net], this.usedNs[net]];
    if (weight * netlist.loadsFf[net] <= sum(this.chain.map((scaling) => areaAt(scaling, scaling.minSize))))
      return false;
    const typicalNs = sum(this.chain.map(({ effort }) => effort.delaysNs[0]));
    const costPerFf = (sink: Sink): number => this.delayCost(sink, typicalNs, usedNs) / (sink.loadFf || 1);
    sinks.sort((a, b) => costPerFf(a) - costPerFf(b) || b.slackNs - a.slackNs || a.pin - b.pin);
    const wireEachFf = netlist.wiresFf[net] / sinks.length;
    let moved: Sink = { pin: NONE, loadFf: 0, slackNs: Infinity, areaPerNs: 0 };
    let best: { count: number; repeater: Repeater; saving: number } | undefined;
    for (const [k, sink] of sinks.entries()) {
      moved = {
        pin: NONE,
        loadFf: moved.loadFf + sink.loadFf + wireEachFf,
        slackNs: Math.min(moved.slackNs, sink.slackNs),
        areaPerNs: moved.areaPerNs + sink.areaPerNs,
      };
      for (const stretch of STRETCHES) {
        const repeater = this.repeaterFor(moved.loadFf, stretch, this.slewOf(net));
        const saving =
          weight * (moved.loadFf - repeater.inputFf - wireEachFf) -
          repeater.area -
          this.delayCost(moved, repeater.delayNs, usedNs);
        if (saving > (best?.saving ?? this.minGain)) best = { count: k + 1, repeater, saving };
      }
    }
    if (best) this.add(net, best.repeater, sinks.slice(0, best.count), wireEachFf);
    return best !== undefined;
  }

  private slewOf(net: number): number {
    return (this.timing.slewsNs[2 * net] + this.timing.slewsNs[2 * net + 1]) / 2;
  }

  private repeaterFor(loadFf: number, stretch: number, slewNs: number): Repeater {
    const sizes: number[] = [];
    const loadsFf: number[] = [];
    // The sinks no longer see the net's own slew. Where the slack is a hard limit, that gain is kept in reserve.
    let [inputFf, area, delayNs] = [loadFf, 0, this.terms.time ? -DELAY_PER_SLEW * slewNs : 0];
    for (const scaling of this.chain.toReversed()) {
      const { template, effort, maxUnitLoadFf } = scaling;
      const size = withinRange(scaling, inputFf / Math.min(maxUnitLoadFf, stretch * effort.loadFf));
      const unitFf = inputFf / size;
      sizes.unshift(size);
      loadsFf.unshift(inputFf);
      area += areaAt(scaling, size);
      delayNs += template.outputs[0].arcs.reduce((worstNs, arc) => Math.max(worstNs, stageNs(arc, slewNs, unitFf)), 0);
      inputFf = meanCapacitanceFf(template.inputs[0]) * pinShareAt(scaling, size);
    }
    return { sizes, loadsFf, inputFf, area, delayNs };
  }

  private add(net: number, repeater: Repeater, sinks: readonly Sink[], wireEachFf: number): void {
    const { model, netlist, chain } = this;
    const pins = sinks.map(({ pin }) => pin).filter((pin) => pin !== NONE);
    const templates = chain.map(({ template }) => template);
    const last = insertBuffer(model, net, templates, { pins, outputs: pins.length < sinks.length });
    this.weights = grown(this.weights, model.netCount);
    this.usedNs = grown(this.usedNs, model.netCount);
    let weight = this.weights[net];
    for (const [k, scaling] of chain.entries()) {
      const driven = model.outputNet(last - chain.length + 1 + k);
      const unitLoadFf = repeater.loadsFf[k] / repeater.sizes[k];
      weight = (scaling.areaPerSize + weight * pinFfPerSize(scaling, 0)) / unitLoadFf;
      this.weights[driven] = weight;
      this.usedNs[driven] = this.usedNs[net] + repeater.delayNs;
      const wireFf = k === chain.length - 1 ? wireEachFf * sinks.length : 0;
      netlist.declareGate(driven, { size: repeater.sizes[k], unitLoadFf, wireFf });
    }
    netlist.wiresFf[net] -= wireEachFf * (sinks.length - 1);
  }

  private savingWithout(cell: number, source: number, net: number): number {
    const { model, netlist, timing } = this;
    const { time } = this.terms;
    const pin = model.inputPin(cell, 0);
    const addedFf = netlist.loadsFf[net] - netlist.pinLoadFf(pin) - netlist.wiresFf[source] / model.sinkCount(source);
    const scaling = netlist.scalingOf[source];
    const driver = model.isInput(source)
      ? netlist.boundary.inputs[source].driver
      : netlist.templateOf(model.driverCell(source));
    const maxFf = scaling ? scaling.maxUnitLoadFf * scaling.maxSize : (driver?.outputs[0].maxLoadFf ?? Infinity);
    if (netlist.loadsFf[source] + addedFf > maxFf) return 0;
    const arcs = (netlist.templateOf(cell)?.outputs[0].arcs ?? []).map(({ delayNs }) =>
      lookUp(delayNs, this.slewOf(source), netlist.timedLoadFf(net)),
    );
    const ownNs = sum(arcs) / arcs.length + DELAY_PER_SLEW * (this.slewOf(net) - this.slewOf(source));
    const slowerNs = driver ? ((1 + 1.5 * DELAY_PER_SLEW) * nsPerFfOf(driver) * addedFf) / netlist.sizes[source] : 0;
    const lateNs = this.sinksOf(source).reduce(
      (maxNs, sink) => Math.max(maxNs, slowerNs - (sink.pin === pin ? ownNs : 0) - Math.max(0, sink.slackNs)),
      0,
    );
    const timeGain = time ? time.areaPerNs * time.prices.byPin[pin] * ownNs : 0;
    const loadCost = Math.max(this.weights[source] * addedFf, this.lateAreaPerNs * lateNs);
    return Number.isFinite(timing.arrivalsNs[2 * net]) ? netlist.cellArea(cell) + timeGain - loadCost : 0;
  }
}
