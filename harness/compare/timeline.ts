import { prepareCases } from '../../suites/prepare.ts';
import { engineAt } from '../engines/engine-at.ts';
import { readConfig } from '../project/config.ts';
import type { Project } from '../project/project.ts';
import type { RunRecord } from '../records/run-record.ts';
import { conditionsOf } from '../run/case-conditions.ts';
import type { RunOptions } from '../run/jobs.ts';
import { runSubjects } from '../run/run-subjects.ts';
import type { SubjectOptions } from '../run/setup.ts';
import { type Setup, setupAt } from '../run/setup.ts';
import type { Subject } from '../run/subject.ts';
import { type Revision, revisionAt } from '../system/git/revision.ts';
import { note } from '../system/terminal/notes.ts';

/** Runs the engines of many commits on one revision's suite and flows, so that only the engine varies. */
export class Timeline {
  readonly setup: Setup;
  private readonly project: Project;
  private readonly engineName: string | undefined;
  private readonly cases: Subject['cases'];

  private constructor(project: Project, setup: Setup, engineName: string | undefined, cases: Subject['cases']) {
    this.project = project;
    this.setup = setup;
    this.engineName = engineName;
    this.cases = cases;
  }

  static async of(project: Project, revision: Revision, options: SubjectOptions): Promise<Timeline> {
    const setup = await setupAt(project, revision, options);
    const cases = await prepareCases(setup.suite, { only: options.only, onNote: note });
    // A fault in the library is no commit's own, and must not pass for a reason to skip one.
    conditionsOf(cases[0]);
    return new Timeline(project, setup, options.engine, cases);
  }

  /** One stored record for each commit. Stored results are used again, unless run time is sampled. */
  async run(commits: readonly string[], options: RunOptions): Promise<RunRecord[]> {
    const subjects: Subject[] = [];
    for (const commit of commits) subjects.push(await this.subjectAt(await revisionAt(this.project, commit)));
    return runSubjects(this.project, subjects, { ...options, reuse: true });
  }

  private async subjectAt(revision: Revision): Promise<Subject> {
    const { project, setup, cases } = this;
    const own = await readConfig(project, revision);
    const config = Object.keys(own).length > 0 ? own : setup.config;
    const engine = await engineAt(project, revision, { config, name: this.engineName });
    return { revision, engine, suite: setup.suite.name, cases, flows: setup.flows, limits: setup.config.limits };
  }
}
