import { clamp } from '../../support/clamp.ts';
import type { Prices } from '../pricing/sensitivities.ts';

/** What to minimise, and within which limits. A limit that does not apply is Infinity. */
export interface Aim {
  readonly goal: 'balanced' | 'power' | 'delay' | 'area';
  readonly maxDelayNs: number;
  readonly maxPowerUw: number;
  /** The least that a saving of 1% in area is worth, in % of the goal. Default: 0. */
  readonly areaWeight?: number;
}

export interface Outcome {
  readonly delayNs: number;
  readonly powerUw: number;
  readonly area: number;
  /** By what shares nets break their limits on load, slew and fanout, summed. */
  readonly excess: number;
}

/** Breaks ties, and keeps a figure that the goal does not name from growing for nothing. */
const TIE_BREAK_WEIGHT = 0.002;

/** A goal is a product of powers of the figures. */
const EXPONENTS = {
  balanced: { area: 0, power: 1, delay: 1 },
  power: { area: 0, power: 1, delay: TIE_BREAK_WEIGHT },
  delay: { area: 0, power: TIE_BREAK_WEIGHT, delay: 1 },
  area: { area: 1, power: 0, delay: TIE_BREAK_WEIGHT },
} as const;

/** A limit is never weighed more than this many times the goal, nor delay more than this many times power. */
const MAX_WEIGHT = 30;
/** A net at twice its limit costs at first, and at most, as much as so many gates. */
const EXCESS_WEIGHTS = { first: 20, last: 20_000 };
/** The share by which power may be off its limit before its multiplier moves at full pace. */
const POWER_SMOOTHING = 0.02;

const logOf = (value: number): number => Math.log(Math.max(value, 1e-30));

export function isWithinLimits({ maxDelayNs, maxPowerUw }: Aim, { delayNs, powerUw, excess }: Outcome): boolean {
  return delayNs <= maxDelayNs && powerUw <= maxPowerUw && excess === 0;
}

function goalScoreOf({ goal, areaWeight = 0 }: Aim, outcome: Outcome): number {
  const { area, power, delay } = EXPONENTS[goal];
  return (
    Math.max(area, areaWeight) * logOf(outcome.area) + power * logOf(outcome.powerUw) + delay * logOf(outcome.delayNs)
  );
}

export function countsPower({ goal, maxPowerUw }: Aim): boolean {
  return EXPONENTS[goal].power > 0 || Number.isFinite(maxPowerUw);
}

/** Lower is better. Keeping the limits comes first, then coming close to them, then the goal. */
export function scoreOf(aim: Aim, outcome: Outcome): number {
  const overrun =
    Math.max(0, logOf(outcome.delayNs / aim.maxDelayNs)) +
    Math.max(0, logOf(outcome.powerUw / aim.maxPowerUw)) +
    0.01 * Math.log1p(outcome.excess);
  return goalScoreOf(aim, outcome) + (isWithinLimits(aim, outcome) ? 0 : 1000 * (1 + overrun));
}

/**
 * Turns an aim into prices. The cost is the goal's logarithm to first order, and each limit adds a Lagrange
 * multiplier that grows while the limit is missed and shrinks while it is kept.
 */
export class Objective {
  /** What a gain of 1% in delay is worth, in % of the goal. */
  delayWeight: number;
  /** In mean costs of a gate. */
  excessWeight = EXCESS_WEIGHTS.first;
  private powerWeight: number;
  private readonly aim: Aim;
  private readonly prices: Prices;
  private readonly uwPerFj: number;

  constructor(aim: Aim, prices: Prices, uwPerFj: number) {
    this.aim = aim;
    this.prices = prices;
    this.uwPerFj = uwPerFj;
    this.delayWeight = Number.isFinite(aim.maxDelayNs) ? 1 : EXPONENTS[aim.goal].delay;
    this.powerWeight = Number.isFinite(aim.maxPowerUw)
      ? 1
      : Math.max(EXPONENTS[aim.goal].power, aim.goal === 'delay' ? 1 / MAX_WEIGHT : 0);
  }

  get caresForDelay(): boolean {
    return this.delayWeight > 5 * TIE_BREAK_WEIGHT;
  }

  /** A limit is already pursued at any cost. */
  get isExhausted(): boolean {
    return Math.max(this.delayWeight, this.powerWeight) === MAX_WEIGHT;
  }

  /** The score that an outcome would have if it were moved onto the limits, at the present rates of exchange. */
  forecast(outcome: Outcome): number {
    const { aim } = this;
    const { delay, power } = EXPONENTS[aim.goal];
    // What is left to gain always costs more than what was gained last.
    const charge = (weight: number, ratio: number): number =>
      ratio > 0 ? Math.min(weight + (ratio > 1 ? 1 : 0), 8) * Math.log(ratio) : 0;
    const delayCharge = charge(this.delayWeight - delay, outcome.delayNs / aim.maxDelayNs);
    return goalScoreOf(aim, outcome) + delayCharge + charge(this.powerWeight - power, outcome.powerUw / aim.maxPowerUw);
  }

  /** Sets the prices for the next sweep. `smoothing` is a share of the delay. */
  adjust(outcome: Outcome, smoothing: number, multiplierStep: number): void {
    const { prices } = this;
    const { goal, maxDelayNs, maxPowerUw, areaWeight = 0 } = this.aim;
    const least = EXPONENTS[goal];
    const delayNs = outcome.delayNs || 1;
    let urgency = 1;
    if (Number.isFinite(maxDelayNs)) {
      const overrun = clamp((1 - maxDelayNs / delayNs) / smoothing, -2, 2);
      this.delayWeight = clamp(this.delayWeight * Math.exp(multiplierStep * overrun), least.delay, MAX_WEIGHT);
      urgency = Math.exp(overrun / 2);
    }
    if (Number.isFinite(maxPowerUw)) {
      const overrun = clamp((outcome.powerUw / maxPowerUw - 1) / POWER_SMOOTHING, -2, 2);
      this.powerWeight = clamp(
        this.powerWeight * Math.exp(multiplierStep * overrun),
        Math.max(least.power, 1 / MAX_WEIGHT),
        MAX_WEIGHT,
      );
    }
    if (outcome.excess > 0) this.excessWeight = Math.min(EXCESS_WEIGHTS.last, 1.5 * this.excessWeight);
    prices.perArea = Math.max(least.area, areaWeight) / (outcome.area || 1);
    prices.perUw = this.powerWeight / (outcome.powerUw || 1);
    prices.perFj = prices.perUw * this.uwPerFj;
    prices.perNs = Math.max(least.delay, this.delayWeight * urgency) / delayNs;
    prices.sharpness = 1 / (smoothing * delayNs);
  }
}
