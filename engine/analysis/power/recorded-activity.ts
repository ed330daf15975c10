import { clockNetsOf } from '../../design/mapped.ts';
import { constantOf, holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import { addScope, type RecordedSignal, type Recording } from '../../formats/activity/recording.ts';
import { isUsed, netlistNames, plainName } from '../../formats/verilog/names.ts';
import { isNegated, nodeOf } from '../../logic/aig.ts';
import { lowerModel } from '../../logic/lower.ts';
import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import { range } from '../../support/arrays.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { type Activity, simulateActivity } from './activity.ts';
import { matchSignals } from './match-signals.ts';

/** As many as `simulateActivity` runs, so that its rates become whole counts. */
const WRITTEN_CYCLES = 32_768;

export interface RecordedActivity {
  readonly activity: Activity;
  /** Random vectors with the recorded statistics of the inputs and registers. */
  readonly stimulus: Stimulus;
  /** For the user: where the design was found, and how much of it. */
  readonly summary: string;
}

/**
 * A model's activity under a SAIF or VCD recording. A recorded net toggles as often in each second as it did
 * there. The others are simulated, from what is recorded of the inputs and registers.
 */
export function recordedActivity(model: Model, recording: Recording, clockMhz: number): RecordedActivity {
  const { scope, signals } = matchSignals(model, recording);
  const statedCycles = (recording.durationNs * clockMhz) / 1000;
  const isClock = clockNetsOf(model);
  const cycles = recordedCycles(model, signals, isClock, statedCycles);
  const stimulus = stimulusOf(model, signals, cycles);
  const activity = simulateActivity(model, stimulus);
  const { probabilities, toggleRates } = activity;
  for (let net = 0; net < model.netCount; net++) toggleRates[net] *= cycles / statedCycles;
  for (const [net, signal] of signals) {
    probabilities[net] = statisticsOf(signal, cycles).probability;
    toggleRates[net] = signal.toggles / statedCycles;
  }
  for (const cell of topologicalOrder(model)) completeCell(model, cell, activity, signals);

  const nets = range(model.netCount).filter((net) => isUsed(model, net) && !isConstant(model, net));
  const share = (among: readonly number[]): string =>
    `${among.filter((net) => signals.has(net)).length} of ${among.length}`;
  const matched = `matched ${share(nets)} nets (${share([...model.inputs])} inputs)${scope && ` under ${scope}`}`;
  const rest = nets.every((net) => signals.has(net)) ? '' : '; the others are simulated';
  return { activity, stimulus, summary: `${recording.file ?? 'activity'}: ${matched}${rest}` };
}

/** A model's activity as a recording of its nets and its cells' pins, under the names of its Verilog netlist. */
export function recordingOf(model: Model, { probabilities, toggleRates }: Activity, clockMhz: number): Recording {
  const names = netlistNames(model);
  const durationNs = (WRITTEN_CYCLES * 1000) / clockMhz;
  const signalOf = (name: string, net: number): RecordedSignal => {
    const highNs = probabilities[net] * durationNs;
    return { name, lowNs: durationNs - highNs, highNs, toggles: toggleRates[net] * WRITTEN_CYCLES };
  };
  const root = addScope('');
  const top = addScope(names.module, root);
  for (const [net, name] of names.nets.entries()) if (name) top.signals.push(signalOf(plainName(name), net));
  for (const [bit, net] of model.outputs.entries()) {
    if (names.nets[net] !== names.outputs[bit]) top.signals.push(signalOf(plainName(names.outputs[bit]), net));
  }
  for (const cell of model.cells()) {
    const master = model.libraryCell(cell);
    if (!master) continue;
    const pins = [...master.inputs, ...master.outputs];
    const { signals } = addScope(names.cells[cell] ?? '', top);
    for (const [k, net] of model.netsOf(cell).entries()) if (net !== NONE) signals.push(signalOf(pins[k].name, net));
  }
  return { durationNs, root };
}

/** The recording's own clock may differ from the stated one. Without a clock, no input changes twice in a cycle. */
function recordedCycles(
  model: Model,
  signals: ReadonlyMap<number, RecordedSignal>,
  isClock: Uint8Array,
  statedCycles: number,
): number {
  let [clockCycles, inputCycles] = [0, statedCycles];
  for (const [net, { toggles }] of signals) {
    if (isClock[net]) clockCycles = Math.max(clockCycles, toggles / 2);
    else if (model.isInput(net)) inputCycles = Math.max(inputCycles, toggles);
  }
  return clockCycles || inputCycles;
}

function statisticsOf({ lowNs, highNs, toggles }: RecordedSignal, cycles: number, inverted = false): SignalStatistics {
  return { probability: (inverted ? lowNs : highNs) / (lowNs + highNs), toggleRate: toggles / cycles };
}

/** Any net that copies an input or a register, inverted or not, tells what that source did. */
function stimulusOf(model: Model, signals: ReadonlyMap<number, RecordedSignal>, cycles: number): Stimulus {
  const { network, literals } = lowerModel(model);
  const recorded = new Array<SignalStatistics | undefined>(network.aig.inputCount).fill(undefined);
  for (const [net, signal] of signals) {
    const source = nodeOf(literals[net]) - 1;
    if (source < 0 || source >= recorded.length) continue;
    const isOwn = model.isInput(net) || holdsState(model.master(model.driverCell(net)));
    if (isOwn || !recorded[source]) recorded[source] = statisticsOf(signal, cycles, isNegated(literals[net]));
  }
  return { recorded };
}

function completeCell(model: Model, cell: number, activity: Activity, signals: ReadonlyMap<number, unknown>): void {
  const { toggleRates, jointRates, firstJoint } = activity;
  const inputCount = model.inputCount(cell);
  for (const net of model.netsOf(cell).subarray(inputCount)) {
    if (net === NONE) continue;
    if (inputCount === 1 && !signals.has(net)) toggleRates[net] = toggleRates[model.inputNet(cell, 0)];
    // Where simulation never saw a recorded net toggle, its inputs share the energy equally.
    const shares = jointRates.subarray(firstJoint[net], firstJoint[net] + inputCount);
    if (shares.every((share) => share === 0)) shares.fill(toggleRates[net]);
  }
}

function isConstant(model: Model, net: number): boolean {
  const cell = model.driverCell(net);
  return cell !== NONE && constantOf(model.master(cell)) !== undefined;
}
