import type { Conditions } from '../../design/conditions.ts';
import {
  type ConditionalEnergy,
  clockInputsOf,
  type LibraryCell,
  type OutputPin,
  storedBitsOf,
} from '../../design/library-cell.ts';
import { clockNetsOf, requireMapped } from '../../design/mapped.ts';
import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { lookUp, segmentOf } from '../../library/table.ts';
import { grown } from '../../support/arrays.ts';
import { Timer } from '../timing/timer.ts';
import { type Activity, simulateActivity } from './activity.ts';
import { type LiveActivity, TracedActivity } from './live-activity.ts';
import { StateShares } from './state-shares.ts';

export interface PowerParts {
  readonly powerUw: number;
  readonly switchingUw: number;
  readonly internalUw: number;
  readonly leakageUw: number;
}

/** fJ × MHz in µW. */
export const UW_PER_FJ_MHZ = 1e-3;

/** The mean slew over the arcs from one input. */
export function meanSlewNs({ arcs }: OutputPin, input: number, inputSlewNs: number, loadFf: number): number {
  let totalNs = 0;
  let count = 0;
  for (const arc of arcs) {
    if (arc.input !== input) continue;
    totalNs += lookUp(arc.slewNs, inputSlewNs, loadFf);
    count++;
  }
  return count > 0 ? totalNs / count : 0;
}

const NOT_A_CLOCK = -1;

/** Keeps a gate's energy defined when none of its inputs was seen to toggle. */
const IDLE_WEIGHT = 1e-9;

/** The internal energy of one toggle of an output pin, shared among the inputs that cause it, and its slopes. */
export class OutputEnergy {
  energyFj = 0;
  perFf = 0;
  /** By input: what 1 ns more of slew on both edges adds. */
  perSlew = new Float64Array(8);
  /** By input, to be filled in before `evaluate`. */
  weights = new Float64Array(8);

  reserve(inputCount: number): void {
    this.weights = grown(this.weights, inputCount);
    this.perSlew = grown(this.perSlew, inputCount);
  }

  /** The tables are means over both edges, so they are read at the mean slew, and at the mean of the loads at `point`. */
  evaluate({ energyFj: tables }: OutputPin, inputSlewsNs: Float64Array, loadsFf: Float64Array, point: number): void {
    const { weights, perSlew } = this;
    const loadFf = (loadsFf[point] + loadsFf[point + 1]) / 2;
    let total = IDLE_WEIGHT * tables.length;
    for (let input = 0; input < tables.length; input++) total += weights[input];
    let energyFj = 0;
    let perFf = 0;
    for (let input = 0; input < tables.length; input++) {
      const table = tables[input];
      perSlew[input] = 0;
      if (table === undefined) continue;
      const { slewsNs: slewAxis, loadsFf: loadAxis, values } = table;
      const share = (weights[input] + IDLE_WEIGHT) / total;
      const slewNs = (inputSlewsNs[2 * input] + inputSlewsNs[2 * input + 1]) / 2;
      const row = segmentOf(slewAxis, slewNs);
      const column = segmentOf(loadAxis, loadFf);
      const perNs = 1 / (slewAxis[row + 1] - slewAxis[row]);
      const perStep = 1 / (loadAxis[column + 1] - loadAxis[column]);
      const down = (slewNs - slewAxis[row]) * perNs;
      const across = (loadFf - loadAxis[column]) * perStep;
      const near = row * loadAxis.length + column;
      const far = near + loadAxis.length;
      const nearStep = values[near + 1] - values[near];
      const farStep = values[far + 1] - values[far];
      const nearFj = values[near] + across * nearStep;
      const riseFj = values[far] + across * farStep - nearFj;
      energyFj += share * (nearFj + down * riseFj);
      perFf += share * (nearStep + down * (farStep - nearStep)) * perStep;
      perSlew[input] = share * riseFj * perNs;
    }
    this.energyFj = energyFj;
    this.perFf = perFf;
  }
}

/**
 * Switching, internal and leakage power of a mapped model, at the timer's loads and slews. It follows whichever edits
 * its activity does: a plain `Activity` follows those that keep the logic.
 *
 * A net is charged with its own switching, the internal energy of its driver's output and of its sinks' pins,
 * and, if it is the first that its driver drives, the driver's leakage. Tables under `when` are weighed by the states of the cell's
 * pins if the activity tells those, and are otherwise averaged.
 */
export class PowerAnalysis {
  private readonly model: Model;
  private readonly conditions: Conditions;
  private readonly timer: Timer;
  private readonly activity: LiveActivity;
  /** By net: the slew of an ideal clock, or `NOT_A_CLOCK`. */
  private readonly clockSlewsNs: Float64Array;
  /** By variable of one cell, as `gatherStates` left them. */
  private states = new Float64Array(8);
  private readonly energy = new OutputEnergy();
  /** Cells that drive nothing only leak. */
  private readonly idleLeakageUw: number;
  private readonly stale: number[] = [];
  // By net.
  private isStale = new Uint8Array(0);
  private parts = new Float64Array(0);
  /** Switching, internal and leakage, as in each three items of `parts`. */
  private readonly sums = new Float64Array(3);

  /** `timer` must be of the same model and conditions. */
  constructor(
    model: Model,
    conditions: Conditions,
    activity: Activity | LiveActivity = simulateActivity(model),
    timer: Timer = new Timer(model, conditions),
  ) {
    requireMapped(model);
    this.model = model;
    this.conditions = conditions;
    this.timer = timer;
    this.activity = 'toggleRate' in activity ? activity : new TracedActivity(model, activity);
    this.clockSlewsNs = clockSlewsOf(timer, 'toggleRate' in activity ? undefined : activity.pulsingNets);
    const idle = model.cells().filter((cell) => this.firstDrivenNet(cell) === NONE);
    this.idleLeakageUw = idle.reduce((total, cell) => total + this.leakageUw(cell), 0);
    for (let net = 0; net < model.netCount; net++) this.mark(net);
    timer.onRetime((net) => this.mark(net));
  }

  /** Stops it, and its timer, following the model's edits. */
  dispose(): void {
    this.timer.dispose();
  }

  totals(): PowerParts {
    this.update();
    const [switchingUw, internalUw, drivingLeakageUw] = this.sums;
    const leakageUw = drivingLeakageUw + this.idleLeakageUw;
    return { powerUw: switchingUw + internalUw + leakageUw, switchingUw, internalUw, leakageUw };
  }

  powerUw(): number {
    return this.totals().powerUw;
  }

  netPowerUw(net: number): number {
    this.update();
    return this.parts[3 * net] + this.parts[3 * net + 1] + this.parts[3 * net + 2];
  }

  /** The part of `netPowerUw` that is not leakage. */
  dynamicUw(net: number): number {
    this.update();
    return this.parts[3 * net] + this.parts[3 * net + 1];
  }

  /** The part of its net's `dynamicUw` that is spent inside an input pin's cell. */
  pinUw(pin: number): number {
    const { model } = this;
    if (!model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)].energyFj) return 0;
    const net = model.pinNet(pin);
    return this.uwPerFj(net) * this.pinEnergyFj(pin, this.slewNs(net));
  }

  leakageUw(cell: number): number {
    const master = this.model.libraryCell(cell);
    const entries = master?.conditionalLeakage;
    if (!entries || !this.gatherStates(cell, master)) return master?.leakageUw ?? 0;
    const states = StateShares.of(entries);
    let leakageUw = (1 - states.weigh(this.states)) * master.leakageUw;
    for (let k = 0; k < entries.length; k++) leakageUw += states.shares[k] * entries[k].leakageUw;
    return leakageUw;
  }

  toggleRate(net: number): number {
    return this.activity.toggleRate(net);
  }

  isClockNet(net: number): boolean {
    return net < this.clockSlewsNs.length && this.clockSlewsNs[net] !== NOT_A_CLOCK;
  }

  /** The slew that energy tables see. */
  slewNs(net: number): number {
    return this.netSlewNs(net, this.timer.inspect().graph.slewsNs);
  }

  /** The weight of one input in the energy of `net`, which `cell` drives as a `master`. */
  jointRate(cell: number, master: LibraryCell, input: number, net: number): number {
    const clocked = master.storage ?? master.clockGate;
    if (clocked) return input === clocked.clockInput ? 1 : 0;
    if (master.macro) return master.outputs[this.model.pinIndex(this.model.driverPin(net))].energyFj[input] ? 1 : 0;
    return master.inputs.length === 1 ? 1 : this.activity.jointRate(cell, input, net);
  }

  private mark(net: number): void {
    if (net >= this.isStale.length) this.isStale = grown(this.isStale, net + 1);
    if (!this.isStale[net]) this.stale.push(net);
    this.isStale[net] = 1;
  }

  private update(): void {
    this.timer.inspect();
    this.parts = grown(this.parts, 3 * this.model.netCount);
    for (const net of this.stale) {
      this.charge(net);
      this.isStale[net] = 0;
    }
    this.stale.length = 0;
  }

  private charge(net: number): void {
    const { model } = this;
    const { graph } = this.timer;
    const cell = model.driverCell(net);
    const master = cell === NONE ? undefined : model.libraryCell(cell);
    let internalFj = master ? this.outputEnergyFj(cell, master, net) : 0;
    const slewNs = this.netSlewNs(net, graph.slewsNs);
    let loadFf = graph.boundary.fixedFf(net);
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const input = model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)];
      loadFf += input?.capacitanceFf ?? 0;
      if (input?.energyFj) internalFj += this.pinEnergyFj(pin, slewNs);
    }
    const uwPerFj = this.uwPerFj(net);
    this.setPart(net, 0, (uwPerFj * loadFf * this.conditions.library.voltageV ** 2) / 2);
    this.setPart(net, 1, uwPerFj * internalFj);
    this.setPart(net, 2, master && this.firstDrivenNet(cell) === net ? this.leakageUw(cell) : 0);
  }

  private uwPerFj(net: number): number {
    return this.activity.toggleRate(net) * this.conditions.clockMhz * UW_PER_FJ_MHZ;
  }

  private netSlewNs(net: number, slewsNs: Float64Array): number {
    return this.isClockNet(net) ? this.clockSlewsNs[net] : (slewsNs[2 * net] + slewsNs[2 * net + 1]) / 2;
  }

  private outputEnergyFj(cell: number, master: LibraryCell, net: number): number {
    const { model, energy } = this;
    const { graph } = this.timer;
    const output = master.outputs[model.pinIndex(model.driverPin(net))];
    const slewsNs = graph.gatherInputSlews(net);
    const isOnClock = this.isClockNet(net);
    energy.reserve(master.inputs.length);
    let weights = 0;
    for (let input = 0; input < master.inputs.length; input++) {
      energy.weights[input] = this.jointRate(cell, master, input, net);
      weights += energy.weights[input];
      const source = isOnClock ? model.inputNet(cell, input) : NONE;
      if (source !== NONE && this.isClockNet(source)) slewsNs.fill(this.clockSlewsNs[source], 2 * input, 2 * input + 2);
    }
    energy.evaluate(output, slewsNs, graph.loadsFf, 2 * net);
    let { energyFj } = energy;
    if (!output.conditionalEnergy || weights === 0 || !this.gatherStates(cell, master)) return energyFj;
    const loadFf = (graph.loadsFf[2 * net] + graph.loadsFf[2 * net + 1]) / 2;
    for (const [input, entries] of output.conditionalEnergy.entries()) {
      const mean = output.energyFj[input];
      if (!entries || !mean) continue;
      const states = StateShares.of(
        entries,
        output.logic && !master.storage ? { logic: output.logic, input } : undefined,
      );
      // The output did toggle, so the cell was in one of these states.
      const covered = states.weigh(this.states);
      if (covered < IDLE_WEIGHT) continue;
      const slewNs = (slewsNs[2 * input] + slewsNs[2 * input + 1]) / 2;
      const ownFj = weightedFj(entries, states.shares, slewNs, loadFf) / covered;
      energyFj += (energy.weights[input] / weights) * (ownFj - lookUp(mean, slewNs, loadFf));
    }
    return energyFj;
  }

  /** In a state that no entry covers, a toggle costs nothing here: it reaches an output, or the cell is off. */
  private pinEnergyFj(pin: number, slewNs: number): number {
    const cell = this.model.pinCell(pin);
    const master = this.model.libraryCell(cell) as LibraryCell;
    const { energyFj, conditionalEnergy: entries } = master.inputs[this.model.pinIndex(pin)];
    if (!entries || !this.gatherStates(cell, master)) return energyFj ? lookUp(energyFj, slewNs, 0) : 0;
    const states = StateShares.of(entries);
    states.weigh(this.states);
    return weightedFj(entries, states.shares, slewNs, 0);
  }

  /** Fills `states`, if the activity tells them. A stored bit is seen through an output that shows it. */
  private gatherStates(cell: number, { inputs, outputs, storage }: LibraryCell): boolean {
    const { model, activity } = this;
    if (!activity.probability) return false;
    const count = inputs.length + (storage ? storedBitsOf(storage).length : 1);
    this.states = grown(this.states, count);
    const { states } = this;
    for (let input = 0; input < inputs.length; input++) {
      const net = model.inputNet(cell, input);
      states[input] = net === NONE ? 0 : activity.probability(net);
    }
    for (let bit = inputs.length; bit < count; bit++) states[bit] = 0.5;
    for (let output = 0; storage && output < outputs.length; output++) {
      const [{ logic }, net] = [outputs[output], model.outputNet(cell, output)];
      const shown = logic?.op === 'not' ? logic.operand : logic;
      if (net === NONE || shown?.op !== 'variable') continue;
      states[shown.index] = shown === logic ? activity.probability(net) : 1 - activity.probability(net);
    }
    return true;
  }

  private firstDrivenNet(cell: number): number {
    for (let output = 0; output < this.model.outputCount(cell); output++) {
      if (this.model.outputNet(cell, output) !== NONE) return this.model.outputNet(cell, output);
    }
    return NONE;
  }

  private setPart(net: number, part: number, powerUw: number): void {
    this.sums[part] += powerUw - this.parts[3 * net + part];
    this.parts[3 * net + part] = powerUw;
  }
}

function weightedFj(
  entries: readonly ConditionalEnergy[],
  shares: Float64Array,
  slewNs: number,
  loadFf: number,
): number {
  let energyFj = 0;
  for (let k = 0; k < entries.length; k++)
    if (shares[k] > 0) energyFj += shares[k] * lookUp(entries[k].energyFj, slewNs, loadFf);
  return energyFj;
}

/** By net. A clock has the slew that the timer gives the registers which it reaches. */
function clockSlewsOf({ model, graph }: Timer, pulsingNets: readonly number[] = []): Float64Array {
  const slewsNs = Float64Array.from(clockNetsOf(model), (isClock) => (isClock ? 0 : NOT_A_CLOCK));
  for (const net of pulsingNets) slewsNs[net] = 0;
  for (let cell = 0; graph.clocking && cell < model.cellCount; cell++) {
    const master = model.libraryCell(cell);
    const waiting = master ? clockInputsOf(master).map((input) => model.inputNet(cell, input)) : [];
    const slewNs = waiting.length > 0 ? graph.clocking.of(cell).launchSlewNs : 0;
    for (const net of waiting) {
      if (net === NONE || slewsNs[net] === NOT_A_CLOCK || slewsNs[net] >= slewNs) continue;
      slewsNs[net] = slewNs;
      const driver = model.driverCell(net);
      if (driver === NONE || holdsState(model.master(driver))) continue;
      waiting.push(...model.netsOf(driver).subarray(0, model.inputCount(driver)));
    }
  }
  return slewsNs;
}
