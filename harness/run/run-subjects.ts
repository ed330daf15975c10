import { isDeepStrictEqual } from 'node:util';
import type { Driver } from '../engines/engine.ts';
import type { Project } from '../project/project.ts';
import { versionFor } from '../records/record-schema.ts';
import type { RunRecord } from '../records/run-record.ts';
import { runId } from '../records/store.ts';
import { removeAbandonedWorktrees } from '../system/git/checkout.ts';
import { clearAfterDeadRuns } from '../system/processes/leftovers.ts';
import { conditionsOf } from './case-conditions.ts';
import { yardstickHash } from './case-key.ts';
import { isSampled, type Job, jobsOf, planOf, type RunOptions, resume } from './jobs.ts';
import { combinedMachine, thisMachine } from './machine.ts';
import { journalOf } from './resuming/journal-of.ts';
import { runJobs } from './run-jobs.ts';
import type { Subject } from './subject.ts';

/** Runs, checks and measures every case of every subject, and returns one record for each subject. */
export async function runSubjects(
  project: Project,
  subjects: readonly Subject[],
  options: RunOptions = {},
): Promise<RunRecord[]> {
  const { store, repository } = project;
  const startedAt = new Date().toISOString();
  store.create();
  clearAfterDeadRuns();
  if (repository) await removeAbandonedWorktrees(repository);
  const blanks = subjects.map((subject) => emptyRecord(subject, startedAt));
  const jobs = subjects.map((subject, at) => {
    // Samples that were taken in turns with another engine's belong with those.
    const partners = isSampled(options) ? subjects.map(({ engine }) => engine.hash) : [];
    const plan = [at, planOf(subject, options), options.repeats ?? 1, partners];
    return jobsOf(project, subject, journalOf(project, subject, blanks[at], plan), options);
  });
  resume(jobs.flat(), options);
  const pending = jobs.flat().filter((job) => !job.result);
  // A fault in the library or the conditions is the whole job's, not one case's.
  for (const { prepared } of pending) conditionsOf(prepared);
  const drivers = new Map<Subject, Driver>();
  for (const subject of new Set(pending.filter((job) => !job.earlier).map((job) => job.subject))) {
    drivers.set(subject, await subject.engine.build());
  }
  await runJobs(pending, { store, options, drivers });
  return subjects.map((subject, at) => {
    const results = jobs[at].flatMap((job) => job.result ?? []);
    const stored = wholeEarlierRecord(subject, jobs[at]);
    if (stored) return { ...stored, results };
    const machines = new Map(jobs[at].map((job) => job.earlier?.record.machine ?? thisMachine()).map((m) => [m.id, m]));
    const record = { ...blanks[at], version: versionFor({ ...blanks[at], results }), results };
    if (machines.size > 0) record.machine = combinedMachine([...machines.values()]);
    if (options.save !== false) store.add(record);
    return record;
  });
}

export function emptyRecord({ revision, engine, suite, varies, metrics }: Subject, startedAt: string): RunRecord {
  return {
    format: 'gatewatch-run',
    version: 1,
    id: runId(startedAt),
    startedAt,
    commit: revision.commit,
    branch: revision.branch,
    dirty: revision.dirty,
    machine: thisMachine(),
    engine: engine.name,
    engineHash: engine.hash,
    yardstickHash: yardstickHash(),
    suite,
    subject: varies,
    ...(metrics && Object.keys(metrics).length > 0 && { metrics }),
    results: [],
  };
}

/** A stored record of this very revision that holds all the results already, so that none need be added. */
function wholeEarlierRecord({ revision, suite }: Subject, jobs: readonly Job[]): RunRecord | undefined {
  const record = jobs[0]?.earlier?.record;
  if (!record || jobs.some(({ earlier }) => !earlier?.isCurrent || earlier.record !== record)) return undefined;
  const isSame = record.commit?.hash === revision.commit?.hash && record.dirty === revision.dirty;
  const hasSameBudgets = jobs.every(({ earlier, prepared }) =>
    isDeepStrictEqual(earlier?.result.budget, prepared.budget),
  );
  return isSame && hasSameBudgets && record.suite === suite ? record : undefined;
}
