import type { Model } from '../../design/model.ts';
import type { Placement } from '../../design/placement.ts';
import type { Technology } from '../../design/technology.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { type Resize, type Settled, type SettleOptions, settle } from '../floorplan/iteration.ts';
import { cellAreasUm2 } from '../technology.ts';
import { complete } from './completion.ts';
import { Forecast, sketchOf } from './forecast.ts';
import { PlacementGraph } from './graph.ts';
import { netLengthUm } from './lengths.ts';
import { Regions } from './regions.ts';
import { sizesOf } from './rows/row-layout.ts';
import { Splitter } from './splitter.ts';
import { T } from './tune.ts';
import { MOST_UTILISATION, routableAreaUm2 } from './utilisation.ts';

/** A region of no more cells is a bucket. Its parent had more, so it seldom has fewer than 20. */
const BUCKET_CELLS = 56;

export interface BisectionOptions {
  readonly seed: number;
  /** By cell. */
  readonly areasUm2: Float64Array;
  /** The share of the core that cells take. Default: as much as leaves room for the wires. */
  readonly utilisation?: number;
  /** The weights that `split` is going to get, or like ones. They make the first lengths better. */
  readonly netWeights?: Float64Array;
  /** Scales the work. Default: 1. */
  readonly effort?: number;
}

export interface Level {
  /** By cell. */
  readonly areasUm2: Float64Array;
  /** By net: what 1 µm of it costs. Only the ratios matter. */
  readonly netWeights: Float64Array;
}

/**
 * Placement by recursive bisection with weighted nets (Sulimma and others, "Improving placement under the constant delay
 * model", section 3). The caller drives it a level at a time, and may resize, add and remove cells in between.
 */
export class Bisection {
  private readonly model: Model;
  private readonly technology: Technology;
  private readonly options: BisectionOptions;
  private readonly random: Random;
  private readonly regions: Regions;
  private readonly forecast: Forecast;
  /** The least core that has tracks enough. */
  private routableUm2 = 0;

  constructor(model: Model, technology: Technology, options: BisectionOptions) {
    const { utilisation = 1 } = options;
    if (!(utilisation > 0 && utilisation <= 1)) throw new Error(`a utilisation of ${utilisation} is impossible`);
    this.model = model;
    this.technology = technology;
    this.options = options;
    this.random = new Random(options.seed);
    this.regions = new Regions(new PlacementGraph(model), technology);
    this.forecast = this.placeOnTrial();
    this.fit(options.areasUm2);
  }

  /** Halves every region that is more than a bucket. False if there was none. */
  split({ areasUm2, netWeights }: Level): boolean {
    this.fit(areasUm2);
    const { graph } = this.regions;
    const starts = Math.ceil(T.starts * (this.options.effort ?? 1));
    const splitter = new Splitter(this.regions, graph.costsOf(graph.weightsOf(netWeights)), this.random);
    return splitter.splitLevel({ mostCells: BUCKET_CELLS, starts, revisits: T.rounds });
  }

  /** Makes the floorplan follow new areas, by cell. */
  fit(areasUm2: Float64Array): void {
    this.regions.follow(new PlacementGraph(this.model));
    this.regions.fit(this.regions.graph.areasOf(areasUm2), (cellsUm2) => this.coreAreaUm2(cellsUm2));
  }

  /** By net: the length that it is expected to have in the end. */
  lengthsUm(): Float64Array {
    const { regions } = this;
    regions.follow(new PlacementGraph(this.model));
    const lengthsUm = new Float64Array(this.model.netCount);
    for (const [net, lengthUm] of this.forecast.lengthsUm(sketchOf(regions), regions.depth).entries()) {
      lengthsUm[regions.graph.modelNets[net]] = lengthUm;
    }
    return lengthsUm;
  }

  /** Otten's iteration at this level: sizes follow the wires and the floorplan follows the sizes, until both rest. */
  settle(resize: Resize, options?: SettleOptions): Settled {
    return settle(this, resize, options);
  }

  /**
   * Splits the levels that are left, makes legal rows, and sets `model.placement`. Cells are as wide as their macros,
   * or with `continuous` as their areas make them. The bisection is spent afterwards.
   */
  finish({ areasUm2, netWeights, continuous }: Level & { readonly continuous?: boolean }): Placement {
    const { model, technology, regions, random } = this;
    const sizes = sizesOf(new PlacementGraph(model), technology, continuous ? areasUm2 : undefined);
    const finalAreasUm2 = continuous ? areasUm2 : cellAreasUm2(model, technology);
    while (this.split({ areasUm2: finalAreasUm2, netWeights }));
    const { graph } = regions;
    model.placement = complete(regions, {
      sizes,
      costs: graph.costsOf(graph.weightsOf(netWeights)),
      splitting: { mostCells: T.leaf, starts: 2, revisits: T.rounds },
      schedule: { movesPerCell: T.moves * (this.options.effort ?? 1), heat: T.hot },
      random,
    }).toPlacement();
    return model.placement;
  }

  private coreAreaUm2(cellsUm2: number): number {
    const { utilisation } = this.options;
    return utilisation ? cellsUm2 / utilisation : Math.max(cellsUm2 / MOST_UTILISATION, this.routableUm2);
  }

  /** A hasty placement from start to end tells how long the wires get, and so how much room they need. */
  private placeOnTrial(): Forecast {
    const { model, technology, options, random } = this;
    const { graph } = this.regions;
    const trial = new Regions(graph, technology);
    const costs = graph.costsOf(graph.weightsOf(options.netWeights));
    trial.fit(graph.areasOf(options.areasUm2), (cellsUm2) => this.coreAreaUm2(cellsUm2));
    const splitter = new Splitter(trial, costs, random);
    const sketches = [sketchOf(trial)];
    while (splitter.splitLevel({ mostCells: BUCKET_CELLS, starts: 1, revisits: 0 })) sketches.push(sketchOf(trial));
    const layout = complete(trial, {
      sizes: sizesOf(graph, technology, options.areasUm2),
      costs,
      splitting: { mostCells: T.leaf, starts: 1, revisits: 0 },
      schedule: { movesPerCell: 16, heat: 0.1 },
      random,
    });
    const earlier = model.placement;
    model.placement = layout.toPlacement();
    const finalUm = Float64Array.from(graph.modelNets, (net) => T.trial * netLengthUm(model, technology, net));
    model.placement = earlier;
    this.routableUm2 = routableAreaUm2(sum(finalUm), layout.outline.core, technology);
    return new Forecast(sketches, finalUm);
  }
}
