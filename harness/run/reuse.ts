import type { PreparedCase } from '../../suites/prepare.ts';
import type { Project } from '../project/project.ts';
import { hasWires } from '../records/metrics.ts';
import type { PassedCase, RunRecord } from '../records/run-record.ts';
import { noteSkip, readRecords } from '../records/store.ts';
import { caseKey, goldenHash, taskOfKey, yardstickHash } from './case-key.ts';
import type { Subject } from './subject.ts';

type Identity = Pick<PassedCase, 'name' | 'flow' | 'seed' | 'key'>;

/** A netlist that this engine has made before. */
export interface Earlier {
  readonly record: RunRecord;
  readonly result: PassedCase;
  /** Its verdict and figures stand. Otherwise the netlist is kept, and must be judged again. */
  readonly isCurrent: boolean;
}

/** The runs of these commits that may serve as baselines, oldest first: none that came with a commit or from a fork. */
export function vouchedRuns({ store, committed }: Project, commits: readonly (string | null)[]): RunRecord[] {
  const files = commits.flatMap((hash) => store.runFiles(hash)).filter((file) => !committed.has(file));
  return [...readRecords(files, noteSkip)].filter(({ engineHash }) => engineHash !== undefined);
}

/**
 * Finds what the subject's engine has already answered, in the runs of its commit and of that commit's parents, which
 * often hold the same engine. Only passes are taken over: anything else may have been the machine's fault.
 */
export function earlierResults(
  project: Project,
  { revision, engine }: Subject,
): (job: Identity, prepared: PreparedCase) => Earlier | undefined {
  const { commit } = revision;
  const commits = !engine.hash ? [] : commit ? [...commit.parents, commit.hash] : [null];
  const byJob = new Map<string, Omit<Earlier, 'isCurrent'>[]>();
  for (const record of vouchedRuns(project, commits)) {
    if (record.engineHash !== engine.hash) continue;
    for (const result of record.results) {
      if (result.status === 'passed')
        byJob.set(jobName(result), [{ record, result }, ...(byJob.get(jobName(result)) ?? [])]);
    }
  }
  return (job, prepared) => {
    const newestFirst = byJob.get(jobName(job)) ?? [];
    const current = newestFirst.find(
      ({ record, result }) =>
        result.key === caseKey(prepared, hasWires(result)) &&
        result.goldenHash === goldenHash(prepared) &&
        record.yardstickHash === yardstickHash(),
    );
    // A layout is not kept, so to judge one again the engine must make it again.
    const isKept = (result: PassedCase): boolean =>
      !hasWires(result) && project.store.netlist(result.netlist) !== undefined;
    const found = current ?? newestFirst.find(({ result }) => isKept(result));
    return found && { ...found, isCurrent: found === current };
  };
}

/** The netlists of a run, to be judged again under whatever conditions the cases now have. */
export function givenAnswers(record: RunRecord): (job: Identity) => Earlier | undefined {
  return ({ name, flow, seed }) => {
    const result = record.results.find((each) => each.name === name && each.flow === flow && each.seed === seed);
    return result?.status === 'passed' ? { record, result, isCurrent: false } : undefined;
  };
}

function jobName({ name, flow, seed, key }: Identity): string {
  return JSON.stringify([name, flow, seed, taskOfKey(key)]);
}
