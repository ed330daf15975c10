import type { Random } from '../../support/random.ts';
import type { Regions } from './regions.ts';
import { improve, type Schedule } from './rows/annealer.ts';
import { deal } from './rows/fill.ts';
import { type CellSizes, RowLayout } from './rows/row-layout.ts';
import { type SplitOptions, Splitter } from './splitter.ts';

export interface CompletionOptions {
  readonly sizes: CellSizes;
  /** By net, for 1 µm of half perimeter. */
  readonly costs: Float64Array;
  readonly splitting: SplitOptions;
  readonly schedule: Schedule;
  readonly random: Random;
}

/** Bisects on inside the buckets, down to a few cells, and makes legal rows of those. */
export function complete(
  regions: Regions,
  { sizes, costs, splitting, schedule, random }: CompletionOptions,
): RowLayout {
  const splitter = new Splitter(regions, costs, random);
  while (splitter.splitLevel(splitting));
  const { graph, technology, core, tree, regionOf } = regions;
  const layout = new RowLayout(graph, technology, { core, sizes, costs });
  const xsUm = Float64Array.from(regionOf, (region) => tree.centreX(region));
  const ysUm = Float64Array.from(regionOf, (region) => tree.centreY(region));
  deal(layout.rows, layout.targetsOf(xsUm, ysUm));
  improve(layout, schedule, random);
  return layout;
}
