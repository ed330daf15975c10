import type { Buckets, Path } from './buckets.ts';
import { Demand } from './demand.ts';
import { Maze } from './maze.ts';
import type { NetRoute } from './net-route.ts';
import { cheapestPattern } from './patterns.ts';

const MAX_ROUNDS = 40;
/** Negotiation ends after this many rounds in a row that each left nearly all of the least overflow so far. */
const PATIENCE = 8;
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
  const mostWork = MIN_WORK + WORK_PER_PATH * pathCount;
  const longestFirst = routes.toReversed();
  let leastNm = demand.overflowNm();
  for (let round = 0, stalled = 0; round < MAX_ROUNDS && stalled < PATIENCE && leastNm > 0; round++) {
    demand.raisePrices();
    for (const { paths, tracks } of longestFirst) {
      for (let k = 0; k < paths.length; k++) {
        if (demand.fullnessAlong(paths[k]) <= 1) continue;
        // Detours wait until the patterns have had a round to themselves.
        const margin = maze.work < mostWork ? round : 0;
        paths[k] = reroute(demand, maze, paths[k], { tracks, margin });
      }
    }
    const overflowNm = demand.overflowNm();
    stalled = overflowNm < MIN_PROGRESS * leastNm ? 0 : stalled + 1;
    leastNm = Math.min(leastNm, overflowNm);
    if (maze.work >= mostWork) break;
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
