import type { Edge } from '../../design/library-cell.ts';
import { topologicalOrder } from '../../design/order.ts';
import { type Bounds, MIN_GAIN_NS, makeFirst } from './moves.ts';
import { type Estimate, Site, type SiteContext } from './site.ts';

const MAX_ORDERS_TRIED = 2;

/** Section 6.4.1: every gate by its later edge, inputs first; then the critical path by its critical edges. */
export function orderAllNodes(context: SiteContext, bounds: () => Bounds): void {
  const { model, timer } = context.sizing;
  for (const cell of topologicalOrder(model)) {
    if (model.outputCount(cell) === 1) reorder(model.outputNet(cell), context, bounds(), (move) => move.latestGainNs);
  }
  for (const { net, edge } of timer.criticalPath()) reorder(net, context, bounds(), (move) => move.gainsNs[edge]);
}

/** Section 6.4.2: the order that is fastest on the critical edge, among those that do not slow the other. */
export function orderStage(net: number, edge: Edge, context: SiteContext, bounds: Bounds): boolean {
  return reorder(net, context, bounds, ({ gainsNs }) => (gainsNs[1 - edge] < -MIN_GAIN_NS ? 0 : gainsNs[edge]));
}

function reorder(net: number, context: SiteContext, bounds: Bounds, gainOf: (move: Estimate) => number): boolean {
  const site = Site.at(net, context);
  if (!site) return false;
  const moves = site
    .otherOrders()
    .map((version) => site.estimate(version))
    .filter((move) => gainOf(move) > MIN_GAIN_NS)
    .sort((a, b) => gainOf(b) - gainOf(a) || a.spreadNs - b.spreadNs);
  return makeFirst(context.sizing, site, moves.slice(0, MAX_ORDERS_TRIED), bounds) !== undefined;
}
