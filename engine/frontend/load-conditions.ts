import type { Conditions } from '../design/conditions.ts';
import type { CellLibrary, LibraryCell, WireLoad } from '../design/library-cell.ts';
import { readLef } from '../formats/lef/read.ts';
import { builtInLibraryPath } from '../library/built-in/path.ts';
import type { ReadOptions } from '../reading/source.ts';
import { InputError } from '../support/errors.ts';
import { nearestName } from '../support/nearest-name.ts';
import { readLibrary } from './library/load.ts';

/** Conditions as a user writes them. */
export interface ConditionSpec {
  /** Liberty or genlib files. Default: the built-in library. */
  readonly liberty?: readonly string[];
  /** Globs of cells that synthesis must not choose. */
  readonly dontUse?: readonly string[];
  /** Default: INV_X2 with the built-in library and no SDC, else none, which makes inputs ideal. */
  readonly driver?: string;
  /** Default: 5; with SDC, 0. */
  readonly loadFf?: number;
  /** Default: the SDC's clock, else 100. */
  readonly clockMhz?: number;
  /** The name of one of the library's wire-load models. Default: the SDC's, else ideal wires. */
  readonly wireLoad?: string;
  /** An SDC file. It is read against a circuit, by `applySdc`. */
  readonly sdc?: string;
  /** The LEF files of the technology and of the cells. */
  readonly lef?: readonly string[];
}

const BUILT_IN_DRIVER = 'INV_X2';

export function loadConditions(spec: ConditionSpec = {}, { onNote }: Pick<ReadOptions, 'onNote'> = {}): Conditions {
  const { liberty = [], dontUse, sdc, lef = [], wireLoad } = spec;
  const isBuiltIn = liberty.length === 0;
  const library = readLibrary(isBuiltIn ? [builtInLibraryPath()] : liberty, { dontUse });
  // An SDC file describes the surroundings, and other tools add nothing to it either.
  const driver = spec.driver ?? (isBuiltIn && sdc === undefined ? BUILT_IN_DRIVER : undefined);
  return {
    library,
    driver: driver === undefined ? undefined : driverOf(library, driver),
    loadFf: spec.loadFf ?? (sdc === undefined ? 5 : 0),
    clockMhz: spec.clockMhz ?? 100,
    ...(lef.length > 0 && { technology: readLef(lef, { onNote }) }),
    ...(wireLoad !== undefined && { wireLoad: wireLoadOf(library, wireLoad) }),
    ...(sdc !== undefined && { unreadSdc: { file: sdc, keepsClock: spec.clockMhz !== undefined } }),
  };
}

function driverOf(library: CellLibrary, name: string): LibraryCell {
  const cell = library.cells.get(name);
  if (!cell) {
    const hint = `did you mean ${nearestName(name, library.cells.keys())}?`;
    throw new InputError(`the driver ${name} is not a cell of library ${library.name}; ${hint}`);
  }
  if (!cell.outputs[0]?.arcs.length) throw new InputError(`${name} cannot drive an input: it has no timed output`);
  return cell;
}

function wireLoadOf({ header, name: libraryName }: CellLibrary, name: string): WireLoad {
  const all = header?.wireLoads ?? [];
  const found = all.find((wireLoad) => wireLoad.name === name);
  if (found) return found;
  const choices = all.length > 0 ? `choose from ${all.map((wireLoad) => wireLoad.name).join(', ')}` : 'it has none';
  throw new InputError(`${name} is not a wire-load model of library ${libraryName}; ${choices}`);
}
