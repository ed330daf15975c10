import type { Model } from '../../design/model.ts';
import type { Placement } from '../../design/placement.ts';
import type { Technology } from '../../design/technology.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { type Floorplan, type Resize, type Settled, type SettleOptions, settle } from '../floorplan/iteration.ts';
import { treeLengthUm } from '../routing/terminals.ts';
import { cellAreasUm2 } from '../technology.ts';
import { complete } from './completion.ts';
import { type Effort, effortFor, HASTY, lengthAgainstHasty } from './effort.ts';
import { Forecast } from './forecast.ts';
import { PlacementGraph } from './graph.ts';
import { Regions } from './regions.ts';
import { sizesOf } from './rows/row-layout.ts';
import { sketchOf } from './sketch.ts';
import { Splitter } from './splitter.ts';
import { MAX_UTILISATION, routableAreaUm2 } from './utilisation.ts';

export interface BisectionOptions {
  readonly seed: number;
  /** By cell. */
  readonly areasUm2: Float64Array;
  /** The share of the core that cells take. Default: as much as leaves room for the wires. */
  readonly utilisation?: number;
  /** The weights that `split` is going to get, or like ones. Without them, the first lengths are those of equal weights. */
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
export class Bisection implements Floorplan {
  private readonly model: Model;
  private readonly technology: Technology;
  private readonly utilisation: number | undefined;
  private readonly effort: Effort;
  private readonly random: Random;
  private readonly regions: Regions;
  /** The last that were given. */
  private netWeights: Float64Array | undefined;
  private forecast: Forecast;
  /** The least core that has tracks enough. */
  private routableUm2 = 0;

  constructor(
    model: Model,
    technology: Technology,
    { seed, areasUm2, utilisation, netWeights, effort }: BisectionOptions,
  ) {
    if (utilisation !== undefined && !(utilisation > 0 && utilisation <= 1)) {
      throw new Error(`a utilisation of ${utilisation} is impossible`);
    }
    this.model = model;
    this.technology = technology;
    this.utilisation = utilisation;
    this.netWeights = netWeights;
    this.random = new Random(seed);
    this.regions = new Regions(new PlacementGraph(model), technology);
    this.effort = effortFor(this.regions.graph.nodeCount, effort);
    this.forecast = this.placeInHaste(areasUm2);
    this.fit(areasUm2);
  }

  /** Halves every region that is more than a bucket. False if there was none. */
  split({ areasUm2, netWeights }: Level): boolean {
    const hadWeights = this.netWeights !== undefined;
    this.netWeights = netWeights;
    if (!hadWeights && netWeights.some((weight) => weight !== netWeights[0]))
      this.forecast = this.placeInHaste(areasUm2);
    this.fit(areasUm2);
    const { graph } = this.regions;
    const splitter = new Splitter(this.regions, graph.costsOf(graph.weightsOf(netWeights)), this.random);
    return splitter.splitLevel(this.effort);
  }

  /** Makes the floorplan follow new areas, by cell. */
  fit(areasUm2: Float64Array): void {
    const areasByNode = this.presentGraph().areasOf(areasUm2);
    this.regions.fit(areasByNode, (cellsUm2) => this.coreAreaUm2(cellsUm2));
  }

  /** By net: the length that it is expected to have in the end. */
  lengthsUm(): Float64Array {
    const graph = this.presentGraph();
    const nets = { graph, weights: graph.weightsOf(this.netWeights) };
    const lengthsUm = new Float64Array(this.model.netCount);
    for (const [net, lengthUm] of this.forecast.lengthsUm(nets, sketchOf(this.regions), this.regions.depth).entries()) {
      lengthsUm[graph.modelNets[net]] = lengthUm;
    }
    return lengthsUm;
  }

  /** Otten's iteration at this level: sizes follow the wires and the floorplan follows the sizes, until both rest. */
  settle(resize: Resize, options?: SettleOptions): Settled {
    return settle(this, resize, options);
  }

  /**
   * Splits the levels that are left, makes legal rows, and sets `model.placement`. Cells are as wide as their macros,
   * or with `continuous` as their areas make them.
   */
  finish({ areasUm2, netWeights, continuous }: Level & { readonly continuous?: boolean }): Placement {
    const { model, technology, regions, effort, random } = this;
    const level = { areasUm2: continuous ? areasUm2 : cellAreasUm2(model, technology), netWeights };
    while (this.split(level));
    const { graph } = regions;
    const sizes = sizesOf(graph, technology, continuous ? areasUm2 : undefined);
    const costs = graph.costsOf(graph.weightsOf(netWeights));
    model.placement = complete(regions, { sizes, costs, effort, random }).toPlacement();
    return model.placement;
  }

  private presentGraph(): PlacementGraph {
    if (!this.regions.graph.isCurrent()) this.regions.follow(new PlacementGraph(this.model));
    return this.regions.graph;
  }

  private coreAreaUm2(cellsUm2: number): number {
    return this.utilisation ? cellsUm2 / this.utilisation : Math.max(cellsUm2 / MAX_UTILISATION, this.routableUm2);
  }

  /** A hasty placement from start to end tells how long the wires get, and so how much room they need. */
  private placeInHaste(areasUm2: Float64Array): Forecast {
    const { model, technology, random } = this;
    const graph = this.presentGraph();
    const weights = graph.weightsOf(this.netWeights);
    const costs = graph.costsOf(weights);
    const regions = new Regions(graph, technology);
    regions.fit(graph.areasOf(areasUm2), (cellsUm2) => this.coreAreaUm2(cellsUm2));
    const splitter = new Splitter(regions, costs, random);
    const sketches = [sketchOf(regions)];
    while (splitter.splitLevel(HASTY)) sketches.push(sketchOf(regions));
    const layout = complete(regions, { sizes: sizesOf(graph, technology, areasUm2), costs, effort: HASTY, random });
    const earlier = model.placement;
    model.placement = layout.toPlacement();
    const scale = lengthAgainstHasty(this.effort);
    const finalUm = Float64Array.from(graph.modelNets, (net) => scale * treeLengthUm(model, technology, net));
    model.placement = earlier;
    this.routableUm2 = routableAreaUm2(sum(finalUm), layout.outline, technology);
    return new Forecast({ graph, weights }, sketches, finalUm);
  }
}
