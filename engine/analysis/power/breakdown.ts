import type { CellUsage, PowerGroups } from '../../design/figures.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { PowerAnalysis } from './power.ts';

/** The row of `cellUsage` for inputs that reach no cell. */
const PORTS = '(ports)';

/** A netlist's power, twice over. */
export interface Breakdown {
  readonly groupsUw: PowerGroups;
  /** By cell: its internal energy and leakage, the nets that it drives, and its pins' share of the input nets. */
  readonly cellsUw: Float64Array;
  /** What is in no cell: inputs that only reach ports. */
  readonly portsUw: number;
}

export function breakdownOf(model: Model, power: PowerAnalysis): Breakdown {
  const groupsUw = { clock: 0, sequential: 0, combinational: 0, macro: 0, input: 0 };
  const cellsUw = new Float64Array(model.cellCount);
  let portsUw = 0;
  /** The clock pin of a macro starts its accesses, so that energy is the macro's. */
  const charge = (cell: number, powerUw: number, isOnClock: boolean): void => {
    const { macro, storage, clockGate } = model.libraryCell(cell) ?? {};
    const group = macro ? 'macro' : isOnClock ? 'clock' : (storage ?? clockGate) ? 'sequential' : 'combinational';
    groupsUw[group] += powerUw;
    cellsUw[cell] += powerUw;
  };
  const capacitanceOf = (pin: number): number =>
    model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)].capacitanceFf ?? 0;
  for (let cell = 0; cell < model.cellCount; cell++)
    if (model.hasCell(cell)) charge(cell, power.leakageUw(cell), false);
  for (let net = 0; net < model.netCount; net++) {
    const isOnClock = power.isClockNet(net);
    let drivingUw = power.dynamicUw(net);
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const pinUw = power.pinUw(pin);
      if (pinUw !== 0) charge(model.pinCell(pin), pinUw, isOnClock);
      drivingUw -= pinUw;
    }
    if (model.driverCell(net) !== NONE) {
      charge(model.driverCell(net), drivingUw, isOnClock);
      continue;
    }
    groupsUw[isOnClock ? 'clock' : 'input'] += drivingUw;
    const sinks = model.sinks(net);
    const pinsFf = sinks.reduce((total, pin) => total + capacitanceOf(pin), 0);
    if (sinks.length === 0) portsUw += drivingUw;
    for (const pin of sinks) {
      cellsUw[model.pinCell(pin)] += drivingUw * (pinsFf > 0 ? capacitanceOf(pin) / pinsFf : 1 / sinks.length);
    }
  }
  return { groupsUw, cellsUw, portsUw };
}

export function cellUsageOf(model: Model, { cellsUw, portsUw }: Breakdown): CellUsage[] {
  const usage = new Map<string, { -readonly [Key in keyof CellUsage]: CellUsage[Key] }>();
  let looseUw = portsUw;
  for (const cell of model.cells()) {
    const master = model.libraryCell(cell);
    if (!master) {
      looseUw += cellsUw[cell];
      continue;
    }
    const row = usage.get(master.name) ?? { cell: master.name, count: 0, area: 0, powerUw: 0 };
    row.count++;
    row.area += master.area;
    row.powerUw += cellsUw[cell];
    usage.set(master.name, row);
  }
  if (looseUw > 0) usage.set(PORTS, { cell: PORTS, count: 0, area: 0, powerUw: looseUw });
  return [...usage.values()].sort((a, b) => (a.cell < b.cell ? -1 : 1));
}
