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

export function isDiskFault(error: unknown): error is Error {
  return error instanceof DiskFault || Object.hasOwn(CAUSES, (error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

export function describeDiskFault({ code = '', path, message }: NodeJS.ErrnoException): string {
  if (!Object.hasOwn(CAUSES, code)) return message;
  const hint = path?.startsWith(cachePath()) ? '; GATEWATCH_CACHE can name another folder for the cache' : '';
  return `${path ? `${path}: ` : ''}${CAUSES[code]}${hint}`;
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
