import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import { BitRows } from '../../logic/simulation/bit-rows.ts';
import { grown } from '../../support/arrays.ts';
import { Analysis } from './analysis.ts';
import { andDelay, type DelayModel } from './arrival-times.ts';
import type { UndoableGraph } from './undoable-graph.ts';

/** A change in a probability below this is rounding, and is not carried forward. */
const NEGLIGIBLE = 1e-10;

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

function probabilityOf(probabilities: Float64Array, literal: number): number {
  return literal & 1 ? 1 - probabilities[literal >> 1] : probabilities[literal >> 1];
}

/**
 * The chance that an AND of independent signals toggles at one instant: it is 1 on one side of the instant, but not on
 * both. Where each signal forgets its past, so that it toggles with chance 2p(1 − p), this is (5.4).
 */
function andToggleRate(probabilityA: number, rateA: number, probabilityB: number, rateB: number): number {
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

/** The instants at which a node may switch, in order, and the chance that it does at each. */
export interface Waveform {
  readonly instants: number[];
  readonly rates: number[];
}

/**
 * Section 5.3.2: a node may switch once for each distinct path delay from the inputs, so glitches count.
 *
 * Mehrotra's (5.11) multiplies the chances before and after an instant, as if every input took a new value at every
 * instant. Here a fanin that has no event at an instant holds its value, which is exact for a graph without reconvergence.
 */
export class RealDelaySwitching extends Switching {
  private readonly model: DelayModel;
  private probabilities: Float64Array;
  private readonly waveforms: Waveform[];
  private spare: Waveform = emptyWaveform();

  constructor(graph: UndoableGraph, inputs: readonly SignalStatistics[], model: DelayModel) {
    super(graph);
    this.model = model;
    this.probabilities = Float64Array.from([0, ...inputs.map((input) => input.probability)]);
    this.rates = Float64Array.from([0, ...inputs.map((input) => input.toggleRate)]);
    this.waveforms = [emptyWaveform(), ...inputs.map((input) => ({ instants: [0], rates: [input.toggleRate] }))];
  }

  /** Valid until the next edit. */
  waveformOf(node: number): Waveform {
    this.update();
    return this.waveforms[node];
  }

  protected override reserve(nodeCount: number): void {
    super.reserve(nodeCount);
    this.probabilities = grown(this.probabilities, nodeCount);
    while (this.waveforms.length < nodeCount) this.waveforms.push(emptyWaveform());
  }

  protected recompute(node: number): boolean {
    const { graph, probabilities, waveforms, spare: fresh } = this;
    if (!graph.isAnd(node)) {
      this.setShare(node, 0);
      return false;
    }
    const probability =
      probabilityOf(probabilities, graph.fanin(node, 0)) * probabilityOf(probabilities, graph.fanin(node, 1));
    this.rates[node] = this.mergeFanins(node, fresh);
    this.setShare(node, this.rates[node] * graph.references[node]);
    const changed = Math.abs(probability - probabilities[node]) > NEGLIGIBLE || differ(fresh, waveforms[node]);
    probabilities[node] = probability;
    this.spare = waveforms[node];
    waveforms[node] = fresh;
    return changed;
  }

  /** Fills in the node's waveform, and returns its toggles in one cycle (5.10). */
  private mergeFanins(node: number, { instants, rates }: Waveform): number {
    const { graph, model } = this;
    const a = graph.fanin(node, 0);
    const b = graph.fanin(node, 1);
    const waveA = this.waveforms[a >> 1];
    const waveB = this.waveforms[b >> 1];
    const probabilityA = probabilityOf(this.probabilities, a);
    const probabilityB = probabilityOf(this.probabilities, b);
    const delay = andDelay(model, graph.references[node]);
    let total = 0;
    let length = 0;
    for (let i = 0, j = 0; i < waveA.instants.length || j < waveB.instants.length; length++) {
      const nextA = i < waveA.instants.length ? waveA.instants[i] + (a & 1) * model.inverter : Infinity;
      const nextB = j < waveB.instants.length ? waveB.instants[j] + (b & 1) * model.inverter : Infinity;
      const rateA = nextA <= nextB ? waveA.rates[i++] : 0;
      const rateB = nextB <= nextA ? waveB.rates[j++] : 0;
      instants[length] = Math.min(nextA, nextB) + delay;
      rates[length] = andToggleRate(probabilityA, rateA, probabilityB, rateB);
      total += rates[length];
    }
    instants.length = length;
    rates.length = length;
    return total;
  }
}

function emptyWaveform(): Waveform {
  return { instants: [], rates: [] };
}

function differ(a: Waveform, b: Waveform): boolean {
  if (a.instants.length !== b.instants.length) return true;
  for (let k = 0; k < a.instants.length; k++) {
    if (a.instants[k] !== b.instants[k] || Math.abs(a.rates[k] - b.rates[k]) > NEGLIGIBLE) return true;
  }
  return false;
}

/**
 * An AND's own energy for one toggle, as a number of input pins that it might drive instead. One with a single reader
 * often ends up inside a larger cell; one with several needs a cell and a net of its own.
 */
const PRIVATE_LOAD = 1;
const SHARED_LOAD = 3;

/**
 * Zero-delay switching counted on simulated vectors; not in the thesis. Its estimates leave out the load on the inputs
 * and the correlation of fanins, and a search exploits both: Rp4 seems to gain wherever it moves load to an input.
 * A node keeps its function through every edit, so nothing is ever carried forward.
 */
export class SimulatedSwitching extends Switching {
  private readonly words: number;
  private readonly rows: BitRows;

  /** `stimulus[i][t]` holds input i in cycle t, for 32 sequences side by side. */
  constructor(graph: UndoableGraph, stimulus: readonly Int32Array[]) {
    super(graph);
    this.words = stimulus[0]?.length ?? 2;
    this.rows = new BitRows(2 * graph.nodeCount * this.words);
    this.rates = new Float64Array(2 * graph.nodeCount);
    for (const [input, wave] of stimulus.entries()) {
      this.rows.data.set(wave, (input + 1) * this.words);
      this.countToggles(input + 1);
    }
    for (const node of graph.ands()) this.added(node);
  }

  override added(node: number): void {
    const { graph, words } = this;
    this.rows.reserve((node + 1) * words);
    this.rates = grown(this.rates, node + 1);
    this.rows.andLiterals(node, graph.fanin0[node], graph.fanin1[node], words);
    this.countToggles(node);
  }

  protected recompute(node: number): boolean {
    const fanouts = this.graph.references[node];
    const ownLoad = fanouts > 1 ? SHARED_LOAD : PRIVATE_LOAD;
    this.setShare(node, this.rates[node] * (fanouts + (this.graph.isAnd(node) ? ownLoad : 0)));
    return false;
  }

  private countToggles(node: number): void {
    const { rows, words } = this;
    this.rates[node] = rows.countDifferences(node * words, node * words + 1, words - 1) / (32 * (words - 1));
  }
}
