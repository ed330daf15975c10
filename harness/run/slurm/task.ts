/** One task of a job array: `node task.js FOLDER`. */
import { readFileSync } from 'node:fs';
import { writeAtomically } from '../../../engine/support/write-atomically.ts';
import type { Project } from '../../project/project.ts';
import { formatRecord } from '../../records/record-schema.ts';
import { runMain } from '../../system/terminal/failure.ts';
import { planOf } from '../jobs.ts';
import { resumably } from '../resuming/resumably.ts';
import { runSubjects } from '../run-subjects.ts';
import { loadSubject } from '../subject.ts';
import { casesOfTask, planFile, resultFile, type SlurmPlan } from './plan.ts';

const folder = process.argv[2];
const task = Number(process.env.SLURM_ARRAY_TASK_ID);
const plan: SlurmPlan = JSON.parse(readFileSync(planFile(folder), 'utf8'));

async function runTask(project: Project): Promise<void> {
  const { revision, options, caseNames, taskCount } = plan;
  const subject = await loadSubject(project, revision, options);
  const names = new Set(casesOfTask(caseNames, task, taskCount));
  const own = { ...subject, cases: subject.cases.filter(({ name }) => names.has(name)) };
  const jobs = Number(process.env.SLURM_CPUS_PER_TASK) || 1;
  const [record] = await runSubjects(project, [own], { ...options, jobs, save: false });
  const shard = { index: task + 1, count: taskCount, plan: planOf(subject, options) };
  writeAtomically(resultFile(folder, task), formatRecord({ ...record, shard }));
}

await runMain(async () => {
  process.chdir(plan.cwd);
  await resumably({ ...plan.options, store: plan.store }, runTask);
});
