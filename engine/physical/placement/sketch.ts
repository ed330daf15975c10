import { treeToHalfPerimeter } from './graph.ts';
import { distanceToEdge } from './outline.ts';
import type { Regions } from './regions.ts';

/** A tree through n random points of a region is about this, times the half perimeter, times √n − 1. */
const RANDOM_TREE = 0.4;

/** What the regions alone say of each net. */
export interface Sketch {
  /** If its cells lay anywhere in their regions. */
  readonly lengthsUm: Float64Array;
  /** 1 if it has cells in several regions. */
  readonly isCut: Uint8Array;
}

export function sketchOf({ graph, tree, regionOf, outline }: Regions): Sketch {
  const { netCount, netStarts, slotNodes, portCounts } = graph;
  const lengthsUm = new Float64Array(netCount);
  const isCut = new Uint8Array(netCount);
  const counts = new Int32Array(tree.size);
  const touched: number[] = [];
  for (let net = 0; net < netCount; net++) {
    for (let slot = netStarts[net]; slot < netStarts[net + 1]; slot++) {
      if (counts[regionOf[slotNodes[slot]]]++ === 0) touched.push(regionOf[slotNodes[slot]]);
    }
    if (touched.length === 0) continue;
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const region of touched) {
      left = Math.min(left, tree.centreX(region));
      right = Math.max(right, tree.centreX(region));
      bottom = Math.min(bottom, tree.centreY(region));
      top = Math.max(top, tree.centreY(region));
      lengthsUm[net] += RANDOM_TREE * (tree.width(region) + tree.height(region)) * (Math.sqrt(counts[region]) - 1);
      counts[region] = 0;
    }
    lengthsUm[net] += (right - left + top - bottom) * treeToHalfPerimeter(touched.length);
    if (portCounts[net] > 0) lengthsUm[net] += distanceToEdge(outline.die, left, bottom, right, top);
    isCut[net] = Number(touched.length > 1);
    touched.length = 0;
  }
  return { lengthsUm, isCut };
}
