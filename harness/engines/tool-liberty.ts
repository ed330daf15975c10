import { existsSync, readFileSync } from 'node:fs';
import type { CellLibrary, LibraryCell } from '../../engine/design/library-cell.ts';
import { type Group, parseGroups } from '../../engine/formats/liberty/group.ts';
import { builtInLibraryPath } from '../../engine/library/built-in/path.ts';
import { writeLiberty } from '../../engine/library/built-in/write-liberty.ts';
import { expressionText } from '../../engine/library/expression-text.ts';
import { readText } from '../../engine/reading/text.ts';
import { cachePath } from '../../engine/support/cache-path.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { shortHash } from '../records/hash.ts';
import { codeHash } from '../run/code-hash.ts';

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/**
 * The case's library as the one plain Liberty file that outside tools expect, without the barred cells.
 * A single Liberty file is edited as little as may be; several files, or genlib, are written anew in common units.
 */
export function toolLiberty({ conditions, libraryHash }: PreparedCase, library: CellLibrary): string {
  const name = shortHash(libraryHash, conditions.dontUse, codeHash('harness/engines/tool-liberty.js'));
  const cached = cachePath('liberty-for-tools', `${name}.lib`);
  if (existsSync(cached)) return cached;
  const [file, ...others] = conditions.liberty ?? [builtInLibraryPath()];
  const original = others.length === 0 ? readText(file) : '';
  const text = /^\s*library\s*\(/m.test(original) ? edited(original, file, library) : rewritten(library);
  if (others.length === 0 && readFileSync(file).equals(Buffer.from(text))) return file;
  writeAtomically(cached, text);
  return cached;
}

function rewritten(library: CellLibrary): string {
  const isPlain = ({ dontUse, outputs, storage }: LibraryCell): boolean =>
    !dontUse &&
    outputs.length > 0 &&
    outputs.every((pin) => pin.logic) &&
    (!storage || (!storage.clear && !storage.preset && ['rising', 'high'].includes(storage.trigger)));
  const cells = new Map([...library.cells].filter(([, cell]) => isPlain(cell)));
  return writeLiberty({ ...library, name: 'cells', cells }, 'The usable cells of a suite, written by gatewatch');
}

function edited(text: string, file: string, library: CellLibrary): string {
  const groups = parseGroups({ text, file })
    .all('library')
    .flatMap((root) => root.all('cell'));
  const edits = groups.flatMap((group) => cellEdits(group, library.cells.get(group.name)));
  let at = 0;
  const pieces = edits.flatMap(({ start, end, text: replacement }) => {
    const kept = text.slice(at, start);
    at = end;
    return [kept, replacement];
  });
  // Wires are ideal where the netlist is measured, so the tool should not pay for them either.
  return [...pieces, text.slice(at)].join('').replace(/^[ \t]*default_wire_load(_selection)?\s*:[^;\n]*;?/gm, '');
}

function cellEdits(group: Group, cell: LibraryCell | undefined): Edit[] {
  const { text } = group.source;
  if (!cell) return [];
  if (cell.dontUse) return [{ start: text.lastIndexOf('cell', group.header.start), end: groupEnd(group), text: '' }];
  if (cell.storage) return [];
  // ABC gives XOR the wrong precedence, so such functions get every bracket.
  const names = cell.inputs.map((pin) => pin.name);
  return group.all('pin').flatMap((pin) => {
    const span = pin.span('function');
    const logic = cell.outputs.find((output) => output.name === pin.name)?.logic;
    if (!span || !logic || !pin.text('function')?.includes('^')) return [];
    const quote = text[span.start - 1] === '"' ? '' : '"';
    return [{ ...span, text: quote + expressionText(logic, names) + quote }];
  });
}

function groupEnd({ source, header }: Group): number {
  const token = /"[^"]*"|\/\*[\s\S]*?\*\/|\/\/.*|\{|\}(?:\s*;)?/g;
  token.lastIndex = header.end;
  let depth = 0;
  for (let match = token.exec(source.text); match; match = token.exec(source.text)) {
    if (match[0] === '{') depth++;
    else if (match[0][0] === '}' && --depth === 0) return token.lastIndex;
  }
  return source.text.length;
}
