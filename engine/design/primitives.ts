import type { LibraryCell, Trigger } from './library-cell.ts';

/** The variable's state in one cube of a `Cover`. */
export const NEGATIVE = 0;
export const POSITIVE = 1;
export const ABSENT = 2;

/** A sum of products. With no cubes it is 0; a cube over no inputs is 1. */
export interface Cover {
  readonly kind: 'cover';
  readonly inputCount: number;
  readonly cubeCount: number;
  /** One row of `inputCount` entries for each cube. */
  readonly cubes: Uint8Array;
  /** The cubes list where the output is 0. */
  readonly inverted: boolean;
}

/** A gate of any width. An AND of one input is a buffer or an inverter, and of none a constant. */
export interface Gate {
  readonly kind: 'and' | 'or' | 'xor';
  readonly inputCount: number;
  readonly inverted: boolean;
  /** Makes it one of the primitives below. The gate itself is that primitive's two-valued view. */
  readonly role?: 'three-state' | 'dont-care' | 'break';
}

/** BLIF's initial values: 0, 1, don't care, unknown. */
export type InitialValue = 0 | 1 | 2 | 3;

/** Its pins are data, clock and output. An unconnected clock pin means the circuit's one implicit clock. */
export interface Register {
  readonly kind: 'register';
  readonly trigger: Trigger;
  readonly initial: InitialValue;
  /** A clear and a preset follow the clock pin. Both act at once while they are 1, and the clear wins. */
  readonly asynchronous?: boolean;
}

export interface Bound {
  readonly kind: 'library';
  readonly cell: LibraryCell;
}

export const ONE: Gate = { kind: 'and', inputCount: 0, inverted: false };
export const ZERO: Gate = { kind: 'and', inputCount: 0, inverted: true };
export const INVERTER: Gate = { kind: 'and', inputCount: 1, inverted: true };
export const AND: Gate = { kind: 'and', inputCount: 2, inverted: false };
/** Its pins are data, enable and output. */
export const THREE_STATE: Gate = { ...AND, role: 'three-state' };
/** Verilog's x: a value that synthesis may choose. */
export const DONT_CARE: Gate = { ...ZERO, role: 'dont-care' };
/** A buffer that no optimisation looks through, so that its net survives. */
export const BREAK: Gate = { kind: 'and', inputCount: 1, inverted: false, role: 'break' };

export function bound(cell: LibraryCell): Bound {
  return { kind: 'library', cell };
}
