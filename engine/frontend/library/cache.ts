import { createHash, type Hash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync, readSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { CellLibrary } from '../../design/library-cell.ts';
import { cachePath } from '../../support/cache-path.ts';
import { LIMITS } from '../../support/limits.ts';
import { writeAtomically } from '../../support/write-atomically.ts';
import { packLibraries, unpackLibraries } from './packing.ts';

/** Raise it with any change to what the Liberty reader makes of a file, or to the types in library-cell.ts. */
const FORMAT = 'gatewatch-library-7';
const SMALLEST_CACHED_BYTES = 2 ** 15;
const MAX_ENTRIES = 32;
const DIGEST_BYTES = 32;
const PIECE_BYTES = 2 ** 18;

const newHash = (): Hash => createHash('sha256').update(FORMAT);
const digestOf = (bytes: Uint8Array): Buffer => newHash().update(bytes).digest();

/** What `parse` makes of the file, from the cache if its content was seen before. No fault of the cache is an error. */
export function throughCache(file: string, parse: () => CellLibrary[]): CellLibrary[] {
  const stamp = attempt(() => stampOf(file));
  const entry = attempt(() => entryFor(file));
  if (!entry) return parse();
  const cached = attempt(() => load(entry));
  if (cached) return cached;
  const libraries = parse();
  // The file may have changed while it was parsed.
  attempt(() => stamp === stampOf(file) && store(entry, libraries));
  return libraries;
}

function attempt<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

function stampOf(file: string): string {
  const { ino, size, ctimeNs } = statSync(file, { bigint: true });
  return `${ino} ${size} ${ctimeNs}`;
}

function entryFor(file: string): string | undefined {
  const { size } = statSync(file);
  if (size < SMALLEST_CACHED_BYTES || size > LIMITS.fileBytes) return undefined;
  // In pieces, since fresh memory for a large file costs more than hashing it.
  const [hash, piece, descriptor] = [newHash(), Buffer.alloc(PIECE_BYTES), openSync(file, 'r')];
  try {
    for (let length = 1; length > 0; hash.update(piece.subarray(0, length))) length = readSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
  return cachePath('libraries', `${hash.digest('hex')}.bin`);
}

/** An entry is the digest of its body, then the body. */
function load(entry: string): CellLibrary[] | undefined {
  const bytes = readFileSync(entry);
  const body = bytes.subarray(DIGEST_BYTES);
  return digestOf(body).equals(bytes.subarray(0, DIGEST_BYTES)) ? unpackLibraries(body) : undefined;
}

function store(entry: string, libraries: CellLibrary[]): void {
  const body = packLibraries(libraries);
  writeAtomically(entry, Buffer.concat([digestOf(body), body]));
  const folder = cachePath('libraries');
  const newestFirst = readdirSync(folder)
    .filter((name) => name.endsWith('.bin'))
    .map((name) => ({ path: join(folder, name), writtenMs: statSync(join(folder, name)).mtimeMs }))
    .sort((a, b) => b.writtenMs - a.writtenMs);
  for (const { path } of newestFirst.slice(MAX_ENTRIES)) rmSync(path, { force: true });
}
