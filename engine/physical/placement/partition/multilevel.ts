/**
 * Multilevel hypergraph bisection: cluster the nodes, split the clusters, and refine the split by FM at each finer
 * level.
 */
import type { Random } from '../../../support/random.ts';
import { type Balance, FiducciaMattheyses, isBetter, type Partition } from './fiduccia-mattheyses.ts';
import { type Hypergraph, HypergraphBuilder } from './hypergraph.ts';

/** Coarsening ends at this many nodes, or once a step leaves more than this share of them. */
const COARSEST_NODES = 40;
const STALLED_SHARE = 0.85;
/** A step leaves at least this share, since each level is a chance to refine. */
const STEP_SHARE = 0.4;
/** A larger net says little about which nodes belong together. */
const MAX_RATED_PINS = 24;
const COARSEST_TRIES = 4;

export class Bipartitioner {
  readonly builder = new HypergraphBuilder();
  private readonly refiner: FiducciaMattheyses;
  private readonly random: Random;
  private readonly ratings: Float64Array;
  private readonly rated: Int32Array;

  constructor(maxNodes: number, random: Random) {
    this.refiner = new FiducciaMattheyses(maxNodes);
    this.random = random;
    this.ratings = new Float64Array(maxNodes);
    this.rated = new Int32Array(maxNodes);
  }

  /** The best of `starts` independent runs and, if there is one, of the partition in hand, refined. */
  bisect(graph: Hypergraph, balance: Balance, starts: number, present?: Uint8Array): Partition {
    let best = present && this.refiner.refine(graph, present, balance);
    for (let start = 0; start < starts; start++) {
      const found = this.run(graph, balance);
      if (isBetter(found, best)) best = found;
    }
    return best as Partition;
  }

  private run(finest: Hypergraph, balance: Balance): Partition {
    const maxSize = (2 * (balance.least + balance.most)) / COARSEST_NODES;
    const steps: { graph: Hypergraph; clusterOf: Int32Array }[] = [];
    let graph = finest;
    while (graph.nodeCount > COARSEST_NODES) {
      const { clusterOf, count } = this.cluster(graph, maxSize);
      if (count > STALLED_SHARE * graph.nodeCount) break;
      steps.push({ graph, clusterOf });
      graph = this.contract(graph, clusterOf, count);
    }
    let partition = this.splitAfresh(graph, balance, steps.length > 0 ? COARSEST_TRIES : 1);
    for (const step of steps.reverse()) {
      const sides = new Uint8Array(step.graph.nodeCount);
      for (let node = 0; node < sides.length; node++) sides[node] = partition.sides[step.clusterOf[node]];
      partition = this.refiner.refine(step.graph, sides, balance);
    }
    return partition;
  }

  /** Grows one side from a random node, or starts from a random split. */
  private splitAfresh(graph: Hypergraph, balance: Balance, tries: number): Partition {
    let best: Partition | undefined;
    for (let attempt = 0; attempt < tries; attempt++) {
      const sides = new Uint8Array(graph.nodeCount);
      if (attempt % 2 === 0) for (let node = 0; node < sides.length; node++) sides[node] = this.random.word() & 1;
      else sides.fill(this.random.word() & 1)[this.random.below(sides.length)] ^= 1;
      const found = this.refiner.refine(graph, sides, balance);
      if (isBetter(found, best)) best = found;
    }
    return best as Partition;
  }

  /** In random order, each node that is still alone joins the neighbour or cluster that it is most tied to. */
  private cluster(graph: Hypergraph, maxSize: number): { clusterOf: Int32Array; count: number } {
    const { nodeCount } = graph;
    const leaders = new Int32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) leaders[node] = node;
    const order = leaders.slice();
    this.random.shuffle(order);
    const sizes = graph.sizes.slice();
    const isClustered = new Uint8Array(nodeCount);
    let lastIsolated = -1;
    for (let at = 0, count = nodeCount; at < nodeCount && count > STEP_SHARE * nodeCount; at++) {
      const node = order[at];
      if (isClustered[node]) continue;
      let leader = this.bestLeader(graph, node, leaders, sizes, maxSize);
      if (leader === node) {
        // Nodes without neighbours pair up, or they would stall the coarsening.
        leader = lastIsolated >= 0 && sizes[lastIsolated] + sizes[node] <= maxSize ? lastIsolated : -1;
        lastIsolated = leader < 0 ? node : -1;
      }
      if (leader < 0) continue;
      leaders[node] = leader;
      sizes[leader] += sizes[node];
      isClustered[node] = isClustered[leader] = 1;
      count--;
    }
    let count = 0;
    for (let node = 0; node < nodeCount; node++) if (leaders[node] === node) order[node] = count++;
    for (let node = 0; node < nodeCount; node++) leaders[node] = order[leaders[node]];
    return { clusterOf: leaders, count };
  }

  /** The node itself if it has no neighbour, and −1 if none has room for it. */
  private bestLeader(
    graph: Hypergraph,
    node: number,
    leaders: Int32Array,
    sizes: Float64Array,
    maxSize: number,
  ): number {
    const { nodeStarts, nodeNets, netStarts, netNodes, sideCosts } = graph;
    const { ratings, rated } = this;
    let count = 0;
    for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
      const net = nodeNets[at];
      const pins = netStarts[net + 1] - netStarts[net];
      if (pins > MAX_RATED_PINS) continue;
      const tie = (sideCosts[2 * net] + sideCosts[2 * net + 1]) / (pins - 1);
      for (let pin = netStarts[net]; pin < netStarts[net + 1]; pin++) {
        const leader = leaders[netNodes[pin]];
        if (leader === node) continue;
        if (ratings[leader] === 0) rated[count++] = leader;
        ratings[leader] += tie;
      }
    }
    let best = count === 0 ? node : -1;
    for (let k = 0, bestScore = 0; k < count; k++) {
      const leader = rated[k];
      const score = ratings[leader] / (sizes[leader] + sizes[node]);
      ratings[leader] = 0;
      if (score <= bestScore || sizes[leader] + sizes[node] > maxSize) continue;
      bestScore = score;
      best = leader;
    }
    return best;
  }

  private contract(graph: Hypergraph, clusterOf: Int32Array, count: number): Hypergraph {
    const { nodeCount, netCount, netStarts, netNodes, sideCosts } = graph;
    const { builder } = this;
    const sizes = new Float64Array(count);
    builder.begin(sizes);
    for (let net = 0; net < netCount; net++) {
      for (let pin = netStarts[net]; pin < netStarts[net + 1]; pin++) builder.addPin(clusterOf[netNodes[pin]]);
      builder.endNet(sideCosts[2 * net], sideCosts[2 * net + 1]);
    }
    const coarse = builder.build();
    for (let node = 0; node < nodeCount; node++) {
      sizes[clusterOf[node]] += graph.sizes[node];
      coarse.biases[clusterOf[node]] += graph.biases[node];
    }
    return coarse;
  }
}
