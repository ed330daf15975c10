import type { RunRecord } from './run-record.ts';

/**
 * How sure it is that a run measured its own commit's circuits, which is what counts in a design's history. The first
 * release's `backfill` stored the circuits of its day under old commits. Its runs have no subject, and no branch either.
 */
export function ownnessOf({ subject, branch }: Pick<RunRecord, 'subject' | 'branch'>): number {
  return Number(subject === 'design' || branch !== null);
}
