import { delayOf } from '../../analysis/timing/timer.ts';
import type { Conditions } from '../../design/conditions.ts';
import { areaOf } from '../../design/mapped.ts';
import type { Model } from '../../design/model.ts';
import type { RoutingReport } from '../routing/route.ts';

/** A placed and routed netlist, with its figures by the shared timer. */
export interface Layout {
  readonly netlist: Model;
  readonly area: number;
  readonly delayNs: number;
  readonly routing: RoutingReport;
}

export function judged(netlist: Model, conditions: Conditions, routing: RoutingReport): Layout {
  return { netlist, area: areaOf(netlist), delayNs: delayOf(netlist, conditions), routing };
}

/** In time the smaller one, and out of time the faster. */
export function betterOf(best: Layout | undefined, other: Layout, targetNs: number): Layout {
  if (!best) return other;
  const isInTime = Math.max(best.delayNs, other.delayNs) <= targetNs;
  return (isInTime ? other.area < best.area : other.delayNs < best.delayNs) ? other : best;
}
