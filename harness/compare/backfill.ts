import { InputError } from '../../engine/support/errors.ts';
import { needRepository, type Project } from '../project/project.ts';
import type { Commit } from '../records/run-record.ts';
import type { RunOptions } from '../run/jobs.ts';
import type { SubjectOptions } from '../run/setup.ts';
import { completeHistory, resolveOrFetch } from '../system/git/fetching.ts';
import { workingRevision } from '../system/git/revision.ts';
import { Timeline } from './timeline.ts';

export interface BackfillOptions extends SubjectOptions, RunOptions {
  /** `OLD..NEW`, which leaves OLD out, or one commit with all its history. */
  readonly range: string;
  readonly every?: number;
  readonly last?: number;
}

export interface Backfilled {
  readonly commit: Commit;
  /** `stored`: it was done before. `skipped`: its engine cannot be built or configured. */
  readonly state: 'measured' | 'stored' | 'skipped';
  /** The cases that are wrong or failed. */
  readonly faults: number;
  readonly cause?: string;
}

/**
 * Runs each commit on a first-parent line, as `Timeline` does. The oldest comes first, so that a commit
 * which leaves the engine alone takes its parent's results. A run that is stopped loses only the commit in hand.
 */
export async function* backfill(project: Project, options: BackfillOptions): AsyncGenerator<Backfilled> {
  const commits = await commitsOf(project, options);
  const timeline = await Timeline.of(project, await workingRevision(project), options);
  for (const commit of commits) {
    const countRuns = (): number => project.store.runFiles(commit.hash).length;
    const before = countRuns();
    try {
      const [{ results }] = await timeline.run([commit.hash], options);
      const faults = results.filter(({ status }) => status !== 'passed').length;
      yield { commit, state: countRuns() > before ? 'measured' : 'stored', faults };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      yield { commit, state: 'skipped', faults: 0, cause: error.message };
    }
  }
}

async function commitsOf(project: Project, { range, every = 1, last }: BackfillOptions): Promise<Commit[]> {
  const repository = needRepository(project);
  const ends = range.split('..');
  if (ends.length > 2 || range.includes('...'))
    throw new InputError(`"${range}" is not a range: write OLD..NEW, or one commit`);
  const newest = await resolveOrFetch(repository, ends.at(-1) || 'HEAD');
  const oldest = ends.length === 2 ? await resolveOrFetch(repository, ends[0] || 'HEAD') : undefined;
  await completeHistory(repository, oldest, newest);
  const most = last === undefined ? [] : [`--max-count=${Math.min(last * every, 2 ** 31 - 1)}`];
  const commits = await repository.commits(['--first-parent', ...most, oldest ? `${oldest}..${newest}` : newest]);
  if (commits.length === 0) throw new InputError(`the range ${range} holds no commit: write the older one first`);
  return commits.filter((_, at) => at % every === 0).reverse();
}
