import type { Aig } from './aig.ts';

/**
 * Three-valued simulation of 32 vectors. `isOne` has a word for each literal: the lanes in which it is known to be 1.
 * Where neither literal of a node is, the node is x. Those of the constant and of the inputs are given.
 */
export function propagateTernary({ firstAnd, nodeCount, fanin0, fanin1 }: Aig, isOne: Int32Array): void {
  for (let node = firstAnd; node < nodeCount; node++) {
    isOne[2 * node] = isOne[fanin0[node]] & isOne[fanin1[node]];
    isOne[2 * node + 1] = isOne[fanin0[node] ^ 1] | isOne[fanin1[node] ^ 1];
  }
}
