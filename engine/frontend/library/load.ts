import { isDeepStrictEqual } from 'node:util';
import picomatch from 'picomatch';
import type { CellLibrary, LibraryCell, LibraryHeader } from '../../design/library-cell.ts';
import { looksLikeGenlib, parseGenlib } from '../../formats/genlib/read.ts';
import { parseLiberty } from '../../formats/liberty/read.ts';
import { readText } from '../../reading/text.ts';
import { InputError } from '../../support/errors.ts';
import { throughCache } from './cache.ts';

export interface LibraryOptions {
  /** Globs of the cells that synthesis must leave alone. */
  readonly dontUse?: readonly string[];
}

/** Reads Liberty and genlib files, told apart by content, into one library. Their order changes nothing. */
export function readLibrary(paths: readonly string[], { dontUse = [] }: LibraryOptions = {}): CellLibrary {
  if (paths.length === 0) throw new InputError('no library file was given');
  const parts = paths.flatMap((file) =>
    throughCache(file, () => parseFile(file)).map((library) => ({ file, library })),
  );
  const found = new Map<string, { file: string; cell: LibraryCell }>();
  for (const { file, library } of parts) {
    for (const cell of library.cells.values()) {
      const earlier = found.get(cell.name);
      if (earlier && !isDeepStrictEqual(earlier.cell, cell)) {
        throw new InputError(`${earlier.file} defines ${cell.name} differently: load one corner at a time`, { file });
      }
      found.set(cell.name, { file, cell });
    }
  }
  if (found.size === 0) throw new InputError('the library has no cells', { file: paths[0] });
  const isBarred = picomatch(dontUse.filter(Boolean), { dot: true });
  const cells = [...found.values()]
    .map(({ cell }) => (isBarred(cell.name) ? { ...cell, dontUse: true } : cell))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const header = joinedHeader(parts.map(({ library }) => library));
  return {
    name: [...new Set(parts.map(({ library }) => library.name))].sort().join('+'),
    voltageV: parts.reduce((highest, { library }) => Math.max(highest, library.voltageV), 0),
    ...(header && { header }),
    cells: new Map(cells.map((cell) => [cell.name, cell])),
  };
}

/** The units and thresholds of the first library by name, so that the order of loading changes nothing. */
function joinedHeader(libraries: readonly CellLibrary[]): LibraryHeader | undefined {
  const headers = libraries
    .flatMap(({ name, header }) => (header ? [{ name, header, key: `${name} ${JSON.stringify(header)}` }] : []))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const [first] = headers;
  if (!first) return undefined;
  const isMixed = headers.some(
    ({ header: { units } }) => units.ns !== first.header.units.ns || units.ff !== first.header.units.ff,
  );
  return {
    ...first.header,
    wireLoads: headers.flatMap(({ header }) => header.wireLoads),
    ...(isMixed && { unitsFrom: first.name }),
  };
}

function parseFile(file: string): CellLibrary[] {
  const text = readText(file);
  return looksLikeGenlib(text) ? [parseGenlib(text, file)] : parseLiberty(text, file);
}
