import { InputError } from '../../engine/support/errors.ts';
import { matchesOnly, prepareCases } from '../../suites/prepare.ts';
import { engineAt } from '../engines/engine-at.ts';
import { readConfig } from '../project/config.ts';
import type { Project } from '../project/project.ts';
import type { RunRecord } from '../records/run-record.ts';
import { conditionsOf } from '../run/case-conditions.ts';
import type { RunOptions } from '../run/jobs.ts';
import { runSubjects } from '../run/run-subjects.ts';
import { type Setup, type SubjectOptions, setupAt } from '../run/setup.ts';
import { type Subject, subjectOf } from '../run/subject.ts';
import { type Revision, revisionAt } from '../system/git/revision.ts';
import { note } from '../system/terminal/notes.ts';

/**
 * Runs many commits with one revision's flows. Where the subject is the engine they get its suite too, so that only the
 * engine varies. Where it is the design, each has its own circuits, constraints and workloads.
 */
export class Timeline {
  readonly setup: Setup;
  private readonly project: Project;
  private readonly options: SubjectOptions;
  private readonly cases: Subject['cases'];

  private constructor(project: Project, setup: Setup, options: SubjectOptions, cases: Subject['cases']) {
    this.project = project;
    this.setup = setup;
    this.options = options;
    this.cases = cases;
  }

  static async of(project: Project, revision: Revision, options: SubjectOptions): Promise<Timeline> {
    const setup = await setupAt(project, revision, options);
    const cases = await prepareCases(setup.suite, { only: options.only, onNote: note });
    // A fault in the library is no commit's own, and must not pass for a reason to skip one.
    conditionsOf(cases[0]);
    return new Timeline(project, setup, options, cases);
  }

  /** One stored record for each commit. Stored results are used again, unless run time is sampled. */
  async run(commits: readonly string[], options: RunOptions): Promise<RunRecord[]> {
    const subjects: Subject[] = [];
    for (const commit of commits) subjects.push(await this.subjectAt(commit));
    return runSubjects(this.project, subjects, { ...options, reuse: true });
  }

  async subjectAt(commit: string): Promise<Subject> {
    const { project, setup, options } = this;
    const revision = await revisionAt(project, commit);
    const own = await readConfig(project, revision);
    const config = Object.keys(own).length > 0 ? own : setup.config;
    if (setup.varies === 'engine') {
      const engine = await engineAt(project, revision, { config, name: options.engine });
      return subjectOf({ ...setup, revision, engine }, this.cases);
    }
    const { engine, suite } = await setupAt(project, revision, {
      ...options,
      config,
      sibling: setup,
      varies: 'design',
    });
    const chosen = suite.cases.filter(({ name }) => matchesOnly(options.only)(name));
    if (chosen.length === 0) throw new InputError('it has none of the circuits');
    return subjectOf({ ...setup, revision, engine }, await prepareCases({ ...suite, cases: chosen }, { onNote: note }));
  }
}
