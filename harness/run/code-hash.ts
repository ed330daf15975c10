import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { packagePath } from '../../engine/support/package-path.ts';
import { shortHash } from '../records/hash.ts';

const RELATIVE_IMPORT = /(?:from |import\(?\s*)['"](\.[^'"]+\.js)['"]/g;

const known = new Map<string, string>();

/** A hash of one of gatewatch's built modules, given by its path in `dist/`, and of all its own that it imports. */
export function codeHash(module: string): string {
  const hash = known.get(module) ?? shortHash([...importedBy(module).values()]);
  known.set(module, hash);
  return hash;
}

/** The source files of those same modules, from the top of gatewatch's repository. */
export function sourcesOf(module: string): string[] {
  const paths = Array.from(importedBy(module).keys(), (file) => relative(packagePath('dist'), file));
  return paths.map((path) => path.replaceAll('\\', '/').replace(/\.js$/, '.ts'));
}

/** The text of each, by its path. */
function importedBy(module: string): Map<string, string> {
  const files = new Set([packagePath('dist', module)]);
  const texts = new Map<string, string>();
  for (const file of files) {
    const text = readFileSync(file, 'utf8');
    texts.set(file, text);
    const imported = Array.from(text.matchAll(RELATIVE_IMPORT), (match) => resolve(dirname(file), match[1]));
    for (const path of imported.filter(existsSync)) files.add(path);
  }
  return texts;
}
