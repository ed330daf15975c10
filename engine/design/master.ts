import type { Master } from './model.ts';
import type { Gate } from './primitives.ts';

export function roleOf(master: Master): Gate['role'] {
  return master.kind === 'and' ? master.role : undefined;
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
