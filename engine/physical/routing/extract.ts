import type { RoutingLayer } from '../../design/technology.ts';
import type { Wire } from '../../design/wire.ts';
import type { LayerAssignment } from './layers.ts';
import { type NetRoute, runLengthNm } from './net-route.ts';
import { NM_PER_UM } from './terminals.ts';

/** LEF gives one capacitance for a layer. We take this share of it to be to the neighbours, falling with distance. */
const COUPLING_SHARE = 0.5;
/** The pins lie one via below the lowest layer. */
const PIN_LAYER = -1;

/** With one empty track on each side. */
function widelySpacedFfPerUm({ ffPerUm, pitchUm, widthUm }: RoutingLayer): number {
  const gapUm = Math.max(0, pitchUm - widthUm);
  return ffPerUm * (1 - COUPLING_SHARE + (COUPLING_SHARE * gapUm) / (gapUm + pitchUm));
}

function viaStackKohm(layers: readonly RoutingLayer[], from: number, to: number): number {
  let kohm = 0;
  for (let layer = Math.min(from, to) + 1; layer <= Math.max(from, to); layer++) kohm += layers[layer].viaKohm;
  return kohm;
}

/**
 * The RC tree of a route. Each straight run is a π section, which is exact for Elmore delay, in series with the vias
 * that lead to its layer. Each sink has a node of its own, below its vias.
 */
export function extract(route: NetRoute, layers: readonly RoutingLayer[], assignment: LayerAssignment): Wire {
  const { tree, paths, tracks } = route;
  let nodeCount = 1 + route.taps.length;
  for (const path of paths) for (let end = 2; end < path.length; end += 2) if (runLengthNm(path, end) > 0) nodeCount++;
  // One buffer for all four arrays: allocating them is most of the time here.
  const buffer = new ArrayBuffer(36 * nodeCount);
  const resistancesKohm = new Float64Array(buffer, 0, nodeCount);
  const capacitancesFf = new Float64Array(buffer, 8 * nodeCount, nodeCount);
  const pointsUm = new Float64Array(buffer, 16 * nodeCount, 2 * nodeCount);
  const parents = new Int32Array(buffer, 32 * nodeCount, nodeCount);
  const nodeLayers: number[] = [];
  const addNode = (parent: number, layer: number, xNm: number, yNm: number): number => {
    const node = nodeLayers.push(layer) - 1;
    parents[node] = parent;
    pointsUm[2 * node] = xNm / NM_PER_UM;
    pointsUm[2 * node + 1] = yNm / NM_PER_UM;
    if (parent >= 0) resistancesKohm[node] = viaStackKohm(layers, nodeLayers[parent], layer);
    return node;
  };

  const nodesOfTree = tree.xs.map(() => 0);
  addNode(-1, PIN_LAYER, tree.xs[0], tree.ys[0]);
  for (let k = 0; k < paths.length; k++) {
    const path = paths[k];
    const isWide = tracks > 1 && assignment.hasRoom(path);
    let node = nodesOfTree[tree.parents[tree.order[k + 1]]];
    for (let end = 2; end < path.length; end += 2) {
      const lengthUm = runLengthNm(path, end) / NM_PER_UM;
      if (lengthUm === 0) continue;
      const index = assignment.take(path, end, tracks);
      const halfFf = (lengthUm * (isWide ? widelySpacedFfPerUm(layers[index]) : layers[index].ffPerUm)) / 2;
      capacitancesFf[node] += halfFf;
      node = addNode(node, index, path[end], path[end + 1]);
      capacitancesFf[node] = halfFf;
      resistancesKohm[node] += lengthUm * layers[index].kohmPerUm;
    }
    nodesOfTree[tree.order[k + 1]] = node;
  }
  const taps = route.taps.map(({ node, cell, index }) => ({
    node: addNode(nodesOfTree[node], PIN_LAYER, tree.xs[node], tree.ys[node]),
    cell,
    index,
  }));
  return { parents, resistancesKohm, capacitancesFf, taps, pointsUm };
}
