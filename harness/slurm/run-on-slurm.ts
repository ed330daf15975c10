import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '../../engine/support/arrays.ts';
import { InputError, messageOf } from '../../engine/support/errors.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import type { FailedCase, RunRecord } from '../../reports/run-record.ts';
import { clearIfKilled } from '../processes/leftovers.ts';
import { lastWords } from '../processes/run-program.ts';
import { withScratchFolder } from '../processes/scratch.ts';
import type { Project } from '../project/project.ts';
import { conditionsOf } from '../running/case-conditions.ts';
import { combinedMachine } from '../running/machine.ts';
import { Progress } from '../running/progress.ts';
import { planOf } from '../running/run-shard.ts';
import { emptyRecord, identitiesOf, type RunOptions } from '../running/run-subjects.ts';
import type { Subject, SubjectOptions } from '../running/subject.ts';
import { readRecord } from '../store/store.ts';
import { note } from '../terminal/notes.ts';
import { planFile, resultFile, type SlurmPlan } from './plan.ts';
import { cancelCommand, submit, tasksInQueue } from './queue.ts';

export interface SlurmOptions extends SubjectOptions, RunOptions {
  /** Further arguments for `sbatch`. */
  readonly sbatch?: readonly string[];
}

/** Slurm's default MaxArraySize is 1001. */
const MOST_TASKS = 1000;
const LONGEST_WAIT_MS = 30_000;
const MOST_UNANSWERED = 20;
/** A shared file system may show a task's file a little after its end. */
const LATE_FILE_MS = 3000;

/** Runs the subject as a job array of `jobs` tasks, one for each case by default, and stores one record. */
export async function runOnSlurm(project: Project, subject: Subject, options: SlurmOptions): Promise<RunRecord> {
  const { store } = project;
  const whole = emptyRecord(subject, new Date().toISOString());
  const taskCount = Math.min(subject.cases.length, options.jobs ?? MOST_TASKS);
  store.create();
  // What would fail every task fails here, before anything waits in a queue.
  for (const prepared of subject.cases) conditionsOf(prepared);
  await subject.engine.build();
  const plan: SlurmPlan = { cwd: process.cwd(), store: store.folder, revision: subject.revision, options, taskCount };
  const parts = await withScratchFolder(
    async (folder) => {
      await runArray(folder, plan, options.sbatch ?? []);
      return range(taskCount).map((task) => collect(folder, task));
    },
    join(store.folder, '.slurm'),
  );

  const finished = parts.filter((part) => typeof part !== 'string');
  if (finished.length === 0) {
    throw new InputError(
      `${parts[0]}\nThe nodes must see the project, the store, gatewatch and Node at the same paths.`,
    );
  }
  const isSameWork = ({ shard, engineHash, yardstickHash }: RunRecord): boolean =>
    shard?.plan === planOf(subject, options) &&
    engineHash === whole.engineHash &&
    yardstickHash === whole.yardstickHash;
  if (!finished.every(isSameWork)) {
    throw new InputError('the suite, the engine or gatewatch changed while the job waited, or differs on a node');
  }
  const results = subject.cases.flatMap((prepared, at) => {
    const part = parts[at % taskCount];
    if (typeof part !== 'string') return part.results.filter(({ name }) => name === prepared.name);
    const lost = { status: 'failed', cause: /TIME LIMIT/.test(part) ? 'timeout' : 'crash', message: part } as const;
    return identitiesOf(prepared, subject, options).map((identity): FailedCase => ({ ...identity, ...lost }));
  });
  const record = { ...whole, machine: combinedMachine(finished.map(({ machine }) => machine)), results };
  store.add(record);
  return record;
}

async function runArray(folder: string, plan: SlurmPlan, userArguments: readonly string[]): Promise<void> {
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
    packagePath('dist/harness/slurm/task.js'),
    folder,
  ]);
  const release = clearIfKilled({ kind: 'command', command: cancelCommand(job) });
  note(`submitted Slurm job ${job}, an array of ${plan.taskCount}`);
  const progress = new Progress(plan.taskCount);
  try {
    await waitFor(job, folder, new Set(range(plan.taskCount)), progress);
    release();
  } finally {
    progress.stop();
  }
}

/** Looks at the folder often, and asks the controller ever more seldom: it serves everybody. */
async function waitFor(job: string, folder: string, awaited: Set<number>, progress: Progress): Promise<void> {
  const toldReasons = new Set(['', 'Priority', 'Resources']);
  let [waitMs, askAtMs, endAtMs, unanswered] = [1000, 0, Number.POSITIVE_INFINITY, 0];
  while (awaited.size > 0 && Date.now() < endAtMs) {
    await sleep(250);
    const files = new Set(readdirSync(folder));
    for (const task of awaited) {
      if (files.has(basename(resultFile(folder, task))) && awaited.delete(task)) progress.end(`task ${task}`, 'done');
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
      if (++unanswered > MOST_UNANSWERED) throw new InputError(`Slurm no longer answers: ${messageOf(error)}`);
    }
  }
}

/** A task's record, or why there is none. */
function collect(folder: string, task: number): RunRecord | string {
  if (existsSync(resultFile(folder, task))) return readRecord(resultFile(folder, task));
  const log = join(folder, `${task}.log`);
  const stderr = existsSync(log) ? readFileSync(log, 'utf8') : 'it wrote no log';
  return `Slurm task ${task} ended without a result${lastWords({ stdout: '', stderr })}`;
}
