import type { Conditions } from '../design/conditions.ts';
import type { CellLibrary, LibraryCell } from '../design/library-cell.ts';
import type { Model } from '../design/model.ts';
import type { Macro, RoutingLayer, Technology } from '../design/technology.ts';
import { InputError } from '../support/errors.ts';
import { mean } from '../support/statistics.ts';
import { deriveTechnology } from './derived-technology.ts';

const derived = new WeakMap<CellLibrary, Technology>();
const narrowed = new WeakMap<Technology, WeakMap<CellLibrary, CellLibrary>>();

/** The LEF's technology, or without LEF a plausible one for the library's cells. */
export function technologyOf({ library, technology }: Pick<Conditions, 'library' | 'technology'>): Technology {
  if (!technology) {
    const known = derived.get(library) ?? deriveTechnology(library);
    derived.set(library, known);
    return known;
  }
  const cells = [...library.cells.values()];
  if (cells.every((cell) => whyUnplaceable(cell, technology))) {
    const example = whyUnplaceable(cells[0], technology);
    throw new InputError(`the LEF files describe no cell of library ${library.name}; for one, ${example}`);
  }
  return technology;
}

/** The same conditions, but that the cells which the LEF gives no usable macro are barred from synthesis. */
export function placeableConditions(conditions: Conditions): Conditions {
  if (!conditions.technology) return conditions;
  const technology = technologyOf(conditions);
  const libraries = narrowed.get(technology) ?? new WeakMap<CellLibrary, CellLibrary>();
  const library = libraries.get(conditions.library) ?? withUnplaceableBarred(conditions.library, technology);
  narrowed.set(technology, libraries.set(conditions.library, library));
  return library === conditions.library ? conditions : { ...conditions, library };
}

function withUnplaceableBarred(library: CellLibrary, technology: Technology): CellLibrary {
  const mustBar = (cell: LibraryCell): boolean => !cell.dontUse && whyUnplaceable(cell, technology) !== undefined;
  if (![...library.cells.values()].some(mustBar)) return library;
  const cells = [...library.cells].map(
    ([name, cell]) => [name, mustBar(cell) ? { ...cell, dontUse: true } : cell] as const,
  );
  return { ...library, cells: new Map(cells) };
}

function whyUnplaceable({ name, inputs, outputs }: LibraryCell, { macros, site }: Technology): string | undefined {
  const macro = macros.get(name);
  if (!macro) return `cell ${name} has no macro in the LEF files`;
  if (Math.abs(macro.heightUm - site.heightUm) > 1e-6) {
    return `macro ${name} is ${macro.heightUm} µm high, and only cells of one row (${site.heightUm} µm) can be placed`;
  }
  const lacking = [...inputs, ...outputs].find((pin) => !macro.pins.has(pin.name));
  return lacking && `macro ${name} has no pin ${lacking.name}`;
}

/** The macro of a cell that is to be placed. */
export function macroOf(cell: LibraryCell, technology: Technology): Macro {
  const cause = whyUnplaceable(cell, technology);
  if (cause) throw new InputError(cause);
  return technology.macros.get(cell.name) as Macro;
}

/** By cell: the area of its macro, which need not be the library's `area`, nor in its unit. */
export function cellAreasUm2(model: Model, technology: Technology): Float64Array {
  const areas = new Float64Array(model.cellCount);
  for (const cell of model.cells()) {
    const master = model.libraryCell(cell);
    if (master) areas[cell] = macroOf(master, technology).widthUm * technology.site.heightUm;
  }
  return areas;
}

export function wireFfPerUm(technology: Technology): number {
  return mean(firstLayers(technology).map((layer) => layer.ffPerUm));
}

export function wireKohmPerUm(technology: Technology): number {
  return mean(firstLayers(technology).map((layer) => layer.kohmPerUm));
}

/** A router fills the layers from the bottom, so most wire lies on the lowest open one of each direction. */
function firstLayers({ layers }: Technology): RoutingLayer[] {
  return ['horizontal', 'vertical'].map((direction) => {
    const along = layers.filter((layer) => layer.direction === direction);
    return along.find((layer) => layer.blockedShare < 0.9) ?? along[0];
  });
}
