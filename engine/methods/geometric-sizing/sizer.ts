/**
 * Gate sizing by geometric programming (Toh, "Energy-Performance Optimization of Synthesized Digital Integrated
 * Circuits"): continuous sizes from programs over locally fitted models, then real cells near them. Our snapping prices
 * delay with the program's multipliers, and ends in a local search.
 */
import type { LibraryCell } from '../../design/library-cell.ts';
import { Costs } from '../../optimise/sizing/costs.ts';
import { largestSize, sizeOn } from '../../optimise/sizing/ladder.ts';
import type { Sizer } from '../../optimise/sizing/sizer.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { GuidedDynamicProgram, type SweepPlan } from '../../optimise/sizing/snap/dynamic-programming.ts';
import { Greedy } from '../../optimise/sizing/snap/greedy.ts';
import type { Snapping } from '../../optimise/sizing/snap/snapping.ts';
import { Random } from '../../support/random.ts';
import { ContinuousSizing } from './continuous-sizing.ts';
import { round, roundAndResize, searchByKicks } from './snapping.ts';

export const SNAP_METHODS = ['nearest', 'up', 'resize', 'greedy', 'dynamic'] as const;
type SnapMethod = (typeof SNAP_METHODS)[number];

export interface GpOptions {
  /** Default: `dynamic`. */
  readonly snap?: SnapMethod;
  /** With `global`, the models are never fitted again. Default: `local`. */
  readonly fit?: 'global' | 'local';
  /** Whether `greedy` and `dynamic` may reorder pins. Default: true. */
  readonly reorderPins?: boolean;
  readonly effort?: keyof typeof PLANS;
  readonly seed?: number;
  /** For a sizer that builds on this one. */
  readonly bufferEditor?: (snapping: Snapping) => SweepPlan['editBuffers'];
}

export interface GpReport {
  /** With continuous sizes and the given pin order, by the library's tables. The cost is area if that is the goal. */
  readonly continuous: { readonly delayNs: number; readonly cost: number };
  /** What the method of snapping made of it, even if the netlist that was given is better. */
  readonly snapped: { readonly delayNs: number; readonly cost: number };
}

/** `kickWork` is kicks times gates, so only small netlists get any. */
const PLANS = {
  low: { fitPairs: 1, epochs: 2, sweepsPerEpoch: 5, greedyTrials: 100, kickWork: 0 },
  normal: { fitPairs: 3, epochs: 6, sweepsPerEpoch: 6, greedyTrials: 300, kickWork: 1200 },
  high: { fitPairs: 5, epochs: 20, sweepsPerEpoch: 9, greedyTrials: 1000, kickWork: 20_000 },
};
/** Cells are considered for a gate if their drive is within this factor of its continuous size. */
const GUIDE_REACH = 2.6;
/** Other timers round differently, and should find the limit met too. */
const DELAY_MARGIN = 1 - 1e-5;

export function gpSizer(options: GpOptions = {}): Sizer<GpReport> {
  return (sizing) => {
    const report = sizeFor(sizing, new Costs(sizing), options);
    const { goal, maxPowerUw } = sizing.limits;
    // A program has one cost. If the least area breaks the power limit, the least power is the next best thing.
    if (goal === 'area' && sizing.best.score.powerUw > maxPowerUw) sizeFor(sizing, new Costs(sizing, false), options);
    return report;
  };
}

function sizeFor(sizing: Sizing, costs: Costs, options: GpOptions): GpReport {
  const { snap = 'dynamic', fit = 'local', reorderPins = true, effort = 'normal', seed = 1 } = options;
  const plan = PLANS[effort];
  const target = { ...costs.target(), maxDelayNs: sizing.limits.maxDelayNs * DELAY_MARGIN };
  const continuous = new ContinuousSizing(sizing, costs, target);
  continuous.solveGlobally();
  if (fit === 'local') continuous.refit(plan.fitPairs);
  const figures = continuous.figures();
  const sizesFor = (cell: number): readonly LibraryCell[] => guidedSizes(continuous, cell);
  const snapping = { sizing, costs, target, mayReorderPins: reorderPins, random: new Random(seed), sizesFor };
  if (snap === 'resize') roundAndResize(continuous);
  else round(continuous, snap === 'up' ? 'up' : 'nearest');
  if (snap === 'greedy') new Greedy(snapping).settle(plan.greedyTrials * plan.epochs);
  if (snap === 'dynamic') {
    new GuidedDynamicProgram(snapping, continuous.weights, {
      ...plan,
      editBuffers: options.bufferEditor?.(snapping),
    }).run();
    searchByKicks({ ...snapping, sizesFor: (cell) => withPresent(sizing, cell, sizing.sizesOf(cell)) }, plan.kickWork);
    sizing.restore();
  }
  sizing.keepIfBest();
  return {
    continuous: figures,
    snapped: { delayNs: sizing.timer.delayNs(), cost: costs.total() },
  };
}

/** A cell that came after the programs, as a new buffer does, is guided by its own size. */
function guidedSizes({ sizing, costs, sizes }: ContinuousSizing, cell: number): readonly LibraryCell[] {
  const ladder = costs.ladderOf(cell);
  const onLadder = (size: LibraryCell): number => Math.min(largestSize(ladder), Math.max(1, sizeOn(ladder, size)));
  const present = onLadder(sizing.model.libraryCell(cell) as LibraryCell);
  const guide = sizes[cell] || present;
  const near = sizing
    .sizesOf(cell)
    .filter((size) => onLadder(size) <= guide * GUIDE_REACH && onLadder(size) * GUIDE_REACH >= guide);
  return withPresent(sizing, cell, near);
}

function withPresent({ model }: Sizing, cell: number, sizes: readonly LibraryCell[]): readonly LibraryCell[] {
  const present = model.libraryCell(cell) as LibraryCell;
  return sizes.includes(present) ? sizes : [present, ...sizes];
}
