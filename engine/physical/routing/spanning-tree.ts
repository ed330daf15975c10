import { range } from '../../support/arrays.ts';
import { DisjointSets } from '../../support/disjoint-sets.ts';

/** Distinct points of the plane. */
export interface Points {
  readonly xs: number[];
  readonly ys: number[];
}

/** Below this, comparing all pairs is faster than sorting. */
const FEW_POINTS = 48;

export function distance({ xs, ys }: Points, a: number, b: number): number {
  return Math.abs(xs[a] - xs[b]) + Math.abs(ys[a] - ys[b]);
}

/** A rectilinear minimum spanning tree, as each point's neighbours. */
export function spanningTree(points: Points): number[][] {
  const neighbours = points.xs.map((): number[] => []);
  const join = (a: number, b: number): void => {
    neighbours[a].push(b);
    neighbours[b].push(a);
  };
  (neighbours.length <= FEW_POINTS ? prim : kruskal)(points, join);
  return neighbours;
}

function prim(points: Points, join: (a: number, b: number) => void): void {
  const nearest = points.xs.map(() => 0);
  const gaps = points.xs.map(() => Number.POSITIVE_INFINITY);
  const outside = points.xs.map((_, point) => point).slice(1);
  for (let newest = 0; outside.length > 0; ) {
    let best = 0;
    for (let k = 0; k < outside.length; k++) {
      const point = outside[k];
      const gap = distance(points, point, newest);
      if (gap < gaps[point]) {
        gaps[point] = gap;
        nearest[point] = newest;
      }
      if (gaps[point] < gaps[outside[best]]) best = k;
    }
    newest = outside[best];
    outside[best] = outside[outside.length - 1];
    outside.pop();
    join(nearest[newest], newest);
  }
}

function kruskal(points: Points, join: (a: number, b: number) => void): void {
  const { xs, ys } = points;
  const mirrored = xs.map((x) => -x);
  const pairs: number[] = [];
  addOctantNeighbours(xs, ys, pairs);
  addOctantNeighbours(ys, xs, pairs);
  addOctantNeighbours(mirrored, ys, pairs);
  addOctantNeighbours(ys, mirrored, pairs);
  const lengths = range(pairs.length / 2).map((pair) => distance(points, pairs[2 * pair], pairs[2 * pair + 1]));
  const parts = new DisjointSets(xs.length);
  for (const pair of range(lengths.length).sort((a, b) => lengths[a] - lengths[b])) {
    if (parts.join(pairs[2 * pair], pairs[2 * pair + 1])) join(pairs[2 * pair], pairs[2 * pair + 1]);
  }
}

/**
 * Pairs each point with its nearest among those with 0 ≤ Δx ≤ Δy. A minimum spanning tree needs no other edge of that
 * octant (Guibas and Stolfi). A sweep from the right keeps the least x + y by y − x in a Fenwick tree.
 */
function addOctantNeighbours(xs: readonly number[], ys: readonly number[], pairs: number[]): void {
  const diagonals = [...new Set(xs.map((x, point) => ys[point] - x))].sort((a, b) => b - a);
  const ranks = new Map(diagonals.map((diagonal, rank) => [diagonal, rank + 1]));
  const least = new Int32Array(diagonals.length + 1).fill(-1);
  const isNearer = (a: number, b: number): boolean => a >= 0 && (b < 0 || xs[a] + ys[a] < xs[b] + ys[b]);
  for (const point of range(xs.length).sort((a, b) => xs[b] - xs[a] || ys[b] - ys[a])) {
    const rank = ranks.get(ys[point] - xs[point]) as number;
    let nearest = -1;
    for (let k = rank; k > 0; k -= k & -k) if (isNearer(least[k], nearest)) nearest = least[k];
    if (nearest >= 0) pairs.push(point, nearest);
    for (let k = rank; k < least.length; k += k & -k) if (isNearer(point, least[k])) least[k] = point;
  }
}
