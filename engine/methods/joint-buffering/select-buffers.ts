import type { Target } from '../../optimise/sizing/costs.ts';
import type { SolveOptions } from '../geometric-sizing/solver/solve.ts';
import { bufferPowerUw, ratioRange, type StageGate, type StageNetwork } from './stage-network.ts';
import { type GateForm, type SizedGate, type StageSizing, sizeStages } from './stage-program.ts';

export interface BufferSelection {
  /** The solution of the lower-bound program. Its `lowerBound` holds for every choice of buffers and sizes. */
  readonly bound: StageSizing;
  /** The sizing after each update of the selection. */
  readonly iterations: readonly StageSizing[];
  readonly result: StageSizing;
}

/** A ratio within this factor of the least is the least, within the solver's accuracy. */
const AT_LEAST_RATIO = 1.03;
/** Of the time that a least buffer takes to charge the load. */
const NARROW_GAIN = 0.15;
const MIN_DROPPED_SHARE = 1 / 2;

type SelectOptions = SolveOptions & { readonly target: Target };

/** Lowe and Gulak's algorithm 1: which gates of a network get a buffer, and the size of every gate and buffer. */
export function selectBuffers(network: StageNetwork, options: SelectOptions): BufferSelection {
  const { gates, buffer } = network;
  const boundForms = gates.map((gate): GateForm => (gainsDrive(network, gate) ? 'envelope' : 'unbuffered'));
  const bound = sizeStages(network, boundForms, options);
  const search = new SelectionSearch(network, options);
  const first = gates.map((gate, index) => startsBuffered(network, gate, bound.gates[index]));
  let result = search.applyRule1(first, 'undersized');
  if (!buffer.fixedRatio && result.gates.some(({ bufferSize }) => bufferSize > 0 && bufferSize < 1)) {
    const kept = result.gates.map(({ bufferSize }) => bufferSize > 0);
    result = search.applyRule1(kept, 'buffered');
  }
  return { bound, iterations: search.iterations, result: search.prune(result) };
}

/** Each of its steps only removes buffers, so it ends. */
class SelectionSearch {
  readonly iterations: StageSizing[] = [];
  private readonly network: StageNetwork;
  private readonly options: SelectOptions;

  constructor(network: StageNetwork, options: SelectOptions) {
    this.network = network;
    this.options = options;
  }

  applyRule1(start: readonly boolean[], form: GateForm): StageSizing {
    for (let isBuffered = start; ; ) {
      const sizing = this.size(isBuffered, form);
      isBuffered = this.gainingOver(0, sizing);
      if (isSelection(isBuffered, sizing)) return sizing;
    }
  }

  /**
   * Not in the paper, whose rule 1 keeps a buffer for any gain, even off the critical path or when the power limit
   * cannot pay for it. First to go are the buffers that pass rule 1 only narrowly.
   */
  prune(start: StageSizing): StageSizing {
    let best = this.betterOf(start, this.gainingOver(NARROW_GAIN, start));
    for (let share = 1; share >= MIN_DROPPED_SHARE; ) {
      const next = this.betterOf(best, withoutPoorBuffers(this.network, best, share));
      if (next === best) share /= 2;
      best = next;
    }
    return best;
  }

  private gainingOver(margin: number, sizing: StageSizing): boolean[] {
    const { network } = this;
    return sizing.gates.map(
      (sized, index) => gainNs(network, network.gates[index], sized) > margin * network.buffer.nsPerFf * sized.loadFf,
    );
  }

  private betterOf(present: StageSizing, isBuffered: readonly boolean[]): StageSizing {
    if (isSelection(isBuffered, present)) return present;
    const other = this.size(isBuffered, 'buffered');
    return isBetter(other, present, this.options.target) ? other : present;
  }

  private size(isBuffered: readonly boolean[], form: GateForm): StageSizing {
    const forms = isBuffered.map((buffered) => (buffered ? form : 'unbuffered'));
    const sizing = sizeStages(this.network, forms, this.options);
    this.iterations.push(sizing);
    return sizing;
  }
}

export function objectiveOf({ delayNs, powerUw }: StageSizing, { minimise }: Target): number {
  return { cost: powerUw, delay: delayNs, product: powerUw * delayNs }[minimise];
}

function isBetter(sizing: StageSizing, other: StageSizing, target: Target): boolean {
  if (!other.meetsLimits) return sizing.meetsLimits || other.powerUw > (target.maxCost ?? Infinity);
  return sizing.meetsLimits && objectiveOf(sizing, target) < objectiveOf(other, target);
}

function isSelection(isBuffered: readonly boolean[], { gates }: StageSizing): boolean {
  return gates.every(({ bufferSize }, index) => bufferSize > 0 === isBuffered[index]);
}

function gainsDrive(network: StageNetwork, gate: StageGate): boolean {
  const { min, max } = ratioRange(network, gate);
  return gate.canBeBuffered && min < max;
}

/** Selection rule 2. For one-stage buffered gates, the cut lies at the geometric mean of the two ratios. */
function startsBuffered(network: StageNetwork, gate: StageGate, { size, bufferSize }: SizedGate): boolean {
  const { min, max } = ratioRange(network, gate);
  return bufferSize / size > (network.buffer.fixedRatio ? Math.sqrt(min * max) : min * AT_LEAST_RATIO);
}

/** How much faster a gate is with its buffer than alone at the same size. By selection rule 1, a buffer without gain goes. */
function gainNs({ buffer }: StageNetwork, gate: StageGate, { size, bufferSize, loadFf }: SizedGate): number {
  if (bufferSize === 0) return 0;
  const bufferNs = buffer.intrinsicNs + (buffer.nsPerFf * loadFf) / bufferSize;
  return (gate.nsPerFf * (loadFf - buffer.inputFf * bufferSize)) / size - bufferNs;
}

/** Drops the worst `share` of the buffers whose gain is worth less than their power. */
function withoutPoorBuffers(network: StageNetwork, sizing: StageSizing, share: number): boolean[] {
  const worths = network.gates.map((gate, index) => {
    const sized = sizing.gates[index];
    return sized.bufferSize > 0
      ? (sized.uwPerNs * gainNs(network, gate, sized)) / (bufferPowerUw(network, gate) * sized.bufferSize)
      : Number.NaN;
  });
  const poor = worths.filter((worth) => worth < 1).sort((a, b) => a - b);
  const cut = poor[Math.ceil(share * poor.length) - 1] ?? -Infinity;
  return worths.map((worth) => worth > cut);
}
