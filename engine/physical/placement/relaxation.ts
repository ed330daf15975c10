/**
 * Quadratic placement. Places the cells inside their buckets, and smooths the seams between those: in each round the
 * nets draw the cells together, and they are spread again. This is the loop of Kim, Lee and Markov's SimPL, begun from
 * the buckets' centres.
 */

import type { Box } from '../../design/kd-tree.ts';
import { sum } from '../../support/statistics.ts';
import type { Outline } from '../floorplan/core.ts';
import { MAX_FOLLOWED_SLOTS, type PlacementGraph } from './graph.ts';
import type { Regions } from './regions.ts';

/** How firmly the cells are held to their spread places in the first and the last round, against their nets. */
const FIRST_ANCHOR_WEIGHT = 0.01;
const LAST_ANCHOR_WEIGHT = 0.25;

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
    const hold = FIRST_ANCHOR_WEIGHT * (LAST_ANCHOR_WEIGHT / FIRST_ANCHOR_WEIGHT) ** (round / rounds);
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

/** By node. */
export type Points = readonly [xs: Float64Array, ys: Float64Array];

/** Spreads points evenly by area over a box, by halving them at their median again and again. */
function spread(points: Points, areas: Float64Array, { left, bottom, right, top }: Box): Points {
  const spreadOut = [new Float64Array(areas.length), new Float64Array(areas.length)] as const;
  const order = new Int32Array(areas.length).map((_, node) => node);
  const areaOf = (from: number, to: number): number => {
    let area = Number.MIN_VALUE;
    for (let at = from; at < to; at++) area += areas[order[at]];
    return area;
  };
  const fill = (from: number, to: number, x: number, y: number, width: number, height: number): void => {
    if (to - from === 1) {
      spreadOut[0][order[from]] = x + width / 2;
      spreadOut[1][order[from]] = y + height / 2;
      return;
    }
    const middle = (from + to) >> 1;
    selectInPlace(order, points[width > height ? 0 : 1], from, middle, to);
    const first = areaOf(from, middle);
    const share = first / (first + areaOf(middle, to));
    if (width > height) {
      fill(from, middle, x, y, width * share, height);
      fill(middle, to, x + width * share, y, width * (1 - share), height);
    } else {
      fill(from, middle, x, y, width, height * share);
      fill(middle, to, x, y + height * share, width, height * (1 - share));
    }
  };
  if (areas.length > 0) fill(0, areas.length, left, bottom, right - left, top - bottom);
  return spreadOut;
}

/** Hoare's selection: afterwards no key before `middle` is above one from there on. */
function selectInPlace(order: Int32Array, keys: Float64Array, from: number, middle: number, to: number): void {
  for (let low = from, high = to - 1; low < high; ) {
    const pivot = keys[order[middle]];
    let up = low;
    let down = high;
    while (up <= down) {
      while (keys[order[up]] < pivot) up++;
      while (keys[order[down]] > pivot) down--;
      if (up > down) break;
      const node = order[up];
      order[up++] = order[down];
      order[down--] = node;
    }
    if (down < middle) low = up;
    if (middle < up) high = down;
  }
}

const SOLVER_STEPS = 15;

/** Nodes on a line, joined by springs to each other and to fixed points. */
class Springs {
  private count = 0;
  private readonly ends: Int32Array;
  private readonly stiffnesses: Float64Array;
  /** By node: the stiffness of its springs to fixed points, their pull at 0, and the stiffness of all its springs. */
  private readonly held: Float64Array;
  private readonly pulls: Float64Array;
  private readonly totals: Float64Array;
  private readonly residuals: Float64Array;
  private readonly direction: Float64Array;
  private readonly forces: Float64Array;

  constructor(nodeCount: number, maxSprings: number) {
    const byNode = (): Float64Array => new Float64Array(nodeCount);
    this.ends = new Int32Array(2 * maxSprings);
    this.stiffnesses = new Float64Array(maxSprings);
    this.held = byNode();
    this.pulls = byNode();
    this.totals = byNode();
    this.residuals = byNode();
    this.direction = byNode();
    this.forces = byNode();
  }

  clear(): void {
    this.count = 0;
    this.held.fill(0);
    this.pulls.fill(0);
    this.totals.fill(0);
  }

  join(a: number, b: number, stiffness: number): void {
    this.ends[2 * this.count] = a;
    this.ends[2 * this.count + 1] = b;
    this.stiffnesses[this.count++] = stiffness;
    this.totals[a] += stiffness;
    this.totals[b] += stiffness;
  }

  /** Every node needs at least one. */
  anchor(node: number, position: number, stiffness: number): void {
    this.held[node] += stiffness;
    this.pulls[node] += stiffness * position;
    this.totals[node] += stiffness;
  }

  /** Moves `positions` towards rest, by a few steps of conjugate gradients with Jacobi's preconditioner. */
  settle(positions: Float64Array): void {
    const { residuals, direction, forces, totals, pulls } = this;
    const { length } = positions;
    this.forcesAt(positions);
    let error = 0;
    for (let node = 0; node < length; node++) {
      residuals[node] = pulls[node] - forces[node];
      direction[node] = residuals[node] / totals[node];
      error += residuals[node] * direction[node];
    }
    for (let step = 0; step < SOLVER_STEPS && error > 1e-12; step++) {
      this.forcesAt(direction);
      let curvature = 0;
      for (let node = 0; node < length; node++) curvature += direction[node] * forces[node];
      const stride = error / curvature;
      let nextError = 0;
      for (let node = 0; node < length; node++) {
        positions[node] += stride * direction[node];
        residuals[node] -= stride * forces[node];
        nextError += (residuals[node] * residuals[node]) / totals[node];
      }
      const kept = nextError / error;
      for (let node = 0; node < length; node++)
        direction[node] = residuals[node] / totals[node] + kept * direction[node];
      error = nextError;
    }
  }

  private forcesAt(positions: Float64Array): void {
    const { forces, held, ends, stiffnesses } = this;
    for (let node = 0; node < positions.length; node++) forces[node] = held[node] * positions[node];
    for (let spring = 0; spring < this.count; spring++) {
      const a = ends[2 * spring];
      const b = ends[2 * spring + 1];
      const force = stiffnesses[spring] * (positions[a] - positions[b]);
      forces[a] += force;
      forces[b] -= force;
    }
  }
}
