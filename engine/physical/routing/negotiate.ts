/**
 * Negotiated-congestion routing (McMurchie and Ebeling's PathFinder). Unlike there, L and Z patterns come before the
 * maze search, and only the paths through full channels are ripped up.
 */

import { MinHeap } from '../../support/min-heap.ts';
import type { Buckets, Path } from './buckets.ts';
import { Demand } from './demand.ts';
import { elbow, type NetRoute } from './net-route.ts';

const MAX_ROUNDS = 40;
/** Negotiation ends after this many rounds in a row that each left nearly all of the least overflow so far. */
const MAX_STALLS = 8;
const MIN_PROGRESS = 0.97;
const MAX_ZS = 6;
/** The maze search's budget, in states: it keeps the time in step with the design, however hopeless the congestion. */
const WORK_PER_PATH = 120;
const MIN_WORK = 1_000_000;

/** Chooses every route's paths afresh. The routes come shortest first, since short ones have the least choice. */
export function negotiate(routes: readonly NetRoute[], buckets: Buckets): Demand {
  const demand = new Demand(buckets);
  let pathCount = 0;
  for (const { paths, tracks } of routes) {
    for (let k = 0; k < paths.length; k++) {
      paths[k] = cheapestPattern(demand, paths[k], tracks, 0);
      demand.add(paths[k], tracks);
    }
    pathCount += paths.length;
  }

  const maze = new Maze(demand);
  const maxWork = MIN_WORK + WORK_PER_PATH * pathCount;
  const longestFirst = routes.toReversed();
  let minNm = demand.overflowNm();
  for (let round = 0, stalled = 0; round < MAX_ROUNDS && stalled < MAX_STALLS && minNm > 0; round++) {
    demand.raisePrices();
    for (const { paths, tracks } of longestFirst) {
      for (let k = 0; k < paths.length; k++) {
        if (demand.fullnessAlong(paths[k]) <= 1) continue;
        // Detours wait until the patterns have had a round to themselves.
        const margin = maze.work < maxWork ? round : 0;
        paths[k] = reroute(demand, maze, paths[k], { tracks, margin });
      }
    }
    const overflowNm = demand.overflowNm();
    stalled = overflowNm < MIN_PROGRESS * minNm ? 0 : stalled + 1;
    minNm = Math.min(minNm, overflowNm);
    if (maze.work >= maxWork) break;
  }
  return demand;
}

/** Rips a path up and lays the cheapest in its place. With a margin of 0 there is no maze search. */
function reroute(demand: Demand, maze: Maze, old: Path, { tracks, margin }: { tracks: number; margin: number }): Path {
  const cheaper = (a: Path, b: Path): Path => (demand.cost(b, tracks) < demand.cost(a, tracks) ? b : a);
  demand.add(old, -tracks);
  let path = cheaper(old, cheapestPattern(demand, old, tracks, MAX_ZS));
  demand.add(path, tracks);
  if (margin === 0 || demand.fullnessAlong(path) <= 1) return path;
  demand.add(path, -tracks);
  path = cheaper(path, maze.find(old, tracks, 1 + margin));
  demand.add(path, tracks);
  return path;
}

/**
 * The cheapest path without a detour between the ends of `old`: one of the two Ls, or of up to `maxZs` Zs in each
 * direction, whose middle runs are evenly spread.
 */
function cheapestPattern(demand: Demand, old: Path, tracks: number, maxZs: number): Path {
  const [fromX, fromY] = old;
  const toX = old[old.length - 2];
  const toY = old[old.length - 1];
  const { columns, rows } = demand.buckets;
  const columnsApart = Math.abs(columns.indexAt(toX) - columns.indexAt(fromX));
  const rowsApart = Math.abs(rows.indexAt(toY) - rows.indexAt(fromY));
  let best = elbow(fromX, fromY, toX, toY);
  if (columnsApart + rowsApart === 0) return best;
  let minCost = demand.cost(best, tracks);
  const consider = (path: Path): void => {
    const cost = demand.cost(path, tracks);
    if (cost >= minCost) return;
    minCost = cost;
    best = path;
  };
  consider([fromX, fromY, fromX, toY, toX, toY]);
  for (let k = 1, parts = Math.min(maxZs + 1, columnsApart); k < parts; k++) {
    const x = fromX + Math.round(((toX - fromX) * k) / parts);
    consider([fromX, fromY, x, fromY, x, toY, toX, toY]);
  }
  for (let k = 1, parts = Math.min(maxZs + 1, rowsApart); k < parts; k++) {
    const y = fromY + Math.round(((toY - fromY) * k) / parts);
    consider([fromX, fromY, fromX, y, toX, y, toX, toY]);
  }
  return best;
}

/** A bend costs vias: as much as this share of a bucket's side. */
const BEND_COST = 0.1;
/** An estimate a little too high spares the search the many paths of equal length. */
const HEURISTIC_WEIGHT = 1.05;

/** A* search. A state is a channel: the bucket, and the direction in which the path entered it. */
class Maze {
  /** The states expanded so far. */
  work = 0;
  private readonly demand: Demand;
  private readonly costs: Float64Array;
  private readonly previous: Int32Array;
  /** The number of the search that reached a state, negated once the state is expanded. */
  private readonly marks: Int32Array;
  private readonly heap = new MinHeap();
  private search = 0;

  constructor(demand: Demand) {
    this.demand = demand;
    this.costs = new Float64Array(demand.buckets.channelCount);
    this.previous = new Int32Array(this.costs.length);
    this.marks = new Int32Array(this.costs.length);
  }

  /** A cheap path with the ends of `old`, at most `margin` buckets outside their box. */
  find(old: Path, tracks: number, margin: number): Path {
    const { demand, costs, previous, marks, heap } = this;
    const { columns, rows } = demand.buckets;
    const [fromColumn, fromRow] = [columns.indexAt(old[0]), rows.indexAt(old[1])];
    const [toColumn, toRow] = [columns.indexAt(old[old.length - 2]), rows.indexAt(old[old.length - 1])];
    const left = Math.max(0, Math.min(fromColumn, toColumn) - margin);
    const right = Math.min(columns.count - 1, Math.max(fromColumn, toColumn) + margin);
    const bottom = Math.max(0, Math.min(fromRow, toRow) - margin);
    const top = Math.min(rows.count - 1, Math.max(fromRow, toRow) + margin);
    const search = ++this.search;

    const reach = (column: number, row: number, direction: number, from: number): void => {
      const state = 2 * (row * columns.count + column) + direction;
      if (marks[state] === -search) return;
      const cost = from < 0 ? 0 : costs[from] + this.stepCost(from, state, tracks);
      if (marks[state] === search && cost >= costs[state]) return;
      marks[state] = search;
      costs[state] = cost;
      previous[state] = from;
      const leftNm = Math.abs(column - toColumn) * columns.sideNm + Math.abs(row - toRow) * rows.sideNm;
      heap.push(state, cost + HEURISTIC_WEIGHT * leftNm);
    };
    heap.size = 0;
    reach(fromColumn, fromRow, 0, -1);
    reach(fromColumn, fromRow, 1, -1);
    for (;;) {
      const state = heap.pop();
      if (marks[state] === -search) continue;
      marks[state] = -search;
      this.work++;
      const column = (state >> 1) % columns.count;
      const row = ((state >> 1) - column) / columns.count;
      if (column === toColumn && row === toRow) return this.pathTo(state, old);
      if (column > left) reach(column - 1, row, 0, state);
      if (column < right) reach(column + 1, row, 0, state);
      if (row > bottom) reach(column, row - 1, 1, state);
      if (row < top) reach(column, row + 1, 1, state);
    }
  }

  /** From the middle of one bucket to the middle of the next. */
  private stepCost(from: number, to: number, tracks: number): number {
    const { demand } = this;
    const direction = to & 1;
    const { sideNm } = direction === 0 ? demand.buckets.columns : demand.buckets.rows;
    const price = (demand.price((from & ~1) | direction, tracks * sideNm) + demand.price(to, tracks * sideNm)) / 2;
    return sideNm * ((from & 1) === direction ? price : price + BEND_COST);
  }

  /** Each bend lies at the place in its bucket that is nearest to the end, so a monotone path has no detour. */
  private pathTo(last: number, old: Path): Path {
    const { columns, rows } = this.demand.buckets;
    const bends: number[] = [];
    for (let state = last; this.previous[state] >= 0; state = this.previous[state]) {
      if ((state ^ this.previous[state]) & 1) bends.push(this.previous[state]);
    }
    const [endX, endY] = old.slice(-2);
    let [x, y] = old;
    const path = [x, y];
    for (const state of bends.reverse()) {
      if (state & 1) y = rows.nearest(Math.floor((state >> 1) / columns.count), endY);
      else x = columns.nearest((state >> 1) % columns.count, endX);
      path.push(x, y);
    }
    path.push(last & 1 ? x : endX, last & 1 ? endY : y, endX, endY);
    return path;
  }
}
