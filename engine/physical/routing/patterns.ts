import type { Path } from './buckets.ts';
import type { Demand } from './demand.ts';

/** The L from one place to another that starts horizontally. */
export function elbow(fromX: number, fromY: number, toX: number, toY: number): Path {
  return [fromX, fromY, toX, fromY, toX, toY];
}

/**
 * The cheapest path without a detour between the ends of `old`: one of the two Ls, or of up to `mostZs` Zs in each
 * direction, whose middle runs are evenly spread.
 */
export function cheapestPattern(demand: Demand, old: Path, tracks: number, mostZs: number): Path {
  const [fromX, fromY] = old;
  const toX = old[old.length - 2];
  const toY = old[old.length - 1];
  const { columns, rows } = demand.buckets;
  const columnsApart = Math.abs(columns.indexAt(toX) - columns.indexAt(fromX));
  const rowsApart = Math.abs(rows.indexAt(toY) - rows.indexAt(fromY));
  let best = elbow(fromX, fromY, toX, toY);
  if (columnsApart + rowsApart === 0) return best;
  let leastCost = demand.cost(best, tracks);
  const consider = (path: Path): void => {
    const cost = demand.cost(path, tracks);
    if (cost >= leastCost) return;
    leastCost = cost;
    best = path;
  };
  consider([fromX, fromY, fromX, toY, toX, toY]);
  for (let k = 1, parts = Math.min(mostZs + 1, columnsApart); k < parts; k++) {
    const x = fromX + Math.round(((toX - fromX) * k) / parts);
    consider([fromX, fromY, x, fromY, x, toY, toX, toY]);
  }
  for (let k = 1, parts = Math.min(mostZs + 1, rowsApart); k < parts; k++) {
    const y = fromY + Math.round(((toY - fromY) * k) / parts);
    consider([fromX, fromY, fromX, y, toX, y, toX, toY]);
  }
  return best;
}
