/**
 * Nodes by their gain, greatest first; a gain may change while its node is in the heap. Fiduccia and Mattheyses keep
 * a list for each integer gain, which real weights rule out.
 */
export class GainHeap {
  size = 0;
  private readonly gains: Float64Array;
  private readonly nodes: Int32Array;
  /** By node: its place in `nodes` plus one, or 0. */
  private readonly places: Int32Array;

  constructor(gains: Float64Array) {
    this.gains = gains;
    this.nodes = new Int32Array(gains.length);
    this.places = new Int32Array(gains.length);
  }

  get best(): number {
    return this.nodes[0];
  }

  clear(): void {
    while (this.size > 0) this.places[this.nodes[--this.size]] = 0;
  }

  /** Adds the node, or moves it to where its gain now belongs. */
  update(node: number): void {
    const place = this.places[node] === 0 ? this.size++ : this.places[node] - 1;
    this.sift(node, place);
  }

  pop(): number {
    const best = this.nodes[0];
    this.places[best] = 0;
    if (--this.size > 0) this.sift(this.nodes[this.size], 0);
    return best;
  }

  private sift(node: number, start: number): void {
    const { gains, nodes, places, size } = this;
    const gain = gains[node];
    let hole = start;
    for (let parent = (hole - 1) >> 1; hole > 0 && gains[nodes[parent]] < gain; parent = (hole - 1) >> 1) {
      nodes[hole] = nodes[parent];
      places[nodes[hole]] = hole + 1;
      hole = parent;
    }
    for (let child = 2 * hole + 1; hole >= start && child < size; child = 2 * hole + 1) {
      if (child + 1 < size && gains[nodes[child + 1]] > gains[nodes[child]]) child++;
      if (gains[nodes[child]] <= gain) break;
      nodes[hole] = nodes[child];
      places[nodes[hole]] = hole + 1;
      hole = child;
    }
    nodes[hole] = node;
    places[node] = hole + 1;
  }
}
