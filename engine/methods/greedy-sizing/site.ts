import { UW_PER_FJ_MHZ } from '../../analysis/power/power.ts';
import { EDGES, type Edge, type LibraryCell, type TimingArc } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { symmetriesOf } from '../../library/catalog.ts';
import { type PinDelayModel, pinDelayNs } from '../../library/pin-delay.ts';
import { lookUp } from '../../library/table.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { leastBy } from '../../support/arrays.ts';

/** A size and a pin order: input i takes the net that input `order[i]` has now. */
export interface Version {
  readonly size: LibraryCell;
  readonly order: Uint8Array;
}

/** What a version would change. */
export interface Estimate {
  readonly version: Version;
  /** How much earlier the output would switch, by `Edge`. */
  readonly gainsNs: readonly number[];
  /** How much earlier the later of its two edges would be. */
  readonly latestGainNs: number;
  /** The sum of the arrivals through all pins, which breaks ties between orders. */
  readonly spreadNs: number;
  readonly costUw: number;
}

export interface SiteContext {
  readonly sizing: Sizing;
  /** Without it, delays come from the tables. */
  readonly pinModel: PinDelayModel | undefined;
  toggleRate(net: number): number;
}

/** One edge of a net that feeds the gate, with the arc that sets its arrival. */
interface Fanin {
  readonly arrivalNs: number;
  readonly slewNs: number;
  readonly loadFf: number;
  readonly arc: TimingArc | undefined;
  readonly arcSlewNs: number;
}

const CLOCK_FANIN: Fanin = { arrivalNs: 0, slewNs: 0, loadFf: 0, arc: undefined, arcSlewNs: 0 };
const OPEN_FANIN: Fanin = { ...CLOCK_FANIN, arrivalNs: -Infinity };
const SLEW_STEP_NS = 1e-3;

/**
 * The gate that drives one net, as the netlist stands now. It judges other versions of the gate without an edit,
 * as Tan does (section 4.4): by the new load on each fanin, the fanins' new arrivals, and the new pin delays.
 */
export class Site {
  readonly cell: number;
  readonly present: Version;
  private readonly context: SiteContext;
  private readonly net: number;
  private readonly output: number;
  private readonly sources: Int32Array;
  /** By 2 * input + edge. */
  private readonly fanins: Fanin[] = [];
  /** By edge: the delay that a slower output adds to the next gate, for each ns of slew. */
  private readonly slewCosts: number[];
  private readonly timing: ReturnType<Site['timingOf']>;
  private readonly powerUw: number;

  /** Undefined where the net is an input, or its driver must stay as it is. */
  static at(net: number, context: SiteContext): Site | undefined {
    const cell = net === NONE ? NONE : context.sizing.model.driverCell(net);
    return cell === NONE || context.sizing.sizesOf(cell).length === 0 ? undefined : new Site(net, context);
  }

  private constructor(net: number, context: SiteContext) {
    const { model } = context.sizing;
    this.context = context;
    this.net = net;
    this.cell = model.driverCell(net);
    this.output = model.pinIndex(model.driverPin(net));
    const size = model.libraryCell(this.cell) as LibraryCell;
    this.present = { size, order: symmetriesOf(size)[0] };
    this.sources = model.netsOf(this.cell).subarray(0, size.inputs.length);
    for (const source of this.sources) {
      for (const edge of EDGES) this.fanins.push(size.storage ? CLOCK_FANIN : this.faninOf(source, edge));
    }
    this.slewCosts = EDGES.map((edge) => (context.pinModel ? 0 : this.slewCostOf(edge)));
    this.timing = this.timingOf(this.present);
    this.powerUw = this.powerOf(this.present);
  }

  otherSizes(): Version[] {
    const { size: present, order } = this.present;
    return this.context.sizing.sizesOf(this.cell).flatMap((size) => (size === present ? [] : [{ size, order }]));
  }

  otherOrders(): Version[] {
    const { size } = this.present;
    return symmetriesOf(size)
      .slice(1)
      .map((order) => ({ size, order }));
  }

  estimate(version: Version): Estimate {
    const { arrivalsNs, spreadNs } = this.timingOf(version);
    const before = this.timing.arrivalsNs;
    // An edge that no path reaches is −∞ both before and after.
    return {
      version,
      gainsNs: EDGES.map((edge) => before[edge] - arrivalsNs[edge] || 0),
      latestGainNs: Math.max(...before) - Math.max(...arrivalsNs) || 0,
      spreadNs: spreadNs - this.timing.spreadNs,
      costUw: this.powerOf(version) - this.powerUw,
    };
  }

  private faninOf(source: number, edge: Edge): Fanin {
    if (source === NONE) return OPEN_FANIN;
    const { model, timer } = this.context.sizing;
    const driver = model.driverCell(source);
    const arcs = model.isInput(source)
      ? (timer.boundary.inputDriver(source)?.outputs[0].arcs ?? [])
      : timer.arcsInto(source);
    const from = (arc: TimingArc): number =>
      driver === NONE || model.libraryCell(driver)?.storage ? NONE : model.inputNet(driver, arc.input);
    const arc = leastBy(
      arcs.filter(({ outputEdge }) => outputEdge === edge),
      (arc) =>
        from(arc) === NONE ? Infinity : -timer.arrivalNs(from(arc), arc.inputEdge) - timer.arcDelayNs(source, arc),
    );
    return {
      arrivalNs: timer.arrivalNs(source, edge),
      slewNs: timer.slewNs(source, edge),
      loadFf: timer.loadFf(source, edge),
      arc,
      arcSlewNs: arc && from(arc) !== NONE ? timer.slewNs(from(arc), arc.inputEdge) : 0,
    };
  }

  /** The mean over the arcs that the net feeds. */
  private slewCostOf(edge: Edge): number {
    const { model, timer } = this.context.sizing;
    const slewNs = timer.slewNs(this.net, edge);
    let [totalNs, count] = [0, 0];
    for (let pin = model.firstSink(this.net); pin !== NONE; pin = model.nextSink(pin)) {
      const cell = model.pinCell(pin);
      const next = model.outputCount(cell) > 0 ? model.outputNet(cell) : NONE;
      for (const arc of next === NONE ? [] : timer.arcsInto(next)) {
        if (arc.input !== model.pinIndex(pin) || arc.inputEdge !== edge) continue;
        const loadFf = timer.loadFf(next, arc.outputEdge);
        totalNs += lookUp(arc.delayNs, slewNs + SLEW_STEP_NS, loadFf) - lookUp(arc.delayNs, slewNs, loadFf);
        count++;
      }
    }
    return count > 0 ? Math.max(0, totalNs / count / SLEW_STEP_NS) : 0;
  }

  /** How much more load the version puts on one net, which may feed several of its pins. */
  private addedLoadFf({ size, order }: Version, source: number, edge: Edge): number {
    let addedFf = 0;
    for (let pin = 0; pin < order.length; pin++) {
      if (this.sources[order[pin]] === source) addedFf += size.inputs[pin].edgeCapacitanceFf[edge];
      if (this.sources[pin] === source) addedFf -= this.present.size.inputs[pin].edgeCapacitanceFf[edge];
    }
    return addedFf;
  }

  private timingOf(version: Version): { arrivalsNs: number[]; spreadNs: number } {
    const { pinModel, sizing } = this.context;
    const arrivalsNs = [-Infinity, -Infinity];
    const slewsNs = [0, 0];
    let spreadNs = 0;
    for (const arc of version.size.outputs[this.output].arcs) {
      const input = version.order[arc.input];
      const fanin = this.fanins[2 * input + arc.inputEdge];
      const addedFf = fanin.arc ? this.addedLoadFf(version, this.sources[input], arc.inputEdge) : 0;
      const loadFf = sizing.timer.loadFf(this.net, arc.outputEdge);
      let { arrivalNs } = fanin;
      if (pinModel) {
        arrivalNs += fanin.arc ? pinModel.of(fanin.arc).outputNsPerFf * addedFf : 0;
        arrivalNs += pinDelayNs(pinModel.of(arc), fanin.loadFf + addedFf, loadFf);
      } else {
        const slewNs = fanin.slewNs + changeOf(fanin, 'slewNs', addedFf);
        arrivalNs += changeOf(fanin, 'delayNs', addedFf) + lookUp(arc.delayNs, slewNs, loadFf);
        slewsNs[arc.outputEdge] = Math.max(slewsNs[arc.outputEdge], lookUp(arc.slewNs, slewNs, loadFf));
      }
      arrivalsNs[arc.outputEdge] = Math.max(arrivalsNs[arc.outputEdge], arrivalNs);
      if (arrivalNs > -Infinity) spreadNs += arrivalNs;
    }
    for (const edge of EDGES) arrivalsNs[edge] += this.slewCosts[edge] * slewsNs[edge];
    return { arrivalsNs, spreadNs };
  }

  /** Tan counts only the load on the fanins (4.4.1). We add internal energy and leakage, which his cells lacked. */
  private powerOf({ size, order }: Version): number {
    const { sizing, toggleRate } = this.context;
    const { library, clockMhz } = sizing.conditions;
    const loadFf = sizing.timer.loadFf(this.net);
    let [pinsFj, outputFj, rates] = [0, 0, 0];
    size.inputs.forEach(({ capacitanceFf, energyFj }, pin) => {
      const input = order[pin];
      const rate = this.sources[input] === NONE ? 0 : toggleRate(this.sources[input]);
      const slewNs = (this.fanins[2 * input].slewNs + this.fanins[2 * input + 1].slewNs) / 2;
      pinsFj += rate * ((capacitanceFf * library.voltageV ** 2) / 2 + (energyFj ? lookUp(energyFj, slewNs, 0) : 0));
      const caused = size.outputs[this.output].energyFj[pin];
      outputFj += caused ? rate * lookUp(caused, slewNs, loadFf) : 0;
      rates += caused ? rate : 0;
    });
    const cycleFj = pinsFj + (rates > 0 ? (toggleRate(this.net) * outputFj) / rates : 0);
    return cycleFj * clockMhz * UW_PER_FJ_MHZ + size.leakageUw;
  }
}

function changeOf({ arc, arcSlewNs, loadFf }: Fanin, figure: 'delayNs' | 'slewNs', addedFf: number): number {
  if (!arc || addedFf === 0) return 0;
  return lookUp(arc[figure], arcSlewNs, loadFf + addedFf) - lookUp(arc[figure], arcSlewNs, loadFf);
}

/** Gains below this are rounding errors. */
export const MIN_GAIN_NS = 1e-7;

/** What the real timer and power model must confirm of a move that the estimate favours. */
export interface Bounds {
  readonly delayNs: number;
  readonly powerUw: number;
}

/** Makes the first of the moves that keeps within the bounds and the slew and load limits, and returns it. */
export function applyFirst(
  sizing: Sizing,
  site: Site,
  moves: readonly Estimate[],
  bounds: Bounds,
): Estimate | undefined {
  if (moves.length === 0) return undefined;
  const excess = sizing.excessAround(site.cell);
  return moves.find(({ version }) => {
    const undo = sizing.resize(site.cell, version.size, version.order);
    const holds =
      (bounds.powerUw === Infinity || sizing.power.powerUw() <= bounds.powerUw) &&
      sizing.timer.delayNs() <= bounds.delayNs &&
      sizing.excessAround(site.cell) <= excess;
    if (!holds) undo();
    return holds;
  });
}
