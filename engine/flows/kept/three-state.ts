import type { CellLibrary, Expression, LibraryCell } from '../../design/library-cell.ts';
import { roleOf } from '../../design/master.ts';
import type { Model } from '../../design/model.ts';
import { bound, INVERTER } from '../../design/primitives.ts';
import { evaluate } from '../../library/expression.ts';
import { leastBy } from '../../support/arrays.ts';
import { InputError } from '../../support/errors.ts';

/** Truth tables over a cell's two inputs. */
const PINS = [0b1010, 0b1100];
const ROWS = 0b1111;

/** A phase of 1 means that the pin carries the negation. */
interface Binding {
  readonly cell: LibraryCell;
  readonly dataInput: number;
  readonly dataPhase: number;
  readonly enablePhase: number;
}

/** Binds each three-state primitive to the library's smallest such cell, with inverters where its pins need them. */
export function bindThreeStates(model: Model, library: CellLibrary): void {
  const cells = model.cells().filter((cell) => roleOf(model.master(cell)) === 'three-state');
  if (cells.length === 0) return;
  const binding = leastBy([...library.cells.values()].flatMap(bindingsOf), ({ cell }) => cell.area);
  for (const cell of cells) {
    const [data, enable, output] = model.netsOf(cell);
    if (!binding) {
      const cause = `${model.describeNet(output)} needs a three-state buffer, and the library has none that may be used`;
      throw new InputError(cause, model.locationOf(cell));
    }
    const inPhase = (net: number, phase: number): number => (phase === 1 ? model.addGate(INVERTER, [net]) : net);
    const inputs = [inPhase(data, binding.dataPhase), inPhase(enable, binding.enablePhase)];
    model.rebind(cell, bound(binding.cell), [...(binding.dataInput === 0 ? inputs : inputs.reverse()), output]);
  }
}

function bindingsOf(cell: LibraryCell): Binding[] {
  const { threeState } = cell.outputs[0] ?? {};
  if (!threeState || cell.dontUse || cell.storage || cell.inputs.length !== 2 || cell.outputs.length !== 1) return [];
  const phaseOf = (logic: Expression, input: number): number =>
    [PINS[input], PINS[input] ^ ROWS].indexOf(evaluate(logic, PINS) & ROWS);
  return [0, 1].flatMap((dataInput) => {
    const [dataPhase, disablePhase] = [
      phaseOf(threeState.logic, dataInput),
      phaseOf(threeState.disabled, 1 - dataInput),
    ];
    return dataPhase < 0 || disablePhase < 0 ? [] : { cell, dataInput, dataPhase, enablePhase: 1 - disablePhase };
  });
}
