import { join } from 'node:path';
import type { Revision } from '../../system/git/revision.ts';
import type { RunOptions } from '../jobs.ts';
import type { SubjectOptions } from '../setup.ts';

/** What the tasks of one job array read from its folder. Only the gatewatch that wrote it reads it. */
export interface SlurmPlan {
  readonly cwd: string;
  readonly store: string;
  /** Fixed at submission, so that the user can go on working while the job waits. */
  readonly revision: Revision;
  readonly options: SubjectOptions & RunOptions;
  /** The cases that are still to be run. */
  readonly caseNames: readonly string[];
  readonly taskCount: number;
}

export const planFile = (folder: string): string => join(folder, 'plan.json');
export const resultFile = (folder: string, task: number): string => join(folder, `${task}.json`);

/** Dealt in turn, so that no task is empty. Tasks count from 0. */
export function casesOfTask<Case>(cases: readonly Case[], task: number, taskCount: number): Case[] {
  return cases.filter((_, at) => at % taskCount === task);
}
