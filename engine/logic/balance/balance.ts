/**
 * AIG balancing, as ABC's `balance`: every supergate, a fanout-free tree of ANDs, is rebuilt with its latest operand
 * nearest the root. It never adds nodes. Unlike ABC's, it can also rebuild trees of XORs.
 */
import { Aig, translate } from '../aig.ts';
import { TreeBuilder } from './tree-builder.ts';

export interface BalanceOptions {
  /** Reuse existing nodes even where that makes a tree deeper. */
  readonly sharingFirst?: boolean;
  /** Also rebuild trees of XORs. */
  readonly xors?: boolean;
}

const UNUSED = 0;
const AND_ROOT = 1;
const XOR_ROOT = 2;

export function balance(aig: Aig, { sharingFirst = false, xors = false }: BalanceOptions = {}): Aig {
  const gates = new Supergates(aig, xors);
  const roles = new Uint8Array(aig.nodeCount);
  for (const output of aig.outputs) roles[output >> 1] = AND_ROOT;
  for (let node = aig.nodeCount - 1; node > aig.inputCount; node--) {
    if (roles[node] === UNUSED) continue;
    if (gates.isXor(node)) roles[node] = XOR_ROOT;
    const count = gates.collect(node, roles[node] === XOR_ROOT);
    for (let k = 0; k < count; k++) roles[gates.operands[k] >> 1] = AND_ROOT;
  }

  const result = new Aig(aig.inputCount, aig.andCount);
  const builder = new TreeBuilder(result, sharingFirst);
  const images = new Int32Array(aig.nodeCount);
  images.set(result.inputLiterals(), 1);
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    if (roles[node] === UNUSED) continue;
    const count = gates.collect(node, roles[node] === XOR_ROOT);
    for (let k = 0; k < count; k++) builder.add(translate(images, gates.operands[k]));
    images[node] = roles[node] === XOR_ROOT ? builder.xor() : builder.and();
  }
  for (const output of aig.outputs) result.outputs.push(translate(images, output));
  return result.compacted();
}

/** Finds the operands of the widest AND or XOR that ends at a node and shares none of its inner nodes. */
class Supergates {
  readonly operands: Int32Array;
  private readonly aig: Aig;
  private readonly xors: boolean;
  private readonly references: Int32Array;

  constructor(aig: Aig, xors: boolean) {
    this.aig = aig;
    this.xors = xors;
    this.references = aig.referenceCounts();
    this.operands = new Int32Array(aig.andCount + 2);
  }

  /** An XOR whose inner nodes serve nothing else. */
  isXor(node: number): boolean {
    const { aig, references } = this;
    return (
      this.xors && aig.isXor(node) && references[aig.fanin0[node] >> 1] === 1 && references[aig.fanin1[node] >> 1] === 1
    );
  }

  /** Fills `operands` and returns their number. */
  collect(root: number, isXor: boolean): number {
    const { aig, operands, references } = this;
    const { fanin0, fanin1 } = aig;
    let count = 1;
    operands[0] = 2 * root;
    for (let k = 0; k < count; ) {
      const literal = operands[k];
      const node = literal >> 1;
      const isInner =
        node === root ||
        (aig.isAnd(node) &&
          this.isXor(node) === isXor &&
          (isXor ? references[node] === 2 : references[node] === 1 && (literal & 1) === 0));
      if (!isInner) {
        k++;
        continue;
      }
      const gate = isXor ? fanin0[node] >> 1 : node;
      operands[k] = fanin0[gate] ^ (literal & 1);
      operands[count++] = fanin1[gate];
    }
    return count;
  }
}
