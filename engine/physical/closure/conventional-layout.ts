import { lumpedWire } from '../../design/wire.ts';
import { sum } from '../../support/statistics.ts';
import { FixedTiming } from '../constant-delay/fixed-timing.ts';
import { ScaledNetlist, withGeneratedCells } from '../constant-delay/scaled-netlist.ts';
import { Bisection, type Level } from '../placement/bisection.ts';
import { routeGlobally } from '../routing/route.ts';
import { cellAreasUm2 } from '../technology.ts';
import type { NetlistSource } from './choose-mapping.ts';
import { DelayBudgets } from './delay-budgets.ts';
import { Repair, snap } from './snapping.ts';
import type { LayoutTask } from './task.ts';
import { betterOf, type Layout, measureLayout } from './task.ts';
import { WireModel } from './wire-model.ts';

/** What the designer changes between two runs of the flow. */
interface Correction {
  /** The estimated wires are this many times as long as the best guess. */
  readonly wireFactor: number;
  /** The gates are sized for this share of the target. */
  readonly targetShare: number;
}

const WIRE_FACTORS = [1, 1.5, 2.2];
const RUNS_FOR_EACH_FACTOR = 5;
/** A run that is in time by less than this is not worth another. */
const CLOSE_ENOUGH = 0.99;
/** A net's criticality is the share of the delay that its longest path has, to this power. */
const CRITICALITY_EXPONENT = 8;
/** Every net weighs at least this share of the mean. */
const MIN_WEIGHT = 0.3;

/** Sizes on wires estimated from fanout, and then places those sizes, driven by timing (Sulimma, section 3). */
export function layOutConventionally(source: NetlistSource, task: LayoutTask): Layout {
  return run(source, task, { wireFactor: 1, targetShare: 1 });
}

/** The smallest layout in time among whole runs with tighter targets and longer estimates; else the fastest. */
export function iterateConventionally(source: NetlistSource, task: LayoutTask): Layout & { readonly runs: number } {
  const { targetNs } = task.aim;
  let best: Layout | undefined;
  let runs = 0;
  for (const wireFactor of targetNs < Infinity ? WIRE_FACTORS : [1]) {
    let targetShare = 1;
    for (let attempt = 0; attempt < RUNS_FOR_EACH_FACTOR; attempt++) {
      const layout = run(source, task, { wireFactor, targetShare });
      const lateness = layout.delayNs / targetNs;
      best = betterOf(best, layout, targetNs);
      runs++;
      if (lateness === 0 || (lateness <= 1 && lateness >= CLOSE_ENOUGH)) break;
      targetShare *= Math.sqrt(CLOSE_ENOUGH) / lateness;
    }
  }
  return { ...(best as Layout), runs };
}

function run(source: NetlistSource, task: LayoutTask, { wireFactor, targetShare }: Correction): Layout {
  const { technology, conditions, scalings, stage } = task;
  const wires = new WireModel({ ...task, wireFactor });
  const aim = { ...task.aim, targetNs: targetShare * task.aim.targetNs };
  const delays = new DelayBudgets(source().netlist, { ...task, aim }, wires);
  const isGenerated = scalings.source === 'generator';
  const netlist = stage('size', () => {
    delays.divideRoughly();
    delays.refine();
    delays.close();
    return isGenerated ? delays.netlist : onRealCells(delays, task);
  });
  stage('place', () => place(netlist, new WireModel(task), task));
  const routing = stage('route', () => routeGlobally(netlist.model, technology));
  return measureLayout(isGenerated ? withGeneratedCells(netlist) : netlist.model, conditions, routing);
}

function onRealCells({ netlist, budgets, plannedNs }: DelayBudgets, task: LayoutTask): ScaledNetlist {
  const { model } = netlist;
  snap(netlist);
  for (const net of netlist.order) model.setWire(net, lumpedWire(netlist.wiresFf[net]));
  new Repair(budgets, task).thoroughly(Math.min(plannedNs, budgets.aim.targetNs));
  return new ScaledNetlist(model, task.conditions, task.scalings);
}

function place(netlist: ScaledNetlist, wires: WireModel, task: LayoutTask): void {
  const { technology, seed, utilisation, effort, scalings } = task;
  const continuous = scalings.source === 'generator';
  const areasUm2 = continuous ? wires.areasUm2(netlist) : cellAreasUm2(netlist.model, technology);
  const timing = new FixedTiming(netlist);
  let netWeights: Float64Array | undefined;
  const levelFor = (lengthsUm: Float64Array): Level => {
    wires.loadAndTime(netlist, lengthsUm);
    netlist.fixDelays();
    timing.update();
    // Half of a weight comes from the levels before, or a net that was kept short would be let go again.
    const earlier = netWeights;
    netWeights = criticalityWeights(timing).map((weight, net) => (weight + (earlier?.[net] ?? weight)) / 2);
    return { areasUm2, netWeights };
  };
  let level = levelFor(wires.estimatedLengthsUm(netlist));
  const bisection = new Bisection(netlist.model, technology, { ...level, seed, utilisation, effort });
  while (bisection.split(level)) level = levelFor(bisection.lengthsUm());
  bisection.finish({ ...level, continuous });
}

/** By net: its criticality, times the delay that 1 fF on it causes. The mean is a little above 1. */
function criticalityWeights(timing: FixedTiming): Float64Array {
  const { model, sizes, order } = timing.netlist;
  const { byPin, atOutputs: pathsNs } = timing.longestPathsNs();
  for (const [pin, pathNs] of byPin.entries()) {
    if (pathNs > 0) pathsNs[model.pinNet(pin)] = Math.max(pathsNs[model.pinNet(pin)], pathNs);
  }
  const weights = new Float64Array(model.netCount);
  for (const { target, delayPerLoad } of timing.steps) {
    const net = target >> 1;
    const criticality = (Math.max(0, pathsNs[net]) / timing.delayNs) ** CRITICALITY_EXPONENT || 0;
    weights[net] = Math.max(weights[net], (criticality * delayPerLoad) / sizes[net]);
  }
  const usual = sum(weights) / order.length || 1;
  return weights.map((weight) => MIN_WEIGHT + weight / usual);
}
