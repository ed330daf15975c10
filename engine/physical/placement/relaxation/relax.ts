import { sum } from '../../../support/statistics.ts';
import { MAX_FOLLOWED_SLOTS, type PlacementGraph } from '../graph.ts';
import type { Outline } from '../outline.ts';
import type { Regions } from '../regions.ts';
import { type Points, spread } from './spread.ts';
import { Springs } from './springs.ts';

/** How firmly the cells are held to their spread places in the first and the last round, against their nets. */
const FIRST_HOLD = 0.01;
const LAST_HOLD = 0.25;

/**
 * Places the cells inside their buckets, and smooths the seams between those: in each round the nets draw the cells
 * together, and they are spread again. This is the loop of Kim, Lee and Markov's SimPL, begun from the buckets' centres.
 */
export function relax(regions: Regions, costs: Float64Array, rounds: number): Points {
  const { graph, tree, regionOf, areasUm2, outline } = regions;
  const free: Points = [
    Float64Array.from(regionOf, (region) => tree.centreX(region)),
    Float64Array.from(regionOf, (region) => tree.centreY(region)),
  ];
  const pitchUm = Math.sqrt((outline.core.right * outline.core.top) / graph.nodeCount);
  const masses = graph.massesOf(costs);
  const meanMass = sum(masses) / masses.length;
  const holds = masses.map((mass) => Math.sqrt(meanMass * (mass + meanMass / 1000)) / pitchUm);
  const springs = new Springs(graph.nodeCount, 2 * graph.slotNodes.length);
  let anchors = spread(free, areasUm2, outline.core);
  for (let round = 1; round <= rounds; round++) {
    const hold = FIRST_HOLD * (LAST_HOLD / FIRST_HOLD) ** (round / rounds);
    for (const axis of [0, 1]) {
      springs.clear();
      for (let node = 0; node < holds.length; node++) springs.anchor(node, anchors[axis][node], hold * holds[node]);
      for (let net = 0; net < graph.netCount; net++) {
        if (graph.slotCount(net) === 0 || graph.slotCount(net) > MAX_FOLLOWED_SLOTS) continue;
        addNet(springs, graph, net, free[axis], costs[net], pitchUm);
        const port = graph.portCounts[net] > 0 ? nearestEdge(graph, net, anchors, outline) : undefined;
        if (port?.axis !== axis) continue;
        springs.anchor(port.node, port.edgeUm, costs[net] / (Math.abs(free[axis][port.node] - port.edgeUm) + pitchUm));
      }
      springs.settle(free[axis]);
    }
    anchors = spread(free, areasUm2, outline.core);
  }
  return anchors;
}

/** Spindler and others' bound-to-bound model: springs whose energy is, where they are now, the net's extent. */
function addNet(
  springs: Springs,
  graph: PlacementGraph,
  net: number,
  positions: Float64Array,
  cost: number,
  pitchUm: number,
): void {
  const { netStarts, slotNodes } = graph;
  let low = slotNodes[netStarts[net]];
  let high = low;
  for (let slot = netStarts[net]; slot < netStarts[net + 1]; slot++) {
    if (positions[slotNodes[slot]] < positions[low]) low = slotNodes[slot];
    if (positions[slotNodes[slot]] >= positions[high]) high = slotNodes[slot];
  }
  const share = cost / Math.max(1, graph.slotCount(net) - 1);
  for (let slot = netStarts[net]; slot < netStarts[net + 1]; slot++) {
    const node = slotNodes[slot];
    if (node === low) continue;
    springs.join(node, low, share / (positions[node] - positions[low] + pitchUm));
    if (node !== high) springs.join(node, high, share / (positions[high] - positions[node] + pitchUm));
  }
}

/** The edge that the net's port would be on, and the cell that is nearest to it. */
function nearestEdge(
  { netStarts, slotNodes }: PlacementGraph,
  net: number,
  points: Points,
  { die }: Outline,
): { node: number; axis: number; edgeUm: number } {
  let nearest = { node: 0, axis: 0, edgeUm: 0, distanceUm: Number.POSITIVE_INFINITY };
  for (const [side, edgeUm] of [die.left, die.bottom, die.right, die.top].entries()) {
    for (const node of slotNodes.subarray(netStarts[net], netStarts[net + 1])) {
      const distanceUm = Math.abs(points[side % 2][node] - edgeUm);
      if (distanceUm < nearest.distanceUm) nearest = { node, axis: side % 2, edgeUm, distanceUm };
    }
  }
  return nearest;
}
