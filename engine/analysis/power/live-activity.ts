import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { evaluate } from '../../library/expression.ts';
import type { Activity } from './activity.ts';

/** How the nets of a model switch, while it is being edited. */
export interface LiveActivity {
  toggleRate(net: number): number;
  /** The weight of one input of `cell` among the causes of the toggles of `net`, which it drives. */
  jointRate(cell: number, input: number, net: number): number;
  /** The share of the time for which a net is 1. Without it, power does not depend on the cells' states. */
  probability?(net: number): number;
}

/**
 * Carries an activity through edits that keep the logic: resizing, reordering pins, and adding or removing buffers and
 * inverter pairs. Any other edit needs a new analysis.
 */
export class TracedActivity implements LiveActivity {
  private readonly model: Model;
  private readonly activity: Activity;
  /** The nets of each cell when the activity was found. */
  private readonly originalNets: (Int32Array | undefined)[] = [];
  /** By original net: the original net that it copied through buffers and inverters. */
  private readonly originalSignals: Int32Array;

  constructor(model: Model, activity: Activity) {
    this.model = model;
    this.activity = activity;
    for (const cell of model.cells()) this.originalNets[cell] = model.netsOf(cell);
    this.originalSignals = new Int32Array(model.netCount).fill(NONE);
    for (let net = 0; net < model.netCount; net++) {
      const chain: number[] = [];
      let root = net;
      for (; this.originalSignals[root] === NONE && this.copiedNetOf(root) !== NONE; root = this.copiedNetOf(root)) {
        chain.push(root);
      }
      if (this.originalSignals[root] === NONE) this.originalSignals[root] = root;
      for (const copy of chain) this.originalSignals[copy] = this.originalSignals[root];
    }
  }

  toggleRate(net: number): number {
    const original = this.nearestOriginalOf(net);
    return original === NONE ? 0 : this.activity.toggleRates[original];
  }

  probability(start: number): number {
    const { model } = this;
    const original = this.nearestOriginalOf(start);
    if (original === NONE) return 0;
    let probability = this.activity.probabilities[original];
    for (
      let net = start;
      !model.isInput(net) && !this.originalNets[model.driverCell(net)];
      net = this.copiedNetOf(net)
    ) {
      const logic = model.libraryCell(model.driverCell(net))?.outputs[0].logic;
      if (logic && evaluate(logic, [0]) & 1) probability = 1 - probability;
    }
    return probability;
  }

  jointRate(cell: number, input: number, net: number): number {
    const { model, activity, originalSignals } = this;
    const source = model.inputNet(cell, input);
    const first = activity.firstJoint[this.nearestOriginalOf(net)];
    const originals = this.originalNets[cell] as Int32Array;
    const signal = source === NONE ? NONE : originalSignals[this.nearestOriginalOf(source)];
    for (let k = 0; k < model.inputCount(cell); k++) {
      if (originalSignals[originals[k]] === signal) return activity.jointRates[first + k];
    }
    return 0;
  }

  /** The net that a buffer or an inverter copies to this one; NONE under any other driver. */
  private copiedNetOf(net: number): number {
    const cell = this.model.driverCell(net);
    const isRepeater = cell !== NONE && this.model.inputCount(cell) === 1 && !holdsState(this.model.master(cell));
    return isRepeater ? this.model.inputNet(cell, 0) : NONE;
  }

  /** What the net's driver drove when the activity was found, or else the first cell before it through new buffers. */
  private nearestOriginalOf(start: number): number {
    const { model } = this;
    for (let net = start; net !== NONE; net = this.copiedNetOf(net)) {
      const pin = model.driverPin(net);
      if (pin === NONE) return model.isInput(net) ? net : NONE;
      const cell = model.pinCell(pin);
      const original = this.originalNets[cell]?.[model.inputCount(cell) + model.pinIndex(pin)] ?? NONE;
      if (original !== NONE) return original;
    }
    throw new Error('new logic needs a new power analysis');
  }
}
