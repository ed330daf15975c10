import type { LibraryCell, Trigger } from './library-cell.ts';
import type { Model } from './model.ts';
import type { Word } from './word.ts';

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

/** An instance of another model. Its pins are that model's input bits, then its output bits. */
export interface Instance {
  readonly kind: 'model';
  readonly model: Model;
}

/** What a cell is. Masters are immutable, and cells share them. */
export type Master = Cover | Gate | Register | Bound | Instance | Word;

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

export function roleOf(master: Master): Gate['role'] {
  return master.kind === 'and' ? master.role : undefined;
}

export function bound(cell: LibraryCell): Bound {
  return { kind: 'library', cell };
}

export function inputCountOf(master: Master): number {
  if (master.kind === 'library') return master.cell.inputs.length;
  if (master.kind === 'model') return master.model.inputs.length;
  if (master.kind === 'register') return master.asynchronous ? 4 : 2;
  return master.inputCount;
}

export function outputCountOf(master: Master): number {
  if (master.kind === 'library') return master.cell.outputs.length;
  if (master.kind === 'word') return master.width;
  return master.kind === 'model' ? master.model.outputs.length : 1;
}

/** Whether the outputs come from a stored state, so that paths end at the inputs. */
export function holdsState(master: Master): boolean {
  return master.kind === 'register' || (master.kind === 'library' && master.cell.storage !== undefined);
}

export function isThreeState(master: Master): boolean {
  return master.kind === 'library'
    ? master.cell.outputs.some((pin) => pin.threeState)
    : roleOf(master) === 'three-state';
}

/** The value of a constant primitive; undefined for any other master. */
export function constantOf(master: Master): boolean | undefined {
  if (master.kind === 'library' || master.kind === 'model' || master.kind === 'register') return undefined;
  if (master.kind === 'word' || master.inputCount > 0) return undefined;
  return (master.kind === 'cover' ? master.cubeCount > 0 : master.kind === 'and') !== master.inverted;
}
