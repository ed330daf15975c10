import type { CellLibrary, OutputPin } from '../../design/library-cell.ts';
import { constantOf } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { bound } from '../../design/primitives.ts';
import { leastBy } from '../../support/arrays.ts';

/**
 * Lets the library's least tie cell drive each constant that is in use. Without such a cell the constant stays, and
 * the DEF connects its sinks to power or ground.
 */
export function bindConstants(model: Model, library: CellLibrary): void {
  const ties = [...library.cells.values()].filter((cell) => !cell.dontUse && cell.inputs.length === 0);
  for (const cell of model.cells()) {
    const value = constantOf(model.master(cell));
    const net = value === undefined ? NONE : model.outputNet(cell);
    if (net === NONE || (model.firstSink(net) === NONE && model.outputPortCount(net) === 0)) continue;
    const givesValue = ({ logic }: OutputPin): boolean => logic?.op === 'constant' && logic.value === value;
    const tie = leastBy(
      ties.filter(({ outputs }) => outputs.some(givesValue)),
      ({ area }) => area,
    );
    if (!tie) continue;
    const output = tie.outputs.findIndex(givesValue);
    model.rebind(
      cell,
      bound(tie),
      tie.outputs.map((_, pin) => (pin === output ? net : NONE)),
    );
  }
}
