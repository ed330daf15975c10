/**
 * Finds when some registers keep their values although no enable says so. As in Hurst, "Automatic Synthesis of Clock
 * Gating Logic with Controlled Netlist Perturbation" (2008), conditions are made of signals that exist, proposed by
 * simulation and proved by SAT. His are single signals; here each is a product, grown one literal at a time to rule out
 * most of the known counterexamples while it keeps most of the workload's idle cycles.
 */

import { Aig, nodeOf } from '../../logic/aig.ts';
import { simulateRows, skewedWord, wordNearAnswer } from '../../logic/sat/patterns.ts';
import { Solver } from '../../logic/sat/solver.ts';
import type { SampledAig } from '../../logic/simulation/sampled-aig.ts';
import { countCommon, countOnes, popcount } from '../../support/bits.ts';
import { Random } from '../../support/random.ts';

const WINDOW_NODES = 300;
const WINDOW_NODES_PER_REGISTER = 25;
const MAX_PRODUCTS = 5;
const MAX_LITERALS = 24;
const MAX_CONFLICTS = 100;
/** Of vectors under which a register may change. */
const WORDS = 8;

export interface IdleSearch {
  readonly aig: Aig;
  readonly workload: SampledAig;
  /** For each register, the literal that is 1 when it changes. */
  readonly changes: readonly number[];
  /** The cycles of the workload in which they are clocked for nothing. */
  readonly idle: Int32Array;
  /** What it costs to use a node, in the clock power of one flip-flop; Infinity if it must not be used. */
  readonly costOf: (node: number) => number;
}

/** Products of literals. While any of them is 1, none of the registers changes. */
export function findIdleConditions(search: IdleSearch): number[][] {
  const learner = new Learner(search);
  const products: number[][] = [];
  for (let product = learner.next(); product; product = products.length < MAX_PRODUCTS ? learner.next() : undefined) {
    products.push(product);
  }
  return products;
}

interface Candidate {
  readonly literal: number;
  /** The same literal in the window. */
  readonly local: number;
  readonly row: Int32Array;
  readonly cost: number;
}

class Learner {
  /** The logic near the registers, with what lies beyond it as free inputs. Its output is 1 if any of them changes. */
  private readonly window: Aig;
  private readonly solver: Solver;
  private readonly candidates: Candidate[] = [];
  private readonly rows: Int32Array;
  private readonly random = new Random(1);
  /** The idle cycles that no product covers yet. */
  private readonly idle: Int32Array;
  /** What it saves to cover one of them. */
  private readonly gainPerLane: number;
  private readonly maxLiterals: number;

  constructor({ aig, workload, changes, idle, costOf }: IdleSearch) {
    const inner = new Set<number>();
    const seen = new Set(changes.map(nodeOf));
    for (const node of seen) {
      if (!aig.isAnd(node) || inner.size >= WINDOW_NODES + WINDOW_NODES_PER_REGISTER * changes.length) continue;
      inner.add(node);
      seen.add(nodeOf(aig.fanin0[node])).add(nodeOf(aig.fanin1[node]));
    }
    seen.delete(0);
    const window = new Aig(seen.size - inner.size, inner.size);
    const images = new Map([[0, 0]]);
    const imageOf = (literal: number): number => (images.get(nodeOf(literal)) as number) ^ (literal & 1);
    let inputs = 0;
    for (const node of [...seen].sort((a, b) => a - b)) {
      images.set(
        node,
        inner.has(node) ? window.and(imageOf(aig.fanin0[node]), imageOf(aig.fanin1[node])) : window.input(inputs++),
      );
      const cost = costOf(node);
      for (let literal = 2 * node; literal <= 2 * node + 1 && cost < Infinity; literal++) {
        this.candidates.push({ literal, local: imageOf(literal), row: workload.rowOf(literal), cost });
      }
    }
    window.outputs.push(window.orAll(changes.map(imageOf)));
    this.window = window;
    this.solver = new Solver(window);
    this.rows = new Int32Array(window.nodeCount * WORDS);
    this.idle = idle.slice();
    this.gainPerLane = changes.length / (32 * idle.length);
    this.maxLiterals = MAX_LITERALS + changes.length;
  }

  /** Undefined unless another product pays for itself. */
  next(): number[] | undefined {
    const product = this.grow();
    if (!product) return undefined;
    const lossOf = ({ row }: Candidate): number => countOnes(this.idle) - countCommon(this.idle, row);
    for (const candidate of product.toSorted((a, b) => lossOf(b) - lossOf(a) || b.cost - a.cost)) {
      const rest = product.filter((other) => other !== candidate);
      if (this.solve(rest) === 'unsatisfiable') product.splice(product.indexOf(candidate), 1);
    }
    const covered = this.idle.map((word, k) => product.reduce((lanes, { row }) => lanes & row[k], word));
    if (this.gainPerLane * countOnes(covered) <= product.reduce((total, { cost }) => total + 2 * cost, 0))
      return undefined;
    for (let k = 0; k < covered.length; k++) this.idle[k] &= ~covered[k];
    return product.map(({ literal }) => literal);
  }

  private grow(): Candidate[] | undefined {
    const { rows, solver, random } = this;
    const product: Candidate[] = [];
    const covered = this.idle.slice();
    let pool = this.candidates;
    let open = this.simulate((_, word) => skewedWord(random, word), product);
    while (product.length < this.maxLiterals) {
      if (open.every((word) => word === 0)) {
        const answer = this.solve(product);
        if (answer !== 'satisfiable') return answer === 'unsatisfiable' ? product : undefined;
        open = this.simulate((input) => wordNearAnswer(solver, input, random, 1), product);
      }
      const coveredCount = countOnes(covered);
      let [best, bestScore]: [Candidate | undefined, number] = [undefined, 0];
      pool = pool.filter((candidate) => {
        const { local, row, cost } = candidate;
        let ruledOut = 0;
        for (let k = 0; k < WORDS; k++)
          ruledOut += popcount(open[k] & ~(rows[(local >> 1) * WORDS + k] ^ -(local & 1)));
        if (ruledOut <= bestScore * cost) return true;
        const kept = countCommon(covered, row);
        if (this.gainPerLane * kept <= cost) return false;
        const score = ruledOut / (cost + this.gainPerLane * coveredCount * Math.log(coveredCount / kept));
        if (score > bestScore) [best, bestScore] = [candidate, score];
        return true;
      });
      if (!best) return undefined;
      const { local, row } = best as Candidate;
      product.push(best);
      for (let k = 0; k < covered.length; k++) covered[k] &= row[k];
      for (let k = 0; k < WORDS; k++) open[k] &= rows[(local >> 1) * WORDS + k] ^ -(local & 1);
    }
    return undefined;
  }

  private solve(product: readonly Candidate[]): ReturnType<Solver['solve']> {
    return this.solver.solveAll([...product.map(({ local }) => local), this.window.outputs[0]], MAX_CONFLICTS);
  }

  /** Returns the lanes that refute the product. */
  private simulate(wordOf: (input: number, word: number) => number, product: readonly Candidate[]): Int32Array {
    const { window, rows } = this;
    for (let input = 0; input < window.inputCount; input++) {
      for (let word = 0; word < WORDS; word++) rows[(input + 1) * WORDS + word] = wordOf(input, word);
    }
    simulateRows(window, rows, WORDS);
    const literals = [window.outputs[0], ...product.map(({ local }) => local)];
    return new Int32Array(WORDS).map((_, k) =>
      literals.reduce((lanes, literal) => lanes & (rows[(literal >> 1) * WORDS + k] ^ -(literal & 1)), -1),
    );
  }
}
