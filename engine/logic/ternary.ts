import { type Aig, FALSE, not, TRUE } from './aig.ts';

/**
 * Three-valued signals in the dual-rail form: `ones[k]` is 1 where signal k is known to be 1, and `zeros[k]` where it is
 * known to be 0. Where neither is, it is x.
 */
export interface Rails {
  readonly ones: number[];
  readonly zeros: number[];
}

export function knownRails(literals: readonly number[]): Rails {
  return { ones: [...literals], zeros: literals.map(not) };
}

/** `Aig.append` in three values. Logic that no x reaches is built once, as its two rails are each other's negation. */
export function appendTernary(target: Aig, source: Aig, inputs: Rails): Rails {
  const used = source.referenceCounts();
  /** By literal of the source: where it is known to be 1. */
  const isOne = new Int32Array(2 * source.nodeCount);
  isOne[TRUE] = TRUE;
  for (let input = 0; input < source.inputCount; input++) {
    isOne[2 * input + 2] = inputs.ones[input];
    isOne[2 * input + 3] = inputs.zeros[input];
  }
  for (let node = source.firstAnd; node < source.nodeCount; node++) {
    if (used[node] === 0) continue;
    isOne[2 * node] = target.and(isOne[source.fanin0[node]], isOne[source.fanin1[node]]);
    isOne[2 * node + 1] = target.or(isOne[source.fanin0[node] ^ 1], isOne[source.fanin1[node] ^ 1]);
  }
  return { ones: source.outputs.map((k) => isOne[k]), zeros: source.outputs.map((k) => isOne[k ^ 1]) };
}

/** Beside FALSE and TRUE. */
export const UNKNOWN = 2;

/** The outputs under one vector of FALSE, TRUE and UNKNOWN. */
export function evaluateTernary(aig: Aig, inputs: ArrayLike<number>): number[] {
  const isOne = new Uint8Array(2 * aig.nodeCount);
  isOne[TRUE] = 1;
  for (let input = 0; input < aig.inputCount; input++) {
    if (inputs[input] !== UNKNOWN) isOne[2 * input + 3 - inputs[input]] = 1;
  }
  const { fanin0, fanin1 } = aig;
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    isOne[2 * node] = isOne[fanin0[node]] & isOne[fanin1[node]];
    isOne[2 * node + 1] = isOne[fanin0[node] ^ 1] | isOne[fanin1[node] ^ 1];
  }
  return aig.outputs.map((output) => (isOne[output] ? TRUE : isOne[output ^ 1] ? FALSE : UNKNOWN));
}
