import { STATE_NETS } from '../built-in/circuits.ts';
import { DIFFUSION_UM, LENGTH_UM, modelName, SUPPLY_V, WIRING_FF } from '../built-in/process.ts';
import { GROUND_NET, outputOf, SUPPLY_NET, transistorsOf, type Version } from '../built-in/versions.ts';
import { simulate } from './ngspice.ts';
import { SLEW_THRESHOLD, type Trace } from './trace.ts';

/** A logic level that flips at each of `flipsNs`, along a straight ramp centred there. */
export interface Waveform {
  readonly level: number;
  readonly flipsNs?: readonly number[];
  readonly slewNs?: number;
}

/** One cell with ideal sources on its inputs, a capacitor on its output and a supply of its own. */
export interface Rig {
  readonly version: Version;
  /** An input that is left out stays high, where a clear or preset is off. */
  readonly inputs: readonly Waveform[];
  readonly loadFf: number;
  /** What a storage cell holds at the start. */
  readonly state?: number;
}

export interface Readings {
  readonly output: Trace;
  readonly supplyCurrent: Trace;
  readonly inputCurrents: readonly Trace[];
}

export function rampNs(slewNs: number): number {
  return slewNs / (1 - 2 * SLEW_THRESHOLD);
}

export function sourceCard(net: string, { level, flipsNs = [], slewNs = 0 }: Waveform): string {
  const volts = (flips: number): number => ((level + flips) % 2) * SUPPLY_V;
  if (flipsNs.length === 0) return `v${net} ${net} 0 ${volts(0)}`;
  const halfNs = rampNs(slewNs) / 2;
  const ramps = flipsNs.map((atNs, flip) => `${atNs - halfNs}n ${volts(flip)} ${atNs + halfNs}n ${volts(flip + 1)}`);
  return `v${net} ${net} 0 pwl(0 ${volts(0)} ${ramps.join(' ')})`;
}

function netName(instance: string, net: string): string {
  return net === GROUND_NET ? net : `${instance}_${net.toLowerCase()}`;
}

/** The transistors and wiring of one cell. Its nets are named by `netName`, except those in `connections`. */
export function cellCards(version: Version, instance: string, connections: Record<string, string> = {}): string[] {
  const { circuit, threshold } = version;
  const node = (net: string): string => connections[net] ?? netName(instance, net);
  const transistors = transistorsOf(version).map(({ polarity, drain, gate, source, widthUm }, index) => {
    const nodes = [drain, gate, source, polarity === 'n' ? GROUND_NET : SUPPLY_NET].map(node).join(' ');
    const [area, rim] = [`${widthUm * DIFFUSION_UM}p`, `${2 * (widthUm + DIFFUSION_UM)}u`];
    const shape = `w=${widthUm}u l=${LENGTH_UM}u ad=${area} as=${area} pd=${rim} ps=${rim}`;
    return `m${instance}_${index} ${nodes} ${modelName(polarity, threshold)} ${shape}`;
  });
  const wired = [...circuit.inputs, ...circuit.stages.map(({ output }) => output)];
  return [...transistors, ...wired.map((net) => `c${netName(instance, net)} ${node(net)} 0 ${WIRING_FF}f`)];
}

/** Many rigs share one run of ngspice, and so its start-up and its time steps. */
export function runRigs(rigs: readonly Rig[], stopNs: number, maxStepNs: number): Readings[] {
  const probesOf = ({ version: { circuit } }: Rig, index: number): string[] => [
    `v(${netName(`r${index}`, outputOf(circuit))})`,
    ...[SUPPLY_NET, ...circuit.inputs].map((net) => `i(v${netName(`r${index}`, net)})`),
  ];
  const elements = rigs.flatMap((rig, index) => rigCards(rig, `r${index}`));
  const traceOf = simulate({ elements, probes: rigs.flatMap(probesOf), stopNs, maxStepNs });
  return rigs.map((rig, index) => {
    const [output, supplyCurrent, ...inputCurrents] = probesOf(rig, index).map(traceOf);
    return { output, supplyCurrent, inputCurrents };
  });
}

function rigCards({ version, inputs, loadFf, state }: Rig, instance: string): string[] {
  const { circuit } = version;
  const held = (net: string, at: number): string => `v(${netName(instance, net)})=${at === state ? SUPPLY_V : 0}`;
  return [
    ...cellCards(version, instance),
    sourceCard(netName(instance, SUPPLY_NET), { level: 1 }),
    ...circuit.inputs.map((net, input) => sourceCard(netName(instance, net), inputs[input] ?? { level: 1 })),
    `c${instance}_load ${netName(instance, outputOf(circuit))} 0 ${loadFf}f`,
    ...(state === undefined ? [] : [`.nodeset ${STATE_NETS.map(held).join(' ')}`]),
  ];
}
