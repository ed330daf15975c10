import { grown } from '../support/arrays.ts';
import { StructuralHash } from './structural-hash.ts';

/** A literal is twice its node, plus 1 if negated. Node 0 is the constant 0. */
export const FALSE = 0;
export const TRUE = 1;

export function literalOf(node: number, negated = false): number {
  return 2 * node + (negated ? 1 : 0);
}

export function nodeOf(literal: number): number {
  return literal >> 1;
}

export function isNegated(literal: number): boolean {
  return (literal & 1) === 1;
}

export function not(literal: number): number {
  return literal ^ 1;
}

/** The image of `literal`, where `images` holds a literal for each node. */
export function translate(images: Int32Array, literal: number): number {
  return images[literal >> 1] ^ (literal & 1);
}

/** For each node, how many outputs and ANDs use it, counting only what some output depends on. */
export function referenceCountsOf({ inputCount, nodeCount, fanin0, fanin1, outputs }: AndGraph): Int32Array {
  const counts = new Int32Array(nodeCount);
  for (const output of outputs) counts[output >> 1]++;
  for (let node = nodeCount - 1; node > inputCount; node--) {
    if (counts[node] === 0) continue;
    counts[fanin0[node] >> 1]++;
    counts[fanin1[node] >> 1]++;
  }
  return counts;
}

/**
 * A structurally hashed and-inverter graph that only grows. Passes build a new graph from an old one.
 *
 *     node:  0 | 1 … inputCount | firstAnd … nodeCount − 1
 *            0 | inputs         | ANDs, each after its fanins; `fanin0` is the lesser
 */
export class Aig extends StructuralHash {
  readonly inputCount: number;
  readonly outputs: number[] = [];
  nodeCount: number;
  levels: Int32Array;

  constructor(inputCount: number, expectedAnds = 64) {
    super(inputCount + 1 + expectedAnds);
    this.inputCount = inputCount;
    this.nodeCount = inputCount + 1;
    this.levels = new Int32Array(this.fanin0.length);
  }

  get firstAnd(): number {
    return this.inputCount + 1;
  }

  get andCount(): number {
    return this.nodeCount - this.firstAnd;
  }

  /** The most ANDs on a path to an output. */
  get depth(): number {
    return this.outputs.reduce((deepest, output) => Math.max(deepest, this.levels[output >> 1]), 0);
  }

  input(index: number): number {
    return literalOf(index + 1);
  }

  isAnd(node: number): boolean {
    return node > this.inputCount;
  }

  /** If so, the node is the XOR of the two fanins of its first fanin. */
  isXor(node: number): boolean {
    const { fanin0, fanin1 } = this;
    const [a, b] = [fanin0[node] >> 1, fanin1[node] >> 1];
    const areNands = this.isAnd(node) && (fanin0[node] & fanin1[node] & 1) === 1 && this.isAnd(a);
    return areNands && fanin0[a] === not(fanin0[b]) && fanin1[a] === not(fanin1[b]);
  }

  and(a: number, b: number): number {
    const found = this.find(a, b);
    return found >= 0 ? found : literalOf(this.addNode(Math.min(a, b), Math.max(a, b)));
  }

  or(a: number, b: number): number {
    return not(this.and(not(a), not(b)));
  }

  /** All four polarities of the operands share one structure. */
  xor(a: number, b: number): number {
    const x = a & ~1;
    const y = b & ~1;
    return this.and(not(this.and(x, y)), this.or(x, y)) ^ ((a ^ b) & 1);
  }

  mux(select: number, ifTrue: number, ifFalse: number): number {
    if (ifTrue === ifFalse) return ifTrue;
    if (ifTrue === not(ifFalse)) return this.xor(select, ifFalse);
    if (ifTrue === TRUE || ifFalse === TRUE) return not(this.mux(select, not(ifTrue), not(ifFalse)));
    return this.or(this.and(select, ifTrue), this.and(not(select), ifFalse));
  }

  andAll(literals: readonly number[]): number {
    return pairUp(literals, TRUE, (a, b) => this.and(a, b));
  }

  orAll(literals: readonly number[]): number {
    return not(this.andAll(literals.map(not)));
  }

  xorAll(literals: readonly number[]): number {
    return pairUp(literals, FALSE, (a, b) => this.xor(a, b));
  }

  referenceCounts(): Int32Array {
    return referenceCountsOf(this);
  }

  /** Copies what `other`'s outputs depend on, onto the given input literals, and returns its outputs here. */
  append(other: AndGraph, inputs: ArrayLike<number> = this.inputLiterals().slice(0, other.inputCount)): number[] {
    const used = referenceCountsOf(other);
    const images = new Int32Array(other.nodeCount);
    images.set(inputs, 1);
    for (let node = other.inputCount + 1; node < other.nodeCount; node++) {
      if (used[node] === 0) continue;
      images[node] = this.and(translate(images, other.fanin0[node]), translate(images, other.fanin1[node]));
    }
    return other.outputs.map((output) => translate(images, output));
  }

  /** A copy without the nodes that no output depends on. */
  compacted(): Aig {
    return this.withOutputs(this.outputs);
  }

  /** A copy of the logic behind some literals, which are its outputs. */
  withOutputs(outputs: readonly number[]): Aig {
    const copy = new Aig(this.inputCount, this.andCount);
    const { inputCount, nodeCount, fanin0, fanin1 } = this;
    for (const output of copy.append({ inputCount, nodeCount, fanin0, fanin1, outputs }, this.inputLiterals()))
      copy.outputs.push(output);
    return copy;
  }

  inputLiterals(): number[] {
    return Array.from({ length: this.inputCount }, (_, index) => this.input(index));
  }

  private addNode(low: number, high: number): number {
    const node = this.nodeCount++;
    if (node === this.fanin0.length) {
      this.grow(2 * node);
      this.levels = grown(this.levels, node + 1);
    }
    this.fanin0[node] = low;
    this.fanin1[node] = high;
    this.levels[node] = 1 + Math.max(this.levels[low >> 1], this.levels[high >> 1]);
    this.hash(node);
    return node;
  }
}

/** Joins the literals in a balanced tree. */
function pairUp(literals: readonly number[], identity: number, join: (a: number, b: number) => number): number {
  const layer = literals.length > 0 ? [...literals] : [identity];
  for (let width = layer.length; width > 1; width = (width + 1) >> 1) {
    for (let k = 0; k < width; k += 2) layer[k >> 1] = k + 1 < width ? join(layer[k], layer[k + 1]) : layer[k];
  }
  return layer[0];
}

/**
 * A graph with structural choices. Where `alternatives[node]` is not 0, it is the literal of an earlier AND that
 * computes the same function as `node` and has no fanout; that node may name a further alternative in turn.
 */
export interface ChoiceAig {
  readonly aig: Aig;
  readonly alternatives: Int32Array;
}

/** ANDs numbered as in an `Aig`, which is one such graph. This kind may also hold equal nodes side by side. */
export interface AndGraph {
  readonly inputCount: number;
  readonly nodeCount: number;
  readonly fanin0: Int32Array;
  readonly fanin1: Int32Array;
  readonly outputs: readonly number[];
}

/** The same function, with equal nodes merged. */
export function hashed(graph: AndGraph): Aig {
  const aig = new Aig(graph.inputCount, graph.nodeCount);
  const images = new Int32Array(graph.nodeCount);
  images.set(aig.inputLiterals(), 1);
  for (let node = aig.firstAnd; node < graph.nodeCount; node++) {
    images[node] = aig.and(translate(images, graph.fanin0[node]), translate(images, graph.fanin1[node]));
  }
  for (const output of graph.outputs) aig.outputs.push(translate(images, output));
  return aig.compacted();
}

/** One graph with the outputs of all the given graphs, which share their inputs. */
export function joined(graphs: readonly Aig[]): Aig {
  const union = new Aig(
    graphs[0].inputCount,
    graphs.reduce((count, graph) => count + graph.andCount, 0),
  );
  for (const graph of graphs) for (const output of union.append(graph)) union.outputs.push(output);
  return union;
}
