import type { Constraints, NetRules } from '../../../design/constraints.ts';
import { clockNetsOf } from '../../../design/mapped.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { addTo } from '../../../support/multimap.ts';
import { sinkOfOutput, sinkOfPin } from '../sinks.ts';
import type { Timer } from '../timer.ts';
import type { TimingCells } from '../timing-cells.ts';
import { SdcObjectIndex } from './sdc-objects.ts';

const WORDS = { slewNs: ['transition', ' ns'], loadFf: ['capacitance', ' fF'], fanout: ['fanout', ''] } as const;

/** The limits that constraints put on slews, loads and fanouts, for one timed model. */
export class DesignRules {
  private readonly timer: Timer;
  private readonly cells: TimingCells;
  private readonly general: NetRules;
  private readonly byNet = new Map<number, NetRules[]>();
  private readonly bySink = new Map<number, NetRules[]>();

  constructor(timer: Timer, { rules, objectRules }: Constraints) {
    this.timer = timer;
    this.general = rules;
    this.cells = timer.graph.cells;
    const refs = new SdcObjectIndex(this.cells);
    for (const { ref, rules: own } of objectRules) {
      const { nets, sinks } = refs.placesOf(ref);
      for (const net of nets) addTo(this.byNet, net, own);
      for (const sink of sinks) addTo(this.bySink, sink, own);
    }
  }

  /** The tightest that applies; Infinity if none does. */
  limit(net: number, kind: keyof NetRules): number {
    const { model } = this.timer;
    let limit = tightest(this.general[kind] ?? Infinity, this.byNet.get(net), kind);
    if (this.bySink.size === 0) return limit;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      limit = tightest(limit, this.bySink.get(sinkOfPin(pin)), kind);
    }
    for (let bit = model.firstPort(net); bit !== NONE; bit = model.nextPort(bit)) {
      limit = tightest(limit, this.bySink.get(sinkOfOutput(bit)), kind);
    }
    return limit;
  }

  /** The library's own limit on the slew at the net's sinks. */
  sinkSlewLimitNs(net: number): number {
    const { model } = this.timer;
    let limitNs = Infinity;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      limitNs = Math.min(limitNs, this.cells.of(model.pinCell(pin))?.inputs[model.pinIndex(pin)].maxSlewNs ?? Infinity);
    }
    return limitNs;
  }

  /** What the library allows the net's driver, and for a slew its sinks too. */
  private libraryLimit(net: number, kind: keyof NetRules): number {
    const { model } = this.timer;
    const pin = model.driverPin(net);
    const output = pin === NONE ? undefined : this.cells.of(model.pinCell(pin))?.outputs[model.pinIndex(pin)];
    if (kind === 'slewNs') return Math.min(output?.maxSlewNs ?? Infinity, this.sinkSlewLimitNs(net));
    return (kind === 'loadFf' ? output?.maxLoadFf : output?.maxFanout) ?? Infinity;
  }

  /** A sentence for each kind of limit that some net breaks, the library's own included. Clocks are ideal, and exempt. */
  violations(): string[] {
    const { timer } = this;
    const { model } = timer;
    const isClock = clockNetsOf(model);
    const figureOf = { slewNs: (net: number) => timer.slewNs(net), loadFf: (net: number) => timer.loadFf(net) };
    return (['slewNs', 'loadFf', 'fanout'] as const).flatMap((kind) => {
      let [count, worst] = [0, { net: NONE, value: 0, limit: 1 }];
      for (let net = 0; net < model.netCount; net++) {
        const limit = Math.min(this.limit(net, kind), this.libraryLimit(net, kind));
        if (limit === Infinity || isClock[net] || !timer.switches(net)) continue;
        const value = kind === 'fanout' ? fanoutOf(model, net) : figureOf[kind](net);
        if (value <= limit) continue;
        count++;
        if (value / limit > worst.value / worst.limit) worst = { net, value, limit };
      }
      if (count === 0) return [];
      const [name, unit] = WORDS[kind];
      const [limit, value] = [worst.limit, worst.value].map((figure) => Number(figure.toPrecision(5)) + unit);
      const others = count > 1 ? `, the worst of ${count} nets` : '';
      return [`the ${name} limit of ${limit} is missed: net ${model.describeNet(worst.net)} has ${value}${others}`];
    });
  }
}

function tightest(limit: number, all: readonly NetRules[] | undefined, kind: keyof NetRules): number {
  return all ? all.reduce((least, rules) => Math.min(least, rules[kind] ?? Infinity), limit) : limit;
}

/** Every pin and every output counts as one. */
export function fanoutOf(model: Model, net: number): number {
  return model.outputPortCount(net) + model.sinkCount(net);
}
