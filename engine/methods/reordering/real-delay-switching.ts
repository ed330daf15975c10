import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import { grown } from '../../support/arrays.ts';
import { andDelay, type DelayModel } from './arrival-times.ts';
import { andToggleRate, NEGLIGIBLE, probabilityOf, Switching } from './switching.ts';
import type { UndoableGraph } from './undoable-graph.ts';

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
  private spare: Waveform = silence();

  constructor(graph: UndoableGraph, inputs: readonly SignalStatistics[], model: DelayModel) {
    super(graph);
    this.model = model;
    this.probabilities = Float64Array.from([0, ...inputs.map((input) => input.probability)]);
    this.rates = Float64Array.from([0, ...inputs.map((input) => input.toggleRate)]);
    this.waveforms = [silence(), ...inputs.map((input) => ({ instants: [0], rates: [input.toggleRate] }))];
  }

  /** Valid until the next edit. */
  waveformOf(node: number): Waveform {
    this.update();
    return this.waveforms[node];
  }

  protected override reserve(nodeCount: number): void {
    super.reserve(nodeCount);
    this.probabilities = grown(this.probabilities, nodeCount);
    while (this.waveforms.length < nodeCount) this.waveforms.push(silence());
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

function silence(): Waveform {
  return { instants: [], rates: [] };
}

function differ(a: Waveform, b: Waveform): boolean {
  if (a.instants.length !== b.instants.length) return true;
  for (let k = 0; k < a.instants.length; k++) {
    if (a.instants[k] !== b.instants[k] || Math.abs(a.rates[k] - b.rates[k]) > NEGLIGIBLE) return true;
  }
  return false;
}
