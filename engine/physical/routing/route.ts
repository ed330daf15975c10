/**
 * Global routing (van Ginneken, "Timing closure methodology", step 230). The result depends on the geometry and on
 * `placement.widelySpaced` alone, never on how cells and nets are numbered, so a layout read back routes alike.
 */
import type { Model } from '../../design/model.ts';
import type { Technology } from '../../design/technology.ts';
import { outputBitsByNet, type Wire, wireCapacitanceFf } from '../../design/wire.ts';
import { sum } from '../../support/statistics.ts';
import { Buckets } from './buckets.ts';
import type { Demand } from './demand.ts';
import { extract } from './extract.ts';
import { LayerAssignment } from './layers.ts';
import { negotiate } from './negotiate.ts';
import { directRoute, type NetRoute, routeLengthNm, WIDE_TRACKS } from './net-route.ts';
import { NM_PER_UM, placementOf, terminalsOf } from './terminals.ts';

export interface RoutingOptions {
  /**
   * By net, the capacitance that its wire alone should not pass. With budgets, `placement.widelySpaced` is chosen
   * afresh: the nets above their budget, as far as there is room.
   */
  readonly budgetsFf?: Float64Array;
}

export interface RoutingReport {
  readonly lengthUm: number;
  /** The part of the length that goes round congestion. */
  readonly detourUm: number;
  /** Wire for which its bucket has no track left. */
  readonly overflowUm: number;
  /** How many nets. */
  readonly widelySpaced: number;
  /** Each bucket's fuller direction, row by row from the die's lower left corner; 1 is full. */
  readonly congestion: { readonly columns: number; readonly rows: number; readonly fullness: Float64Array };
}

/** Wider spacing fills a channel no further than this, so that it forces no other net into a detour. */
const FULLNESS_FOR_WIDENING = 0.85;

/** Sets every net's wire from `model.placement`. */
export function routeGlobally(model: Model, technology: Technology, { budgetsFf }: RoutingOptions = {}): RoutingReport {
  const { floor, widelySpaced } = placementOf(model);
  if (budgetsFf) widelySpaced.clear();
  const routes = directRoutes(model, technology);
  const buckets = new Buckets(floor.die, technology, routes.length);
  let demand = negotiate(routes, buckets);
  if (budgetsFf) {
    demand = widen(routes, demand, overBudget(routes, extractAll(routes, demand, technology), budgetsFf));
    for (const { net, tracks } of routes) if (tracks > 1) widelySpaced.add(net);
  }

  for (let net = 0; net < model.netCount; net++) if (model.wire(net)) model.setWire(net, undefined);
  for (const [k, wire] of extractAll(routes, demand, technology).entries()) model.setWire(routes[k].net, wire);
  return reportOf(routes, demand);
}

/** Shortest first. No two drivers share both a place and a rank, so the order owes nothing to the nets' numbers. */
function directRoutes(model: Model, technology: Technology): NetRoute[] {
  const { widelySpaced } = placementOf(model);
  const outputBits = outputBitsByNet(model.outputs);
  const routes: NetRoute[] = [];
  for (let net = 0; net < model.netCount; net++) {
    const terminals = terminalsOf(model, technology, net, outputBits.get(net));
    if (terminals) routes.push(directRoute(net, terminals, widelySpaced.has(net)));
  }
  const rankOf = ({ net }: NetRoute): number => (model.isInput(net) ? -1 - net : model.pinIndex(model.driverPin(net)));
  return routes.sort(
    (a, b) =>
      a.treeLengthNm - b.treeLengthNm ||
      a.tree.xs[0] - b.tree.xs[0] ||
      a.tree.ys[0] - b.tree.ys[0] ||
      rankOf(a) - rankOf(b),
  );
}

function extractAll(routes: readonly NetRoute[], demand: Demand, { layers }: Technology): Wire[] {
  const assignment = new LayerAssignment(demand, layers);
  return routes.map((route) => extract(route, layers, assignment));
}

/** Those that miss their budget by the largest factor come first. */
function overBudget(routes: readonly NetRoute[], wires: readonly Wire[], budgetsFf: Float64Array): NetRoute[] {
  return routes
    .map((route, k) => ({ route, share: budgetsFf[route.net] / wireCapacitanceFf(wires[k]) }))
    .filter(({ route, share }) => share < 1 && route.treeLengthNm > 0)
    .sort((a, b) => a.share - b.share)
    .map(({ route }) => route);
}

/** Widens the wanted routes that have room, and routes again from nothing, as a reader of the layout will. */
function widen(routes: readonly NetRoute[], demand: Demand, wanted: readonly NetRoute[]): Demand {
  const overflowNm = demand.overflowNm();
  const widened = wanted.filter(({ paths }) => {
    for (const path of paths) demand.add(path, WIDE_TRACKS - 1);
    const fits = paths.every((path) => demand.fullnessAlong(path) <= FULLNESS_FOR_WIDENING);
    if (!fits) for (const path of paths) demand.add(path, 1 - WIDE_TRACKS);
    return fits;
  });
  if (widened.length === 0) return demand;
  for (const route of widened) route.tracks = WIDE_TRACKS;
  const wide = negotiate(routes, demand.buckets);
  if (wide.overflowNm() <= overflowNm) return wide;
  for (const route of widened) route.tracks = 1;
  return negotiate(routes, demand.buckets);
}

function reportOf(routes: readonly NetRoute[], demand: Demand): RoutingReport {
  const { columns, rows } = demand.buckets;
  const lengthNm = sum(routes.map(routeLengthNm));
  const fullness = new Float64Array(columns.count * rows.count).map((_, bucket) =>
    Math.max(demand.fullness(2 * bucket), demand.fullness(2 * bucket + 1)),
  );
  return {
    lengthUm: lengthNm / NM_PER_UM,
    detourUm: (lengthNm - sum(routes.map(({ treeLengthNm }) => treeLengthNm))) / NM_PER_UM,
    overflowUm: demand.overflowNm() / NM_PER_UM,
    widelySpaced: routes.filter(({ tracks }) => tracks > 1).length,
    congestion: { columns: columns.count, rows: rows.count, fullness },
  };
}
