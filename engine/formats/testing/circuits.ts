import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CellLibrary } from '../../design/library-cell.ts';
import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Register } from '../../design/primitives.ts';
import { parseCircuit, type ReadOptions } from '../../frontend/circuit.ts';
import { readLibrary } from '../../frontend/library/load.ts';
import { builtInLibraryPath } from '../../library/built-in/path.ts';
import { networkOf } from '../../logic/lower.ts';
import { scratchFolder } from '../../testing/judges.ts';
import { truthTablesOf } from '../../testing/random-aig.ts';

export const library: CellLibrary = readLibrary([builtInLibraryPath()]);

/** A reader of circuits in one format, with the built-in library at hand. */
export function parserOf(extension: string): (text: string | Buffer, options?: ReadOptions) => Model {
  return (text, options) => parseCircuit(text, `test.${extension}`, { library, ...options });
}

/** Each output's truth table, then each next state's. Character r is row r; the first input is its lowest bit. */
export function tablesOf(model: Model | undefined): string[] {
  if (!model) return [];
  const { aig, registers } = networkOf(model);
  return truthTablesOf(aig)
    .slice(0, model.outputs.length + registers.length)
    .map((table) => [...table.toString(2).padStart(2 ** aig.inputCount, '0')].reverse().join(''));
}

/** The table of a function, in the form of `tablesOf`. */
export function tableOf(inputCount: number, logic: (...inputs: number[]) => number | boolean): string {
  const inputsOf = (row: number): number[] => Array.from({ length: inputCount }, (_, input) => (row >> input) & 1);
  return Array.from({ length: 2 ** inputCount }, (_, row) => (logic(...inputsOf(row)) ? 1 : 0)).join('');
}

/** Each primitive register as `trigger clock initial`. */
export function registersOf(model: Model): string[] {
  return model
    .cells()
    .filter((cell) => holdsState(model.master(cell)))
    .map((cell) => {
      const { trigger, initial } = model.master(cell) as Register;
      const clock = model.inputNet(cell, 1);
      return `${trigger} ${clock === NONE ? 'implicit' : model.describeNet(clock)} ${initial}`;
    });
}

export function notesOf(read: (options: ReadOptions) => unknown): string[] {
  const notes: string[] = [];
  read({ onNote: (note) => notes.push(note) });
  return notes;
}

/** A scratch folder that holds these files. */
export function folderWith(files: Readonly<Record<string, string | Uint8Array>>): string {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
