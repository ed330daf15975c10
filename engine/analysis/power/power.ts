import type { Conditions } from '../../design/conditions.ts';
import type { LibraryCell, OutputPin } from '../../design/library-cell.ts';
import { clockNetsOf, requireMapped } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { StaleNets } from '../../design/stale-nets.ts';
import { lookUp } from '../../library/table.ts';
import { grown } from '../../support/arrays.ts';
import { BoundaryConditions } from '../timing/boundary-conditions.ts';
import { type Activity, simulateActivity } from './activity.ts';

export interface PowerParts {
  readonly powerUw: number;
  readonly switchingUw: number;
  readonly internalUw: number;
  readonly leakageUw: number;
}

/** fJ × MHz in µW. */
export const UW_PER_FJ_MHZ = 1e-3;

/** The slew that the energy tables see: the mean over the arcs from one input. */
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

/**
 * Switching, internal and leakage power of a mapped model. It follows edits that keep the logic: resizing,
 * reordering pins, and adding or removing buffers and inverter pairs. Any other edit needs a new analysis.
 *
 * A net is charged with its own switching, the internal energy of its driver's output and of its sinks' pins,
 * and, if it is the first that its driver drives, the driver's leakage.
 */
export class PowerAnalysis {
  private readonly model: Model;
  private readonly conditions: Conditions;
  private readonly boundary: BoundaryConditions;
  private readonly activity: Activity;
  private readonly stale: StaleNets;
  /** The nets of each cell when the activity was found. */
  private readonly originalNets: (Int32Array | undefined)[] = [];
  /** By original net: the original net that it copies through buffers and inverters. */
  private readonly originalSignals: Int32Array;
  private readonly isClock: Uint8Array;
  /** Cells that drive nothing only leak. */
  private readonly idleLeakageUw: number;
  // By net.
  private signals = new Int32Array(0);
  private rates = new Float64Array(0);
  private loads = new Float64Array(0);
  private slews = new Float64Array(0);
  private parts = new Float64Array(0);
  /** Switching, internal and leakage, as in each three items of `parts`. */
  private readonly sums = new Float64Array(3);

  constructor(model: Model, conditions: Conditions, activity: Activity = simulateActivity(model)) {
    requireMapped(model);
    this.model = model;
    this.conditions = conditions;
    this.boundary = new BoundaryConditions(model, conditions);
    this.activity = activity;
    this.isClock = clockNetsOf(model);
    this.stale = new StaleNets(model);
    this.originalSignals = new Int32Array(model.netCount);
    let idleLeakageUw = 0;
    for (const cell of model.cells()) {
      this.originalNets[cell] = model.netsOf(cell);
      if (this.firstDrivenNet(cell) === NONE) idleLeakageUw += model.libraryCell(cell)?.leakageUw ?? 0;
    }
    this.idleLeakageUw = idleLeakageUw;
    this.update(true);
  }

  /** Stops following the model's edits. */
  dispose(): void {
    this.stale.dispose();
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
    this.update();
    return this.rates[net];
  }

  slewNs(net: number): number {
    this.update();
    return this.slews[net];
  }

  private update(isFirst = false): void {
    const { netCount } = this.model;
    this.signals = grown(this.signals, netCount, NONE);
    this.rates = grown(this.rates, netCount);
    this.loads = grown(this.loads, netCount);
    this.slews = grown(this.slews, netCount);
    this.parts = grown(this.parts, 3 * netCount);
    if (this.stale.isFresh) return;
    this.stale.refresh((net, edited) => {
      const [oldSignal, oldSlewNs, oldRate] = [this.signals[net], this.slews[net], this.rates[net]];
      this.traceSignal(net);
      if (isFirst) this.originalSignals[net] = this.signals[net];
      if (edited) this.sumLoad(net);
      this.charge(net);
      return this.signals[net] !== oldSignal || this.slews[net] !== oldSlewNs || this.rates[net] !== oldRate;
    });
  }

  private traceSignal(net: number): void {
    const { model, signals, rates } = this;
    const cell = model.driverCell(net);
    const original = this.originalNetOf(net);
    const isRepeater = cell !== NONE && model.inputCount(cell) === 1 && model.inputNet(cell, 0) !== NONE;
    if (original === NONE && cell !== NONE && !isRepeater) throw new Error('new logic needs a new power analysis');
    signals[net] = isRepeater ? signals[model.inputNet(cell, 0)] : original;
    if (original !== NONE) rates[net] = this.activity.toggleRates[original];
    else rates[net] = isRepeater ? rates[model.inputNet(cell, 0)] : 0;
  }

  /** The net that this net's driver drove when the activity was found. */
  private originalNetOf(net: number): number {
    const { model } = this;
    if (model.isInput(net)) return net;
    const pin = model.driverPin(net);
    if (pin === NONE) return NONE;
    const cell = model.pinCell(pin);
    return this.originalNets[cell]?.[model.inputCount(cell) + model.pinIndex(pin)] ?? NONE;
  }

  private sumLoad(net: number): void {
    const { model } = this;
    let loadFf = this.boundary.fixedFf(net);
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      loadFf += model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)].capacitanceFf ?? 0;
    }
    this.loads[net] = loadFf;
  }

  private charge(net: number): void {
    const { model } = this;
    const { library, clockMhz } = this.conditions;
    const driver = model.isInput(net) ? this.boundary.inputDriver(net) : undefined;
    const cell = model.driverCell(net);
    const master = cell === NONE ? undefined : model.libraryCell(cell);
    this.slews[net] = driver ? meanSlewNs(driver.outputs[0], 0, 0, this.loads[net]) : 0;
    let internalFj = master ? this.driveFrom(cell, master, net) : 0;
    if (this.isClock[net]) this.slews[net] = 0;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const energyFj = model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)].energyFj;
      if (energyFj) internalFj += lookUp(energyFj, this.slews[net], 0);
    }
    const uwPerFj = this.rates[net] * clockMhz * UW_PER_FJ_MHZ;
    this.setPart(net, 0, (uwPerFj * this.loads[net] * library.voltageV ** 2) / 2);
    this.setPart(net, 1, uwPerFj * internalFj);
    this.setPart(net, 2, master && this.firstDrivenNet(cell) === net ? master.leakageUw : 0);
  }

  /** Sets the net's slew, and returns the energy of a toggle, shared among the inputs that toggle with it. */
  private driveFrom(cell: number, master: LibraryCell, net: number): number {
    const { model, slews } = this;
    const output = master.outputs[model.pinIndex(model.driverPin(net))];
    const loadFf = this.loads[net];
    let weights = 0;
    let weightedFj = 0;
    for (let input = 0; input < master.inputs.length; input++) {
      const source = model.inputNet(cell, input);
      const inputSlewNs = source === NONE || master.storage ? 0 : slews[source];
      slews[net] = Math.max(slews[net], meanSlewNs(output, input, inputSlewNs, loadFf));
      const weight = this.jointRate(cell, master, input, net);
      const energyFj = output.energyFj[input];
      weights += weight;
      if (energyFj) weightedFj += weight * lookUp(energyFj, inputSlewNs, loadFf);
    }
    return weights > 0 ? weightedFj / weights : 0;
  }

  /** The weight of one input in the energy of `net`, which `cell` drives as a `master`. */
  jointRate(cell: number, master: LibraryCell, input: number, net: number): number {
    if (master.storage) return input === master.storage.clockInput ? 1 : 0;
    if (master.inputs.length === 1) return 1;
    const source = this.model.inputNet(cell, input);
    const originals = this.originalNets[cell] as Int32Array;
    for (let k = 0; source !== NONE && k < master.inputs.length; k++) {
      if (this.originalSignals[originals[k]] !== this.signals[source]) continue;
      return this.activity.jointRates[this.activity.firstJoint[this.originalNetOf(net)] + k];
    }
    return 0;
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
