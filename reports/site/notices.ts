import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';
import { packagePath } from '../../engine/support/package-path.ts';

/** The licence of each package that went into a bundle, as a comment to put in it. Paths count from this package. */
export function noticesOf({ inputs }: Metafile): string {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const file = readdirSync(packagePath(folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file to pass on`);
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(packagePath(folder), file), 'utf8').trim()}`;
  });
  return notices.length > 0 ? `/*! This file includes:\n\n${notices.join('\n\n').replaceAll('*/', '* /')}\n*/\n` : '';
}
