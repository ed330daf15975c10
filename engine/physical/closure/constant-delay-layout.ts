/**
 * Timing closure under the constant-delay model (van Ginneken, "Timing closure methodology"; Otten, "Timing closure:
 * the solution and its problems"): every gate's delay is fixed, and sizes follow the wires through placement and
 * routing. The papers assume a cell generator; with a library, sizes are snapped and repaired.
 */
import { grown } from '../../support/arrays.ts';
import { sum } from '../../support/statistics.ts';
import type { Mapping } from '../constant-delay/fixed-delay-mapping.ts';
import { ScaledNetlist, withGeneratedCells } from '../constant-delay/scaled-netlist.ts';
import { netWeightsOf, solveSizes } from '../constant-delay/size-equations.ts';
import { Bisection, type Level } from '../placement/bisection.ts';
import { relegalise } from '../placement/legalise.ts';
import { routeGlobally } from '../routing/route.ts';
import { closeOnRealCells } from './close-on-real-cells.ts';
import { DelayBudgets } from './delay-budgets.ts';
import { Repair, snap } from './snapping.ts';
import { type Layout, type LayoutTask, measureLayout } from './task.ts';
import { WireModel } from './wire-model.ts';

export interface ConstantDelayOptions {
  /** How the delay is divided among the gates: for the least area, or evenly along each path as in the patent. */
  readonly shares: 'least-area' | 'even';
  /** Map, buffer and divide the delay again after each level of the placement. */
  readonly remap: boolean;
}

/**
 * Every net weighs at least this share of the mean. With real cells most nets cost no area at all, but wire still has to
 * be routed.
 */
const MIN_WEIGHT = { library: 0.4, generator: 0.02 };
const MAX_FITTING_ROUNDS = 12;
/** A generated cell's outline is this much larger than the cell, once its wires have outgrown it. */
const OUTLINE_RESERVE = 1.03;

export function layOutAtConstantDelay(mapping: Mapping, task: LayoutTask, options: ConstantDelayOptions): Layout {
  return new ConstantDelayLayout(mapping, task, options).run();
}

class ConstantDelayLayout {
  private readonly mapping: Mapping;
  private readonly task: LayoutTask;
  private readonly options: ConstantDelayOptions;
  private readonly wires: WireModel;
  private readonly delays: DelayBudgets;
  private readonly netlist: ScaledNetlist;
  private netWeights: Float64Array = new Float64Array(0);

  constructor(mapping: Mapping, task: LayoutTask, options: ConstantDelayOptions) {
    this.mapping = mapping;
    this.task = task;
    this.options = options;
    this.wires = new WireModel(task);
    this.delays = new DelayBudgets(mapping.netlist, task, this.wires);
    this.netlist = this.delays.netlist;
  }

  run(): Layout {
    const { task, delays } = this;
    task.stage('budget', () => {
      if (this.options.shares === 'least-area' || !delays.shareEvenly()) {
        delays.divideRoughly();
        delays.refine();
        delays.explainMiss();
        delays.close();
      }
      this.weighNets();
    });
    const bisection = task.stage('place', () => this.bisect());
    return task.scalings.source === 'generator'
      ? this.finishWithGenerator(bisection)
      : this.finishWithLibrary(bisection);
  }

  private weighNets(): void {
    const { netlist } = this;
    // Under even shares no load has a price yet.
    const loadPrices = grown(this.delays.budgets.loadPrices, netlist.model.netCount);
    const weights = (netWeightsOf(netlist, loadPrices) ?? loadPrices).map((weight, net) =>
      netlist.isClock[net] ? 0 : weight,
    );
    const least = (MIN_WEIGHT[this.task.scalings.source] * sum(weights)) / netlist.order.length || 1;
    this.netWeights = weights.map((weight) => weight + least);
  }

  private level(): Level {
    return { areasUm2: this.wires.areasUm2(this.netlist), netWeights: this.netWeights };
  }

  private bisect(): Bisection {
    const { netlist, wires, delays } = this;
    const { technology, seed, utilisation, effort } = this.task;
    const bisection = new Bisection(netlist.model, technology, { ...this.level(), seed, utilisation, effort });
    delays.lengthsOf = () => bisection.lengthsUm();
    for (let isFirst = true; bisection.split(this.level()); isFirst = false) {
      if (this.options.remap) this.remap();
      else if (isFirst) this.budgetGlobalWires(bisection.lengthsUm());
      bisection.settle((lengthsUm) => {
        wires.load(netlist, lengthsUm);
        solveSizes(netlist);
        return wires.areasUm2(netlist);
      });
    }
    return bisection;
  }

  private remap(): void {
    const { delays, mapping } = this;
    if (mapping.remap) delays.tryMapping(mapping.remap);
    delays.refine(1);
    delays.close();
    this.weighNets();
  }

  /** No fanout foretells a global wire. Once there are some, they take their time, and the gates share the rest. */
  private budgetGlobalWires(lengthsUm: Float64Array): void {
    const { delays, wires, netlist } = this;
    if (!netlist.order.some((net) => !netlist.isClock[net] && lengthsUm[net] > wires.globalWires.segmentUm)) return;
    delays.refine(0);
    delays.close();
    this.weighNets();
  }

  /** Sizes follow the routed wires, and outlines only grow, until every cell fits the outline that it was placed with. */
  private finishWithGenerator(bisection: Bisection): Layout {
    const { netlist, wires, netWeights } = this;
    const { technology, conditions, stage } = this.task;
    const outlinesUm2 = wires.areasUm2(netlist);
    stage('place', () => bisection.finish({ areasUm2: outlinesUm2, netWeights, continuous: true }));
    for (let round = 1; ; round++) {
      const routing = stage('route', () => routeGlobally(netlist.model, technology));
      wires.loadAsRouted(netlist);
      solveSizes(netlist);
      const outgrown = [...wires.areasUm2(netlist).entries()].filter(([cell, areaUm2]) => areaUm2 > outlinesUm2[cell]);
      if (outgrown.length === 0 || round === MAX_FITTING_ROUNDS) {
        return measureLayout(withGeneratedCells(netlist), conditions, routing);
      }
      for (const [cell, areaUm2] of outgrown) outlinesUm2[cell] = areaUm2 * OUTLINE_RESERVE ** round;
      stage('place', () => relegalise(netlist.model, technology, { netWeights, areasUm2: outlinesUm2 }));
    }
  }

  /** Drivers of fixed size make the delays depend on the wires after all, so they are divided once more before snapping. */
  private finishWithLibrary(bisection: Bisection): Layout {
    const { netlist, delays, task } = this;
    task.stage('budget', () => {
      delays.refine(1);
      delays.close();
      this.weighNets();
    });
    const { netWeights } = this;
    const targetNs = task.aim.targetNs < Infinity ? task.aim.targetNs : delays.plannedNs;
    snap(netlist);
    task.stage('place', () => bisection.finish(this.level()));
    const budgetsFf = netlist.wiresFf.map(
      (wireFf, net) => wireFf + netlist.sizes[net] * netlist.timedLoadFf(net) - netlist.loadsFf[net],
    );
    task.stage('route', () => routeGlobally(netlist.model, task.technology, { budgetsFf }));
    const repair = new Repair(delays.budgets, task);
    return closeOnRealCells(netlist.model, task, { targetNs, netWeights, repair, globalWires: this.wires.globalWires });
  }
}

/** Wires far longer than their fanout suggests can leave a mapping too slow for any sizes. Beyond this, none will do. */
const MAX_LATENESS = 1.15;

/** For a layout that is a little late: the task again, with the wires that it showed, and aiming lower by its miss. */
export function secondTaskFor({ netlist, delayNs, routing }: Layout, task: LayoutTask): LayoutTask | undefined {
  const lateness = delayNs / task.aim.targetNs;
  if (lateness <= 1 || lateness > MAX_LATENESS) return undefined;
  const estimatedUm = new WireModel(task).estimatedLengthsUm(
    new ScaledNetlist(netlist, task.conditions, task.scalings),
  );
  const wireFactor = Math.max(1, routing.lengthUm / sum(estimatedUm));
  return { ...task, wireFactor, aim: { ...task.aim, targetNs: task.aim.targetNs / lateness } };
}
