import type { Target } from '../../optimise/sizing/costs.ts';
import { sum } from '../../support/statistics.ts';
import { objectiveBound, setObjective } from '../geometric-sizing/sizing-program.ts';
import { GeometricProgram, type Quantity, type Term, UNIT } from '../geometric-sizing/solver/program.ts';
import { type SolveOptions, solve } from '../geometric-sizing/solver/solve.ts';
import { type BoundShape, boundOn } from './bound-model.ts';
import { bufferPowerUw, ratioRange, type StageGate, type StageNetwork } from './stage-network.ts';

/**
 * How a gate enters a program. `undersized` lets its buffer shrink below the least size, which shows up the buffers
 * that are not needed. A `BoundShape` gives the continuous model of section V-C, which no real choice can beat.
 */
export type GateForm = 'unbuffered' | 'buffered' | 'undersized' | BoundShape;

export interface SizedGate {
  readonly size: number;
  /** 0 for an unbuffered gate. */
  readonly bufferSize: number;
  readonly loadFf: number;
  /** The power that 1 ns less through the gate is worth at the optimum. */
  readonly uwPerNs: number;
}

export interface StageSizing {
  readonly gates: readonly SizedGate[];
  readonly delayNs: number;
  readonly powerUw: number;
  readonly meetsLimits: boolean;
  /** Proved by the solver: no sizes of these forms do better in what is minimised. */
  readonly lowerBound: number;
}

interface GateTerms {
  readonly size: Quantity;
  readonly bufferSize?: Quantity;
  /** The last stage's delay is `nsPerFf × inverseSize × load`. */
  readonly nsPerFf: number;
  readonly inverseSize: Quantity;
  /** The delay that depends on neither the load nor the input. */
  readonly inner: readonly Term[];
  readonly power: readonly Term[];
}

const UNDERSIZE = 0.1;
/** Keeps empty sums positive. */
const EPSILON = 1e-9;
/** The solver's error in a limit must not pass for a miss. */
const LIMIT_SLACK = 1.002;

/** The sizing step (section V-A), with arrival times as in (21) and (22) in place of paths. */
export function sizeStages(
  network: StageNetwork,
  forms: readonly GateForm[],
  options: SolveOptions & { readonly target: Target },
): StageSizing {
  const program = new GeometricProgram();
  const terms = network.gates.map((gate, index) => gateTerms(program, network, gate, forms[index]));
  const loads = addLoads(program, network, terms);
  const arrivals: Quantity[] = [];
  const ends: Term[][] = [[[EPSILON]]];
  const power: Term[] = [[EPSILON]];
  for (const [index, gate] of network.gates.entries()) {
    const { nsPerFf, inverseSize, inner } = terms[index];
    const shared = minIntrinsicNs(gate);
    const ready = gate.inputs.map(({ source, intrinsicNs }): Term[] => [[1, arrivals[source]], [intrinsicNs - shared]]);
    const start: Term = ready.length > 0 ? [1, program.maximum(ready)] : [EPSILON];
    arrivals.push(program.sum([start, ...inner, [nsPerFf, inverseSize, loads[index]]]));
    if (gate.endNs !== undefined) ends.push([[1, arrivals[index]], [gate.endNs]]);
    power.push(...terms[index].power, [network.fjPerFf * gate.togglesPerNs, loads[index]]);
  }
  const totals = { delay: program.maximum(ends), cost: program.sum(power) };
  setObjective(program, options.target, totals);
  const { values, sensitivities, lowerBound } = solve(program, options);
  return {
    gates: terms.map(({ size, bufferSize }, index) => ({
      size: values[size],
      bufferSize: bufferSize === undefined ? 0 : values[bufferSize],
      loadFf: values[loads[index]],
      uwPerNs: sensitivities[arrivals[index]] / sensitivities[totals.cost],
    })),
    delayNs: values[totals.delay],
    powerUw: values[totals.cost],
    meetsLimits: program.limits.every(({ quantity, max }) => values[quantity] <= max * LIMIT_SLACK),
    lowerBound: objectiveBound(options.target, lowerBound, maxPowerUw(network)),
  };
}

/** With every gate and buffer at its largest. */
function maxPowerUw(network: StageNetwork): number {
  const { gates, buffer, fjPerFf } = network;
  return gates.reduce((total, gate) => {
    const inputsUw = sum(gate.inputs.map(({ source, inputFf }) => inputFf * fjPerFf * gates[source].togglesPerNs));
    const bufferUw = (buffer.fixedRatio ?? buffer.maxSize) * bufferPowerUw(network, gate);
    return total + gate.maxSize * (gate.powerUw + inputsUw + bufferUw) + gate.fixedLoadFf * fjPerFf * gate.togglesPerNs;
  }, EPSILON);
}

function addLoads(program: GeometricProgram, { gates }: StageNetwork, terms: readonly GateTerms[]): Quantity[] {
  const loads = gates.map((gate): Term[] => [[gate.fixedLoadFf + EPSILON]]);
  for (const [index, gate] of gates.entries()) {
    for (const { source, inputFf } of gate.inputs) loads[source].push([inputFf, terms[index].size]);
  }
  return loads.map((load) => program.sum(load));
}

function minIntrinsicNs({ inputs, startNs = 0 }: StageGate): number {
  return inputs.length === 0 ? startNs : Math.min(...inputs.map(({ intrinsicNs }) => intrinsicNs));
}

function gateTerms(program: GeometricProgram, network: StageNetwork, gate: StageGate, form: GateForm): GateTerms {
  const { buffer } = network;
  const size = gate.maxSize > 1 ? program.variable(1, gate.maxSize, 1) : UNIT;
  if (form === 'line' || form === 'envelope') return boundTerms(program, network, gate, { size, shape: form });
  const inverseSize = program.power(size, -1);
  const inner: Term[] = [[minIntrinsicNs(gate)]];
  const power: Term[] = [[gate.powerUw, size]];
  if (form === 'unbuffered') return { size, nsPerFf: gate.nsPerFf, inverseSize, inner, power };
  const { fixedRatio } = buffer;
  const bufferSize = fixedRatio
    ? program.sum([[fixedRatio, size]])
    : program.variable(form === 'undersized' ? UNDERSIZE : 1, buffer.maxSize, 1);
  inner.push([buffer.intrinsicNs], [gate.nsPerFf * buffer.inputFf, inverseSize, bufferSize]);
  power.push([bufferPowerUw(network, gate), bufferSize]);
  const drive = fixedRatio
    ? { nsPerFf: buffer.nsPerFf / fixedRatio, inverseSize }
    : { nsPerFf: buffer.nsPerFf, inverseSize: program.power(bufferSize, -1) };
  return { size, bufferSize, inner, power, ...drive };
}

/** (23) to (25): the gate is unbuffered at the least ratio, and no worse than a buffered one at any other. */
function boundTerms(
  program: GeometricProgram,
  network: StageNetwork,
  gate: StageGate,
  { size, shape }: { size: Quantity; shape: BoundShape },
): GateTerms {
  const { buffer } = network;
  const { min, max } = ratioRange(network, gate);
  const ratio = { quantity: program.variable(min, max, min), min, max };
  const intrinsicNs = minIntrinsicNs(gate);
  const bufferSize = program.product(size, ratio.quantity);
  if (shape === 'envelope' && !buffer.fixedRatio)
    program.limit(bufferSize, Math.max(buffer.maxSize, min * gate.maxSize));
  const delay = { unbuffered: intrinsicNs, step: buffer.intrinsicNs, perRatio: gate.nsPerFf * buffer.inputFf };
  const power = { unbuffered: gate.powerUw, step: 0, perRatio: bufferPowerUw(network, gate) };
  return {
    size,
    bufferSize,
    nsPerFf: buffer.nsPerFf,
    inverseSize: program.product(program.power(size, -1), program.power(ratio.quantity, -1)),
    inner: [[1, boundOn(program, delay, ratio, shape)]],
    power: [[1, boundOn(program, power, ratio, shape), size]],
  };
}
