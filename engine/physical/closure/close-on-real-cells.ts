import { Timer } from '../../analysis/timing/timer.ts';
import type { Model } from '../../design/model.ts';
import type { Point } from '../../design/placement.ts';
import { wireCapacitanceFf } from '../../design/wire.ts';
import { nsPerFfOf } from '../../optimise/sizing/ladder.ts';
import { grown } from '../../support/arrays.ts';
import { mean } from '../../support/statistics.ts';
import type { GlobalWires } from '../constant-delay/global-wires.ts';
import { relegalise } from '../placement/legalise.ts';
import { type RoutingReport, routeGlobally } from '../routing/route.ts';
import type { Repair } from './snapping.ts';
import { betterOf, type Layout, type LayoutTask, measureLayout, repeats } from './task.ts';

export interface Closing {
  readonly targetNs: number;
  readonly netWeights: Float64Array;
  readonly repair: Repair;
  readonly globalWires: GlobalWires;
}

const THOROUGH_ROUNDS = 2;
const LIGHT_ROUNDS = 5;
/** Cells move a little after each repair. So each aims this share further below the target than the one before. */
const MARGIN = 0.002;
/** The share of its slack that one net may use up: the other nets on its path want theirs too. */
const OWN_SLACK = 0.1;

/** Repairs a snapped and routed netlist in place, and makes its rows and wires right again, until it is in time. */
export function closeOnRealCells(model: Model, task: LayoutTask, closing: Closing): Layout {
  const { technology, conditions, stage } = task;
  const { targetNs, repair } = closing;
  const usualWeight = mean([...closing.netWeights]);
  const settle = (near?: ReadonlyMap<number, Point>): RoutingReport => {
    const netWeights = grown(closing.netWeights, model.netCount, usualWeight);
    const budgetsFf = wireBudgetsFf(model, task, targetNs);
    stage('place', () => relegalise(model, technology, { netWeights, near }));
    return stage('route', () => routeGlobally(model, technology, { budgetsFf }));
  };
  const repeaters = closing.globalWires.insertRepeaters(model);
  if (repeaters.size > 0) settle(repeaters);

  const thoroughRounds = repeats(task, model.cellCount, THOROUGH_ROUNDS);
  const rounds = thoroughRounds + Math.max(2, repeats(task, model.cellCount, LIGHT_ROUNDS));
  let best: Layout | undefined;
  for (let round = 1; !best || (round <= rounds && (round <= thoroughRounds || best.delayNs > targetNs)); round++) {
    const aimNs = targetNs * (1 - MARGIN * round);
    stage('repair', () => (round <= thoroughRounds ? repair.thoroughly(aimNs) : repair.lightly(aimNs)));
    const present = measureLayout(model, conditions, settle());
    if (betterOf(best, present, targetNs) === present) best = { ...present, netlist: model.copy('layout') };
  }
  return best;
}

/** By net, the wire that its driver can bear: what it has now, and a share of its slack. */
function wireBudgetsFf(model: Model, { conditions }: LayoutTask, targetNs: number): Float64Array {
  const timer = new Timer(model, conditions);
  const budgetsFf = new Float64Array(model.netCount).map((_, net) => {
    const driver = model.isInput(net) ? timer.boundary.inputDriver(net) : model.libraryCell(model.driverCell(net));
    if (!driver) return Infinity;
    return wireCapacitanceFf(model.wire(net)) + (OWN_SLACK * timer.slackNs(net, targetNs)) / nsPerFfOf(driver);
  });
  timer.dispose();
  return budgetsFf;
}
