import { grown } from '../../../support/arrays.ts';
import { reversed } from '../../../support/digraph.ts';

/**
 * A two-way partitioning problem. A net pays a cost for each side on which it has a node, which expresses any wire
 * length that depends on whether the net lies on one side, on the other or on both: terminal propagation is exact.
 */
export interface Hypergraph {
  readonly nodeCount: number;
  readonly netCount: number;
  /** What must be balanced. */
  readonly sizes: Float64Array;
  /** What a node costs more on side 1 than on side 0, from the nets that have no other node. */
  readonly biases: Float64Array;
  /** At `2 * net + side`. */
  readonly sideCosts: Float64Array;
  readonly netStarts: Int32Array;
  readonly netNodes: Int32Array;
  readonly nodeStarts: Int32Array;
  readonly nodeNets: Int32Array;
}

/** Makes one hypergraph after another in the same scratch space. Nets over the same nodes become one. */
export class HypergraphBuilder {
  private sizes: Float64Array = new Float64Array(0);
  private biases = new Float64Array(0);
  private netCount = 0;
  private pinCount = 0;
  private sideCosts = new Float64Array(64);
  private netStarts = new Int32Array(64);
  private netNodes = new Int32Array(64);
  /** By node: the `stamp` of the last net that it joined. */
  private stamps = new Float64Array(64);
  private stamp = 1;
  private hash = 0;
  /** One net for each hash, plus one. A collision only misses a merge. */
  private table = new Int32Array(64);
  private mask = 0;

  begin(sizes: Float64Array): void {
    this.sizes = sizes;
    this.biases = new Float64Array(sizes.length);
    this.stamps = grown(this.stamps, sizes.length);
    this.netCount = 0;
    this.pinCount = 0;
    this.mask = 2 ** (32 - Math.clz32(8 * sizes.length)) - 1;
    this.table = grown(this.table, this.mask + 1).fill(0, 0, this.mask + 1);
  }

  addPin(node: number): void {
    if (this.stamps[node] === this.stamp) return;
    this.stamps[node] = this.stamp;
    if (this.pinCount === this.netNodes.length) this.netNodes = grown(this.netNodes, this.pinCount + 1);
    this.netNodes[this.pinCount++] = node;
    const mixed = Math.imul(node + 1, 0x9e3779b1);
    this.hash = (this.hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
  }

  endNet(cost0: number, cost1: number): void {
    const start = this.netStarts[this.netCount];
    if (this.pinCount - start === 1) this.biases[this.netNodes[start]] += cost1 - cost0;
    else if (cost0 + cost1 > 0) {
      const slot = (this.hash ^ (this.hash >>> 16)) & this.mask;
      let net = this.table[slot] - 1;
      if (net < 0 || !this.hasPresentNodes(net)) {
        net = this.keepNet();
        this.table[slot] = net + 1;
      }
      this.sideCosts[2 * net] += cost0;
      this.sideCosts[2 * net + 1] += cost1;
    }
    this.pinCount = this.netStarts[this.netCount];
    this.hash = 0;
    this.stamp++;
  }

  build(): Hypergraph {
    const { sizes, biases, netCount } = this;
    const netStarts = this.netStarts.slice(0, netCount + 1);
    const netNodes = this.netNodes.slice(0, this.pinCount);
    const { starts, others } = reversed({ starts: netStarts, others: netNodes }, sizes.length);
    const sideCosts = this.sideCosts.slice(0, 2 * netCount);
    const nodeCount = sizes.length;
    return { nodeCount, netCount, sizes, biases, sideCosts, netStarts, netNodes, nodeStarts: starts, nodeNets: others };
  }

  private keepNet(): number {
    const net = this.netCount++;
    if (net + 2 > this.netStarts.length) this.netStarts = grown(this.netStarts, net + 2);
    if (2 * net + 2 > this.sideCosts.length) this.sideCosts = grown(this.sideCosts, 2 * net + 2);
    this.netStarts[net + 1] = this.pinCount;
    this.sideCosts[2 * net] = 0;
    this.sideCosts[2 * net + 1] = 0;
    return net;
  }

  private hasPresentNodes(net: number): boolean {
    const { netStarts, netNodes } = this;
    if (netStarts[net + 1] - netStarts[net] !== this.pinCount - netStarts[this.netCount]) return false;
    for (let pin = netStarts[net]; pin < netStarts[net + 1]; pin++) {
      if (this.stamps[netNodes[pin]] !== this.stamp) return false;
    }
    return true;
  }
}
