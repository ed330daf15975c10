import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { cachePath } from '../engine/support/cache-path.ts';
import { InputError } from '../engine/support/errors.ts';
import { nearestName } from '../engine/support/nearest-name.ts';
import { packagePath } from '../engine/support/package-path.ts';

/** A git repository of third-party files, at a pinned commit. */
export interface DataSource {
  readonly repository: string;
  readonly commit: string;
  readonly credit: string;
}

export interface DataFile {
  /** `collection/file`, such as `mcnc/C432.blif`. */
  readonly name: string;
  readonly source: DataSource;
  /** Within the repository. */
  readonly path: string;
  readonly sha256: string;
}

interface SourceManifest extends DataSource {
  readonly version: 1;
  readonly files: Readonly<Record<string, readonly [path: string, sha256: string]>>;
}

let catalogue: Map<string, DataFile> | undefined;

function readCatalogue(): Map<string, DataFile> {
  const folder = packagePath('suites', 'manifests', 'sources');
  const found = new Map<string, DataFile>();
  for (const manifest of readdirSync(folder).sort()) {
    const { files, ...source }: SourceManifest = JSON.parse(readFileSync(join(folder, manifest), 'utf8'));
    for (const [name, [path, sha256]] of Object.entries(files)) found.set(name, { name, source, path, sha256 });
  }
  return found;
}

/** Every third-party file that gatewatch knows, or those of one collection. */
export function dataFiles(collection?: string): DataFile[] {
  catalogue ??= readCatalogue();
  return [...catalogue.values()].filter(({ name }) => !collection || name.startsWith(`${collection}/`));
}

export function dataFile(name: string): DataFile {
  catalogue ??= readCatalogue();
  const file = catalogue.get(name);
  if (file) return file;
  throw new InputError(`no third-party file is named ${name}; did you mean ${nearestName(name, catalogue.keys())}?`);
}

export function cachedDataPath(file: DataFile): string {
  return cachePath('data', file.sha256.slice(0, 16), posix.basename(file.name));
}
