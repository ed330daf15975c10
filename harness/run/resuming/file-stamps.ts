/** Outside git an engine has no hash. Its results still stand while the files around it are as they were. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Size and time of change, by absolute path. */
export type Stamps = Readonly<Record<string, string>>;

const MAX_FILES = 20_000;

function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${stats.size} ${stats.mtimeMs}` : '';
  } catch {
    return '';
  }
}

export interface Watched {
  /** The folder that the engine runs in. */
  readonly root: string;
  /** What its command names, which may be files elsewhere. */
  readonly named: readonly string[];
}

/** It leaves out the folders `without`. Undefined if the files are too many, or cannot be listed. */
export function stampsOf({ root, named }: Watched, without: readonly string[]): Stamps | undefined {
  const stamps = named.map((path) => [path, stampOf(path)]);
  const folders = [root];
  try {
    for (const folder of folders) {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (!entry.isDirectory()) stamps.push([path, stampOf(path)]);
        else if (!without.includes(path)) folders.push(path);
        if (stamps.length + folders.length > MAX_FILES) return undefined;
      }
    }
  } catch {
    return undefined;
  }
  return Object.fromEntries(stamps.filter(([, stamp]) => stamp));
}

/** Those of the files that have not changed. */
export function steadyOf(stamps: Stamps): Stamps {
  return Object.fromEntries(Object.entries(stamps).filter(([path, stamp]) => stampOf(path) === stamp));
}

export function firstChanged(stamps: Stamps): string | undefined {
  return Object.keys(stamps).find((path) => stampOf(path) !== stamps[path]);
}
