import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import { grown } from '../../support/arrays.ts';
import { Analysis } from './analysis.ts';
import type { UndoableGraph } from './undoable-graph.ts';

/** A change in a probability below this is rounding, and is not carried forward. */
export const NEGLIGIBLE = 1e-10;

/** Mehrotra's SP, (5.5) and (5.16): the sum over the nodes of toggles times load. */
export abstract class Switching extends Analysis {
  protected rates: Float64Array = new Float64Array(0);
  private shares = new Float64Array(0);
  private sum = 0;

  get total(): number {
    this.update();
    return this.sum;
  }

  shareOf(node: number): number {
    this.update();
    return this.shares[node];
  }

  /** The node's toggles in one cycle. */
  rateOf(node: number): number {
    this.update();
    return this.rates[node];
  }

  protected reserve(nodeCount: number): void {
    this.rates = grown(this.rates, nodeCount);
    this.shares = grown(this.shares, nodeCount);
  }

  protected setShare(node: number, share: number): void {
    this.sum += share - this.shares[node];
    this.shares[node] = share;
  }
}

export function probabilityOf(probabilities: Float64Array, literal: number): number {
  return literal & 1 ? 1 - probabilities[literal >> 1] : probabilities[literal >> 1];
}

/**
 * The chance that an AND of independent signals toggles at one instant: it is 1 on one side of the instant, but not on
 * both. Where each signal forgets its past, so that it toggles with chance 2p(1 − p), this is (5.4).
 */
export function andToggleRate(probabilityA: number, rateA: number, probabilityB: number, rateB: number): number {
  return 2 * (probabilityA * probabilityB - (probabilityA - rateA / 2) * (probabilityB - rateB / 2));
}

/** Section 5.2: no delays, and the fanins of each AND taken as independent. */
export class ZeroDelaySwitching extends Switching {
  private probabilities: Float64Array;

  constructor(graph: UndoableGraph, inputs: readonly SignalStatistics[]) {
    super(graph);
    this.probabilities = Float64Array.from([0, ...inputs.map((input) => input.probability)]);
    this.rates = Float64Array.from([0, ...inputs.map((input) => input.toggleRate)]);
  }

  protected override reserve(nodeCount: number): void {
    super.reserve(nodeCount);
    this.probabilities = grown(this.probabilities, nodeCount);
  }

  protected recompute(node: number): boolean {
    const { graph, probabilities, rates } = this;
    if (!graph.isAnd(node)) {
      this.setShare(node, 0);
      return false;
    }
    const a = graph.fanin(node, 0);
    const b = graph.fanin(node, 1);
    const probabilityA = probabilityOf(probabilities, a);
    const probabilityB = probabilityOf(probabilities, b);
    const probability = probabilityA * probabilityB;
    const rate = andToggleRate(probabilityA, rates[a >> 1], probabilityB, rates[b >> 1]);
    const change = Math.abs(probability - probabilities[node]) + Math.abs(rate - rates[node]);
    probabilities[node] = probability;
    rates[node] = rate;
    this.setShare(node, rate * graph.references[node]);
    return change > NEGLIGIBLE;
  }
}
