import { InputError } from '../support/errors.ts';
import { clockInputsOf } from './library-cell.ts';
import { constantOf, holdsState } from './master.ts';
import { type Model, NONE } from './model.ts';

function firstPrimitive(model: Model): number | undefined {
  return model.cells().find((cell) => !model.libraryCell(cell) && constantOf(model.master(cell)) === undefined);
}

/** Whether the model holds only library cells and constants. */
export function isMapped(model: Model): boolean {
  return firstPrimitive(model) === undefined;
}

export function requireMapped(model: Model): void {
  const cell = firstPrimitive(model);
  if (cell === undefined) return;
  throw new InputError(
    'this logic is not a library cell, so the circuit cannot be measured; run `synth` on it first',
    model.locationOf(cell),
  );
}

export function areaOf(model: Model): number {
  return model.cells().reduce((area, cell) => area + (model.libraryCell(cell)?.area ?? 0), 0);
}

/** 1 for each net that feeds a clock pin, directly or through buffers, inverters and clock gates. */
export function clockNetsOf(model: Model): Uint8Array {
  const isClock = new Uint8Array(model.netCount);
  for (const cell of model.cells()) {
    const master = model.libraryCell(cell);
    for (const input of master ? clockInputsOf(master) : []) {
      let net = model.inputNet(cell, input);
      while (net !== NONE && !isClock[net]) {
        isClock[net] = 1;
        const driver = model.driverCell(net);
        const isRepeater = driver !== NONE && model.inputCount(driver) === 1 && !holdsState(model.master(driver));
        net = isRepeater ? model.inputNet(driver, 0) : NONE;
      }
    }
  }
  return isClock;
}
