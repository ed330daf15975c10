import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath } from '../../engine/support/cache-path.ts';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EROFS: 'the file system is read-only',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EIO: 'the disk failed',
};

const PROBE_BYTES = 2 ** 20;

/** The machine's fault, which is no verdict on a case or a commit: it ends the whole job, with exit 2. */
export class DiskFault extends Error {
  override readonly name = 'DiskFault';
}

function causeOf(error: unknown): string | undefined {
  const { code = '', syscall } = (error ?? {}) as NodeJS.ErrnoException;
  // Node's recursive mkdir reports a full or read-only file system so.
  if (code === 'ENOENT' && syscall === 'mkdir') return 'no folder can be made there; is the disk full or read-only?';
  return Object.hasOwn(CAUSES, code) ? CAUSES[code] : undefined;
}

export function isDiskFault(error: unknown): error is Error {
  return error instanceof DiskFault || causeOf(error) !== undefined;
}

/** `path` stands in for the error's own. */
export function describeDiskFault(error: NodeJS.ErrnoException, path = error.path): string {
  const cause = causeOf(error);
  if (!cause) return error.message;
  const hint = path?.startsWith(cachePath()) ? ' (GATEWATCH_CACHE can name another folder for the cache)' : '';
  return `${path ? `${path}: ` : ''}${cause}${hint}`;
}

/** Throws unless `folder` has room left. Without it, an engine's failure says nothing about the engine. */
export function requireRoom(folder: string): void {
  const path = join(folder, '.probe');
  try {
    writeFileSync(path, Buffer.alloc(PROBE_BYTES, 1));
    rmSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'ENOSPC' && code !== 'EDQUOT') return;
    throw new DiskFault(`${folder}: ${CAUSES[code]}; TMPDIR can name another folder for scratch files`);
  }
}
