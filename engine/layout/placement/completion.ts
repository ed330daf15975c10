import type { Random } from '../../support/random.ts';
import type { Effort } from './effort.ts';
import type { Regions } from './regions.ts';
import { improve } from './rows/annealer.ts';
import { deal } from './rows/fill.ts';
import { type CellSizes, RowLayout } from './rows/row-layout.ts';
import { Splitter } from './splitter.ts';

/** A region of no more cells is a bucket. Its parent had more, so it seldom has fewer than 20. */
export const BUCKET_CELLS = 56;
/** The order of so few cells is left to the detailed placement. */
const LEAF_CELLS = 4;

export interface CompletionOptions {
  readonly sizes: CellSizes;
  /** By net, for 1 µm of half perimeter. */
  readonly costs: Float64Array;
  readonly effort: Effort;
  readonly random: Random;
}

/** Bisects on inside the buckets, down to a few cells, and makes legal rows of those. */
export function complete(regions: Regions, { sizes, costs, effort, random }: CompletionOptions): RowLayout {
  const splitter = new Splitter(regions, costs, random);
  while (splitter.splitLevel(LEAF_CELLS, effort));
  const { graph, technology, core, tree, regionOf } = regions;
  const layout = new RowLayout(graph, technology, { core, sizes, costs });
  const xsUm = Float64Array.from(regionOf, (region) => tree.centreX(region));
  const ysUm = Float64Array.from(regionOf, (region) => tree.centreY(region));
  deal(layout.rows, layout.targetsOf(xsUm, ysUm));
  improve(layout, effort.movesPerCell, random);
  return layout;
}
