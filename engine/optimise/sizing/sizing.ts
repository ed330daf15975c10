import { simulateActivity } from '../../analysis/power/activity.ts';
import { PowerAnalysis } from '../../analysis/power/power.ts';
import type { Stimulus } from '../../analysis/simulation/random-driver.ts';
import { DesignRules, fanoutOf } from '../../analysis/timing/constrained/design-rules.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import { areaOf, clockNetsOf } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { bound } from '../../design/primitives.ts';
import { Catalog } from '../../library/catalog.ts';
import { isFrozen } from './buffer-edits.ts';
import { type Checkpoint, checkpointOf, rollBack } from './checkpoint.ts';
import { excessOver, isBetter, type Score, type SizingLimits } from './limits.ts';

/** The sizes, pin order and buffers of a netlist at one moment. */
export interface Snapshot extends Checkpoint {
  readonly score: Score;
}

/** A netlist under sizing: the model, its live analyses, the limits, and the best state seen so far. */
export class Sizing {
  readonly model: Model;
  readonly conditions: Conditions;
  readonly limits: SizingLimits;
  readonly timer: Timer;
  readonly power: PowerAnalysis;
  best: Snapshot;
  private readonly clockNets: Uint8Array;
  private readonly rules: DesignRules | undefined;

  /** `model` is edited in place. */
  constructor(model: Model, conditions: Conditions, limits: SizingLimits, stimulus: Stimulus = {}) {
    this.model = model;
    this.conditions = conditions;
    this.limits = limits;
    this.timer = new Timer(model, conditions);
    this.power = new PowerAnalysis(model, conditions, simulateActivity(model, stimulus));
    this.clockNets = clockNetsOf(model);
    this.rules = conditions.constraints && new DesignRules(this.timer, conditions.constraints);
    this.best = this.snapshot();
  }

  dispose(): void {
    this.timer.dispose();
    this.power.dispose();
  }

  /** Clocks are ideal, so their nets have no limits and their buffers are left alone. */
  isClock(net: number): boolean {
    return this.clockNets[net] === 1;
  }

  /** The library cells that may stand in for a cell, smallest first; none for a cell that must stay as it is. */
  sizesOf(cell: number): readonly LibraryCell[] {
    const master = this.model.libraryCell(cell);
    if (!master || master.outputs.length === 0 || master.inputs.length === 0) return [];
    if (isFrozen(this.model, cell, this.conditions)) return [];
    return this.isClock(this.model.outputNet(cell)) ? [] : Catalog.of(this.conditions.library).sizesOf(master);
  }

  /** With `order`, one of `symmetriesOf`, input i takes the net of input `order[i]`. Returns the function that undoes it. */
  resize(cell: number, size: LibraryCell, order?: ArrayLike<number>): () => void {
    const { model } = this;
    const master = model.master(cell);
    const nets = model.netsOf(cell);
    model.rebind(
      cell,
      bound(size),
      order ? nets.map((net, pin) => (pin < order.length ? nets[order[pin]] : net)) : nets,
    );
    return () => model.rebind(cell, master, nets);
  }

  /** The least limit among the net's driver, its sinks and the user's. */
  maxSlewNs(net: number): number {
    const { model } = this;
    let limitNs = Math.min(this.limits.maxSlewNs, this.driverOutput(net)?.maxSlewNs ?? Infinity);
    limitNs = Math.min(limitNs, this.rules?.limit(net, 'slewNs') ?? Infinity);
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      limitNs = Math.min(
        limitNs,
        model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)].maxSlewNs ?? Infinity,
      );
    }
    return limitNs;
  }

  maxLoadFf(net: number): number {
    const inputFf = this.model.isInput(net) ? this.limits.maxInputFf : Infinity;
    return Math.min(
      inputFf,
      this.driverOutput(net)?.maxLoadFf ?? Infinity,
      this.rules?.limit(net, 'loadFf') ?? Infinity,
    );
  }

  maxFanout(net: number): number {
    return this.rules?.limit(net, 'fanout') ?? Infinity;
  }

  /** By what fraction the net breaks its slew, load and fanout limits. */
  netExcess(net: number): number {
    if (net === NONE || this.isClock(net) || !this.timer.switches(net)) return 0;
    const { timer } = this;
    const fanoutExcess = this.rules ? excessOver(fanoutOf(this.model, net), this.maxFanout(net)) : 0;
    return (
      excessOver(timer.slewNs(net), this.maxSlewNs(net)) +
      excessOver(timer.loadFf(net), this.maxLoadFf(net)) +
      fanoutExcess
    );
  }

  /** `netExcess` over the nets that touch a cell: a quick check of one move. */
  excessAround(cell: number): number {
    return this.model.netsOf(cell).reduce((total, net) => total + this.netExcess(net), 0);
  }

  /** Takes one pass over the netlist. Between small moves, ask `timer` and `power` instead. */
  score(): Score {
    let ruleExcess = 0;
    for (let net = 0; net < this.model.netCount; net++) ruleExcess += this.netExcess(net);
    return { delayNs: this.timer.delayNs(), powerUw: this.power.powerUw(), area: areaOf(this.model), ruleExcess };
  }

  /** Makes the present state `best` if it is better, and tells whether it was. */
  keepIfBest(): boolean {
    const score = this.score();
    if (!isBetter(score, this.best.score, this.limits)) return false;
    this.best = this.snapshot(score);
    return true;
  }

  snapshot(score: Score = this.score()): Snapshot {
    return { score, ...checkpointOf(this.model) };
  }

  restore(snapshot: Snapshot = this.best): void {
    rollBack(this.model, snapshot);
  }

  private driverOutput(net: number): LibraryCell['outputs'][number] | undefined {
    const { model } = this;
    if (model.isInput(net)) return this.timer.boundary.inputDriver(net)?.outputs[0];
    const pin = model.driverPin(net);
    return pin === NONE ? undefined : model.libraryCell(model.pinCell(pin))?.outputs[model.pinIndex(pin)];
  }
}
