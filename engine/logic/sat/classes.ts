/** Groups of nodes that have agreed, or been each other's negation, on every vector simulated so far. */
export class CandidateClasses {
  /** The earliest node of each node's group. */
  readonly leaders: Int32Array;
  /** Each node's value under one vector, in all bits. Nodes of different phase are compared negated. */
  readonly phases: Int32Array;
  /** The nodes that follow a leader, in order. */
  private readonly followers: Int32Array;
  private followerCount: number;
  private rows: Int32Array = new Int32Array(0);
  /** A hash table of the nodes that left a group in this refinement and lead a new one: the node, its old leader. */
  private readonly founders: Int32Array;
  private readonly usedSlots: number[] = [];

  /** `members`, in rising order, start in the group of the constant. Every other node is alone. */
  constructor(phases: Int32Array, members: Int32Array) {
    this.phases = phases;
    this.leaders = new Int32Array(phases.length).map((_, node) => node);
    for (const node of members) this.leaders[node] = 0;
    this.followers = members.slice();
    this.followerCount = members.length;
    this.founders = new Int32Array(4 << (32 - Math.clz32(members.length)));
  }

  /** Takes a node that leads no other out of its group. */
  release(node: number): void {
    this.leaders[node] = node;
  }

  /** The literal that `node` may be equal to; its own if it leads its group. */
  candidateOf(node: number): number {
    const leader = this.leaders[node];
    return 2 * leader + ((this.phases[node] ^ this.phases[leader]) & 1);
  }

  /** Splits the groups by a row of so many words for each node. Nodes before `firstNode` are of no more interest. Returns how many nodes moved. */
  refine(rows: Int32Array, words: number, firstNode = 0): number {
    const { followers, leaders, founders, usedSlots } = this;
    this.rows = rows;
    let kept = 0;
    let moved = 0;
    for (let k = 0; k < this.followerCount; k++) {
      const node = followers[k];
      if (!this.agree(node, leaders[node], words)) {
        leaders[node] = this.newLeaderOf(node, words);
        moved++;
      } else if (node < firstNode) continue;
      if (leaders[node] !== node) followers[kept++] = node;
    }
    this.followerCount = kept;
    while (usedSlots.length > 0) founders[usedSlots.pop() as number] = 0;
    return moved;
  }

  private agree(a: number, b: number, words: number): boolean {
    const { rows } = this;
    const flip = this.phases[a] ^ this.phases[b];
    for (let k = 0; k < words; k++) if ((rows[a * words + k] ^ flip) !== rows[b * words + k]) return false;
    return true;
  }

  private newLeaderOf(node: number, words: number): number {
    const { rows, founders } = this;
    const oldLeader = this.leaders[node];
    const mask = founders.length - 2;
    let hash = oldLeader;
    for (let k = 0; k < words; k++) {
      hash = Math.imul(hash ^ rows[node * words + k] ^ this.phases[node], 0x2c1b3c6d);
      hash = Math.imul(hash ^ (hash >>> 16), 0x297a2d39);
    }
    let slot = (hash ^ (hash >>> 15)) & mask;
    for (; founders[slot] !== 0; slot = (slot + 2) & mask) {
      if (founders[slot + 1] === oldLeader && this.agree(node, founders[slot], words)) return founders[slot];
    }
    founders[slot] = node;
    founders[slot + 1] = oldLeader;
    this.usedSlots.push(slot);
    return node;
  }
}
