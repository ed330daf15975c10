import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import type { Placement } from '../../design/placement.ts';
import { Bisection } from '../../layout/placement/bisection.ts';
import { relegalise } from '../../layout/placement/legalise.ts';
import { whyUnroutable } from '../../layout/routing/read-layout.ts';
import { routeGlobally } from '../../layout/routing/route.ts';
import { cellAreasUm2, technologyOf } from '../../layout/technology.ts';
import { sum } from '../../support/statistics.ts';

/** With more of its cells unplaced than this, a placement is no guide to the whole. */
const MOST_NEW_SHARE = 0.1;
/** A layout that does not route is tried once more, at this share of its utilisation. */
const RELIEF = 0.7;

/** Gives a place to each cell that has none, and routes again. No cell changes. Tells why it does not route, if so. */
export function completeLayout(
  netlist: Model,
  conditions: Conditions,
  options: { seed: number; utilisation?: number },
): string | undefined {
  const technology = technologyOf(conditions);
  const level = { areasUm2: cellAreasUm2(netlist, technology), netWeights: new Float64Array(netlist.netCount).fill(1) };
  const cells = netlist.cells().filter((cell) => netlist.libraryCell(cell));
  const unplaced = cells.filter((cell) => !netlist.placement?.isPlaced(cell));
  const routed = (placement: Placement): string | undefined => {
    netlist.placement = placement;
    return whyUnroutable(routeGlobally(netlist, technology));
  };
  const placeAnew = (utilisation: number | undefined): Placement => {
    const bisection = new Bisection(netlist, technology, { seed: options.seed, utilisation, ...level });
    while (bisection.split(level));
    return bisection.finish(level);
  };
  const isGuide = netlist.placement && unplaced.length <= MOST_NEW_SHARE * cells.length;
  const fault = routed(
    isGuide ? relegalise(netlist, technology, { netWeights: level.netWeights }) : placeAnew(options.utilisation),
  );
  if (!fault || options.utilisation) return fault;
  const { left, bottom, right, top } = (netlist.placement as Placement).floor.core;
  return routed(placeAnew((RELIEF * sum(level.areasUm2)) / ((right - left) * (top - bottom))));
}
