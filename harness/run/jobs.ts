import type { PreparedCase } from '../../suites/prepare.ts';
import type { Project } from '../project/project.ts';
import { shortHash } from '../records/hash.ts';
import type { CaseResult } from '../records/run-record.ts';
import { caseKey } from './case-key.ts';
import type { Journal } from './resuming/journal.ts';
import { noteResumed } from './resuming/journal-of.ts';
import { type Earlier, earlierResults, givenAnswers } from './reuse.ts';
import type { Subject } from './subject.ts';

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
export interface Job {
  readonly subject: Subject;
  readonly prepared: PreparedCase;
  readonly identity: Pick<CaseResult, 'name' | 'flow' | 'seed' | 'key'>;
  readonly earlier: Earlier | undefined;
  readonly journal: Journal | undefined;
  result: CaseResult | undefined;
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

export function isSampled({ repeats = 1 }: RunOptions): boolean {
  return repeats > 1;
}

export function jobsOf(project: Project, subject: Subject, journal: Journal | undefined, options: RunOptions): Job[] {
  const mayReuse = (subject.reuse ?? options.reuse) && !isSampled(options);
  const findEarlier = subject.answers
    ? givenAnswers(subject.answers)
    : mayReuse
      ? earlierResults(project, subject)
      : undefined;
  return subject.cases.flatMap((prepared) =>
    identitiesOf(prepared, subject, options).map((identity) => {
      const earlier = findEarlier?.(identity, prepared);
      const result = earlier?.isCurrent ? { ...earlier.result, budget: prepared.budget } : undefined;
      return { subject, prepared, identity, earlier, journal, result };
    }),
  );
}

/** Fills in what an interrupted run finished. Run times that pair up are taken over together or not at all. */
export function resume(jobs: readonly Job[], options: RunOptions): void {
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
export function groupsOf(jobs: readonly Job[], { seeds = [1] }: RunOptions): Map<string, Job[]> {
  const groups = new Map<string, Job[]>();
  for (const job of jobs) {
    const { name, flow, seed } = job.identity;
    const label = `${name} (${flow}${seeds.length > 1 ? `, seed ${seed}` : ''})`;
    groups.set(label, [...(groups.get(label) ?? []), job]);
  }
  return groups;
}
