import { resolve } from 'node:path';
import { type PreparedCase, prepareCases } from '../../suites/prepare.ts';
import type { Engine } from '../engines/engine.ts';
import type { Config } from '../project/config.ts';
import type { Project } from '../project/project.ts';
import type { Declarations } from '../records/metrics.ts';
import type { Revision } from '../system/git/revision.ts';
import { note } from '../system/terminal/notes.ts';
import { type SubjectOptions, setupAt } from './setup.ts';

/** What one record is made from: an engine at a revision, and what it is to do. */
export interface Subject {
  readonly revision: Revision;
  readonly engine: Engine;
  /** The suite's name. */
  readonly suite: string;
  readonly cases: readonly PreparedCase[];
  readonly flows: readonly string[];
  /** Those that the engine reports. */
  readonly metrics?: Declarations;
  readonly limits?: Config['limits'];
  /** The words of the engine's command, as paths. Most are no files. */
  readonly engineFiles?: readonly string[];
  /** Overrides the run's `reuse` for this subject. */
  readonly reuse?: boolean;
}

export async function loadSubject(project: Project, revision: Revision, options: SubjectOptions): Promise<Subject> {
  const { config, suite, engine, flows } = await setupAt(project, revision, options);
  const cases = await prepareCases(suite, { only: options.only, onNote: note });
  const engineFiles = config.engine?.command?.map((word) => resolve(project.root, word));
  return { revision, engine, suite: suite.name, cases, flows, limits: config.limits, engineFiles };
}
