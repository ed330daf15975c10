import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '../../../engine/support/arrays.ts';
import { InputError, messageOf } from '../../../engine/support/errors.ts';
import { packagePath } from '../../../engine/support/package-path.ts';
import type { PreparedCase } from '../../../suites/prepare.ts';
import type { Project } from '../../project/project.ts';
import type { CaseResult, RunRecord } from '../../records/run-record.ts';
import { readRecord } from '../../records/store.ts';
import { clearAfterDeadRuns, clearIfKilled } from '../../system/processes/leftovers.ts';
import { lastWords } from '../../system/processes/run-program.ts';
import { withScratchFolder } from '../../system/processes/scratch.ts';
import { note } from '../../system/terminal/notes.ts';
import { conditionsOf } from '../case-conditions.ts';
import { identitiesOf, planOf, type RunOptions } from '../jobs.ts';
import { combinedMachine } from '../machine.ts';
import { Progress } from '../progress.ts';
import type { Finished } from '../resuming/journal.ts';
import { journalOf, noteResumed } from '../resuming/journal-of.ts';
import { emptyRecord } from '../run-subjects.ts';
import type { SubjectOptions } from '../setup.ts';
import type { Subject } from '../subject.ts';
import { planFile, resultFile, type SlurmPlan } from './plan.ts';
import { cancelCommand, submit, tasksInQueue } from './queue.ts';

export interface SlurmOptions extends SubjectOptions, RunOptions {
  /** Further arguments for `sbatch`. */
  readonly sbatch?: readonly string[];
}

/** Slurm's default MaxArraySize is 1001. */
const MAX_TASKS = 1000;
const LONGEST_WAIT_MS = 30_000;
const MAX_UNANSWERED = 20;
/** A shared file system may show a task's file a little after its end. */
const LATE_FILE_MS = 3000;

/** Runs the subject as a job array of `jobs` tasks, one for each case by default, and stores one record. */
export async function runOnSlurm(project: Project, subject: Subject, options: SlurmOptions): Promise<RunRecord> {
  const blank = emptyRecord(subject, new Date().toISOString());
  project.store.create();
  clearAfterDeadRuns();
  const journal = journalOf(project, subject, blank, ['slurm', planOf(subject, options), options.repeats]);
  const finished = new Map<string, Finished[]>();
  for (const prepared of subject.cases) {
    const found = identitiesOf(prepared, subject, options).map((identity) => journal?.find(identity));
    if (found.every((each) => each !== undefined)) finished.set(prepared.name, found);
  }
  if (finished.size > 0) noteResumed(finished.size, subject.cases.length);
  const cases = subject.cases.filter(({ name }) => !finished.has(name));
  const onPart = ({ shard, engineHash, yardstickHash, results, machine }: RunRecord): void => {
    const isSameCode = engineHash === blank.engineHash && yardstickHash === blank.yardstickHash;
    if (!isSameCode || shard?.plan !== planOf(subject, options)) {
      throw new InputError('the suite, the engine or gatewatch changed while the job waited, or differs on a node');
    }
    for (const result of results) {
      journal?.keep(result, machine);
      finished.set(result.name, [...(finished.get(result.name) ?? []), { result, machine }]);
    }
  };
  const causes = cases.length > 0 ? await farmOut(project, { ...subject, cases }, options, onPart) : [];

  const resultsOf = (prepared: PreparedCase): CaseResult[] => {
    const message = causes[cases.indexOf(prepared) % causes.length] ?? '';
    const lost = { status: 'failed', cause: /TIME LIMIT/.test(message) ? 'timeout' : 'crash', message } as const;
    const done = finished.get(prepared.name)?.map(({ result }) => result);
    return done ?? identitiesOf(prepared, subject, options).map((identity) => ({ ...identity, ...lost }));
  };
  const machines = subject.cases.flatMap(({ name }) => finished.get(name)?.[0].machine ?? []);
  const record = { ...blank, machine: combinedMachine(machines), results: subject.cases.flatMap(resultsOf) };
  project.store.add(record);
  return record;
}

/** Gives `onPart` each task's record as it arrives. Returns, by task, why it left none. */
async function farmOut(
  { store }: Project,
  { cases, engine, revision }: Subject,
  options: SlurmOptions,
  onPart: (part: RunRecord) => void,
): Promise<(string | undefined)[]> {
  // What would fail every task fails here, before anything waits in a queue.
  for (const prepared of cases) conditionsOf(prepared);
  await engine.build();
  const taskCount = Math.min(cases.length, options.jobs ?? MAX_TASKS);
  const caseNames = cases.map(({ name }) => name);
  const plan: SlurmPlan = { cwd: process.cwd(), store: store.folder, revision, options, caseNames, taskCount };
  const inFolder = async (folder: string): Promise<(string | undefined)[]> => {
    const awaited = new Set(range(taskCount));
    const job = await submitArray(folder, plan, options.sbatch ?? []);
    const release = clearIfKilled({ kind: 'command', command: cancelCommand(job) });
    const progress = new Progress(taskCount);
    try {
      for await (const task of finishingTasks(job, folder, awaited)) {
        onPart(readRecord(resultFile(folder, task)));
        progress.end(`task ${task}`, 'done');
      }
      release();
    } finally {
      progress.stop();
    }
    return range(taskCount).map((task) => (awaited.has(task) ? whyNoResult(folder, task) : undefined));
  };
  const causes = await withScratchFolder(inFolder, join(store.folder, '.slurm'));
  if (!causes.every(Boolean)) return causes;
  throw new InputError(
    `${causes[0]}\nThe nodes must see the project, the store, gatewatch and Node at the same paths.`,
  );
}

async function submitArray(folder: string, plan: SlurmPlan, userArguments: readonly string[]): Promise<string> {
  const script = join(folder, 'task.sh');
  writeFileSync(planFile(folder), JSON.stringify(plan));
  // Paths go in as arguments, so nothing needs quoting.
  writeFileSync(script, '#!/bin/sh\nexec "$@"\n');
  const job = await submit([
    '--job-name=gatewatch',
    ...userArguments,
    `--array=0-${plan.taskCount - 1}`,
    `--chdir=${folder}`,
    '--output=%a.log',
    script,
    process.execPath,
    packagePath('dist/harness/run/slurm/task.js'),
    folder,
  ]);
  note(`submitted Slurm job ${job}, an array of ${plan.taskCount}`);
  return job;
}

/** Looks at the folder often, and asks the controller ever more seldom: it serves everybody. */
async function* finishingTasks(job: string, folder: string, awaited: Set<number>): AsyncGenerator<number> {
  const toldReasons = new Set(['', 'Priority', 'Resources']);
  let [waitMs, askAtMs, endAtMs, unanswered] = [1000, 0, Number.POSITIVE_INFINITY, 0];
  while (awaited.size > 0 && Date.now() < endAtMs) {
    await sleep(250);
    const files = new Set(readdirSync(folder));
    for (const task of awaited) {
      if (files.has(basename(resultFile(folder, task))) && awaited.delete(task)) yield task;
    }
    if (Date.now() < askAtMs) continue;
    waitMs = Math.min(1.3 * waitMs, LONGEST_WAIT_MS);
    askAtMs = Date.now() + waitMs;
    try {
      const reasons = await tasksInQueue(job);
      if (reasons.length === 0) endAtMs = Math.min(endAtMs, Date.now() + LATE_FILE_MS);
      for (const reason of reasons) {
        if (!toldReasons.has(reason)) note(`job ${job} waits: ${reason}`);
        toldReasons.add(reason);
      }
      unanswered = 0;
    } catch (error) {
      if (++unanswered > MAX_UNANSWERED) throw new InputError(`Slurm no longer answers: ${messageOf(error)}`);
    }
  }
}

function whyNoResult(folder: string, task: number): string {
  const log = join(folder, `${task}.log`);
  const stderr = existsSync(log) ? readFileSync(log, 'utf8') : 'it wrote no log';
  return `Slurm task ${task} ended without a result${lastWords({ stdout: '', stderr })}`;
}
