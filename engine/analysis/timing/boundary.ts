import type { Conditions } from '../../design/conditions.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import type { Model } from '../../design/model.ts';
import { range } from '../../support/arrays.ts';
import { BoundaryConditions } from './boundary-conditions.ts';
import { type Offsets, offsetsOf } from './constrained/offsets.ts';
import { sinkOfOutput, sinkOfPin } from './sinks.ts';

export interface InputBoundary {
  /** −∞ if no timed path starts here. The part of the driver's delay that the load causes comes on top. */
  readonly startNs: number;
  /** Its first output drives the net, at an input slew of 0. Absent for an ideal input. */
  readonly driver: LibraryCell | undefined;
  /** What the net carries outside the circuit. */
  readonly loadFf: number;
}

export interface OutputBoundary {
  readonly loadFf: number;
  /** What a path gains behind the port; −∞ if no timed path ends here. */
  readonly downstreamDelayNs: number;
}

export interface RegisterBoundary {
  /** Before the clock-to-output delay; −∞ if no timed path starts here. */
  readonly launchNs: number;
  /** On top of the setup time; −∞ if no timed path ends here. */
  readonly captureNs: number;
  readonly clockSlewNs: number;
}

/**
 * What an optimiser with timing of its own must know of the boundary: a path takes its start's offset, its gates
 * and its end's offset, on the scale of `Timer.delayNs`. Offsets may be negative.
 */
export interface Boundary {
  /** By input bit. */
  readonly inputs: readonly InputBoundary[];
  /** By output bit. */
  readonly outputs: readonly OutputBoundary[];
  register(cell: number): RegisterBoundary;
}

const AT_THE_EDGE: RegisterBoundary = { launchNs: 0, captureNs: 0, clockSlewNs: 0 };

/** Under constraints it takes a pass of the timer, and holds for every netlist with the same paths. */
export function boundaryOf(model: Model, conditions: Conditions): Boundary {
  const boundary = new BoundaryConditions(model, conditions);
  const offsets = conditions.constraints?.periodNs === undefined ? undefined : offsetsOf(model, conditions);
  return {
    inputs: Array.from(model.inputs, (net) => ({
      startNs: offsets?.startsNs[net] ?? 0,
      driver: boundary.inputDriver(net),
      loadFf: boundary.inputLoadFf(net),
    })),
    outputs: Array.from(model.outputs, (_, bit) => ({
      loadFf: boundary.outputLoadFf(bit),
      downstreamDelayNs: offsets ? (offsets.endsNs.get(sinkOfOutput(bit)) ?? -Infinity) : 0,
    })),
    register: (cell) => (offsets ? registerBoundary(model, cell, offsets) : AT_THE_EDGE),
  };
}

function registerBoundary(model: Model, cell: number, { startsNs, endsNs, clocking }: Offsets): RegisterBoundary {
  const driven = Array.from(model.netsOf(cell).subarray(model.inputCount(cell)));
  const sinks = range(model.inputCount(cell)).map((input) => sinkOfPin(model.inputPin(cell, input)));
  return {
    launchNs: Math.max(...driven.map((net) => startsNs[net] ?? -Infinity)),
    captureNs: Math.max(...sinks.map((sink) => endsNs.get(sink) ?? -Infinity)),
    clockSlewNs: clocking.of(cell).launchSlewNs,
  };
}
