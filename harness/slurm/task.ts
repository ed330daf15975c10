/** One task of a job array: `node task.js FOLDER`. */
import { readFileSync } from 'node:fs';
import { InputError } from '../../engine/support/errors.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import { openProject } from '../project/project.ts';
import { planOf } from '../running/run-shard.ts';
import { runSubjects } from '../running/run-subjects.ts';
import { loadSubject } from '../running/subject.ts';
import { formatRecord } from '../store/record-schema.ts';
import { EXIT_NOT_DONE } from '../terminal/exit-codes.ts';
import { note } from '../terminal/notes.ts';
import { casesOfTask, planFile, resultFile, type SlurmPlan } from './plan.ts';

const folder = process.argv[2];
const task = Number(process.env.SLURM_ARRAY_TASK_ID);
const { cwd, store, revision, options, taskCount }: SlurmPlan = JSON.parse(readFileSync(planFile(folder), 'utf8'));
try {
  process.chdir(cwd);
  const project = await openProject({ store });
  const subject = await loadSubject(project, revision, options);
  const own = { ...subject, cases: casesOfTask(subject.cases, task, taskCount) };
  const jobs = Number(process.env.SLURM_CPUS_PER_TASK) || 1;
  const [record] = await runSubjects(project, [own], { ...options, jobs, save: false });
  const shard = { index: task + 1, count: taskCount, plan: planOf(subject, options) };
  writeAtomically(resultFile(folder, task), formatRecord({ ...record, shard }));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  note(error.message);
  process.exitCode = EXIT_NOT_DONE;
}
