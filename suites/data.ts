import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { delimiter, join, posix, resolve } from 'node:path';
import { InputError, messageOf } from '../engine/support/errors.ts';
import { addTo } from '../engine/support/multimap.ts';
import { sha256 } from './content-hash.ts';
import { cachedDataPath, type DataFile, type DataSource, dataFile } from './data-sources.ts';

export interface DataOptions {
  /** Told when a download starts. */
  readonly onNote?: (note: string) => void;
}

const MAX_FILES_NAMED = 3;
const indexes = new Map<string, Map<string, string[]>>();

/**
 * The paths of third-party files, by name: `findData(['mcnc/C432.blif', 'sky130hd/sky130hd_tt.lib.gz'])`.
 * They come from the folders of GATEWATCH_DATA, else from the cache, else from their pinned source.
 */
export function findData(names: readonly string[], options: DataOptions = {}): Promise<string[]> {
  return obtain(names.map(dataFile), options);
}

export async function obtain(files: readonly DataFile[], { onNote }: DataOptions = {}): Promise<string[]> {
  const paths = files.map(localCopy);
  const missing = files.filter((_, at) => paths[at] === undefined);
  for (const source of new Set(missing.map((file) => file.source))) {
    const wanted = missing.filter((file) => file.source === source);
    if (process.env.GATEWATCH_OFFLINE) throw unavailable(source, wanted, 'GATEWATCH_OFFLINE is set');
    onNote?.(`fetching ${listed(wanted)} from ${source.repository}`);
    const { fetchFiles } = await import('./fetch.ts');
    await fetchFiles(source, wanted).catch((error) => {
      throw unavailable(source, wanted, messageOf(error).trim());
    });
  }
  return files.map((file, at) => paths[at] ?? cachedDataPath(file));
}

/** A copy with the right hash that needs no download. */
export function localCopy(file: DataFile): string | undefined {
  const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  // Without a hash, only what came from the commit itself is known to be right.
  if (file.sha256 === undefined) return [cachedDataPath(file)].find(isFile);
  return [...namesakes(file), cachedDataPath(file)].find(
    (path) => isFile(path) && sha256(readFileSync(path)) === file.sha256,
  );
}

function dataFolders(): string[] {
  return (process.env.GATEWATCH_DATA ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => resolve(folder));
}

function namesakes(file: DataFile): string[] {
  const names = [...new Set([posix.basename(file.name), posix.basename(file.path)])];
  return dataFolders().flatMap((folder) => {
    const index = indexes.get(folder) ?? indexByFileName(folder);
    indexes.set(folder, index);
    return names.flatMap((name) => index.get(name) ?? []);
  });
}

function indexByFileName(root: string): Map<string, string[]> {
  const index = new Map<string, string[]>();
  const visited = new Set<string>();
  const folders = [root];
  for (const folder of folders) {
    for (const entry of unvisitedEntries(folder, visited)) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) addTo(index, entry.name, path);
      if (!entry.isFile() && entry.name !== '.git') folders.push(path);
    }
  }
  return index;
}

/** Links may lead in circles, to files or nowhere, and a folder may be closed to us. */
function unvisitedEntries(folder: string, visited: Set<string>): Dirent[] {
  try {
    const real = realpathSync(folder);
    if (visited.has(real)) return [];
    visited.add(real);
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function listed(files: readonly DataFile[]): string {
  const names = files.slice(0, MAX_FILES_NAMED).map(({ name }) => name);
  return names.join(', ') + (files.length > names.length ? ` and ${files.length - names.length} more` : '');
}

function unavailable(source: DataSource, files: readonly DataFile[], cause: string): InputError {
  const absent = dataFolders().filter((folder) => !statSync(folder, { throwIfNoEntry: false })?.isDirectory());
  const doubt = files[0].sha256 ? 'other content' : 'the suite gives no "sha256" to check it by';
  const lines = [
    `cannot fetch ${listed(files)} from ${source.repository}: ${cause}`,
    ...absent.map((folder) => `GATEWATCH_DATA names ${folder}, which is not a folder.`),
    ...namesakes(files[0]).map((path) => `${path} has the right name but ${doubt}.`),
    'Run `gatewatch suites fetch` while online, or set GATEWATCH_DATA to a folder that holds a copy of the',
    `repository at commit ${source.commit}. The suite quick needs no download.`,
  ];
  return new InputError(lines.join('\n'));
}
