/**
 * Discrete sizing by Lagrangian relaxation. Toh's section 4.3, after Hu, Ketkar and Hu: dynamic programming over the
 * cells near the continuous sizes. Their program carries sets of delays and costs from gate to gate. Here the geometric
 * program's multipliers turn delay into cost, so one number for each cell is enough, and the multipliers are corrected
 * between sweeps.
 */
import { sum } from '../../../support/statistics.ts';
import type { ArcWeights } from '../arc-weights.ts';
import type { Snapshot } from '../sizing.ts';
import { Greedy } from './greedy.ts';
import { type Guard, PricedSweep } from './priced-sweep.ts';
import { Prices } from './prices.ts';
import type { Snapping } from './snapping.ts';

export interface SweepPlan {
  /** Each epoch ends with the greedy loops on its best netlist. */
  readonly epochs: number;
  readonly sweepsPerEpoch: number;
  readonly greedyTrials: number;
  /** Edits the buffers by the prices, in the place of every third sweep. */
  readonly editBuffers?: (prices: Prices, chance: number, guard: Guard) => void;
}

/** From the first sweep to the last. */
interface Schedule {
  readonly first: number;
  readonly last: number;
}

/** In one step a path loses weight by e^(this × its slack / the delay). */
const STEP = 12;
const CHANCE: Schedule = { first: 0.7, last: 0.3 };
const GUARD: Schedule = { first: 10, last: 100 };
/** The sweeps after this share of them only settle the sizes. */
const BUFFERS_UNTIL = 0.75;
/** A price is in percent of cost for 1% of delay. */
const PRICE_RANGE = { least: 1e-4, most: 100 };
/** Real cells buy speed less well than continuous ones; but near the least delay the program's price means little. */
const FIRST_PRICE = { factor: 1.3, most: 8 };
/** After an epoch that meets the delay limit, and after one that misses it. */
const PRICE_FACTOR = { met: 0.7, late: 3 };
/** Under a cost limit, the price follows the miss to this power at every sweep. */
const PRICE_GAIN = 4;
/** The greedy loops buy time at more than the price, and sell it at less. */
const GREEDY_RATE = { buying: 2, selling: 0.3 };

export class GuidedDynamicProgram {
  private readonly snapping: Snapping;
  private readonly plan: SweepPlan;
  private readonly prices: Prices;
  private readonly sweep: PricedSweep;
  private price: number;
  private sweepsDone = 0;
  private lateEpochs = 0;

  constructor(snapping: Snapping, weights: ArcWeights, plan: SweepPlan) {
    const { sizing, costs, target } = snapping;
    this.snapping = snapping;
    this.plan = plan;
    this.prices = new Prices(sizing, weights);
    this.sweep = new PricedSweep(snapping, this.prices);
    const price = (sum(weights.ends) * sizing.timer.delayNs()) / costs.total();
    this.price = target.minimise === 'cost' ? Math.min(FIRST_PRICE.most, price * FIRST_PRICE.factor) : price;
  }

  /** Leaves the netlist in the best state that the sizing has seen. */
  run(): void {
    const { sizing, costs, target } = this.snapping;
    const greedy = new Greedy(this.snapping);
    const settle = (): void => {
      sizing.keepIfBest();
      greedy.settle(this.plan.greedyTrials);
      sizing.keepIfBest();
    };
    const firstPrice = this.price;
    for (let epoch = 0; epoch < this.plan.epochs && sizing.timer.delayNs() > 0 && costs.total() > 0; epoch++) {
      sizing.restore(this.bestOfEpoch());
      settle();
      this.lateEpochs = sizing.timer.delayNs() > sizing.limits.maxDelayNs ? this.lateEpochs + 1 : 0;
      if (this.lateEpochs > 0) this.price *= PRICE_FACTOR.late;
      else if (target.minimise === 'cost') this.price *= PRICE_FACTOR.met;
      if (this.lateEpochs < 2 || sizing.best.score.delayNs > sizing.limits.maxDelayNs) continue;
      // Rounding has led to a netlist that no small change makes fast enough. Go on from one that is.
      sizing.restore();
      [this.lateEpochs, this.price] = [0, firstPrice];
    }
    sizing.restore();
    settle();
    sizing.restore();
  }

  private bestOfEpoch(): Snapshot | undefined {
    const { sizing, costs } = this.snapping;
    let best: { snapshot: Snapshot; cost: number } | undefined;
    for (let k = 0; k < this.plan.sweepsPerEpoch; k++) {
      this.sweepOnce();
      const cost = costs.total();
      if (best && this.merit(best.cost, best.snapshot.score.delayNs) <= this.merit(cost, sizing.timer.delayNs()))
        continue;
      best = { snapshot: sizing.snapshot(), cost };
    }
    return best?.snapshot;
  }

  private sweepOnce(): void {
    const { sizing, costs, target } = this.snapping;
    const { editBuffers } = this.plan;
    const isBuffersTurn = this.sweepsDone % 3 === 0;
    const progress = this.sweepsDone++ / (this.plan.epochs * this.plan.sweepsPerEpoch);
    const now = ({ first, last }: Schedule): number => first * (last / first) ** progress;
    const delayNs = sizing.timer.delayNs();
    this.followCostLimit();
    this.prices.update(STEP / delayNs, (this.price * costs.total()) / delayNs);
    // A netlist that stays late may need some paths to get longer before all get shorter.
    const stiffness = (now(GUARD) * (this.price + 1)) / 10 ** Math.min(2, this.lateEpochs);
    const guard = {
      limitNs: target.minimise === 'cost' ? Math.max(target.maxDelayNs, (target.maxDelayNs + delayNs) / 2) : delayNs,
      perSquareNs: (stiffness * costs.total()) / delayNs ** 2,
    };
    if (editBuffers && isBuffersTurn && progress < BUFFERS_UNTIL) editBuffers(this.prices, now(CHANCE), guard);
    else this.sweep.run(now(CHANCE), guard);
  }

  private followCostLimit(): void {
    const { sizing, costs, target } = this.snapping;
    const followed = this.price * Math.min(1.5, Math.max(0.7, (target.maxCost / costs.total()) ** PRICE_GAIN));
    const forGoal = { cost: this.price, product: Math.min(1, followed), delay: followed }[target.minimise];
    const next = sizing.timer.delayNs() > target.maxDelayNs ? Math.max(forGoal, this.price) : forGoal;
    this.price = Math.min(PRICE_RANGE.most, Math.max(PRICE_RANGE.least, next));
  }

  /** The logarithm of what the objective should be after the greedy loops. */
  private merit(cost: number, delayNs: number): number {
    const { target } = this.snapping;
    const traded = (excess: number): number =>
      excess > 0 ? GREEDY_RATE.buying * excess : GREEDY_RATE.selling * Math.max(-1, excess);
    const lateness = Math.log(delayNs / target.maxDelayNs);
    if (target.minimise === 'cost') return Math.log(cost) + this.price * traded(lateness);
    const objective = Math.log(target.minimise === 'product' ? cost * delayNs : delayNs);
    return (
      objective + traded(Math.log(cost / target.maxCost)) / this.price + GREEDY_RATE.buying * Math.max(0, lateness)
    );
  }
}
