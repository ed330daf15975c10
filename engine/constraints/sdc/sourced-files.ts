/** The files that an SDC file may `source`. They are found in its text, so that they are known without running it. */
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { readText } from '../../reading/text.ts';

const SOURCE = /\b(?:source|read_sdc)[ \t](.*)/g;
const NAME = /[\w.+-][\w.+/-]*/g;

/** Each file in or below the SDC file's folder that a `source` line names, there or in another such file. */
export function sourcedBy(sdc: string): string[] {
  const folder = dirname(resolve(sdc));
  const files = new Set([resolve(sdc)]);
  for (const file of files) {
    if (!isFile(file)) continue;
    const names = Array.from(readText(file).matchAll(SOURCE), ([, rest]) => rest.match(NAME) ?? []).flat();
    for (const path of names.flatMap((name) => [resolve(dirname(file), name), resolve(folder, name)])) {
      if (isFile(path) && isBelow(folder, path)) files.add(path);
    }
  }
  return [...files].slice(1);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(realpathSync(folder), realpathSync(path));
  return !way.startsWith('..') && !isAbsolute(way);
}
