import { dependsOn, swapVariables, VARIABLE_LOW } from '../../library/truth.ts';

/** A cut of up to six leaves is a record in an `Int32Array`: the leaves in rising order, then these fields. */
export const SIZE = 6;
export const SIGNATURE = 7;
/** Two words. */
export const TRUTH = 8;
export const FORM = 10;
export const DEPTH = 11;
export const FLOW = 12;
export const CUT_WORDS = 13;

export function setTrivialCut(cuts: Int32Array, cut: number, node: number): void {
  cuts[cut] = node;
  cuts[cut + SIZE] = 1;
  cuts[cut + SIGNATURE] = 1 << (node % 30);
  cuts[cut + TRUTH] = cuts[cut + TRUTH + 1] = VARIABLE_LOW[0];
}

export function copyCut(cuts: Int32Array, to: number, from: number): void {
  for (let k = 0; k < CUT_WORDS; k++) cuts[to + k] = cuts[from + k];
}

/** Writes the union of two cuts' leaves, unless it has more than `maxLeaves`. */
export function mergeLeaves(cuts: Int32Array, to: number, cutA: number, cutB: number, maxLeaves: number): boolean {
  const endA = cutA + cuts[cutA + SIZE];
  const endB = cutB + cuts[cutB + SIZE];
  let size = 0;
  for (let a = cutA, b = cutB; a < endA || b < endB; size++) {
    if (size === maxLeaves) return false;
    const leafA = a < endA ? cuts[a] : 0x3fffffff;
    const leafB = b < endB ? cuts[b] : 0x3fffffff;
    cuts[to + size] = Math.min(leafA, leafB);
    if (leafA <= leafB) a++;
    if (leafB <= leafA) b++;
  }
  cuts[to + SIZE] = size;
  cuts[to + SIGNATURE] = cuts[cutA + SIGNATURE] | cuts[cutB + SIGNATURE];
  return true;
}

export function haveSameLeaves(cuts: Int32Array, a: number, b: number): boolean {
  if (cuts[a + SIGNATURE] !== cuts[b + SIGNATURE] || cuts[a + SIZE] !== cuts[b + SIZE]) return false;
  for (let k = 0; k < cuts[a + SIZE]; k++) if (cuts[a + k] !== cuts[b + k]) return false;
  return true;
}

const expanded = new Int32Array(2);

/** ANDs into the truth table of `whole` that of `part`, whose leaves are among its own. */
export function restrictBy(cuts: Int32Array, whole: number, part: number, negated: number): void {
  expanded[0] = cuts[part + TRUTH];
  expanded[1] = cuts[part + TRUTH + 1];
  for (let from = cuts[part + SIZE] - 1, to = cuts[whole + SIZE] - 1; from >= 0; from--) {
    while (cuts[whole + to] !== cuts[part + from]) to--;
    if (to === from) break;
    swapVariables(expanded, 0, from, to);
  }
  cuts[whole + TRUTH] &= expanded[0] ^ ((negated << 31) >> 31);
  cuts[whole + TRUTH + 1] &= expanded[1] ^ ((negated << 31) >> 31);
}

export function dropUnusedLeaves(cuts: Int32Array, cut: number): void {
  let kept = 0;
  let signature = 0;
  for (let k = 0; k < cuts[cut + SIZE]; k++) {
    if (!dependsOn(cuts[cut + TRUTH], cuts[cut + TRUTH + 1], k)) continue;
    if (kept < k) swapVariables(cuts, cut + TRUTH, kept, k);
    signature |= 1 << (cuts[cut + k] % 30);
    cuts[cut + kept++] = cuts[cut + k];
  }
  cuts[cut + SIZE] = kept;
  cuts[cut + SIGNATURE] = signature;
}
