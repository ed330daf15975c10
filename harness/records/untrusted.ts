/** A stored file may come from anyone. These keep the memory that reading it takes in step with its size. */
import { lstatSync, readFileSync } from 'node:fs';
import { z } from 'zod';
import { InputError } from '../../engine/support/errors.ts';
import type { RunRecord } from './run-record.ts';

/** The most that one file of a store may hold, packed or unpacked. A run record takes about 3 kB for each result. */
export const LARGEST_FILE_BYTES = 256 * 2 ** 20;

/** A record has over 12 bytes for each value and over 60 for each object or list; `[{},{},…]` has 3. */
const DENSITY_LIMITS = [
  { sign: ',', leastBytes: 8 },
  { sign: '{', leastBytes: 40 },
  { sign: '[', leastBytes: 40 },
];
const UNCHECKED_BYTES = 4 * 2 ** 20;

/** Follows no link, which could lead to a secret or to a device without end. */
export function readStored(file: string): Buffer {
  const stats = lstatSync(file);
  if (!stats.isFile()) throw new InputError('not a plain file', { file });
  if (stats.size > LARGEST_FILE_BYTES) throw new InputError('too large for a file of a store', { file });
  return readFileSync(file);
}

/** Refuses JSON that would take many times its size once parsed. */
export function checkJsonSize(json: Buffer, file: string): void {
  if (json.length <= UNCHECKED_BYTES) return;
  for (const { sign, leastBytes } of DENSITY_LIMITS) {
    const byte = sign.charCodeAt(0);
    let count = 0;
    for (let at = 0; at < json.length; at++) if (json[at] === byte) count++;
    if (count * leastBytes > json.length)
      throw new InputError('damaged: far more values than a record holds', { file });
  }
}

/** As `z.array`, but it stops at the first bad item instead of describing millions. */
export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.custom<unknown[]>(Array.isArray, 'expected a list').transform((values, context) => {
    const items: Item[] = [];
    for (const value of values) {
      const parsed = item.safeParse(value);
      if (parsed.success) items.push(parsed.data);
      else {
        const [{ path, message }] = parsed.error.issues;
        context.issues.push({ code: 'custom', input: value, path: [items.length, ...path], message });
        return z.NEVER;
      }
    }
    return items;
  });
}

/** Results are used again only by their engine's hash. Without it a record can be shown, but is never a baseline. */
export function asHearsay({ engineHash: _, ...record }: RunRecord): RunRecord {
  return record;
}
