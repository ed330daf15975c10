import { FALL, RISE, type Table, type TimingArc } from '../../design/library-cell.ts';
import { type Circuit, CLOCK, CONTROL, DATA } from '../built-in/circuits.ts';
import type { Version } from '../built-in/versions.ts';
import { weightedSum } from '../table-algebra.ts';
import type { PinFigures } from './gates.ts';
import { pointsOf, STEPS_PER_SLOT } from './grid.ts';
import { flipsOf, type Pulse, responseOf } from './pulse.ts';
import { runRigs } from './rig.ts';
import { measureSetup } from './setup.ts';
import { arcsOf, energyTable, figureTable, inputPinOf, type Sweep, sweepToggles } from './sweep.ts';

/** The slots of one simulation in which each pulse rises and falls. The cell starts out holding 0. */
const SCRIPT = {
  keepZero: { input: CLOCK, slots: [0, 1] },
  data: { input: DATA, slots: [2, 7] },
  takeOne: { input: CLOCK, slots: [3, 4] },
  keepOne: { input: CLOCK, slots: [5, 6] },
  takeZero: { input: CLOCK, slots: [8, 9] },
};
type Event = keyof typeof SCRIPT;
type Recording = Record<Event, Pulse[]>;

/** By version, then by input. */
export function characteriseStorage(circuit: Circuit, versions: readonly Version[]): PinFigures[][] {
  const recordings = record(circuit, versions);
  const setups = measureSetup(circuit, versions);
  const transparent =
    circuit.trigger === 'high'
      ? sweepToggles(circuit, versions, [{ input: DATA, levels: [0, 1], effect: 'follows' }])
      : [];
  const controls = circuit.control
    ? sweepToggles(circuit, versions, [{ input: CONTROL, levels: [0, 0, 0], effect: 'inside' }])
    : [];
  return versions.map((version, index) => {
    const { data } = recordings[index];
    const pin = inputPinOf(circuit.inputs[DATA], [data]);
    const arcs = arcsOf(transparent.filter((sweep) => sweep.version === version));
    return [
      { pin: { ...pin, energyFj: energyTable(version, data, false), setupNs: setups[index] }, arcs },
      clockFigures(version, recordings[index]),
      ...controls.filter((sweep) => sweep.version === version).map(controlFigures),
    ];
  });
}

/** A clear or preset is measured while the cell already holds what it forces, so it has a load and no arc. */
function controlFigures({ version, pulses }: Sweep): PinFigures {
  const pin = inputPinOf(version.circuit.inputs[CONTROL], [pulses]);
  return { pin: { ...pin, energyFj: energyTable(version, pulses, false) }, arcs: [] };
}

function record(circuit: Circuit, versions: readonly Version[]): Recording[] {
  const recordings = versions.map(
    (): Recording => ({ keepZero: [], data: [], takeOne: [], keepOne: [], takeZero: [] }),
  );
  const events = Object.keys(SCRIPT) as Event[];
  for (const point of pointsOf(circuit)) {
    const inputs = [DATA, CLOCK].map((input) => {
      const slots = events.flatMap((event) => (SCRIPT[event].input === input ? SCRIPT[event].slots : []));
      return { level: 0, flipsNs: flipsOf(point, slots), slewNs: point.slewNs };
    });
    const rigs = versions.map((version) => ({ version, inputs, loadFf: point.unitLoadFf * version.size, state: 0 }));
    runRigs(rigs, 2 * events.length * point.slotNs, point.slotNs / STEPS_PER_SLOT).forEach((readings, index) => {
      for (const event of events) {
        const [rise, fall] = SCRIPT[event].slots.map((slot) => responseOf(readings, point, slot, SCRIPT[event].input));
        recordings[index][event].push([rise, fall]);
      }
    });
  }
  return recordings;
}

function clockFigures(version: Version, { keepZero, keepOne, takeZero, takeOne }: Recording): PinFigures {
  const meanFj = (a: Pulse[], b: Pulse[]): Table =>
    weightedSum([energyTable(version, a, false), energyTable(version, b, false)], [0.5, 0.5]);
  const idleFj = meanFj(keepZero, keepOne);
  // The two taking pulses hold four toggles of the clock and two of the output, which charge the load once.
  const takingFj = [energyTable(version, takeOne, true), energyTable(version, takeZero, false)];
  const arcs = ([RISE, FALL] as const).map((outputEdge): TimingArc => {
    const pulses = outputEdge === RISE ? takeOne : takeZero;
    const [delayNs, slewNs] = (['delayNs', 'slewNs'] as const).map((figure) =>
      figureTable(version, pulses, RISE, figure),
    );
    return { input: CLOCK, inputEdge: RISE, outputEdge, delayNs, slewNs };
  });
  return {
    pin: { ...inputPinOf(version.circuit.inputs[CLOCK], [keepZero, keepOne]), energyFj: idleFj },
    arcs,
    energyFj: weightedSum([...takingFj, idleFj], [1, 1, -2]),
  };
}
