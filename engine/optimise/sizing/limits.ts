/** What a sizer is asked for. A limit that was not given is Infinity. */
export interface SizingLimits {
  /** What is minimised within the limits; `balanced` is power × delay. */
  readonly goal: 'balanced' | 'power' | 'delay' | 'area';
  readonly maxDelayNs: number;
  readonly maxPowerUw: number;
  /** On every net, beside the library's own limits. */
  readonly maxSlewNs: number;
  /** The load on each input of the circuit. */
  readonly maxInputFf: number;
}

export interface Score {
  readonly delayNs: number;
  readonly powerUw: number;
  readonly area: number;
  /** The fractions by which slews and loads exceed their limits, summed over nets. */
  readonly ruleExcess: number;
}

/** Differences below this fraction are the rounding errors of incremental sums. */
const NOISE = 1e-9;

/** With no other goal, a delay limit asks for the least power, and a power limit for the least delay. */
export function limitsOf(request: Partial<SizingLimits>): SizingLimits {
  const { maxDelayNs = Infinity, maxPowerUw = Infinity, maxSlewNs = Infinity, maxInputFf = Infinity } = request;
  const implied = maxDelayNs < Infinity ? 'power' : maxPowerUw < Infinity ? 'delay' : 'balanced';
  const goal = request.goal ?? implied;
  return { goal, maxDelayNs, maxPowerUw, maxSlewNs, maxInputFf };
}

export function excessOver(value: number, limit: number): number {
  return value > limit ? value / limit - 1 : 0;
}

export function objectiveOf({ delayNs, powerUw, area }: Score, { goal }: SizingLimits): number {
  if (goal === 'balanced') return powerUw * delayNs;
  return goal === 'power' ? powerUw : goal === 'delay' ? delayNs : area;
}

/** Slew and load limits count first, then the delay limit, the power limit, the goal, and last power and delay. */
export function isBetter(score: Score, other: Score, limits: SizingLimits): boolean {
  const ranks = (of: Score): number[] => [
    of.ruleExcess,
    Math.max(of.delayNs, limits.maxDelayNs),
    Math.max(of.powerUw, limits.maxPowerUw),
    objectiveOf(of, limits),
    of.powerUw,
    of.delayNs,
  ];
  // However slightly, a missed delay limit is missed.
  const isLate = score.delayNs > limits.maxDelayNs;
  if (score.ruleExcess === other.ruleExcess && isLate !== other.delayNs > limits.maxDelayNs) return !isLate;
  const theirs = ranks(other);
  for (const [k, ours] of ranks(score).entries()) {
    if (ours < theirs[k] * (1 - NOISE)) return true;
    if (theirs[k] < ours * (1 - NOISE)) return false;
  }
  return false;
}
