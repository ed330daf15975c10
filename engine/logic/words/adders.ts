import { leastBy, range } from '../../support/arrays.ts';
import { FALSE, not } from '../aig.ts';
import type { Gates } from './gates.ts';

/** The part of an adder that ripples is tried in so many steps. */
const RIPPLE_STEPS = 8;

export interface SumAndCarry {
  readonly sum: number;
  readonly carry: number;
}

/** The sum shares the carry's gate, whatever the operands' phases. */
export function halfAdder(gates: Gates, a: number, b: number): SumAndCarry {
  const carry = gates.and(a, b);
  return { sum: gates.and(not(carry), gates.or(a, b)), carry };
}

export function fullAdder(gates: Gates, a: number, b: number, latest: number): SumAndCarry {
  const first = halfAdder(gates, a, b);
  const second = halfAdder(gates, first.sum, latest);
  return { sum: second.sum, carry: gates.or(first.carry, second.carry) };
}

/** Two words of one width and a carry. The result has one bit more. */
export function add(gates: Gates, a: readonly number[], b: readonly number[], carryIn = FALSE): number[] {
  const tree = treeFor(gates, a, b);
  const rippled = [carryIn];
  for (let k = 0; k < tree.rippleBits; k++) {
    const { sum, carry } = fullAdder(gates, a[k], b[k], rippled[k]);
    rippled.splice(k, 1, sum, carry);
  }
  const [upperA, upperB] = [a.slice(tree.rippleBits), b.slice(tree.rippleBits)];
  const carries = prefixCarries(gates, upperA, upperB, rippled.pop() as number, tree.joins);
  const sumAt = (carry: number, k: number): number => gates.xor(halfAdder(gates, upperA[k], upperB[k]).sum, carry);
  return [...rippled, ...carries.map((carry, k) => (k < upperA.length ? sumAt(carry, k) : carry))];
}

/** A bit's group takes in the group that ends at a lower bit. */
type Join = readonly [bit: number, below: number];

/** The low bits ripple, and the others have a prefix tree. */
interface CarryTree {
  readonly rippleBits: number;
  readonly joins: readonly Join[];
}

/** Ladner and Fischer's family. With no folding it is Sklansky's tree, the shallowest; with all, Brent and Kung's. */
function joinsOf(bits: readonly number[], folds: number): Join[] {
  if (folds > 0 && bits.length > 2) {
    const steps = bits.slice(1).map((bit, k): Join => [bit, bits[k]]);
    const odd = bits.filter((_, k) => k % 2 === 1);
    return [...steps.filter((_, k) => k % 2 === 0), ...joinsOf(odd, folds - 1), ...steps.filter((_, k) => k % 2 === 1)];
  }
  const joins: Join[] = [];
  for (let span = 1; span < bits.length; span *= 2) {
    for (let k = span; k < bits.length; k++) if (k & span) joins.push([bits[k], bits[(k & -span) - 1]]);
  }
  return joins;
}

/** The smallest tree that meets the deadline when the operands arrive as they do, or else the least late. */
function treeFor(gates: Gates, a: readonly number[], b: readonly number[]): CarryTree {
  const width = a.length;
  const { deadline } = gates;
  if (gates.adders === 'ripple') return { rippleBits: width, joins: [] };
  if (deadline === undefined) return { rippleBits: 0, joins: joinsOf(range(width), 0) };
  const trees = range(RIPPLE_STEPS + 1).flatMap((step) => {
    const rippleBits = Math.round((step * width) / RIPPLE_STEPS);
    return [0, 1, 2, width].map((folds) => ({ rippleBits, joins: joinsOf(range(width - rippleBits), folds) }));
  });
  const latenessOf = ({ rippleBits, joins }: CarryTree): number => {
    const levels = a.map((literal, k) => Math.max(gates.levelOf(literal), gates.levelOf(b[k])) + 1);
    for (let k = 1; k <= Math.min(rippleBits, width - 1); k++) levels[k] = Math.max(levels[k] + 1, levels[k - 1]) + 2;
    for (const [bit, below] of joins) {
      levels[rippleBits + bit] = Math.max(levels[rippleBits + bit] + 1, levels[rippleBits + below] + 2);
    }
    return levels.reduce((latest, level) => Math.max(latest, level + 2), deadline) - deadline;
  };
  return leastBy(trees, (tree) => latenessOf(tree) * width ** 2 + tree.rippleBits / 2 + tree.joins.length) as CarryTree;
}

/** The carry into each bit, and out of the last. */
function prefixCarries(
  gates: Gates,
  a: readonly number[],
  b: readonly number[],
  carryIn: number,
  joins: readonly Join[],
): number[] {
  const generates = a.map((literal, k) => gates.and(literal, b[k]));
  const passes = a.map((literal, k) => gates.or(literal, b[k]));
  if (a.length > 0) generates[0] = gates.or(generates[0], gates.and(passes[0], carryIn));
  for (const [bit, below] of joins) {
    generates[bit] = gates.or(generates[bit], gates.and(passes[bit], generates[below]));
    passes[bit] = gates.and(passes[bit], passes[below]);
  }
  return [carryIn, ...generates];
}

/** Whether a > b, for unsigned words of one width: the carry out of a + ~b. */
export function isGreater(gates: Gates, a: readonly number[], b: readonly number[]): number {
  if (treeFor(gates, a, b).rippleBits < a.length) {
    return prefixCarries(gates, a, b.map(not), FALSE, joinsOf(range(a.length), 0))[a.length];
  }
  return a.reduce(
    (carry, literal, k) => gates.or(gates.and(literal, not(b[k])), gates.and(carry, gates.or(literal, not(b[k])))),
    FALSE,
  );
}

export function negatedWhen(gates: Gates, condition: number, word: readonly number[]): number[] {
  const flipped = word.map((literal) => gates.xor(literal, condition));
  return add(gates, flipped, new Array(word.length).fill(FALSE), condition).slice(0, -1);
}
