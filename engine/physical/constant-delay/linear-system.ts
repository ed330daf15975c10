import { componentsOf, type Digraph, reversed } from '../../support/digraph.ts';

/** A sparse matrix H without negative entries: edge k out of node i is the entry in row i and column `others[k]`. */
export interface GainMatrix extends Digraph {
  readonly gains: Float64Array;
}

/** Each unknown counts in the other rows as if it were within these. */
export interface Bounds {
  readonly least: Float64Array;
  readonly most: Float64Array;
}

/** Unknowns that feed each other with a gain of 1 or more. */
export interface Divergence {
  readonly state: 'diverges';
  /** Of the part of the matrix that is strongly connected with the loop. */
  readonly eigenvalue: number;
  /** The loop that adds most to it. Each unknown depends on the next. */
  readonly loop: readonly number[];
}

export type Solution = { readonly state: 'solved'; readonly values: Float64Array } | Divergence;

const TOLERANCE = 1e-12;
/** A loop that has not settled by then has its eigenvalue looked at. */
const SWEEPS_BEFORE_CHECK = 40;
const MAX_SWEEPS = 100_000;
const POWER_SWEEPS = 60;
const BISECTIONS = 24;
/** So close to 1, the solution is beyond any use, and rounding could put the eigenvalue on either side. */
const CRITICAL_EIGENVALUE = 1 - 1e-6;

/**
 * Solves x = constants + H x (Otten, sections II.B and II.C): by back-substitution, and by Gauss-Seidel sweeps in each
 * strongly connected part. That has a solution without negative values just if every part's dominant eigenvalue is below 1.
 */
export function solve(matrix: GainMatrix, constants: Float64Array, bounds?: Bounds): Solution {
  const { starts, others, gains } = matrix;
  const values = new Float64Array(constants.length);
  const counted = bounds ? bounds.least.slice() : values;
  /** Tells whether the value has settled. */
  const update = (node: number): boolean => {
    let value = constants[node];
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) value += gains[edge] * counted[others[edge]];
    const isSettled = Math.abs(value - values[node]) <= TOLERANCE * value && value < Infinity;
    values[node] = value;
    if (bounds) counted[node] = Math.min(bounds.most[node], Math.max(bounds.least[node], value));
    return isSettled;
  };
  const parts = componentsOf(matrix);
  for (let part = 0; part + 1 < parts.starts.length; part++) {
    const [first, end] = [parts.starts[part], parts.starts[part + 1]];
    const isLoop = end - first > 1 || feedsItself(matrix, parts.nodes[first]);
    for (let sweep = 1, isSettled = false; !isSettled && sweep <= MAX_SWEEPS; sweep++) {
      isSettled = true;
      for (let at = first; at < end; at++) if (!update(parts.nodes[at]) && isLoop) isSettled = false;
      if (isSettled || sweep !== SWEEPS_BEFORE_CHECK) continue;
      const nodes = parts.nodes.subarray(first, end);
      const isUnbounded = !bounds || nodes.some((node) => bounds.most[node] === Infinity);
      const divergence = isUnbounded ? divergenceOf(matrix, nodes) : undefined;
      if (divergence) return divergence;
    }
  }
  return { state: 'solved', values };
}

export function transposed(matrix: GainMatrix): GainMatrix {
  const { starts, others, origins } = reversed(matrix);
  return { starts, others, gains: Float64Array.from(origins, (edge) => matrix.gains[edge]) };
}

function feedsItself({ starts, others }: GainMatrix, node: number): boolean {
  for (let edge = starts[node]; edge < starts[node + 1]; edge++) if (others[edge] === node) return true;
  return false;
}

/**
 * Sweeps of H / t grow just if t is below the dominant eigenvalue (Stein and Rosenberg), so bisection finds it. Plain
 * power iteration would need as many steps as the square of the longest loop.
 */
function divergenceOf(whole: GainMatrix, nodes: Int32Array): Divergence | undefined {
  const matrix = restricted(whole, nodes);
  const vector = new Float64Array(nodes.length);
  if (growthOf(matrix, CRITICAL_EIGENVALUE, vector) < 1) return undefined;
  let low = CRITICAL_EIGENVALUE;
  let high = 2;
  while (growthOf(matrix, high, vector) >= 1) [low, high] = [high, 2 * high];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (growthOf(matrix, middle, vector) >= 1) low = middle;
    else high = middle;
  }
  return { state: 'diverges', eigenvalue: high, loop: heaviestLoop(matrix, vector).map((node) => nodes[node]) };
}

function restricted({ starts, others, gains }: GainMatrix, nodes: Int32Array): GainMatrix {
  const places = new Map(Array.from(nodes, (node, place) => [node, place]));
  const newStarts = new Int32Array(nodes.length + 1);
  const edges: number[] = [];
  for (const [place, node] of nodes.entries()) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) if (places.has(others[edge])) edges.push(edge);
    newStarts[place + 1] = edges.length;
  }
  return {
    starts: newStarts,
    others: Int32Array.from(edges, (edge) => places.get(others[edge]) as number),
    gains: Float64Array.from(edges, (edge) => gains[edge]),
  };
}

/** The factor by which one Gauss-Seidel sweep of H / divisor grows its dominant vector, which is left in `vector`. */
function growthOf({ starts, others, gains }: GainMatrix, divisor: number, vector: Float64Array): number {
  const swept = new Float64Array(vector.length);
  let growth = 0;
  vector.fill(1 / vector.length);
  for (let sweep = 0; sweep < POWER_SWEEPS; sweep++) {
    swept.set(vector);
    growth = 0;
    for (let node = 0; node < vector.length; node++) {
      let value = 0;
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) value += gains[edge] * swept[others[edge]];
      swept[node] = value / divisor;
      growth += swept[node];
    }
    if (growth === 0 || !Number.isFinite(growth)) return growth === 0 ? 0 : Infinity;
    // Averaging damps what would otherwise circle a loop for ever.
    for (let node = 0; node < vector.length; node++) vector[node] = (vector[node] + swept[node] / growth) / 2;
  }
  return growth;
}

function heaviestLoop({ starts, others, gains }: GainMatrix, vector: Float64Array): number[] {
  const steps = new Map<number, number>();
  let node = vector.reduce((largest, value, other) => (value > vector[largest] ? other : largest), 0);
  while (!steps.has(node)) {
    steps.set(node, steps.size);
    let heaviest = starts[node];
    for (let edge = heaviest + 1; edge < starts[node + 1]; edge++) {
      if (gains[edge] * vector[others[edge]] > gains[heaviest] * vector[others[heaviest]]) heaviest = edge;
    }
    node = others[heaviest];
  }
  return [...steps.keys()].slice(steps.get(node));
}
