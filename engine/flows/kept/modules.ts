import { DONT_TOUCH, isSet } from '../../design/attributes.ts';
import { breakAfterDriver, breakKeptNets } from '../../design/breaks.ts';
import { instancesOf, uniquify } from '../../design/hierarchy.ts';
import type { CellLibrary } from '../../design/library-cell.ts';
import { constantOf, holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { BREAK } from '../../design/primitives.ts';
import { bindThreeStates } from './three-state.ts';

/**
 * A copy of the source's hierarchy in which each instance has a model of its own, and all that must stay is marked.
 * Gives each model, after those below it, with the path that begins the names of its cells in the whole design.
 */
export function modulesOf(source: Model, library: CellLibrary): { module: Model; path: string }[] {
  const top = uniquify(source.hierarchy ?? source);
  // Constraints mark the cells of the flat model, which are named by their paths.
  const marked = new Set(source.cellAttributes.indicesWith(DONT_TOUCH).flatMap((cell) => source.cellName(cell) ?? []));
  const pending = [{ module: top, path: '', isSealed: false }];
  for (const { module, path, isSealed } of pending) {
    for (const cell of module.safeCells()) {
      const isMarked = module.cellName(cell) !== undefined && marked.has(path + module.cellName(cell));
      if (isMarked || (isSealed && module.libraryCell(cell))) module.setDontTouch(cell);
      if (module.isDontTouch(cell)) isolate(module, cell);
    }
    breakKeptNets(module);
    bindThreeStates(module, library);
    for (const [cell, inner] of instancesOf(module)) {
      const seals = isSealed || module.isDontTouch(cell) || isSet(inner.attributes[DONT_TOUCH]);
      pending.push({ module: inner, path: `${path}${module.cellName(cell)}/`, isSealed: seals });
    }
  }
  return pending.reverse();
}

/** A primitive cannot stay one in a netlist. Between break points it is mapped by itself, and never merged or dropped. */
function isolate(module: Model, cell: number): void {
  const master = module.master(cell);
  if (master.kind === 'library' || master.kind === 'model' || constantOf(master) !== undefined) return;
  breakAfterDriver(module, module.outputNet(cell));
  for (let input = 0; input < (holdsState(master) ? 0 : module.inputCount(cell)); input++) {
    const net = module.inputNet(cell, input);
    if (net !== NONE) module.connect(module.inputPin(cell, input), module.addGate(BREAK, [net]));
  }
}
