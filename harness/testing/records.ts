import { readFileSync } from 'node:fs';
import { packagePath } from '../../engine/support/package-path.ts';
import type { RunRecord } from '../records/run-record.ts';
import { runId } from '../records/store.ts';

export const FIXTURE = packagePath('harness/promises/fixtures/run-v1.json');

/** The fixture's record, with an id of its own. */
export function sampleRecord(changes: Partial<RunRecord> = {}): RunRecord {
  const record: RunRecord = { ...JSON.parse(readFileSync(FIXTURE, 'utf8')), ...changes };
  return { ...record, id: changes.id ?? runId(record.startedAt) };
}
