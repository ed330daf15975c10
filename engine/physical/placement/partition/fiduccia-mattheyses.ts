/**
 * FM refinement (Fiduccia and Mattheyses, "A linear-time heuristic for improving network partitions"), with real
 * weights and early exit from a pass.
 */
import { grown } from '../../../support/arrays.ts';
import { MaxHeap } from '../../../support/max-heap.ts';
import type { Hypergraph } from './hypergraph.ts';

/** The bounds on the summed sizes of side 0. */
export interface Balance {
  readonly least: number;
  readonly most: number;
}

export interface Partition {
  readonly sides: Uint8Array;
  readonly cost: number;
  /** How far side 0 is outside its bounds. */
  readonly excess: number;
}

const MAX_PASSES = 6;
/** A pass ends after this many moves without a new best, and a share of the nodes on top. */
const MAX_STALLS = 25;
const STALL_SHARE = 0.02;

export function isBetter(a: Partition, b: Partition | undefined): boolean {
  return !b || (a.excess === b.excess ? a.cost < b.cost : a.excess < b.excess);
}

export class FiducciaMattheyses {
  private readonly gains: Float64Array;
  /** By side. The paper keeps a list for each integer gain, which real weights rule out. */
  private readonly heaps: readonly MaxHeap[];
  private readonly isLocked: Uint8Array;
  private readonly moves: Int32Array;
  /** At `2 * net + side`: how many of the net's nodes are there. */
  private counts = new Int32Array(0);
  private graph!: Hypergraph;
  private balance!: Balance;
  private sides!: Uint8Array;
  private size0 = 0;
  private cost = 0;

  constructor(maxNodes: number) {
    this.gains = new Float64Array(maxNodes);
    this.heaps = [new MaxHeap(this.gains), new MaxHeap(this.gains)];
    this.isLocked = new Uint8Array(maxNodes);
    this.moves = new Int32Array(maxNodes);
  }

  /** Improves `sides` in place. A start that is out of balance is first brought into it, by the cheapest moves. */
  refine(graph: Hypergraph, sides: Uint8Array, balance: Balance): Partition {
    this.graph = graph;
    this.sides = sides;
    this.balance = balance;
    this.count();
    for (let pass = 0; pass < MAX_PASSES && this.pass(); pass++);
    return { sides, cost: this.cost, excess: this.excessAt(this.size0) };
  }

  private count(): void {
    const { nodeCount, netCount, netStarts, netNodes, sizes, biases, sideCosts } = this.graph;
    const { sides } = this;
    const counts = grown(this.counts, 2 * netCount);
    let [cost, size0] = [0, 0];
    for (let node = 0; node < nodeCount; node++) {
      if (sides[node] === 0) size0 += sizes[node];
      else cost += biases[node];
    }
    for (let net = 0; net < netCount; net++) {
      let ones = 0;
      for (let pin = netStarts[net]; pin < netStarts[net + 1]; pin++) ones += sides[netNodes[pin]];
      counts[2 * net] = netStarts[net + 1] - netStarts[net] - ones;
      counts[2 * net + 1] = ones;
      if (counts[2 * net] > 0) cost += sideCosts[2 * net];
      if (ones > 0) cost += sideCosts[2 * net + 1];
    }
    this.counts = counts;
    this.cost = cost;
    this.size0 = size0;
  }

  private excessAt(size0: number): number {
    return Math.max(0, this.balance.least - size0, size0 - this.balance.most);
  }

  /** Moves each node at most once, keeps the best prefix of the moves, and says whether that is any. */
  private pass(): boolean {
    const { moves } = this;
    const maxStalls = MAX_STALLS + STALL_SHARE * this.graph.nodeCount;
    let bestExcess = this.excessAt(this.size0);
    let bestCost = this.cost;
    let bestCount = 0;
    let count = 0;
    this.fillHeaps(bestExcess > 0);
    while (count - bestCount < maxStalls) {
      const node = this.nextNode();
      if (node < 0) break;
      this.cost -= this.gains[node];
      this.move(node);
      moves[count++] = node;
      const excess = this.excessAt(this.size0);
      if (excess < bestExcess || (excess === bestExcess && this.cost < bestCost - 1e-10 * Math.abs(bestCost))) {
        bestExcess = excess;
        bestCost = this.cost;
        bestCount = count;
      }
    }
    while (count > bestCount) this.moveBack(moves[--count]);
    this.cost = bestCost;
    return bestCount > 0;
  }

  /** A node that is on no cut net and gains nothing waits until a neighbour moves. */
  private fillHeaps(needsAll: boolean): void {
    const { nodeCount, nodeStarts, nodeNets, biases, sideCosts } = this.graph;
    const { sides, counts, gains, heaps } = this;
    heaps[0].clear();
    heaps[1].clear();
    for (let node = 0; node < nodeCount; node++) {
      const side = sides[node];
      let gain = side === 0 ? -biases[node] : biases[node];
      let isOnCut = false;
      for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
        const here = 2 * nodeNets[at] + side;
        if (counts[here] === 1) gain += sideCosts[here];
        if (counts[here ^ 1] === 0) gain -= sideCosts[here ^ 1];
        else isOnCut = true;
      }
      gains[node] = gain;
      this.isLocked[node] = 0;
      if (needsAll || isOnCut || gain >= 0 || biases[node] !== 0) heaps[side].update(node);
    }
  }

  /** Takes and locks the best node whose move is allowed; −1 if there is none. */
  private nextNode(): number {
    const { heaps, gains } = this;
    while (heaps[0].size + heaps[1].size > 0) {
      const can0 = heaps[0].size > 0 && this.allows(-this.graph.sizes[heaps[0].best]);
      const can1 = heaps[1].size > 0 && this.allows(this.graph.sizes[heaps[1].best]);
      let side = can1 && (!can0 || gains[heaps[1].best] > gains[heaps[0].best]) ? 1 : 0;
      // The best node of the fuller side is too large: pass it over.
      if (!can0 && !can1) side = 2 * this.size0 > this.balance.least + this.balance.most ? 0 : 1;
      if (heaps[side].size === 0) break;
      const node = heaps[side].pop();
      this.isLocked[node] = 1;
      if (can0 || can1) return node;
    }
    return -1;
  }

  /** From a balanced state any move is allowed, so that a pass can exchange nodes larger than the tolerance. */
  private allows(change: number): boolean {
    const excess = this.excessAt(this.size0);
    return excess === 0 || this.excessAt(this.size0 + change) < excess;
  }

  private move(node: number): void {
    const { nodeStarts, nodeNets, netStarts, netNodes, sideCosts } = this.graph;
    const { sides, counts, gains, isLocked, heaps } = this;
    const from = sides[node];
    this.turn(node);
    for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
      const net = nodeNets[at];
      const here = 2 * net + from;
      const left = --counts[here];
      const met = counts[here ^ 1]++;
      if (left > 1 && met > 1) continue;
      const forStayers = (met === 0 ? sideCosts[here ^ 1] : 0) + (left === 1 ? sideCosts[here] : 0);
      const forOthers = (met === 1 ? -sideCosts[here ^ 1] : 0) - (left === 0 ? sideCosts[here] : 0);
      for (let pin = netStarts[net]; pin < netStarts[net + 1]; pin++) {
        const other = netNodes[pin];
        const change = sides[other] === from ? forStayers : forOthers;
        if (change === 0 || isLocked[other]) continue;
        gains[other] += change;
        heaps[sides[other]].update(other);
      }
    }
  }

  private moveBack(node: number): void {
    const { nodeStarts, nodeNets } = this.graph;
    const from = this.sides[node];
    this.turn(node);
    for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
      this.counts[2 * nodeNets[at] + from]--;
      this.counts[2 * nodeNets[at] + 1 - from]++;
    }
  }

  private turn(node: number): void {
    this.size0 += this.sides[node] === 0 ? -this.graph.sizes[node] : this.graph.sizes[node];
    this.sides[node] ^= 1;
  }
}
