import { MHZ_NS } from '../../design/conditions.ts';
import { clockNetsOf } from '../../design/mapped.ts';
import { constantOf, holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import { addScope, type RecordedSignal, type Recording } from '../../formats/activity/recording.ts';
import { isUsed, netlistNames, plainName } from '../../formats/verilog/names.ts';
import { isNegated, nodeOf } from '../../logic/aig.ts';
import { type LoweredModel, lowerModel } from '../../logic/lower.ts';
import type { SignalStatistics } from '../../logic/signal-statistics.ts';
import { range } from '../../support/arrays.ts';
import { clockInputsOf } from '../simulation/cycle-network.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { withResets } from '../simulation/toggle-counts.ts';
import { type Activity, clockPortsOf, simulateActivity } from './activity.ts';
import { matchSignals } from './match-signals.ts';
import { sampleInputs } from './workload.ts';

/** As many as `simulateActivity` runs, so that its rates become whole counts. */
const WRITTEN_CYCLES = 32_768;
const MAX_PORTS_NAMED = 6;

/** A dump with this share of the nets is of this very netlist. In another, the same name may mean another signal. */
const GATE_LEVEL_SHARE = 0.9;

export interface RecordingUse {
  /** The design's scope in the recording; by default, the one that matches best. */
  readonly scope?: string;
  /** What is known of the inputs beside the recording. */
  readonly stimulus?: Stimulus;
  /** No clock was stated, so a workload runs as fast as it was recorded. */
  readonly keepsPace?: boolean;
  /** Whoever named the other nets cannot move the figure by renaming them. */
  readonly onlyInputs?: boolean;
}

export interface RecordedActivity {
  /** Where the recording's own counts stand for nets. Otherwise all comes from simulating `stimulus`. */
  readonly activity?: Activity;
  /** The workload of a VCD; or else random vectors with the recorded statistics of the inputs and registers. */
  readonly stimulus: Stimulus;
  /** For the user: where the design was found, how much of it, and what was assumed. */
  readonly summary: string;
}

/**
 * A model's activity under a recording. The input ports of a VCD are replayed. A SAIF file, or a VCD of this very
 * netlist, also gives nets their own counts: they toggle as often in each second as they did there.
 */
export function recordedActivity(
  model: Model,
  recording: Recording,
  clockMhz: number,
  use: RecordingUse = {},
): RecordedActivity {
  const match = matchSignals(model, recording, use.scope);
  const nets = range(model.netCount).filter((net) => isUsed(model, net) && !isConstant(model, net));
  const ofInputs = new Map([...match.signals].filter(([net]) => model.isInput(net)));
  const lowered = lowerModel(model);
  const clocks = clockInputsOf(lowered.network, clockPortsOf(model, use.stimulus ?? {}));
  const given = withResets(lowered.network, { ...use.stimulus, clocks });
  const isClocked = clocks.length + lowered.network.registers.length > 0;
  const bits = Array.from(model.inputs, (net) => ofInputs.get(net)?.bit);
  const ports = clocks.filter(
    (clock) => model.isInput(clock) && (bits[clock] !== undefined || model.sinkCount(clock) > 0),
  );
  const hasClocks = ports.length > 0 && ports.every((clock) => bits[clock] !== undefined);
  const macroBits = new Map<string, number>();
  for (const [net, { bit }] of match.signals) {
    if (bit === undefined || !model.libraryCell(model.driverCell(net))?.macro) continue;
    macroBits.set(lowered.network.entity.inputNames[nodeOf(lowered.literals[net]) - 1], bit);
  }
  const sampled = !isClocked || hasClocks ? sampleInputs(recording, bits, macroBits, given) : undefined;
  const isGateLevel = nets.filter((net) => match.signals.has(net)).length >= GATE_LEVEL_SHARE * nets.length;
  const annotates = !use.onlyInputs && (!sampled || isGateLevel);
  const signals = annotates ? match.signals : ofInputs;

  const statedCycles = (recording.durationNs * clockMhz) / MHZ_NS;
  const cycles = sampled?.countedCycles ?? recordedCycles(model, signals, clocks, statedCycles);
  const runsAsRecorded = annotates || use.keepsPace || !isClocked;
  const pace = cycles / (sampled && !runsAsRecorded ? sampled.clockEdges : statedCycles);
  const stimulus: Stimulus = {
    ...given,
    recorded: statisticsBySource(model, lowered, sampled ? ofInputs : signals, cycles),
    ...(sampled && { workload: { ...sampled, pace } }),
  };

  const share = (among: readonly number[]): string =>
    `${among.filter((net) => signals.has(net)).length} of ${among.length}`;
  const under = match.scope && ` under ${match.scope}`;
  const inputs = `${share([...model.inputs])} inputs`;
  const remarks = [
    sampled && !annotates
      ? `replayed ${cycles} cycles of ${inputs}${under}`
      : `matched ${share(nets)} nets (${inputs})${under}`,
  ];
  if (annotates && !nets.every((net) => signals.has(net))) remarks.push('the others are simulated');
  if (sampled && ofInputs.size < model.inputs.length) remarks.push(`not recorded: ${missingInputs(model, ofInputs)}`);
  const macroOutputs = lowered.network.entity.inputNames.length - model.inputs.length;
  if (sampled && !annotates && macroOutputs > 0) {
    remarks.push(`${macroBits.size} of the macros' ${macroOutputs} outputs are recorded, and any others are random`);
  }
  if (recording.changes && !sampled) {
    remarks.push(`it is not replayed, for want of ${isClocked && !hasClocks ? 'the clock' : 'a second cycle'}`);
  }
  // One edge more or less is a matter of where the dump ends.
  if (sampled && isClocked && Math.abs(sampled.clockEdges - statedCycles) > 1 + statedCycles / 100) {
    const ownMhz = Number(((clockMhz * sampled.clockEdges) / statedCycles).toPrecision(4));
    const usedMhz = runsAsRecorded ? 'that' : `${Number(clockMhz.toPrecision(4))} MHz`;
    remarks.push(`its clock ran at ${ownMhz} MHz, and power is stated at ${usedMhz}`);
  }
  if (match.ties.length > 0) {
    remarks.push(`${[match.scope, ...match.ties].join(' and ')} match equally: choose with --saif-scope`);
  }
  const summary = `${recording.file ?? 'activity'}: ${remarks.join('; ')}`;
  if (!annotates) return { stimulus, summary };

  const activity = simulateActivity(model, stimulus);
  const { probabilities, toggleRates } = activity;
  for (let net = 0; !sampled && net < model.netCount; net++) toggleRates[net] *= pace;
  for (const [net, signal] of signals) {
    probabilities[net] = statisticsOf(signal, cycles).probability;
    toggleRates[net] = signal.toggles / statedCycles;
  }
  for (const cell of topologicalOrder(model)) completeCell(model, cell, activity, signals);
  return { activity, stimulus, summary };
}

function missingInputs({ entity }: Model, recorded: ReadonlyMap<number, unknown>): string {
  const names = entity.inputNames.filter((_, bit) => !recorded.has(bit)).map((name) => name.replace(/\[\d+\]$/, ''));
  const ports = [...new Set(names)];
  return (ports.length > MAX_PORTS_NAMED ? [...ports.slice(0, MAX_PORTS_NAMED), '…'] : ports).join(', ');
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
  clocks: readonly number[],
  statedCycles: number,
): number {
  const isClock = clockNetsOf(model);
  for (const clock of clocks) isClock[clock] = 1;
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
function statisticsBySource(
  model: Model,
  { network, literals }: LoweredModel,
  signals: ReadonlyMap<number, RecordedSignal>,
  cycles: number,
): Stimulus['recorded'] {
  const recorded = new Array<SignalStatistics | undefined>(network.aig.inputCount).fill(undefined);
  for (const [net, signal] of signals) {
    const source = nodeOf(literals[net]) - 1;
    if (source < 0 || source >= recorded.length) continue;
    const isOwn = model.isInput(net) || holdsState(model.master(model.driverCell(net)));
    if (isOwn || !recorded[source]) recorded[source] = statisticsOf(signal, cycles, isNegated(literals[net]));
  }
  return recorded;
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
