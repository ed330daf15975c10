import { mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { removeIfPossible } from '../../records/folders.ts';
import { clearIfKilled } from './leftovers.ts';

/** Lends `work` an empty folder, which is removed afterwards, also if the harness is killed. */
export async function withScratchFolder<Result>(
  work: (folder: string) => Promise<Result>,
  parent = tmpdir(),
): Promise<Result> {
  mkdirSync(parent, { recursive: true });
  const path = mkdtempSync(join(resolve(parent), 'gatewatch-'));
  const release = clearIfKilled({ kind: 'folder', path });
  try {
    return await work(path);
  } finally {
    if (removeIfPossible(path)) release();
  }
}

/** The variables by which programs find their temporary folder, on every system. */
export function temporaryFilesIn(folder: string): Record<string, string> {
  return { TMPDIR: folder, TEMP: folder, TMP: folder };
}
