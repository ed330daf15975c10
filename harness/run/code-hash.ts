import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { packagePath } from '../../engine/support/package-path.ts';
import { shortHash } from '../records/hash.ts';

const RELATIVE_IMPORT = /(?:from |import\(?\s*)['"](\.[^'"]+\.js)['"]/g;

const known = new Map<string, string>();

/** A hash of one of gatewatch's built modules, given by its path in `dist/`, and of all its own that it imports. */
export function codeHash(module: string): string {
  const hash = known.get(module) ?? shortHash(textsFrom(packagePath('dist', module)));
  known.set(module, hash);
  return hash;
}

function textsFrom(entry: string): string[] {
  const files = new Set([entry]);
  const texts: string[] = [];
  for (const file of files) {
    const text = readFileSync(file, 'utf8');
    texts.push(text);
    const imported = Array.from(text.matchAll(RELATIVE_IMPORT), (match) => resolve(dirname(file), match[1]));
    for (const path of imported.filter(existsSync)) files.add(path);
  }
  return texts;
}
