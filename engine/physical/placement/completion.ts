import type { Random } from '../../support/random.ts';
import type { Effort } from './effort.ts';
import type { Regions } from './regions.ts';
import { relax } from './relaxation/relax.ts';
import { improve } from './rows/annealer.ts';
import { deal } from './rows/fill.ts';
import { type CellSizes, RowLayout } from './rows/row-layout.ts';

export interface CompletionOptions {
  readonly sizes: CellSizes;
  /** By net, for 1 µm of half perimeter. */
  readonly costs: Float64Array;
  readonly effort: Effort;
  readonly random: Random;
}

/** From buckets to legal rows. To bisect on inside the buckets was measured, and gains nothing over the relaxation. */
export function complete(regions: Regions, { sizes, costs, effort, random }: CompletionOptions): RowLayout {
  const { graph, technology, core } = regions;
  const layout = new RowLayout(graph, technology, { core, sizes, costs });
  deal(layout.rows, layout.targetsOf(...relax(regions, costs, effort.relaxations)));
  improve(layout, effort.movesPerCell, random);
  return layout;
}
