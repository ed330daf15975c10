import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { z } from 'zod';
import { cachePath } from '../engine/support/cache-path.ts';
import { InputError } from '../engine/support/errors.ts';
import { nearestName } from '../engine/support/nearest-name.ts';
import { packagePath } from '../engine/support/package-path.ts';
import { sha256 as sha256Of } from './content-hash.ts';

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
  /** Absent only from a suite's own `git` file. */
  readonly sha256?: string;
}

/** A third-party file that a suite names by itself. */
export const gitFileSchema = z.strictObject({
  // A suite may come from a fork, so it gets no option and no transport that runs a program.
  url: z
    .string()
    .regex(/^((https?|ssh|git|file):\/\/[^\s-]|\w[\w.-]*@\w[\w.-]*:)\S*$/, 'expected a git URL, such as https://…'),
  commit: z.string().regex(/^[0-9a-f]{40}$/, 'expected all 40 digits of a commit, since a branch or a tag can move'),
  path: z
    .string()
    .refine(
      (path) => !/[\\\p{Cc}]/u.test(path) && path.split('/').every((part) => !/^(\.{0,2}|\.git)$/i.test(part)),
      "expected a file's path from the top of that repository",
    ),
  /** Without it the commit alone pins the content. */
  sha256: z
    .string()
    .regex(/^[0-9a-f]{64}$/, 'expected 64 hexadecimal digits')
    .optional(),
});
type GitFile = z.infer<typeof gitFileSchema>;

/** Files of one commit share their source, and so one download. */
export function dataFilesOf(files: readonly GitFile[]): DataFile[] {
  const sources = new Map<string, DataSource>();
  return files.map(({ url, commit, path, sha256 }) => {
    const source = sources.get(`${url} ${commit}`) ?? { repository: url, commit, credit: 'under its own terms' };
    sources.set(`${url} ${commit}`, source);
    return { name: path, source, path, sha256 };
  });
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
  const identity = file.sha256 ?? sha256Of(`${file.source.commit} ${file.path}`);
  return cachePath('data', identity.slice(0, 16), posix.basename(file.name));
}
