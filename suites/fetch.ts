import { lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simpleGit } from 'simple-git';
import { cachePath } from '../engine/support/cache-path.ts';
import { writeAtomically } from '../engine/support/write-atomically.ts';
import { sha256 } from './content-hash.ts';
import { cachedDataPath, type DataFile, type DataSource } from './data-sources.ts';

const MAX_SILENCE_MS = 120_000;
const CLONE_PREFIX = '.fetch-';
/** An older clone belongs to no running fetch. */
const ABANDONED_AFTER_MS = 24 * 3600_000;

/** Downloads only these files of the pinned commit. Nothing enters the cache before its hash is checked. */
export async function fetchFiles(source: DataSource, files: readonly DataFile[]): Promise<void> {
  mkdirSync(cachePath('data'), { recursive: true });
  removeAbandonedClones();
  const clone = mkdtempSync(cachePath('data', CLONE_PREFIX));
  try {
    await checkOut(source, files, clone);
    for (const file of files) {
      // A link could lead to any file of this machine.
      if (!lstatSync(join(clone, file.path)).isFile()) throw new Error(`${file.path} is not a plain file there`);
      const bytes = readFileSync(join(clone, file.path));
      const found = sha256(bytes);
      if (found !== (file.sha256 ?? found))
        throw new Error(`${file.path} has the SHA-256 hash ${found}, not ${file.sha256}`);
      writeAtomically(cachedDataPath(file), bytes);
    }
  } finally {
    rmSync(clone, { recursive: true, force: true });
  }
}

function removeAbandonedClones(): void {
  for (const name of readdirSync(cachePath('data')).filter((entry) => entry.startsWith(CLONE_PREFIX))) {
    const clone = cachePath('data', name);
    const changedMs = statSync(clone, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - changedMs > ABANDONED_AFTER_MS) rmSync(clone, { recursive: true, force: true });
  }
}

async function checkOut(source: DataSource, files: readonly DataFile[], folder: string): Promise<void> {
  const git = simpleGit({ baseDir: folder, timeout: { block: MAX_SILENCE_MS } });
  await git.init();
  // The hashes are of the bytes as committed, whatever line ends the user's git prefers.
  writeAtomically(join(folder, '.git', 'info', 'attributes'), '* -text -filter -ident\n');
  await git.addRemote('origin', source.repository);
  await git.raw('fetch', '--progress', '--depth=1', '--filter=blob:none', '--no-tags', 'origin', source.commit);
  const list = join(folder, '.git', 'wanted');
  writeFileSync(list, files.map(({ path }) => `:(literal)${path}\n`).join(''));
  await git.raw('checkout', '--progress', source.commit, `--pathspec-from-file=${list}`);
}
