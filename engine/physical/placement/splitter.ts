import { boxAround } from '../../design/boxes.ts';
import type { Box } from '../../design/kd-tree.ts';
import type { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { distanceToEdge } from '../floorplan/core.ts';
import { MAX_FOLLOWED_SLOTS } from './graph.ts';
import type { Hypergraph } from './partition/hypergraph.ts';
import { Bipartitioner } from './partition/multilevel.ts';
import type { Regions } from './regions.ts';

/** A region of no more cells is a bucket. Its parent had more, so it seldom has fewer than 20. */
const BUCKET_CELLS = 56;
const LARGE_NET_SLOTS = 16;
/** The cut line follows the areas, so a loose balance wastes no room. */
const BALANCE = { least: 0.4, most: 0.6 };

export interface SplitOptions {
  /** Independent runs of each bisection. */
  readonly starts: number;
  /** How often the level is gone through again, now that the terminals lie in halves and not in whole regions. */
  readonly revisits: number;
}

/** Splits the regions of one level, by the weighted wire length between the regions' centres. */
export class Splitter {
  private readonly regions: Regions;
  private readonly costs: Float64Array;
  private readonly die: Box;
  private readonly partitioner: Bipartitioner;
  /** By node: its region's centre. */
  private readonly xs: Float64Array;
  private readonly ys: Float64Array;
  /** By node: its number in the problem in hand, or −1. */
  private readonly locals: Int32Array;
  /** By net: the last problem that it was added to. */
  private readonly visits: Int32Array;
  private visit = 0;
  private members: number[][] = [];
  /** By net, for the large ones: the box round its cells when the level began. */
  private readonly spans = new Map<number, Box>();

  /** `costs` are by net, for 1 µm of half perimeter. */
  constructor(regions: Regions, costs: Float64Array, random: Random) {
    const { graph, tree, regionOf } = regions;
    this.regions = regions;
    this.costs = costs;
    this.die = regions.outline.die;
    this.partitioner = new Bipartitioner(graph.nodeCount, random);
    this.xs = Float64Array.from(regionOf, (region) => tree.centreX(region));
    this.ys = Float64Array.from(regionOf, (region) => tree.centreY(region));
    this.locals = new Int32Array(graph.nodeCount).fill(-1);
    this.visits = new Int32Array(graph.netCount);
  }

  /** Halves the regions of more than a bucket. False if there was none. */
  splitLevel({ starts, revisits }: SplitOptions): boolean {
    const { tree } = this.regions;
    this.members = this.regions.members();
    const parents = [...this.members.keys()].filter((region) => this.members[region].length > BUCKET_CELLS);
    if (parents.length === 0) return false;
    this.measureLargeNets();
    for (const parent of parents) {
      tree.cut(parent);
      this.bisect(parent, starts);
    }
    for (let round = 0; round < revisits && parents.length > 1; round++) {
      for (const parent of parents) this.bisect(parent, 0);
    }
    this.regions.depth++;
    return true;
  }

  private measureLargeNets(): void {
    const { graph } = this.regions;
    for (let net = 0; net < graph.netCount; net++) {
      if (graph.slotCount(net) < LARGE_NET_SLOTS) continue;
      const nodes = graph.slotNodes.subarray(graph.netStarts[net], graph.netStarts[net + 1]);
      this.spans.set(net, boxAround(Array.from(nodes, (node) => ({ x: this.xs[node], y: this.ys[node] }))));
    }
  }

  /** No cut changes a net that reaches past the region on all sides, and to skip it keeps large nets cheap. */
  private canChange(net: number, region: number): boolean {
    const { graph, tree } = this.regions;
    if (graph.slotCount(net) < LARGE_NET_SLOTS) return true;
    if (graph.slotCount(net) > MAX_FOLLOWED_SLOTS) return false;
    const { left, bottom, right, top } = this.spans.get(net) as Box;
    const [x, y] = [tree.centreX(region), tree.centreY(region)];
    return (
      2 * Math.min(x - left, right - x) <= tree.width(region) ||
      2 * Math.min(y - bottom, top - y) <= tree.height(region)
    );
  }

  /** Shares a region's cells out between its halves, anew or once more, and lets the cut line follow their areas. */
  private bisect(parent: number, starts: number): void {
    const { tree, regionOf, areasUm2 } = this.regions;
    const first = tree.firstHalf(parent);
    const nodes = this.members[parent];
    const present =
      regionOf[nodes[0]] === parent ? undefined : Uint8Array.from(nodes, (node) => regionOf[node] - first);
    tree.moveCut(parent, 0.5);
    const problem = this.problemOf(parent);
    const { sides } = this.partitioner.bisect(problem, BALANCE, starts, present);
    const areas = [0, 0];
    for (let k = 0; k < nodes.length; k++) areas[sides[k]] += areasUm2[nodes[k]] + Number.MIN_VALUE;
    tree.moveCut(parent, areas[0] / (areas[0] + areas[1]));
    for (let k = 0; k < nodes.length; k++) this.assign(nodes[k], first + sides[k]);
  }

  private assign(node: number, region: number): void {
    const { tree, regionOf } = this.regions;
    regionOf[node] = region;
    this.xs[node] = tree.centreX(region);
    this.ys[node] = tree.centreY(region);
  }

  /** The sizes add up to 1, half by area and half by count: no cell is then too large for either side. */
  private problemOf(parent: number): Hypergraph {
    const nodes = this.members[parent];
    const { graph, areasUm2, tree } = this.regions;
    const { nodeStarts, nodeNets } = graph;
    const { builder } = this.partitioner;
    const sizes = new Float64Array(nodes.length);
    for (let k = 0; k < nodes.length; k++) sizes[k] = areasUm2[nodes[k]] + Number.MIN_VALUE;
    const total = sum(sizes);
    for (let k = 0; k < nodes.length; k++) {
      sizes[k] = (sizes[k] / total + 1 / nodes.length) / 2;
      this.locals[nodes[k]] = k;
    }
    builder.begin(sizes);
    this.visit++;
    const first = tree.firstHalf(parent);
    const centres = Float64Array.of(
      tree.centreX(first),
      tree.centreY(first),
      tree.centreX(first + 1),
      tree.centreY(first + 1),
    );
    for (const node of nodes) {
      for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
        const net = nodeNets[at];
        if (this.visits[net] === this.visit) continue;
        this.visits[net] = this.visit;
        if (this.canChange(net, parent)) this.addNet(net, centres);
      }
    }
    for (const node of nodes) this.locals[node] = -1;
    return builder.build();
  }

  /**
   * Terminal propagation, as in section 3 of Sulimma and others: a net costs its weight times the half perimeter of the
   * regions that it touches. They take the least rectangle that overlaps those regions, which has no width between two
   * halves; here the rectangle holds the regions' centres. Ports go to the nearest edge.
   */
  private addNet(net: number, centres: Float64Array): void {
    const { netStarts, slotNodes, portCounts } = this.regions.graph;
    const { xs, ys, locals } = this;
    const { builder } = this.partitioner;
    let left = Number.POSITIVE_INFINITY;
    let bottom = left;
    let right = -left;
    let top = right;
    for (let slot = netStarts[net]; slot < netStarts[net + 1]; slot++) {
      const node = slotNodes[slot];
      if (locals[node] >= 0) builder.addPin(locals[node]);
      else {
        left = Math.min(left, xs[node]);
        right = Math.max(right, xs[node]);
        bottom = Math.min(bottom, ys[node]);
        top = Math.max(top, ys[node]);
      }
    }
    const lengthWith = (a: number, b: number): number => {
      const l = Math.min(left, centres[a], centres[b]);
      const r = Math.max(right, centres[a], centres[b]);
      const d = Math.min(bottom, centres[a + 1], centres[b + 1]);
      const u = Math.max(top, centres[a + 1], centres[b + 1]);
      return r - l + u - d + (portCounts[net] > 0 ? distanceToEdge(this.die, l, d, r, u) : 0);
    };
    const both = lengthWith(0, 2);
    const cost = this.costs[net];
    builder.endNet(cost * Math.max(0, both - lengthWith(2, 2)), cost * Math.max(0, both - lengthWith(0, 0)));
  }
}
