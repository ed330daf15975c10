/** A line for the header, and one for each finished result. Lines are only added, so a kill can spoil just the last. */
import { z } from 'zod';
import { InputError } from '../../../engine/support/errors.ts';
import { parseRecord } from '../../records/record-schema.ts';
import type { RunRecord } from '../../records/run-record.ts';

const FORMAT = 'gatewatch-journal';
const VERSION = 1;

const headerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.number(),
  stamps: z.record(z.string(), z.string()).default({}),
});

export interface JournalContent {
  /** The files that the results depend on, where no hash vouches for the engine. */
  readonly stamps: Readonly<Record<string, string>>;
  /** Each holds one result. */
  readonly records: readonly RunRecord[];
}

export function journalLine(record: RunRecord): string {
  return `${JSON.stringify(record)}\n`;
}

export function formatJournal({ stamps, records }: JournalContent): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, stamps })}\n${records.map(journalLine).join('')}`;
}

export function parseJournal(text: string, file: string): JournalContent {
  const [first, ...lines] = text.split('\n');
  const header = attempt(() => headerSchema.parse(JSON.parse(first)))[0];
  if (!header) throw new InputError('not a gatewatch journal', { file });
  if (header.version !== VERSION) {
    throw new InputError(`a journal of version ${header.version}, but this gatewatch reads version ${VERSION}`, {
      file,
    });
  }
  return { stamps: header.stamps, records: lines.flatMap((line) => attempt(() => parseRecord(line, file))) };
}

function attempt<Value>(read: () => Value): Value[] {
  try {
    return [read()];
  } catch {
    return [];
  }
}
