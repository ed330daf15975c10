import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { decodeText } from '../../engine/reading/text.ts';
import { cachePath } from '../../engine/support/cache-path.ts';
import { InputError, messageOf } from '../../engine/support/errors.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import { sha256 } from '../../suites/content-hash.ts';
import { note } from '../system/terminal/notes.ts';
import { DiskFault, describeDiskFault, isDiskFault } from './disk-faults.ts';
import { namesIn } from './folders.ts';
import { shortHash } from './hash.ts';
import { formatRecord, parseRecord } from './record-schema.ts';
import type { RunRecord } from './run-record.ts';
import { checkJsonSize, LARGEST_FILE_BYTES, readStored } from './untrusted.ts';

/** Told of each file that cannot be read. The message names the file and the cause. */
export type OnSkip = (message: string) => void;

export const noteSkip: OnSkip = (message) => note(`skipped ${message}`);

/**
 * A folder of files that are written once, atomically, and never changed:
 *
 *     runs/COMMIT/ID.json         one for each run; COMMIT is `no-commit` outside git
 *     shards/ID.json              parts of runs, until they are merged
 *     netlists/HA/HASH.v.gz       by the SHA-256 of their text
 *     drawings/HA/HASH.json.gz    pictures of layouts, likewise
 *
 * What the folder cannot take, being full or read-only, waits in a refuge of the same layout in the cache. It is read
 * from there, and moved in once the folder can be written.
 */
export class Store {
  readonly folder: string;
  private readonly refuge: string;
  /** Why the latest file that went to the refuge did. */
  private fault: Error | undefined;

  constructor(folder: string) {
    this.folder = folder;
    this.refuge = cachePath('unstored', shortHash(folder));
  }

  /** Keeps a new store out of the repository around it, and takes in what waits in the refuge. */
  create(): void {
    if (existsSync(this.folder) && !statSync(this.folder).isDirectory()) {
      throw new InputError('the store must be a folder', { file: this.folder });
    }
    try {
      if (!existsSync(this.folder) || readdirSync(this.folder).every((name) => name.endsWith('.partial')))
        writeAtomically(join(this.folder, '.gitignore'), '*\n');
      // In the order of their names, netlists come before the runs that name them.
      for (const path of namesIn(this.refuge, { recursive: true })) this.takeIn(path);
      this.fault = undefined;
    } catch (error) {
      if (!isDiskFault(error)) throw error;
      this.fault = error;
    }
  }

  private takeIn(path: string): void {
    const waiting = join(this.refuge, path);
    try {
      if (!statSync(waiting).isFile()) return;
      writeAtomically(join(this.folder, path), readFileSync(waiting));
      rmSync(waiting);
    } catch (error) {
      // Another run was quicker.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }

  /** For a job whose point is to store: it fails before any work is done. */
  requireWritable(): void {
    this.create();
    const probe = join(this.folder, `.${randomBytes(6).toString('hex')}.partial`);
    try {
      writeAtomically(probe, '\n');
      rmSync(probe);
    } catch (error) {
      if (!isDiskFault(error)) throw error;
      const cause = describeDiskFault(error, this.folder);
      throw new DiskFault(`the store cannot be written (${cause}); --store names another`);
    }
  }

  /** What to tell the user if a file of this job had to go to the refuge. */
  unstored(): string | undefined {
    if (!this.fault) return undefined;
    const cause = describeDiskFault(this.fault, this.folder);
    return `the store cannot be written (${cause}). The results wait in ${this.refuge}, and move in with the next run that can write it`;
  }

  /** For the same jobs, once their results are shown. */
  requireStored(): void {
    const cause = this.unstored();
    if (cause) throw new DiskFault(cause);
  }

  /** Writes a file by its path in the store, and returns where it is. */
  put(path: string, content: string | Uint8Array): string {
    try {
      writeAtomically(join(this.folder, path), content);
      return join(this.folder, path);
    } catch (error) {
      if (!isDiskFault(error)) throw error;
      try {
        writeAtomically(join(this.refuge, path), content);
      } catch {
        throw error;
      }
      this.fault = error;
      return join(this.refuge, path);
    }
  }

  /** Where the file of that path is, or would be. */
  fileOf(path: string): string {
    return existsSync(join(this.refuge, path)) ? join(this.refuge, path) : join(this.folder, path);
  }

  /** Returns the record's file. */
  add(record: RunRecord): string {
    const path = recordPath(record);
    const text = formatRecord(record);
    parseRecord(text, join(this.folder, path));
    this.create();
    return existsSync(this.fileOf(path)) ? this.fileOf(path) : this.put(path, text);
  }

  /** The commits that have runs, in no useful order. */
  commits(): string[] {
    return this.namesIn('runs').filter((name) => /^[0-9a-f]{40,64}$/.test(name));
  }

  /** The files of one commit's runs, oldest first; of all runs, without a commit. */
  runFiles(commit?: string | null): string[] {
    if (commit !== undefined) return this.jsonFilesIn(`runs/${commit ?? NO_COMMIT}`);
    return [...this.jsonFilesIn('runs'), ...this.namesIn('runs').flatMap((name) => this.jsonFilesIn(`runs/${name}`))];
  }

  shardFiles(): string[] {
    return this.jsonFilesIn('shards');
  }

  private namesIn(path: string): string[] {
    return [...new Set([this.folder, this.refuge].flatMap((top) => namesIn(join(top, path))))].sort();
  }

  private jsonFilesIn(path: string): string[] {
    const files = [this.refuge, this.folder].flatMap((top) =>
      namesIn(join(top, path)).flatMap((name) => (name.endsWith('.json') ? join(top, path, name) : [])),
    );
    const byName = new Map(files.map((file) => [basename(file), file]));
    return [...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, file]) => file);
  }

  /** Every run, one at a time and in no useful order, so that a long history need not fit in memory. */
  runs(onSkip = noteSkip): Generator<RunRecord> {
    return readRecords(this.runFiles(), onSkip);
  }

  /** The runs of one commit, oldest first, dirty ones too. */
  runsOf(commit: string | null, onSkip = noteSkip): RunRecord[] {
    return [...readRecords(this.runFiles(commit), onSkip)].sort(byStart);
  }

  /** Returns the netlist's hash. */
  addNetlist(verilog: string): string {
    const hash = sha256(verilog);
    if (this.netlist(hash) === undefined) this.put(netlistPath(hash), gzipSync(verilog));
    return hash;
  }

  netlistFile(hash: string): string {
    return this.fileOf(netlistPath(hash));
  }

  /** Undefined if the netlist is absent or damaged. */
  netlist(hash: string): string | undefined {
    try {
      return unpackNetlist(readStored(this.netlistFile(hash)), hash);
    } catch {
      return undefined;
    }
  }
}

const NO_COMMIT = 'no-commit';

export function recordPath({ id, commit, shard }: RunRecord): string {
  return shard ? `shards/${id}.json` : `runs/${commit?.hash ?? NO_COMMIT}/${id}.json`;
}

function netlistPath(hash: string): string {
  return `netlists/${hash.slice(0, 2)}/${hash}.v.gz`;
}

/** Undefined unless the bytes unpack to a text of that hash. */
export function unpackNetlist(packed: Uint8Array, hash: string): string | undefined {
  try {
    const bytes = gunzipSync(packed, { maxOutputLength: LARGEST_FILE_BYTES });
    return sha256(bytes) === hash ? bytes.toString() : undefined;
  } catch {
    return undefined;
  }
}

/** Ids sort by time, and differ between machines that start at once. */
export function runId(startedAt: string, unique = randomBytes(6).toString('hex')): string {
  return `${new Date(startedAt).toISOString().replace(/[-:.]/g, '')}-${unique}`;
}

export function byStart(a: Pick<RunRecord, 'startedAt'>, b: Pick<RunRecord, 'startedAt'>): number {
  return Date.parse(a.startedAt) - Date.parse(b.startedAt);
}

export function readRecord(file: string): RunRecord {
  return recordIn(readStored(file), file);
}

export function recordIn(bytes: Buffer, file: string): RunRecord {
  checkJsonSize(bytes, file);
  return parseRecord(decodeText(bytes, file), file);
}

export function* readRecords(files: Iterable<string>, onSkip: OnSkip): Generator<RunRecord> {
  for (const file of files) {
    let record: RunRecord;
    try {
      record = readRecord(file);
    } catch (error) {
      onSkip(messageOf(error));
      continue;
    }
    yield record;
  }
}
