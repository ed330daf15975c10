import type { LibraryCell, OutputPin, Storage, TimingArc, Trigger } from '../../design/library-cell.ts';
import { mean } from '../../support/statistics.ts';
import { type Circuit, CLOCK, CONTROL, DATA } from '../built-in/circuits.ts';
import { inputStatesOf, logicOf } from '../built-in/logic.ts';
import { COLUMN_UM2, SUPPLY_V } from '../built-in/process.ts';
import { areaUm2, outputOf, type Version, versionsOf } from '../built-in/versions.ts';
import { negated } from '../expression-text.ts';
import { lookUp } from '../table.ts';
import { characteriseGates } from './gates.ts';
import { type Rig, runRigs } from './rig.ts';
import { characteriseStorage } from './storage.ts';
import { MAX_SLEW_NS } from './sweep.ts';

/** Simulates every version of a circuit with ngspice. */
export function characterise(circuit: Circuit): LibraryCell[] {
  const { trigger } = circuit;
  const versions = versionsOf(circuit);
  const figures = (trigger ? characteriseStorage : characteriseGates)(circuit, versions);
  return versions.map((version, index) => {
    const arcs = figures[index].flatMap((input) => input.arcs);
    const output: OutputPin = {
      name: outputOf(circuit),
      logic: logicOf(circuit),
      arcs,
      energyFj: figures[index].map(({ energyFj }) => energyFj),
      maxLoadFf: Math.min(...arcs.map(maxLoadFf)),
      maxSlewNs: MAX_SLEW_NS,
    };
    return {
      name: version.name,
      area: areaUm2(version),
      leakageUw: leakageUw(version),
      dontUse: false,
      inputs: figures[index].map(({ pin }) => pin),
      outputs: [output],
      ...(trigger && { storage: storageOf(trigger, circuit) }),
    };
  });
}

function storageOf(trigger: Trigger, { control }: Circuit): Storage {
  return {
    trigger,
    clockInput: CLOCK,
    nextState: { op: 'variable', index: DATA },
    ...(control && { [control]: negated({ op: 'variable', index: CONTROL }) }),
  };
}

/** A wire to a rail: nothing to simulate. */
export function tieCell(value: boolean): LibraryCell {
  const limits = { maxLoadFf: Infinity, maxSlewNs: Infinity };
  const output: OutputPin = { name: 'Y', logic: { op: 'constant', value }, arcs: [], energyFj: [], ...limits };
  return {
    name: `TIE${Number(value)}_X1`,
    area: COLUMN_UM2,
    leakageUw: 0,
    dontUse: false,
    inputs: [],
    outputs: [output],
  };
}

/** The end of the table, or before it the load at which even a sharp input gives too slow an output. */
function maxLoadFf({ slewNs }: TimingArc): number {
  let loadFf = slewNs.loadsFf[slewNs.loadsFf.length - 1];
  while (lookUp(slewNs, 0, loadFf) > MAX_SLEW_NS) loadFf--;
  return loadFf;
}

/** The mean over all input states; in a storage cell, over both held values with the clock low. */
function leakageUw(version: Version): number {
  const { circuit } = version;
  const rigs = inputStatesOf(circuit).map((levels): Rig => {
    const inputs = (circuit.trigger ? [levels[DATA], 0] : levels).map((level) => ({ level }));
    return { version, inputs, loadFf: 1, ...(circuit.trigger && { state: levels[CLOCK] }) };
  });
  // The first time point is the operating point.
  const amperes = runRigs(rigs, 0.01, 0.01).map(({ supplyCurrent }) => -supplyCurrent.values[0]);
  return mean(amperes) * SUPPLY_V * 1e6;
}
