import { Aig, translate } from '../aig.ts';

export interface Cone {
  readonly aig: Aig;
  /** For each input of `aig`, its index in the whole graph. Inputs that meet early in the logic are neighbours. */
  readonly inputs: readonly number[];
}

/** Copies out the logic behind some literals, in time proportional to the copy. */
export class ConeCutter {
  private readonly aig: Aig;
  private readonly images: Int32Array;

  constructor(aig: Aig) {
    this.aig = aig;
    this.images = new Int32Array(aig.nodeCount);
  }

  cut(literals: readonly number[]): Cone {
    const { images } = this;
    const { fanin0, fanin1, inputCount } = this.aig;
    const nodes = this.depthFirst(literals);
    const inputs = nodes.filter((node) => node <= inputCount).map((node) => node - 1);
    const aig = new Aig(inputs.length, nodes.length);
    let nextInput = 0;
    for (const node of nodes) {
      images[node] =
        node <= inputCount
          ? aig.input(nextInput++)
          : aig.and(translate(images, fanin0[node]), translate(images, fanin1[node]));
    }
    for (const literal of literals) aig.outputs.push(translate(images, literal));
    for (const node of nodes) images[node] = 0;
    return { aig, inputs };
  }

  /** Fanins first, the deeper one before the other. It marks the nodes in `images`. */
  private depthFirst(literals: readonly number[]): number[] {
    const { images } = this;
    const { fanin0, fanin1, levels, inputCount } = this.aig;
    const order: number[] = [];
    const stack = literals.map((literal) => literal >> 1).sort((a, b) => levels[a] - levels[b]);
    while (stack.length > 0) {
      const node = stack.pop() as number;
      if (node < 0) order.push(~node);
      if (node <= 0 || images[node] !== 0) continue;
      images[node] = 1;
      stack.push(~node);
      if (node <= inputCount) continue;
      const a = fanin0[node] >> 1;
      const b = fanin1[node] >> 1;
      if (levels[a] < levels[b]) stack.push(a, b);
      else stack.push(b, a);
    }
    return order;
  }
}
