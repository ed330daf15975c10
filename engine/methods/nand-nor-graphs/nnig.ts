/**
 * NAND-NOR-inverter graphs (Mehrotra's 2013 thesis, section 4.3). By De Morgan each AND may become either gate. The
 * thesis does not say which; here dynamic programming on trees makes the inverters cheap.
 */

import type { Model } from '../../design/model.ts';
import { Aig, type AndGraph, literalOf, nodeOf, not, referenceCountsOf } from '../../logic/aig.ts';
import { type GateNetwork, gateGraphOf } from '../../logic/gate-network.ts';
import { networkToMap } from '../../logic/lower.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { collapseOutputs } from '../../logic/two-level/collapse.ts';
import { factorCover } from '../../logic/two-level/factor-cover.ts';
import { minimise } from '../../logic/two-level/minimise.ts';

const NAND = 0;
const NOR = 1;
const ROUNDS = 4;

/** `inverterCosts[node]` is the price of an inverter on that node. */
export function nnigOf(graph: AndGraph, inverterCosts: ArrayLike<number>): GateNetwork {
  const phases = new Phases(graph, inverterCosts);
  const trees = treesOf(graph);
  for (let round = 0; round < ROUNDS; round++) for (const tree of trees) phases.choose(tree, round > 0);
  return gateGraphOf(graph, (node) => (phases.kinds[node] === NOR ? 'nor' : 'nand'));
}

/** The graph cut at each node of several readers. A tree lists its root first, and each node before its fanins. */
function treesOf(graph: AndGraph): number[][] {
  const readers = referenceCountsOf(graph);
  const inTree = new Uint8Array(graph.nodeCount);
  const trees: number[][] = [];
  for (let root = graph.nodeCount - 1; root > graph.inputCount; root--) {
    if (inTree[root] || readers[root] === 0) continue;
    const tree = [root];
    for (const node of tree) {
      inTree[node] = 1;
      for (const fanin of [nodeOf(graph.fanin0[node]), nodeOf(graph.fanin1[node])]) {
        if (fanin > graph.inputCount && readers[fanin] === 1) tree.push(fanin);
      }
    }
    trees.push(tree);
  }
  return trees;
}

/** The kind of each gate. One tree at a time gets its best kinds, by dynamic programming, with the others held. */
class Phases {
  readonly kinds: Uint8Array;
  private readonly graph: AndGraph;
  private readonly inverterCosts: ArrayLike<number>;
  private readonly readers: Int32Array;
  /** By literal: how many gates and outputs read it. */
  private readonly readCounts: Int32Array;
  /** By 2 × node + kind: the least cost of the inverters below the node in its tree. */
  private readonly costs: Float64Array;

  constructor(graph: AndGraph, inverterCosts: ArrayLike<number>) {
    this.graph = graph;
    this.inverterCosts = inverterCosts;
    this.readers = referenceCountsOf(graph);
    this.kinds = new Uint8Array(graph.nodeCount).fill(NOR, 0, graph.inputCount + 1);
    this.readCounts = new Int32Array(2 * graph.nodeCount);
    this.costs = new Float64Array(2 * graph.nodeCount);
    for (const output of graph.outputs) this.readCounts[output]++;
  }

  /** Trees come from the outputs down, so the first time, the shared gates below have no kind yet. */
  choose(tree: readonly number[], again: boolean): void {
    if (again) for (const node of tree) this.countReads(node, -1);
    for (const node of tree.toReversed()) {
      for (const kind of [NAND, NOR]) {
        const [a, b] = this.faninsOf(node, kind);
        this.costs[2 * node + kind] = this.costToRead(a, again) + this.costToRead(b, again);
      }
    }
    for (const node of tree) {
      const costAs = (kind: number): number =>
        this.costs[2 * node + kind] + (this.readCounts[not(given(node, kind))] > 0 ? this.inverterCosts[node] : 0);
      // A NAND is the faster gate, so it wins a tie.
      this.kinds[node] = costAs(NOR) < costAs(NAND) ? NOR : NAND;
      this.countReads(node, 1);
    }
  }

  private faninsOf(node: number, kind: number): [number, number] {
    return [this.graph.fanin0[node] ^ kind, this.graph.fanin1[node] ^ kind];
  }

  private countReads(node: number, change: number): void {
    for (const literal of this.faninsOf(node, this.kinds[node])) this.readCounts[literal] += change;
  }

  private costToRead(literal: number, kindsAreKnown: boolean): number {
    const node = nodeOf(literal);
    const inverter = this.inverterCosts[node];
    if (node > this.graph.inputCount && this.readers[node] === 1) {
      const direct = literal === given(node, NOR) ? NOR : NAND;
      return Math.min(this.costs[2 * node + direct], this.costs[2 * node + 1 - direct] + inverter);
    }
    if (this.readCounts[literal] > 0) return 0;
    if (node > this.graph.inputCount && !kindsAreKnown) return this.readCounts[not(literal)] > 0 ? inverter : 0;
    return literal === given(node, this.kinds[node]) ? 0 : inverter;
  }
}

/** The literal at the output of a node's gate. An input counts as a NOR, as it gives its own value. */
function given(node: number, kind: number): number {
  return literalOf(node, kind === NAND);
}

/** Beyond this size a circuit's own structure all but always beats its two-level form. */
const MAX_ANDS_TO_COLLAPSE = 5000;

/**
 * A circuit's logic from minimised, factored covers (Mehrotra 4.2, 4.3). Two forms are built, and the smaller is kept:
 * the source's own covers, and one cover for each output, as a sum of products or a product of sums.
 */
export function minimisedLogicOf(source: Model): LogicNetwork {
  const network = networkToMap(source, (aig, cover, inputs) => factorCover(aig, minimise(cover), inputs));
  const own = network.aig.compacted();
  const collapsed = own.andCount <= MAX_ANDS_TO_COLLAPSE ? collapsedLogic(own, network.dontCare) : own;
  return { ...network, aig: collapsed.andCount < own.andCount ? collapsed : own };
}

/** An output whose cover is out of reach keeps its logic. */
function collapsedLogic(source: Aig, dontCare: Aig | undefined): Aig {
  const aig = new Aig(source.inputCount);
  const kept = aig.append(source);
  for (const [bit, output] of collapseOutputs(source, { dontCare, eitherPolarity: true }).entries()) {
    const inputs = output?.inputs.map((input) => aig.input(input)) ?? [];
    aig.outputs.push(output ? factorCover(aig, output.cover, inputs) : kept[bit]);
  }
  return aig.compacted();
}
