import { resolve } from 'node:path';
import { type PreparedCase, prepareCases } from '../../suites/prepare.ts';
import type { Engine } from '../engines/engine.ts';
import type { Config, Varies } from '../project/config.ts';
import type { Project } from '../project/project.ts';
import type { Declarations } from '../records/metrics.ts';
import type { RunRecord } from '../records/run-record.ts';
import type { Revision } from '../system/git/revision.ts';
import { note } from '../system/terminal/notes.ts';
import { type Setup, type SubjectOptions, setupAt } from './setup.ts';

/** What one record is made from: an engine at a revision, and what it is to do. */
export interface Subject {
  readonly revision: Revision;
  readonly engine: Engine;
  /** The suite's name. */
  readonly suite: string;
  readonly varies: Varies;
  readonly cases: readonly PreparedCase[];
  readonly flows: readonly string[];
  /** Those that the engine reports. */
  readonly metrics?: Declarations;
  readonly limits?: Config['limits'];
  /** The words of the engine's command, as paths. Most are no files. */
  readonly engineFiles?: readonly string[];
  /** Overrides the run's `reuse` for this subject. */
  readonly reuse?: boolean;
  /** A run whose netlists are judged, in place of new ones. */
  readonly answers?: RunRecord;
}

export function subjectOf(
  { revision, engine, suite, varies, flows, metrics, config }: Setup,
  cases: readonly PreparedCase[],
): Subject {
  return { revision, engine, suite: suite.name, varies, cases, flows, metrics, limits: config.limits };
}

export async function loadSubject(project: Project, revision: Revision, options: SubjectOptions): Promise<Subject> {
  const setup = await setupAt(project, revision, options);
  const cases = await prepareCases(setup.suite, { only: options.only, onNote: note });
  const engineFiles = setup.config.engine?.command?.map((word) => resolve(project.root, word));
  return { ...subjectOf(setup, cases), engineFiles };
}
