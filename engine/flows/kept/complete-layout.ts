import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import { Bisection } from '../../layout/placement/bisection.ts';
import { relegalise } from '../../layout/placement/legalise.ts';
import { routeGlobally } from '../../layout/routing/route.ts';
import { cellAreasUm2, technologyOf } from '../../layout/technology.ts';

/** With more of its cells unplaced than this, a placement is no guide to the whole. */
const MOST_NEW_SHARE = 0.1;

/** Gives a place to each cell that has none, and routes again. No cell changes. */
export function completeLayout(
  netlist: Model,
  conditions: Conditions,
  options: { seed: number; utilisation?: number },
): void {
  const technology = technologyOf(conditions);
  const netWeights = new Float64Array(netlist.netCount).fill(1);
  const cells = netlist.cells().filter((cell) => netlist.libraryCell(cell));
  const unplaced = cells.filter((cell) => !netlist.placement?.isPlaced(cell));
  if (netlist.placement && unplaced.length <= MOST_NEW_SHARE * cells.length) {
    netlist.placement = relegalise(netlist, technology, { netWeights });
  } else {
    const level = { areasUm2: cellAreasUm2(netlist, technology), netWeights };
    const bisection = new Bisection(netlist, technology, { ...options, ...level });
    while (bisection.split(level));
    netlist.placement = bisection.finish(level);
  }
  routeGlobally(netlist, technology);
}
