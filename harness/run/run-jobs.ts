import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Driver } from '../engines/engine.ts';
import { requireRoom } from '../records/disk-faults.ts';
import type { CaseResult, Cost, PassedCase } from '../records/run-record.ts';
import type { Store } from '../records/store.ts';
import { CaseFailure, DEFAULT_LIMITS, type Limits } from '../system/processes/limits.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { Attempt, roundedMs, sampleInTurns } from './attempt.ts';
import { goldenHash } from './case-key.ts';
import { groupsOf, type Job, type RunOptions } from './jobs.ts';
import { Progress } from './progress.ts';
import { describeOutcome } from './run-table.ts';
import type { Subject } from './subject.ts';
import { inPool, type Worker } from './worker-pool.ts';

interface Context {
  readonly store: Store;
  readonly options: RunOptions;
  readonly drivers: ReadonlyMap<Subject, Driver>;
}

/** What an engine handed over. */
interface Answer {
  readonly netlistFile: string;
  readonly layoutFile?: string;
  readonly reported?: PassedCase['reported'];
}

const USUAL_JOB_BYTES = 768 * 2 ** 20;

function limitsOf({ limits }: Subject, options: RunOptions): Limits {
  return {
    timeoutSeconds: options.timeout ?? limits?.timeoutSeconds ?? DEFAULT_LIMITS.timeoutSeconds,
    memoryMb: options.memoryMb ?? limits?.memoryMb ?? DEFAULT_LIMITS.memoryMb,
  };
}

function defaultJobs(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(bytes / USUAL_JOB_BYTES)));
}

/** Gives each job its result. */
export async function runJobs(jobs: readonly Job[], context: Context): Promise<void> {
  const { options } = context;
  const groups = groupsOf(jobs, options);
  // A tight limit is meant for the engine; checking its netlist gets at least the usual allowance.
  const allowed = [
    DEFAULT_LIMITS,
    ...Array.from(new Set(jobs.map((job) => job.subject)), (subject) => limitsOf(subject, options)),
  ];
  const limits = {
    timeoutSeconds: Math.max(...allowed.map((each) => each.timeoutSeconds)),
    memoryMb: Math.max(...allowed.map((each) => each.memoryMb)),
  };
  const progress = new Progress(groups.size);
  try {
    await inPool([...groups], { size: options.jobs ?? defaultJobs(), limits }, async ([label, group], worker) => {
      progress.begin(label);
      await withScratchFolder((folder) => runGroup(group, { ...context, worker, folder }));
      progress.end(label, group.flatMap(({ result }) => (result ? describeOutcome(result) : [])).join('; '));
    });
  } finally {
    progress.stop();
  }
}

async function runGroup(group: readonly Job[], context: Context & { worker: Worker; folder: string }): Promise<void> {
  const { store, options, drivers, worker } = context;
  const attempts = new Map<Job, Attempt>();
  for (const [at, job] of group.entries()) {
    const driver = job.earlier ? undefined : drivers.get(job.subject);
    const task = { ...job.identity, prepared: job.prepared, folder: join(context.folder, String(at)), worker };
    if (driver) attempts.set(job, new Attempt(driver, task, limitsOf(job.subject, options)));
  }
  await sampleInTurns([...attempts.values()], options.repeats ?? 1);
  for (const job of group) {
    const attempt = attempts.get(job);
    const kept = job.earlier?.result;
    if (attempt?.failure) job.result = failed(job, attempt.failure);
    else if (attempt) job.result = await judged(job, attempt, attempt.cost(), context);
    else if (kept)
      job.result = await judged(
        job,
        { netlistFile: store.netlistFile(kept.netlist), reported: kept.reported },
        kept.cost,
        context,
      );
    if (job.result?.status === 'failed') requireRoom(context.folder);
    else if (job.result) job.journal?.keep(job.result);
  }
}

async function judged(
  job: Job,
  { netlistFile, layoutFile, reported }: Answer,
  cost: Cost,
  { worker, store }: Context & { worker: Worker },
): Promise<CaseResult> {
  try {
    const verdict = await worker.call('judge', job.prepared, netlistFile, store.folder, layoutFile);
    if (verdict.status === 'mismatch') return { ...job.identity, ...verdict };
    const { checkMs, measureMs, ...passed } = verdict;
    const stagesMs = { ...cost.stagesMs, check: roundedMs(checkMs), measure: roundedMs(measureMs) };
    return {
      ...job.identity,
      ...passed,
      reported,
      budget: job.prepared.budget,
      goldenHash: goldenHash(job.prepared),
      cost: { ...cost, stagesMs },
    } as PassedCase;
  } catch (error) {
    if (error instanceof CaseFailure) return failed(job, error);
    throw error;
  }
}

function failed({ identity }: Job, { kind, message }: CaseFailure): CaseResult {
  return { ...identity, status: 'failed', cause: kind, message };
}
