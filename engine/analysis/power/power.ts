import type { Conditions } from '../../design/conditions.ts';
import type { LibraryCell, OutputPin } from '../../design/library-cell.ts';
import { clockNetsOf, requireMapped } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { lookUp, segmentOf } from '../../library/table.ts';
import { grown } from '../../support/arrays.ts';
import { Timer } from '../timing/timer.ts';
import { type Activity, simulateActivity } from './activity.ts';
import { type LiveActivity, TracedActivity } from './live-activity.ts';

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
 * and, if it is the first that its driver drives, the driver's leakage.
 */
export class PowerAnalysis {
  private readonly model: Model;
  private readonly conditions: Conditions;
  private readonly timer: Timer;
  private readonly activity: LiveActivity;
  private readonly isClock: Uint8Array;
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
    this.isClock = clockNetsOf(model);
    const idle = model.cells().filter((cell) => this.firstDrivenNet(cell) === NONE);
    this.idleLeakageUw = idle.reduce((total, cell) => total + (model.libraryCell(cell)?.leakageUw ?? 0), 0);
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

  toggleRate(net: number): number {
    return this.activity.toggleRate(net);
  }

  /** The slew that energy tables see. */
  slewNs(net: number): number {
    const { slewsNs } = this.timer.inspect().graph;
    return this.isClock[net] ? 0 : (slewsNs[2 * net] + slewsNs[2 * net + 1]) / 2;
  }

  /** The weight of one input in the energy of `net`, which `cell` drives as a `master`. */
  jointRate(cell: number, master: LibraryCell, input: number, net: number): number {
    if (master.storage) return input === master.storage.clockInput ? 1 : 0;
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
    const { model, energy } = this;
    const { graph } = this.timer;
    const { library, clockMhz } = this.conditions;
    const cell = model.driverCell(net);
    const master = cell === NONE ? undefined : model.libraryCell(cell);
    let internalFj = 0;
    if (master) {
      energy.reserve(master.inputs.length);
      for (let input = 0; input < master.inputs.length; input++) {
        energy.weights[input] = this.jointRate(cell, master, input, net);
      }
      const output = master.outputs[model.pinIndex(model.driverPin(net))];
      energy.evaluate(output, graph.gatherInputSlews(net), graph.loadsFf, 2 * net);
      internalFj = energy.energyFj;
    }
    const slewNs = this.isClock[net] === 1 ? 0 : (graph.slewsNs[2 * net] + graph.slewsNs[2 * net + 1]) / 2;
    let loadFf = graph.boundary.fixedFf(net);
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const input = model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)];
      loadFf += input?.capacitanceFf ?? 0;
      if (input?.energyFj) internalFj += lookUp(input.energyFj, slewNs, 0);
    }
    const uwPerFj = this.activity.toggleRate(net) * clockMhz * UW_PER_FJ_MHZ;
    this.setPart(net, 0, (uwPerFj * loadFf * library.voltageV ** 2) / 2);
    this.setPart(net, 1, uwPerFj * internalFj);
    this.setPart(net, 2, master && this.firstDrivenNet(cell) === net ? master.leakageUw : 0);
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
