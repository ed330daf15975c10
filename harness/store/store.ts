import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { readText } from '../../engine/formats/text.ts';
import { InputError, messageOf } from '../../engine/support/errors.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import type { RunRecord } from '../../reports/run-record.ts';
import { sha256 } from '../../suites/content-hash.ts';
import { note } from '../terminal/notes.ts';
import { formatRecord, parseRecord } from './record-schema.ts';

/** The most that one record or netlist may hold. It keeps a hostile file from filling the memory. */
export const LARGEST_FILE_BYTES = 256 * 2 ** 20;

/** Told of each file that cannot be read. The message names the file and the cause. */
export type OnSkip = (message: string) => void;

export const noteSkip: OnSkip = (message) => note(`skipped ${message}`);

/**
 * A folder of files that are written once, atomically, and never changed:
 *
 *     runs/COMMIT/ID.json         one for each run; COMMIT is `no-commit` outside git
 *     shards/ID.json              parts of runs, until they are merged
 *     netlists/HA/HASH.v.gz       by the SHA-256 of their text
 */
export class Store {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  /** Fails early where the store cannot be written, and keeps a new store out of the repository around it. */
  create(): void {
    if (existsSync(this.folder) && !statSync(this.folder).isDirectory()) {
      throw new InputError('the store must be a folder', { file: this.folder });
    }
    if (!existsSync(this.folder) || readdirSync(this.folder).every((name) => name.endsWith('.partial')))
      writeAtomically(join(this.folder, '.gitignore'), '*\n');
  }

  /** Returns the record's file. */
  add(record: RunRecord): string {
    const file = join(this.folder, recordPath(record));
    const text = formatRecord(record);
    parseRecord(text, file);
    this.create();
    if (!existsSync(file)) writeAtomically(file, text);
    return file;
  }

  /** The commits that have runs, in no useful order. */
  commits(): string[] {
    return namesIn(join(this.folder, 'runs')).filter((name) => /^[0-9a-f]{40,64}$/.test(name));
  }

  /** The files of one commit's runs, oldest first; of all runs, without a commit. */
  runFiles(commit?: string | null): string[] {
    const runs = join(this.folder, 'runs');
    if (commit !== undefined) return jsonFilesIn(join(runs, commit ?? NO_COMMIT));
    return [...jsonFilesIn(runs), ...namesIn(runs).flatMap((name) => jsonFilesIn(join(runs, name)))];
  }

  shardFiles(): string[] {
    return jsonFilesIn(join(this.folder, 'shards'));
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
    if (this.netlist(hash) === undefined) writeAtomically(this.netlistFile(hash), gzipSync(verilog));
    return hash;
  }

  netlistFile(hash: string): string {
    return join(this.folder, netlistPath(hash));
  }

  /** Undefined if the netlist is absent or damaged. */
  netlist(hash: string): string | undefined {
    const file = this.netlistFile(hash);
    return existsSync(file) ? unpackNetlist(readFileSync(file), hash) : undefined;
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
  if (statSync(file).size > LARGEST_FILE_BYTES) throw new InputError('too large for a run record', { file });
  return parseRecord(readText(file), file);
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

/** Sorted, and without hidden files, which is what a killed writer leaves. */
export function namesIn(folder: string): string[] {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort();
}

function jsonFilesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => join(folder, name));
}
