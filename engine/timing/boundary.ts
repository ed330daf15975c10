import type { Conditions } from '../design/conditions.ts';
import type { LibraryCell } from '../design/library-cell.ts';
import type { Model } from '../design/model.ts';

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
  readonly tailNs: number;
}

export interface RegisterBoundary {
  /** Before the clock-to-output delay; −∞ if no timed path starts here. */
  readonly launchNs: number;
  /** On top of the setup time; −∞ if no timed path ends here. */
  readonly captureNs: number;
  readonly clockSlewNs: number;
}

/**
 * What an optimiser with timing of its own must know of the surroundings: a path takes its start's offset, its gates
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

export function boundaryOf({ entity }: Model, conditions: Conditions): Boundary {
  const { driver, loadFf, inputDelaysNs, outputDelaysNs } = conditions;
  return {
    inputs: entity.inputNames.map((name) => ({ startNs: inputDelaysNs?.get(name) ?? 0, driver, loadFf: 0 })),
    outputs: entity.outputNames.map((name) => ({ loadFf, tailNs: outputDelaysNs?.get(name) ?? 0 })),
    register: () => AT_THE_EDGE,
  };
}
