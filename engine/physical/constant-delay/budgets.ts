/**
 * Delay budgeting. Divides the delay among the gates so that the area is least (Sulimma, section 3), by Lagrangian
 * relaxation (Chen, Chu and Wong, 1999). At the optimum, the price of a net's load equals its net weight.
 */
import { clamp } from '../../support/clamp.ts';
import { FixedTiming } from './fixed-timing.ts';
import { PathPrices } from './path-prices.ts';
import type { ScaledNetlist } from './scaled-netlist.ts';
import { withinRange } from './scaling.ts';

/** The least area at a delay. Without a target, the point at which 1% of delay is worth `rate` % of area. */
export interface Aim {
  readonly targetNs: number;
  readonly rate: number;
}

/** The range of the worth of 1% of delay, in % of area. At the top, the target is out of reach. */
const RATES = { least: 0.003, most: 20 };
/** The rate follows the miss of the target to this power. */
const RATE_GAIN = 2.5;
/** No size changes by more than this factor in one sweep. */
const MAX_STEP = 1.5;
/** A size goes this share of the way to its best, in logarithms, as its neighbours move at the same time. */
const DAMPING = 0.45;
/** While paths are out of balance, the longest overstates the delay that these sizes allow. It counts for this share. */
const LONGEST_SHARE = 0.3;

export class Budgets {
  readonly netlist: ScaledNetlist;
  readonly aim: Aim;
  prices: PathPrices;
  /** By net: the area that 1 fF more is worth, through the time that it costs. */
  loadPrices = new Float64Array(0);
  /** The area that 1 ns on the longest path is worth. */
  areaPerNs = 0;
  private rate: number;

  constructor(netlist: ScaledNetlist, aim: Aim) {
    this.netlist = netlist;
    this.aim = aim;
    this.rate = aim.rate;
    this.prices = new PathPrices(new FixedTiming(netlist));
  }

  get timing(): FixedTiming {
    return this.prices.timing;
  }

  /** Whether even the highest price of time leaves the target missed. */
  get isOutOfReach(): boolean {
    return this.rate === RATES.most && this.timing.delayNs > this.aim.targetNs;
  }

  /** Follows edits of the model. */
  restructure(): void {
    this.netlist.restructure();
    this.prices = new PathPrices(new FixedTiming(this.netlist), this.prices);
  }

  /** Makes a change that ends with `optimise`, and takes it back unless the merit gains. Tells whether it stays. */
  attempt(change: () => void): boolean {
    const { prices, rate } = this;
    const merit = this.merit();
    const rollBack = this.netlist.checkpoint();
    change();
    if (this.merit() <= merit) return true;
    rollBack();
    this.prices = new PathPrices(new FixedTiming(this.netlist), prices);
    this.rate = rate;
    this.optimise(0);
    return false;
  }

  /** Leaves every gate with its delay fixed. The last sweeps of all are to bring the longest path itself to the target. */
  optimise(sweeps: number, areLast = false): void {
    const { netlist, timing } = this;
    netlist.sumLoads();
    for (let sweep = 0; sweep <= sweeps; sweep++) {
      if (sweep > 0) this.resize();
      netlist.fixDelays();
      timing.update();
      this.prices.update(sweep > 0);
      if (sweep > 0) this.followTarget(areLast ? timing.delayNs : this.expectedNs);
      this.priceLoads();
    }
  }

  /** The logarithm of the area that this netlist would have on the target. Lower is better. */
  merit(): number {
    const { targetNs, rate } = this.aim;
    const logArea = Math.log(this.netlist.area() || 1);
    const logDelay = Math.log(this.expectedNs || 1);
    if (targetNs === Infinity) return logArea + rate * logDelay;
    const lateness = logDelay - Math.log(targetNs);
    // The price rises on the way to the target, and falls on the way back from beyond it.
    return logArea + lateness * (lateness > 0 ? 1.5 * this.rate + 10 * lateness : 0.5 * Math.min(1, this.rate));
  }

  private get expectedNs(): number {
    return LONGEST_SHARE * this.timing.delayNs + (1 - LONGEST_SHARE) * Math.max(0, this.prices.meanPathNs);
  }

  private followTarget(delayNs: number): void {
    if (this.aim.targetNs === Infinity) return;
    const factor = clamp((delayNs / this.aim.targetNs) ** RATE_GAIN, 0.5, 2);
    this.rate = clamp(this.rate * factor, RATES.least, RATES.most);
  }

  private priceLoads(): void {
    const { netlist, prices, timing } = this;
    this.areaPerNs = (this.rate * netlist.area()) / (timing.delayNs || 1);
    const { scalingOf, sizes } = netlist;
    this.loadPrices = prices.perUnitLoad.map((price, net) => (this.areaPerNs * price) / sizes[net]);
    for (const net of netlist.order) {
      const scaling = scalingOf[net];
      // A gate that is stretched to its limit must grow with its load, however much slack it has.
      if (!scaling || sizes[net] <= scaling.minSize) continue;
      this.loadPrices[net] = Math.max(this.loadPrices[net], this.costPerSize(net) / scaling.maxUnitLoadFf);
    }
  }

  private costPerSize(net: number): number {
    const { starts, others, gains } = this.netlist.pins;
    let cost = this.netlist.scalingOf[net]?.areaPerSize ?? 0;
    for (let pin = starts[net]; pin < starts[net + 1]; pin++) cost += gains[pin] * this.loadPrices[others[pin]];
    return cost;
  }

  /** From the outputs back, each gate takes the size at which its area and its delay cost least together. */
  private resize(): void {
    const { order, scalingOf, sizes, loadsFf, pins } = this.netlist;
    for (let k = order.length - 1; k >= 0; k--) {
      const net = order[k];
      const scaling = scalingOf[net];
      if (!scaling) continue;
      const worth = this.areaPerNs * this.prices.perUnitLoad[net] * Math.max(0, loadsFf[net]);
      const best = Math.sqrt(worth / (this.costPerSize(net) + Number.MIN_VALUE));
      const stepped = sizes[net] * clamp((best / sizes[net]) ** DAMPING, 1 / MAX_STEP, MAX_STEP);
      const size = withinRange(scaling, Math.max(stepped, loadsFf[net] / scaling.maxUnitLoadFf));
      for (let pin = pins.starts[net]; pin < pins.starts[net + 1]; pin++) {
        loadsFf[pins.others[pin]] += pins.gains[pin] * (size - sizes[net]);
      }
      sizes[net] = size;
    }
  }
}
