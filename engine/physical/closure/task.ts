import { delayOf } from '../../analysis/timing/timer.ts';
import type { Conditions } from '../../design/conditions.ts';
import { areaOf } from '../../design/mapped.ts';
import type { Model } from '../../design/model.ts';
import type { Technology } from '../../design/technology.ts';
import type { Aim } from '../constant-delay/budgets.ts';
import type { Scalings } from '../constant-delay/scaling.ts';
import type { RoutingReport } from '../routing/route.ts';

/** What both layout flows are asked for. */
export interface LayoutTask {
  readonly conditions: Conditions;
  readonly technology: Technology;
  readonly scalings: Scalings;
  readonly aim: Aim;
  /** Scales the work; 1 is normal. */
  readonly effort: number;
  readonly seed: number;
  /** Before placement, wires count as this many times as long as their fanout suggests. Default: 1. */
  readonly wireFactor?: number;
  /** The share of the core that cells take. By default the placer chooses. */
  readonly utilisation?: number;
  stage<Result>(name: string, step: () => Result): Result;
  note(text: string): void;
}

/** Work for each cell falls slowly beyond this many. */
const USUAL_CELLS = 2000;

/** How often to repeat a step that normal effort repeats `usual` times on a netlist of usual size. */
export function repeats({ effort }: LayoutTask, cells: number, usual: number): number {
  return Math.ceil(usual * effort * Math.min(1, USUAL_CELLS / cells) ** 0.3);
}

/** A placed and routed netlist, with its figures by the shared timer. */
export interface Layout {
  readonly netlist: Model;
  readonly area: number;
  readonly delayNs: number;
  readonly routing: RoutingReport;
}

export function measureLayout(netlist: Model, conditions: Conditions, routing: RoutingReport): Layout {
  return { netlist, area: areaOf(netlist), delayNs: delayOf(netlist, conditions), routing };
}

/** In time the smaller one, and out of time the faster. */
export function betterOf(best: Layout | undefined, other: Layout, targetNs: number): Layout {
  if (!best) return other;
  const isInTime = Math.max(best.delayNs, other.delayNs) <= targetNs;
  return (isInTime ? other.area < best.area : other.delayNs < best.delayNs) ? other : best;
}
