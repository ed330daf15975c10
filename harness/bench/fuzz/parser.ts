import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../../engine/reading/text.ts';
import { packagePath } from '../../../engine/support/package-path.ts';

/** Throws an `InputError` to refuse a file, and any other error if what it read is unsound. */
export type Reader = (bytes: Buffer) => unknown;

export interface Parser {
  /** Small whole files that use every construct between them. */
  samples(): Buffer[];
  /** `folder` is for a reader that takes only paths. */
  reader(folder: string): Reader | Promise<Reader>;
}

export const FILE = 'input';

export function filesIn(folder: string, ...names: string[]): () => Buffer[] {
  return () => names.map((name) => readFileSync(packagePath(folder, name)));
}

export function fixtures(...names: string[]): () => Buffer[] {
  return filesIn('harness/bench/fuzz/fixtures', ...names);
}

export function ofText(parse: (text: string, file: string) => unknown): Reader {
  return (bytes) => parse(decodeText(bytes, FILE), FILE);
}

export function onDisk(folder: string, read: (path: string) => unknown): Reader {
  return (bytes) => {
    // Some file systems wait for the disk when a file is overwritten.
    rmSync(join(folder, FILE), { force: true });
    writeFileSync(join(folder, FILE), bytes);
    read(join(folder, FILE));
  };
}

export function requireFinite(figures: readonly number[]): void {
  if (!figures.every(Number.isFinite)) throw new Error('a figure is not finite');
}
