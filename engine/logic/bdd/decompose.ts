/**
 * BDD-based decomposition (Yang and Ciesielski, "BDS: A BDD-Based Logic Optimization System"). All outputs are rebuilt
 * from one reordered diagram: once node by node, and once split where a function narrows to two cofactors. BDS's other
 * dominators are not used.
 */
import { Aig, FALSE, joined, not, TRUE } from '../aig.ts';
import { ConeCutter } from '../edit/cone-cutter.ts';
import { Bdd, unlessOutOfWork } from './bdd.ts';
import { buildDiagrams, sift } from './build.ts';

export interface DiagramOptions {
  /** With the graph's inputs and outputs: 1 where that output may be anything. */
  readonly dontCare?: Aig;
  /** A larger diagram is given up. */
  readonly maxNodes?: number;
  /** In steps of the diagram. */
  readonly work?: number;
}

/** How wide and how long a top part of a diagram is searched for a place where it narrows to two functions. */
const MAX_WIDTH = 8;
const MAX_LEVELS = 24;

/** Empty if the diagram does not stay small. */
export function decomposeByDiagram(aig: Aig, options: DiagramOptions = {}): Aig[] {
  const { dontCare, maxNodes = 2 * aig.andCount + 100, work = 3_000_000 } = options;
  const whole = dontCare ? joined([aig, dontCare]) : aig;
  const cone = new ConeCutter(whole).cut(whole.outputs);
  const results: Aig[] = [];
  unlessOutOfWork(() => {
    const bdd = new Bdd(cone.aig.inputCount, work);
    const functions = buildDiagrams(bdd, cone.aig, 4 * maxNodes);
    siftWell(bdd, functions);
    let roots = functions.slice(0, aig.outputs.length);
    if (dontCare) {
      const known = new Map<string, number>();
      const free = functions.slice(roots.length);
      roots = roots.map((f, k) => simplestBetween(bdd, bdd.and(f, not(free[k])), bdd.or(f, free[k]), known));
      siftWell(bdd, roots);
    }
    if (bdd.liveCount > maxNodes) return;
    for (const splits of [false, true]) {
      const result = new Aig(aig.inputCount, 3 * bdd.liveCount);
      const decomposer = new Decomposer(bdd, result, cone.inputs, splits);
      for (const f of roots) result.outputs.push(decomposer.literalOf(f));
      results.push(result.compacted());
    }
  });
  return results;
}

function siftWell(bdd: Bdd, roots: readonly number[]): void {
  for (let before = Number.POSITIVE_INFINITY; bdd.liveCount < 0.97 * before; ) {
    before = bdd.liveCount;
    sift(bdd, roots);
  }
}

/** A function between two bounds that skips each variable on which the bounds let it not depend. */
function simplestBetween(bdd: Bdd, lower: number, upper: number, known: Map<string, number>): number {
  if (lower === FALSE || lower === upper) return lower;
  if (upper === TRUE) return TRUE;
  const key = `${lower} ${upper}`;
  let result = known.get(key);
  if (result !== undefined) return result;
  const variable = bdd.topVariable(lower, upper);
  const [lower0, upper0] = [lower, upper].map((f) => bdd.low(f, variable));
  const [lower1, upper1] = [lower, upper].map((f) => bdd.high(f, variable));
  const eitherLower = bdd.or(lower0, lower1);
  const bothUpper = bdd.and(upper0, upper1);
  result =
    bdd.and(eitherLower, not(bothUpper)) === FALSE
      ? simplestBetween(bdd, eitherLower, bothUpper, known)
      : bdd.branch(variable, simplestBetween(bdd, lower0, upper0, known), simplestBetween(bdd, lower1, upper1, known));
  known.set(key, result);
  return result;
}

class Decomposer {
  private readonly bdd: Bdd;
  private readonly aig: Aig;
  private readonly inputs: readonly number[];
  private readonly splits: boolean;
  private readonly literals = new Map([[0, FALSE]]);

  constructor(bdd: Bdd, aig: Aig, inputs: readonly number[], splits: boolean) {
    this.bdd = bdd;
    this.aig = aig;
    this.inputs = inputs;
    this.splits = splits;
  }

  literalOf(f: number): number {
    let literal = this.literals.get(f >> 1);
    if (literal === undefined) {
      literal = this.decompose(f & ~1);
      this.literals.set(f >> 1, literal);
    }
    return literal ^ (f & 1);
  }

  private decompose(f: number): number {
    const { bdd, aig } = this;
    const ends = this.splits ? this.lastNarrowing(f) : undefined;
    if (ends) return this.choose(this.literalOf(this.selector(f, ends, new Map())), ends[1], ends[0]);
    const variable = bdd.variables[f >> 1];
    return this.choose(aig.input(this.inputs[variable]), bdd.high(f, variable), bdd.low(f, variable));
  }

  /** A multiplexer, or two gates where one of its data inputs implies the other. */
  private choose(select: number, ifTrue: number, ifFalse: number): number {
    const { bdd, aig } = this;
    const high = this.literalOf(ifTrue);
    const low = this.literalOf(ifFalse);
    const both = bdd.and(ifTrue, ifFalse);
    if (both === ifFalse) return aig.or(low, aig.and(select, high));
    if (both === ifTrue) return aig.or(high, aig.and(not(select), low));
    return aig.mux(select, high, low);
  }

  /** The lowest pair of functions, not both constant, that all paths through two or more top variables of `f` reach. */
  private lastNarrowing(f: number): number[] | undefined {
    const { bdd } = this;
    let frontier = [f];
    let found: number[] | undefined;
    for (let step = 0; step < MAX_LEVELS && frontier.length <= MAX_WIDTH; step++) {
      const variable = bdd.variableAt[Math.min(...frontier.map((g) => bdd.level(g)))];
      frontier = [...new Set(frontier.flatMap((g) => [bdd.low(g, variable), bdd.high(g, variable)]))];
      bdd.spend(4 * frontier.length);
      if (frontier.every((g) => g <= TRUE)) break;
      if (step > 0 && frontier.length === 2) found = frontier;
    }
    return found;
  }

  /** The top part of `f`, with 0 and 1 in place of the two ends. */
  private selector(f: number, ends: readonly number[], known: Map<number, number>): number {
    const { bdd } = this;
    if (ends.includes(f)) return ends.indexOf(f);
    let result = known.get(f);
    if (result === undefined) {
      const variable = bdd.variables[f >> 1];
      const low = this.selector(bdd.low(f, variable), ends, known);
      result = bdd.branch(variable, low, this.selector(bdd.high(f, variable), ends, known));
      known.set(f, result);
    }
    return result;
  }
}
