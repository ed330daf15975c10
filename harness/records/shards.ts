import { range } from '../../engine/support/arrays.ts';
import { InputError } from '../../engine/support/errors.ts';
import { sha256 } from '../../suites/content-hash.ts';
import { combinedMachine } from '../run/machine.ts';
import { shortHash } from './hash.ts';
import type { RunRecord } from './run-record.ts';
import { byStart, runId } from './store.ts';

export type Shard = NonNullable<RunRecord['shard']>;

/** The shard of a case, from 1. It depends on the name alone, so that adding a case moves no other. */
export function shardOf(caseName: string, count: number): number {
  return (Number.parseInt(sha256(caseName).slice(0, 12), 16) % count) + 1;
}

/** Joins the parts of each run among `parts`. It refuses all of them if one run lacks a part. */
export function mergeShards(parts: readonly RunRecord[]): RunRecord[] {
  const runs = new Map<string, RunRecord[]>();
  for (const part of parts.toSorted(byStart)) {
    const { commit, dirty, engine, engineHash, yardstickHash, suite, shard } = part;
    const run = shortHash(commit?.hash, dirty, engine, engineHash, yardstickHash, suite, shard?.count, shard?.plan);
    runs.set(run, [...(runs.get(run) ?? []), part]);
  }
  const gaps = [...runs.values()].flatMap(describeGaps);
  if (gaps.length === 0) return [...runs.values()].map(joined);
  const hint =
    runs.size > 1 ? '\nShards join only if commit, engine, cases, flows, seeds and gatewatch are the same.' : '';
  throw new InputError(`nothing was merged: ${gaps.join('; ')}${hint}`);
}

function describeGaps(parts: readonly RunRecord[]): string[] {
  const { suite, commit, shard } = parts[0];
  const present = new Set(parts.map((part) => part.shard?.index));
  const count = shard?.count ?? 1;
  if (present.size === count) return [];
  const missing = range(Math.min(count, present.size + 20)).flatMap((at) => (present.has(at + 1) ? [] : at + 1));
  const list = `${missing.join(', ')}${present.size + missing.length < count ? ', …' : ''}`;
  return [`the run of ${suite}${commit ? ` at ${commit.hash.slice(0, 10)}` : ''} lacks shard ${list} of ${count}`];
}

/** Of a shard that ran twice the later counts. The same parts always give the same record, id and all. */
function joined(oldestFirst: readonly RunRecord[]): RunRecord {
  const latest = new Map(oldestFirst.map((part) => [part.shard?.index ?? 0, part]));
  const parts = [...latest].sort(([a], [b]) => a - b).map(([, part]) => part);
  const { shard: _, ...first } = parts.toSorted(byStart)[0];
  return {
    ...first,
    version: parts.some(({ version }) => version === 2) ? 2 : 1,
    id: runId(first.startedAt, shortHash(parts.map(({ id }) => id)).slice(0, 12)),
    machine: combinedMachine(parts.map(({ machine }) => machine)),
    results: parts.flatMap((part) => part.results).sort((a, b) => (a.name === b.name ? 0 : a.name < b.name ? -1 : 1)),
  };
}
