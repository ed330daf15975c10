import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import type { CaseResult, Cost, RunRecord } from '../../reports/run-record.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import type { Driver } from '../engines/engine.ts';
import { removeAbandonedWorktrees } from '../git/checkout.ts';
import { clearAfterDeadRuns } from '../processes/leftovers.ts';
import { CaseFailure, DEFAULT_LIMITS, type Limits } from '../processes/limits.ts';
import { withScratchFolder } from '../processes/scratch.ts';
import type { Project } from '../project/project.ts';
import type { Journal } from '../resuming/journal.ts';
import { journalOf, noteResumed } from '../resuming/journal-of.ts';
import { requireRoom } from '../store/disk-faults.ts';
import { shortHash } from '../store/hash.ts';
import { runId, type Store } from '../store/store.ts';
import { Attempt, roundedMs, sampleInTurns } from './attempt.ts';
import { conditionsOf } from './case-conditions.ts';
import { combinedMachine, thisMachine } from './machine.ts';
import { Progress } from './progress.ts';
import { type Earlier, earlierResults } from './reuse.ts';
import { describeOutcome } from './run-table.ts';
import type { Subject } from './subject.ts';
import { inPool, type Worker } from './worker-pool.ts';
import { caseKey, goldenHash, yardstickHash } from './yardstick.ts';

export interface RunOptions {
  readonly jobs?: number;
  /** Samples of each case's run time. The subjects' samples are interleaved. */
  readonly repeats?: number;
  readonly seeds?: readonly number[];
  /** In seconds. This and `memoryMb` override the subjects' limits. */
  readonly timeout?: number;
  readonly memoryMb?: number;
  /** Takes stored results of the same engine, and runs only what is missing. It has no effect with repeats. */
  readonly reuse?: boolean;
  /** With false the records are not stored. Their netlists always are. */
  readonly save?: boolean;
}

/** One result of one subject, on its way. */
interface Job {
  readonly subject: Subject;
  readonly prepared: PreparedCase;
  readonly identity: Pick<CaseResult, 'name' | 'flow' | 'seed' | 'key'>;
  readonly earlier: Earlier | undefined;
  readonly journal: Journal | undefined;
  result: CaseResult | undefined;
}

interface Context {
  readonly store: Store;
  readonly options: RunOptions;
  readonly drivers: ReadonlyMap<Subject, Driver>;
}

const USUAL_JOB_BYTES = 768 * 2 ** 20;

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
    const record = { ...blanks[at], results };
    if (machines.size > 0) record.machine = combinedMachine([...machines.values()]);
    if (options.save !== false) store.add(record);
    return record;
  });
}

export function emptyRecord({ revision, engine, suite }: Subject, startedAt: string): RunRecord {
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
    results: [],
  };
}

/** In the order of the record's results. */
export function identitiesOf(prepared: PreparedCase, { flows }: Subject, options: RunOptions): Job['identity'][] {
  const { seeds = [1] } = options;
  return flows.flatMap((flow) => seeds.map((seed) => ({ name: prepared.name, flow, seed, key: caseKey(prepared) })));
}

/** Names all the work of a run, so that only parts of the same work are joined. */
export function planOf(subject: Subject, options: RunOptions): string {
  return shortHash(subject.cases.map((prepared) => identitiesOf(prepared, subject, options)));
}

function isSampled({ repeats = 1 }: RunOptions): boolean {
  return repeats > 1;
}

function jobsOf(project: Project, subject: Subject, journal: Journal | undefined, options: RunOptions): Job[] {
  const mayReuse = (subject.reuse ?? options.reuse) && !isSampled(options);
  const findEarlier = mayReuse ? earlierResults(project, subject) : undefined;
  return subject.cases.flatMap((prepared) =>
    identitiesOf(prepared, subject, options).map((identity) => {
      const earlier = findEarlier?.(identity, prepared);
      return { subject, prepared, identity, earlier, journal, result: earlier?.isCurrent ? earlier.result : undefined };
    }),
  );
}

/** Fills in what an interrupted run finished. Run times that pair up are taken over together or not at all. */
function resume(jobs: readonly Job[], options: RunOptions): void {
  let count = 0;
  const missing = jobs.filter((job) => !job.result);
  for (const group of groupsOf(missing, options).values()) {
    const found = group.map(({ journal, identity }) => journal?.find(identity)?.result);
    if (isSampled(options) && !found.every(Boolean)) continue;
    for (const [at, job] of group.entries()) job.result = found[at];
    count += found.filter(Boolean).length;
  }
  if (count > 0) noteResumed(count, missing.length);
}

/** The subjects' jobs for one case, flow and seed form a group, which one worker does in one go. */
function groupsOf(jobs: readonly Job[], { seeds = [1] }: RunOptions): Map<string, Job[]> {
  const groups = new Map<string, Job[]>();
  for (const job of jobs) {
    const { name, flow, seed } = job.identity;
    const label = `${name} (${flow}${seeds.length > 1 ? `, seed ${seed}` : ''})`;
    groups.set(label, [...(groups.get(label) ?? []), job]);
  }
  return groups;
}

/** A stored record of this very revision that holds all the results already, so that none need be added. */
function wholeEarlierRecord({ revision, suite }: Subject, jobs: readonly Job[]): RunRecord | undefined {
  const record = jobs[0]?.earlier?.record;
  if (!record || jobs.some(({ earlier }) => !earlier?.isCurrent || earlier.record !== record)) return undefined;
  const isSame = record.commit?.hash === revision.commit?.hash && record.dirty === revision.dirty;
  return isSame && record.suite === suite ? record : undefined;
}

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

async function runJobs(jobs: readonly Job[], context: Context): Promise<void> {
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
    else if (kept) job.result = await judged(job, { netlistFile: store.netlistFile(kept.netlist) }, kept.cost, context);
    if (job.result?.status === 'failed') requireRoom(context.folder);
    else if (job.result) job.journal?.keep(job.result);
  }
}

async function judged(
  job: Job,
  { netlistFile, layoutFile }: { netlistFile: string; layoutFile?: string },
  cost: Cost,
  { worker, store }: Context & { worker: Worker },
): Promise<CaseResult> {
  try {
    const verdict = await worker.call('judge', job.prepared, netlistFile, store.folder, layoutFile);
    if (verdict.status === 'mismatch') return { ...job.identity, ...verdict };
    const { checkMs, measureMs, ...passed } = verdict;
    const stagesMs = { ...cost.stagesMs, check: roundedMs(checkMs), measure: roundedMs(measureMs) };
    return { ...job.identity, ...passed, goldenHash: goldenHash(job.prepared), cost: { ...cost, stagesMs } };
  } catch (error) {
    if (error instanceof CaseFailure) return failed(job, error);
    throw error;
  }
}

function failed({ identity }: Job, { kind, message }: CaseFailure): CaseResult {
  return { ...identity, status: 'failed', cause: kind, message };
}
