import type { Tap } from '../../design/wire.ts';
import type { Path } from './buckets.ts';
import { lengthOfTree, type SteinerTree, steinerTree } from './steiner.ts';
import type { Terminals } from './terminals.ts';

/** A widely spaced wire keeps the track on each side of it empty. */
export const WIDE_TRACKS = 3;

/** One net while it is routed. */
export interface NetRoute {
  readonly net: number;
  readonly tree: SteinerTree;
  /** At nodes of the tree. */
  readonly taps: readonly Tap[];
  readonly treeLengthNm: number;
  /** Path k leads to node `tree.order[k + 1]` from its parent. */
  readonly paths: Path[];
  /** 1, or `WIDE_TRACKS`. */
  tracks: number;
}

/** The net's route where nothing is in its way. */
export function directRoute(net: number, terminals: Terminals, isWidelySpaced: boolean): NetRoute {
  const tree = steinerTree(terminals);
  const { xs, ys, parents } = tree;
  return {
    net,
    tree,
    taps: terminals.taps,
    treeLengthNm: lengthOfTree(tree),
    paths: tree.order.slice(1).map((node) => elbow(xs[parents[node]], ys[parents[node]], xs[node], ys[node])),
    tracks: isWidelySpaced ? WIDE_TRACKS : 1,
  };
}

/** The L from one place to another that starts horizontally. */
export function elbow(fromX: number, fromY: number, toX: number, toY: number): Path {
  return [fromX, fromY, toX, fromY, toX, toY];
}

export function runLengthNm(path: Path, end: number): number {
  return Math.abs(path[end] - path[end - 2]) + Math.abs(path[end + 1] - path[end - 1]);
}

export function routeLengthNm({ paths }: NetRoute): number {
  let lengthNm = 0;
  for (const path of paths) for (let end = 2; end < path.length; end += 2) lengthNm += runLengthNm(path, end);
  return lengthNm;
}
