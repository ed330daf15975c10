import type { Project } from '../project/project.ts';
import type { RunRecord } from '../records/run-record.ts';
import { type Shard, shardOf } from '../records/shards.ts';
import { planOf, type RunOptions } from './jobs.ts';
import { runSubjects } from './run-subjects.ts';
import type { Subject } from './subject.ts';

/** Runs one part of a subject's cases, and stores it apart from whole runs. A part may be empty. */
export async function runShard(
  project: Project,
  subject: Subject,
  shard: Shard,
  options: RunOptions,
): Promise<RunRecord> {
  const cases = subject.cases.filter(({ name }) => shardOf(name, shard.count) === shard.index);
  const [part] = await runSubjects(project, [{ ...subject, cases }], { ...options, save: false });
  const record = { ...part, shard: { ...shard, plan: planOf(subject, options) } };
  project.store.add(record);
  return record;
}
