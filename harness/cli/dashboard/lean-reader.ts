import { closeSync, lstatSync, openSync, readSync } from 'node:fs';
import { messageOf } from '../../../engine/support/errors.ts';
import { netlistIdentity } from '../../../reports/site/packed-details.ts';
import { checkRecord } from '../../records/record-schema.ts';
import type { RunRecord } from '../../records/run-record.ts';
import { type OnSkip, readRecord } from '../../records/store.ts';
import { checkJsonSize, LARGEST_FILE_BYTES } from '../../records/untrusted.ts';

const LISTS = ['cellUsage', 'criticalPath'] as const;
const LIST_START = Buffer.from('":[{');
const [CLOSING_BRACKET, CLOSING_BRACE] = Buffer.from(']}');

/**
 * Reads runs without the cell mix and critical path of any netlist that it has already given. Those two lists are
 * nine tenths of a store's bytes and mostly repeat, so they are cut out before the JSON is parsed.
 */
export class LeanReader {
  private readonly mostNetlists: number;
  private readonly given = new Set<string>();
  private buffer = Buffer.alloc(0);
  /** Whether a netlist was left without its lists because `mostNetlists` had been given. */
  hasOverflowed = false;

  constructor(mostNetlists: number) {
    this.mostNetlists = mostNetlists;
  }

  *runs(files: Iterable<string>, onSkip: OnSkip): Generator<RunRecord> {
    for (const file of files) {
      const run = this.read(file, onSkip);
      if (run) yield run;
    }
  }

  /** Whatever the short cut cannot read gets the plain reader, which alone decides that a file is damaged. */
  private read(file: string, onSkip: OnSkip): RunRecord | undefined {
    try {
      return this.readLean(file);
    } catch {
      try {
        return readRecord(file);
      } catch (error) {
        onSkip(messageOf(error));
        return undefined;
      }
    }
  }

  private readLean(file: string): RunRecord {
    const bytes = this.bytesOf(file);
    checkJsonSize(bytes, file);
    const { json, lists } = cutLists(bytes);
    const value: RunRecord = JSON.parse(json);
    const fresh: string[] = [];
    for (const result of value.results) {
      if (result.status !== 'passed' || !result.figures) continue;
      const identity = [value.suite, value.engine, result.flow, result.name, result.seed, netlistIdentity(result)].join(
        '\0',
      );
      const isNew = !this.given.has(identity);
      const isWanted = isNew && this.given.size < this.mostNetlists;
      if (isWanted) fresh.push(identity);
      else if (isNew) this.hasOverflowed = true;
      const figures: Record<(typeof LISTS)[number], unknown> = result.figures;
      for (const name of LISTS) {
        const list = figures[name];
        if (typeof list === 'number')
          figures[name] = isWanted ? JSON.parse(bytes.toString('utf8', ...lists[list])) : [];
      }
    }
    const run = checkRecord(value, file);
    for (const identity of fresh) this.given.add(identity);
    return run;
  }

  /** One buffer serves every file: fresh pages for each would cost more than the parsing. */
  private bytesOf(file: string): Buffer {
    const stats = lstatSync(file);
    const { size } = stats;
    if (!stats.isFile() || size > LARGEST_FILE_BYTES) throw new Error('not a file for the short cut');
    const handle = openSync(file, 'r');
    try {
      if (size > this.buffer.length) this.buffer = Buffer.allocUnsafe(Math.ceil(size * 1.25));
      return this.buffer.subarray(0, readSync(handle, this.buffer, 0, size, 0));
    } finally {
      closeSync(handle);
    }
  }
}

/**
 * Puts a number in place of each list, and gives the lists' byte ranges. A start cannot be mistaken, since a quote
 * inside a string is escaped. An end can, by a name that holds `}]`; then the rest is not JSON, and parsing it throws.
 */
function cutLists(bytes: Buffer): { json: string; lists: [start: number, end: number][] } {
  const lists: [number, number][] = [];
  const kept: string[] = [];
  let keptTo = 0;
  for (
    let found = bytes.indexOf(LIST_START);
    found >= 0;
    found = bytes.indexOf(LIST_START, Math.max(found + 1, keptTo))
  ) {
    const before = bytes.toString('utf8', keptTo, found);
    if (!LISTS.some((name) => before.endsWith(`"${name}`))) continue;
    let end = found;
    do end = bytes.indexOf(CLOSING_BRACKET, end + 1);
    while (end >= 0 && bytes[end - 1] !== CLOSING_BRACE);
    if (end < 0) break;
    kept.push(before, `":${lists.length}`);
    keptTo = end + 1;
    lists.push([found + '":'.length, keptTo]);
  }
  return { json: kept.join('') + bytes.toString('utf8', keptTo), lists };
}
