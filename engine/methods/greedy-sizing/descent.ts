import type { TimingPoint } from '../../analysis/timing/timer.ts';
import type { Edge } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import type { GreedyOptions } from './options.ts';
import { applyFirst, type Bounds, type Estimate, MIN_GAIN_NS, Site, type SiteContext } from './site.ts';

/** Before any gate has been changed, one change is expected to gain this share of a stage's delay. */
const FIRST_GAIN_SHARE = 0.2;
/** A version that saves power as well ranks as if it cost this much. */
const MIN_COST_UW = 1e-9;
/** Traversals in a row that may leave the delay as it is, while they work through paths of equal length. */
const MAX_STALLS = 64;
/** A stall that was overcome by less than this share of the delay is final. */
const MIN_RETRY_GAIN = 1e-4;

/**
 * Tan's optimisation loop (section 4.5): walk the critical path from input to output, and give each gate the version
 * that gains most delay for the power that it costs. Tan estimates the slack during a walk and then retimes the whole
 * circuit; we ask the incremental timer after each change, and at first take back any that lengthens another path.
 * Only when that stalls are such changes kept, as Tan keeps them, in the hope that later walks repair the other paths.
 */
export class Descent {
  private readonly context: SiteContext;
  private readonly options: GreedyOptions;
  private isCautious = true;
  private changes = 0;
  private gainedNs = 0;

  constructor(context: SiteContext, options: GreedyOptions) {
    this.context = context;
    this.options = options;
  }

  /** Goes on until the delay is within the target, or no gate on the critical path has a better version. */
  reach(targetNs: number): boolean {
    const { sizing } = this.context;
    while (!this.descend(targetNs)) {
      const stalled = sizing.snapshot();
      this.isCautious = false;
      const isReached = this.descend(targetNs);
      this.isCautious = true;
      if (isReached || this.descend(targetNs)) break;
      if (sizing.timer.delayNs() < stalled.score.delayNs * (1 - MIN_RETRY_GAIN)) continue;
      if (sizing.timer.delayNs() >= stalled.score.delayNs) sizing.restore(stalled);
      return false;
    }
    return true;
  }

  private descend(targetNs: number): boolean {
    const { timer } = this.context.sizing;
    let minNs = timer.delayNs();
    let [lastPath, share, idle] = ['', 1, 0];
    while (timer.delayNs() > targetNs && idle < MAX_STALLS) {
      const path = timer.criticalPath();
      const name = path.map(({ net }) => net).join();
      share = name === lastPath ? 2 * share : 1;
      lastPath = name;
      const chosen = this.options.threshold ? this.aboveThreshold(path, targetNs, share) : path;
      const isChanged = this.traverse(path, new Set(chosen), targetNs);
      if (!isChanged && chosen.length === path.length) break;
      if (timer.delayNs() < minNs - MIN_GAIN_NS) [minNs, idle] = [timer.delayNs(), 0];
      else if (isChanged) idle++;
    }
    return timer.delayNs() <= targetNs;
  }

  bounds(): Bounds {
    const { timer, power, limits } = this.context.sizing;
    const hasBudget = limits.maxPowerUw < Infinity && limits.maxDelayNs === Infinity;
    return {
      delayNs: this.isCautious ? timer.delayNs() : Infinity,
      powerUw: hasBudget ? Math.max(limits.maxPowerUw, power.powerUw()) : Infinity,
    };
  }

  /** Section 5.2: as many gates as the missing time calls for, times `share`; those of highest R_lp first. */
  private aboveThreshold(path: readonly TimingPoint[], targetNs: number, share: number): TimingPoint[] {
    const { model, timer } = this.context.sizing;
    const expectedNs =
      this.changes > 0 ? this.gainedNs / this.changes : (FIRST_GAIN_SHARE * timer.delayNs()) / path.length;
    const count = share * Math.ceil((timer.delayNs() - targetNs) / expectedNs);
    const loadForActivity = ({ net }: TimingPoint): number => {
      const cell = model.driverCell(net);
      if (cell === NONE) return 0;
      const sources = model.netsOf(cell).subarray(0, model.inputCount(cell));
      const activity = sources.reduce(
        (total, source) => total + (source === NONE ? 0 : this.context.toggleRate(source)),
        0,
      );
      return timer.loadFf(net) / (activity || Number.EPSILON);
    };
    return path
      .map((point) => ({ point, ratio: loadForActivity(point) }))
      .sort((a, b) => b.ratio - a.ratio)
      .slice(0, count)
      .map(({ point }) => point);
  }

  /** Tells whether it changed anything. */
  private traverse(path: readonly TimingPoint[], chosen: ReadonlySet<TimingPoint>, targetNs: number): boolean {
    const { context, options } = this;
    const { timer } = context.sizing;
    let isChanged = false;
    for (const [step, point] of path.entries()) {
      const isOrdered = options.orderEachStage && orderStage(point.net, point.edge, context, this.bounds());
      const isResized = chosen.has(point) && timer.delayNs() > targetNs && this.resize(point);
      if (!isOrdered && !isResized) continue;
      isChanged = true;
      if (timer.delayNs() <= targetNs) break;
      if (options.checkCriticalPath && step + 1 < path.length && !this.setsArrival(point, path[step + 1])) break;
    }
    return isChanged;
  }

  private resize({ net, edge }: TimingPoint): boolean {
    const site = Site.at(net, this.context);
    if (!site) return false;
    const merit = ({ gainsNs, costUw }: Estimate): number =>
      gainsNs[edge] / (this.options.delayOnly ? 1 : Math.max(costUw, MIN_COST_UW));
    const moves = site
      .otherSizes()
      .map((version) => site.estimate(version))
      .filter((move) => this.accepts(move, edge))
      .sort((a, b) => merit(b) - merit(a));
    const made = applyFirst(this.context.sizing, site, moves, this.bounds());
    if (!made) return false;
    this.changes++;
    this.gainedNs += made.gainsNs[edge];
    return true;
  }

  private accepts({ gainsNs, latestGainNs }: Estimate, edge: Edge): boolean {
    if (gainsNs[edge] <= MIN_GAIN_NS) return false;
    return gainsNs[1 - edge] >= 0 || (this.options.maxtime && latestGainNs > MIN_GAIN_NS);
  }

  /** Section 5.3: whether `point` still causes the latest arrival at the next stage. */
  private setsArrival(point: TimingPoint, next: TimingPoint): boolean {
    const { model, timer } = this.context.sizing;
    const cell = model.driverCell(next.net);
    const neededNs = timer.arrivalNs(next.net, next.edge) - timer.arrivalNs(point.net, point.edge) - MIN_GAIN_NS;
    return timer
      .arcsInto(next.net)
      .filter((arc) => model.inputNet(cell, arc.input) === point.net)
      .some(
        (arc) =>
          arc.inputEdge === point.edge && arc.outputEdge === next.edge && timer.arcDelayNs(next.net, arc) >= neededNs,
      );
  }
}

const MAX_ORDERS_TRIED = 2;

/** Section 6.4.1: every gate by its later edge, inputs first; then the critical path by its critical edges. */
export function orderAllNodes(context: SiteContext, bounds: () => Bounds): void {
  const { model, timer } = context.sizing;
  for (const cell of topologicalOrder(model)) {
    if (model.outputCount(cell) === 1) reorder(model.outputNet(cell), context, bounds(), (move) => move.latestGainNs);
  }
  for (const { net, edge } of timer.criticalPath()) reorder(net, context, bounds(), (move) => move.gainsNs[edge]);
}

/** Section 6.4.2: the order that is fastest on the critical edge, among those that do not slow the other. */
function orderStage(net: number, edge: Edge, context: SiteContext, bounds: Bounds): boolean {
  return reorder(net, context, bounds, ({ gainsNs }) => (gainsNs[1 - edge] < -MIN_GAIN_NS ? 0 : gainsNs[edge]));
}

function reorder(net: number, context: SiteContext, bounds: Bounds, gainOf: (move: Estimate) => number): boolean {
  const site = Site.at(net, context);
  if (!site) return false;
  const moves = site
    .otherOrders()
    .map((version) => site.estimate(version))
    .filter((move) => gainOf(move) > MIN_GAIN_NS)
    .sort((a, b) => gainOf(b) - gainOf(a) || a.spreadNs - b.spreadNs);
  return applyFirst(context.sizing, site, moves.slice(0, MAX_ORDERS_TRIED), bounds) !== undefined;
}
