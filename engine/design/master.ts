import type { Master } from './model.ts';
import type { Gate } from './primitives.ts';

export function roleOf(master: Master): Gate['role'] {
  return master.kind === 'and' ? master.role : undefined;
}

/** Whether logic is cut at the cell: it is a register or a macro. A clock gate is neither. */
export function holdsState(master: Master): boolean {
  if (master.kind !== 'library') return master.kind === 'register';
  return master.cell.storage !== undefined || master.cell.macro !== undefined;
}

export function isMacro(master: Master): boolean {
  return master.kind === 'library' && master.cell.macro !== undefined;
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
