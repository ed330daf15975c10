/**
 * Min-cut placement. Placement by recursive bisection with weighted nets (Sulimma and others, "Improving placement
 * under the constant delay model", section 3). The caller drives it a level at a time, and may resize, add and remove
 * cells in between. Below the buckets we use quadratic relaxation and annealing instead of further cuts.
 */
import type { Model } from '../../design/model.ts';
import type { Placement } from '../../design/placement.ts';
import type { Technology } from '../../design/technology.ts';
import { clamp } from '../../support/clamp.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { MAX_UTILISATION, routableAreaUm2 } from '../floorplan/core.ts';
import { type Floorplan, type Resize, type Settled, type SettleOptions, settle } from '../floorplan/iteration.ts';
import { treeLengthUm } from '../routing/terminals.ts';
import { cellAreasUm2 } from '../technology.ts';
import { Forecast, regionLengthsOf } from './forecast.ts';
import { PlacementGraph } from './graph.ts';
import { Regions } from './regions.ts';
import { relax } from './relaxation.ts';
import { improve } from './rows/annealer.ts';
import { fillRows } from './rows/fill.ts';
import { type CellSizes, RowLayout, sizesOf } from './rows/row-layout.ts';
import { type SplitOptions, Splitter } from './splitter.ts';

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
    this.forecast = this.placeForTrial(areasUm2);
    this.fit(areasUm2);
  }

  /** Halves every region that is more than a bucket. False if there was none. */
  split({ areasUm2, netWeights }: Level): boolean {
    const hadWeights = this.netWeights !== undefined;
    this.netWeights = netWeights;
    if (!hadWeights && netWeights.some((weight) => weight !== netWeights[0]))
      this.forecast = this.placeForTrial(areasUm2);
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
    for (const [net, lengthUm] of this.forecast
      .lengthsUm(nets, regionLengthsOf(this.regions), this.regions.depth)
      .entries()) {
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

  /** A trial placement from start to end tells how long the wires get, and so how much room they need. */
  private placeForTrial(areasUm2: Float64Array): Forecast {
    const { model, technology, random } = this;
    const graph = this.presentGraph();
    const weights = graph.weightsOf(this.netWeights);
    const costs = graph.costsOf(weights);
    const regions = new Regions(graph, technology);
    regions.fit(graph.areasOf(areasUm2), (cellsUm2) => this.coreAreaUm2(cellsUm2));
    const splitter = new Splitter(regions, costs, random);
    const estimates = [regionLengthsOf(regions)];
    while (splitter.splitLevel(TRIAL_EFFORT)) estimates.push(regionLengthsOf(regions));
    const layout = complete(regions, {
      sizes: sizesOf(graph, technology, areasUm2),
      costs,
      effort: TRIAL_EFFORT,
      random,
    });
    const earlier = model.placement;
    model.placement = layout.toPlacement();
    const scale = lengthAgainstTrial(this.effort);
    const finalUm = Float64Array.from(graph.modelNets, (net) => scale * treeLengthUm(model, technology, net));
    model.placement = earlier;
    this.routableUm2 = routableAreaUm2(sum(finalUm), layout.outline, technology);
    return new Forecast({ graph, weights }, estimates, finalUm);
  }
}

/** How much work each step of a placement gets. */
export interface Effort extends SplitOptions {
  /** Rounds of smoothing. */
  readonly relaxations: number;
  /** Of the detailed placement. */
  readonly movesPerCell: number;
}

/** A small circuit gets more moves for each cell, since they are cheap there; from 5,000 cells up all get the same. */
const MOVES = { inAll: 2e6, minPerCell: 400, maxPerCell: 1200 };

export const TRIAL_EFFORT: Effort = { starts: 1, revisits: 0, relaxations: 8, movesPerCell: 16 };

function effortFor(cellCount: number, scale = 1): Effort {
  const movesPerCell = clamp(MOVES.inAll / cellCount, MOVES.minPerCell, MOVES.maxPerCell);
  return {
    starts: Math.ceil(2 * scale),
    revisits: scale < 1 ? 0 : 1,
    relaxations: Math.ceil(30 * Math.sqrt(scale)),
    movesPerCell: Math.max(TRIAL_EFFORT.movesPerCell, scale * movesPerCell),
  };
}

/** The wire length that an effort reaches, against that of the trial. Fitted on the ISCAS-85 circuits. */
function lengthAgainstTrial({ movesPerCell }: Effort): number {
  return (movesPerCell / TRIAL_EFFORT.movesPerCell) ** -0.029;
}

export interface CompletionOptions {
  readonly sizes: CellSizes;
  /** By net, for 1 µm of half perimeter. */
  readonly costs: Float64Array;
  readonly effort: Effort;
  readonly random: Random;
}

/** From buckets to legal rows. To bisect on inside the buckets was measured, and gains nothing over the relaxation. */
function complete(regions: Regions, { sizes, costs, effort, random }: CompletionOptions): RowLayout {
  const { graph, technology, core } = regions;
  const layout = new RowLayout(graph, technology, { core, sizes, costs });
  fillRows(layout.rows, layout.targetsOf(...relax(regions, costs, effort.relaxations)));
  improve(layout, effort.movesPerCell, random);
  return layout;
}
