import { existsSync, readdirSync, rmSync } from 'node:fs';
import { sep } from 'node:path';

/** Sorted, and without hidden files, which is what a killed writer leaves. Empty where there is no such folder. */
export function namesIn(folder: string, { recursive = false } = {}): string[] {
  if (!existsSync(folder)) return [];
  try {
    return readdirSync(folder, { recursive, encoding: 'utf8' })
      .map((name) => name.replaceAll(sep, '/'))
      .filter((name) => !/(^|\/)\./.test(name))
      .sort();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return [];
    throw error;
  }
}

/** For clearing up, whose failure is no reason to lose a result. */
export function removeIfPossible(path: string): boolean {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 5 });
    return true;
  } catch {
    return false;
  }
}
