import { NONE } from '../../design/model.ts';
import { type FixedTiming, NEVER, type TimedArc } from './fixed-timing.ts';

/** A path whose slack is the whole delay loses weight for good by e to this power at each update… */
const INTEGRAL_STEP = 5;
/** …and for the moment by this one, which damps the swings that the first alone would cause. */
const PROPORTIONAL_STEP = 12;
/** No arc or end falls further behind than this, in logarithms, so that each can turn critical again. */
const MAX_LOG_WEIGHT_GAP = 7;
/** In delays. It stands in for −∞ where no path comes. */
const MAX_LAG = -10;

/** Lagrange multipliers: how the worth of 1 ns on the longest path divides over the paths, and what each load costs. */
export class PathPrices {
  readonly timing: FixedTiming;
  /** By net: the share of 1 ns that 1 fF more for each unit of its driver's size costs. */
  readonly perUnitLoad: Float64Array;
  /** The shares of the paths through each point, each input pin, and the outputs on each net. */
  readonly byPoint: Float64Array;
  readonly byPin: Float64Array;
  readonly atOutputs: Float64Array;
  /** By step: its share among the steps into the same point. */
  readonly stepShares: Float64Array;
  /** The mean of the paths' delays by their shares. It closes in on the longest as the sizes settle. */
  meanPathNs = 0;
  /** Logarithms of weights, by step and by end. */
  private readonly stepLogWeights: Float64Array;
  private readonly endLogWeights: Float64Array;
  private readonly perSlew: Float64Array;
  private readonly slewShares: Float64Array;

  /** `earlier` is for the same netlist before an edit. */
  constructor(timing: FixedTiming, earlier?: PathPrices) {
    const { netCount, pinCount } = timing.netlist.model;
    this.timing = timing;
    this.perUnitLoad = new Float64Array(netCount);
    this.byPoint = new Float64Array(2 * netCount);
    this.byPin = new Float64Array(pinCount);
    this.atOutputs = new Float64Array(netCount);
    this.perSlew = new Float64Array(2 * netCount);
    this.stepLogWeights = new Float64Array(timing.steps.length);
    this.stepShares = new Float64Array(timing.steps.length);
    this.slewShares = new Float64Array(timing.steps.length);
    this.endLogWeights = earlier?.endLogWeights.slice() ?? new Float64Array(timing.ends.length);
    if (earlier) this.inherit(earlier);
  }

  /** Moves weight to the longer paths. Unless it is `lasting`, nothing is remembered of it. */
  update(lasting: boolean): void {
    const integralStep = lasting ? INTEGRAL_STEP : 0;
    const { firstSteps, netlist, delayNs } = this.timing;
    for (const prices of [this.perUnitLoad, this.byPoint, this.byPin, this.atOutputs, this.perSlew]) prices.fill(0);
    this.meanPathNs = 0;
    if (delayNs === 0) return;
    this.priceEnds(integralStep);
    for (let k = netlist.order.length - 1; k >= 0; k--) {
      const net = netlist.order[k];
      this.priceSteps(2 * net, firstSteps[k], firstSteps[k + 1], integralStep);
      this.priceSteps(2 * net + 1, firstSteps[k], firstSteps[k + 1], integralStep);
    }
  }

  private priceEnds(integralStep: number): void {
    const { timing, endLogWeights } = this;
    const lags = Float64Array.from(timing.ends, (end) => Math.max(MAX_LAG, timing.pathAt(end) / timing.delayNs - 1));
    let most = NEVER;
    for (const [k, lag] of lags.entries()) {
      endLogWeights[k] += integralStep * lag;
      most = Math.max(most, endLogWeights[k]);
    }
    const floor = -MAX_LOG_WEIGHT_GAP - Math.log(lags.length);
    let total = 0;
    const weights = lags.map((lag, k) => {
      endLogWeights[k] = Math.max(floor, endLogWeights[k] - most);
      const weight = Math.exp(endLogWeights[k] + PROPORTIONAL_STEP * lag);
      total += weight;
      return weight;
    });
    for (const [k, { point, pin, downstreamPerSlew }] of timing.ends.entries()) {
      const share = weights[k] / total;
      this.meanPathNs += share * (1 + lags[k]) * timing.delayNs;
      this.byPoint[point] += share;
      this.perSlew[point] += share * Math.max(0, downstreamPerSlew);
      if (pin === NONE) this.atOutputs[point >> 1] += share;
      else this.byPin[pin] += share;
    }
  }

  private priceSteps(point: number, first: number, end: number, integralStep: number): void {
    const { stepLogWeights, stepShares: shares, slewShares, byPoint, perSlew } = this;
    const { steps, arrivalsNs, slewsNs, delayNs } = this.timing;
    if (arrivalsNs[point] === NEVER) return;
    let most = NEVER;
    for (let at = first; at < end; at++) {
      const step = steps[at];
      if (step.target !== point) continue;
      shares[at] = lagOf(step, arrivalsNs[point], delayNs);
      stepLogWeights[at] += integralStep * shares[at];
      most = Math.max(most, stepLogWeights[at]);
    }
    let [total, slewTotal] = [Number.MIN_VALUE, Number.MIN_VALUE];
    for (let at = first; at < end; at++) {
      if (steps[at].target !== point) continue;
      stepLogWeights[at] = Math.max(-MAX_LOG_WEIGHT_GAP, stepLogWeights[at] - most);
      shares[at] = Math.exp(stepLogWeights[at] + PROPORTIONAL_STEP * shares[at]);
      slewShares[at] = slewShareOf(steps[at].slewNs, slewsNs[point]);
      total += shares[at];
      slewTotal += slewShares[at];
    }
    for (let at = first; at < end; at++) {
      const step = steps[at];
      if (step.target !== point) continue;
      shares[at] /= total;
      const price = byPoint[point] * shares[at];
      this.meanPathNs += price * delayNs * lagOf(step, arrivalsNs[point], delayNs);
      const slewPrice = Math.max(0, perSlew[point]) * (slewShares[at] / slewTotal);
      this.perUnitLoad[point >> 1] += Math.max(0, price * step.delayPerLoad + slewPrice * step.slewPerLoad);
      if (step.source === NONE) continue;
      this.byPin[step.pin] += price;
      byPoint[step.source] += price;
      perSlew[step.source] += price * step.delayPerSlew + slewPrice * step.slewPerSlew;
    }
  }

  private inherit({ timing: { steps }, stepLogWeights }: PathPrices): void {
    const firstOfNet = new Int32Array(this.perUnitLoad.length).fill(NONE);
    for (let at = steps.length - 1; at >= 0; at--) firstOfNet[steps[at].target >> 1] = at;
    const { firstSteps, netlist } = this.timing;
    for (const [k, net] of netlist.order.entries()) {
      for (let at = firstSteps[k], old = firstOfNet[net]; old !== NONE && at < firstSteps[k + 1]; at++, old++) {
        if (steps[old]?.arc === this.timing.steps[at].arc) this.stepLogWeights[at] = stepLogWeights[old];
      }
    }
  }
}

/** How much earlier than the latest a step arrives, as a negative share of the delay. */
function lagOf({ startNs, delayNs: ownNs }: TimedArc, latestNs: number, delayNs: number): number {
  return Math.max(MAX_LAG, (startNs + ownNs - latestNs) / delayNs);
}

/** A net's slew is its worst arc's, but one that is nearly as bad must pay too: by the eighth power of their ratio. */
function slewShareOf(slewNs: number, worstNs: number): number {
  const square = slewNs > 0 ? (slewNs / worstNs) ** 2 : 0;
  return square * square * square * square;
}
