import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const RENAME_TRIES = 10;

/**
 * Readers see the old file or the whole new one. A killed writer leaves at most a hidden `.*.partial` file.
 * A link at `path` is replaced, so it cannot lead the write elsewhere. An error's `path` is the one given.
 */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const partial = join(dirname(path), `.${randomUUID()}.partial`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(partial, content, { flush: true });
      renamePatiently(partial, path);
    } catch (error) {
      rmSync(partial, { force: true });
      throw error;
    }
  } catch (error) {
    throw Object.assign(error as Error, { path });
  }
}

/** For a path that the user gave: a link, a pipe or a device such as /dev/null is written through, never replaced. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  const isPlainOrAbsent = lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
  if (isPlainOrAbsent) writeAtomically(path, content);
  else {
    try {
      writeFileSync(path, content);
    } catch (error) {
      throw Object.assign(error as Error, { path });
    }
  }
}

/** Windows refuses to replace a file while a reader, or a virus scanner, has it open. */
function renamePatiently(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const isBusy = ['EPERM', 'EACCES', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '');
      if (process.platform !== 'win32' || !isBusy || tries === RENAME_TRIES) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2 ** tries);
    }
  }
}
