import { copyFileSync, existsSync, statSync, utimesSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CONFIG_FILE, needRepository, type Project } from '../../project/project.ts';
import type { Commit } from '../../records/run-record.ts';
import { withScratchFolder } from '../processes/scratch.ts';
import { OWN_IDENTITY } from './environment.ts';
import { Repository } from './repository.ts';
import { SUBMODULE_MODE, submodulesOf } from './submodules.ts';

const SNAPSHOT_DATE = '2000-01-01T00:00:00Z';

/** One state of a project's files. */
export interface Revision {
  /** Null outside git, and before the first commit. */
  readonly commit: Commit | null;
  readonly branch: string | null;
  readonly dirty: boolean;
  /** A commit that holds the files: `commit` itself, or a snapshot of uncommitted work. Absent with `commit`. */
  readonly source?: string;
  /** The files are those of the working tree, and can be read there. */
  readonly isWorkingTree: boolean;
}

/** HEAD, with any uncommitted work. */
export async function workingRevision({ root, repository }: Project): Promise<Revision> {
  const head = await repository?.resolve('HEAD');
  if (!repository || !head) return { commit: null, branch: null, dirty: false, isWorkingTree: true };
  const [commit, branch, dirty] = await Promise.all([
    wholeCommit(repository, head),
    repository.currentBranch(),
    isDirty(repository, root),
  ]);
  return { commit, branch, dirty, source: dirty ? await snapshot(repository, head) : head, isWorkingTree: true };
}

export async function revisionAt(project: Project, ref: string): Promise<Revision> {
  const repository = needRepository(project);
  const commit = await wholeCommit(repository, ref);
  const name = ref === commit.hash ? '' : await repository.tryGit(['rev-parse', '--symbolic-full-name', ref]);
  const branch = /^refs\/(?:heads|remotes\/[^/]+)\/(.+)$/.exec(name ?? '')?.[1] ?? null;
  return { commit, branch, dirty: false, source: commit.hash, isWorkingTree: false };
}

/** At the edge of a shallow clone `git log` hides the parents, which a record needs for its place in history. */
async function wholeCommit(repository: Repository, ref: string): Promise<Commit> {
  const commit = await repository.commit(ref);
  if (commit.parents.length > 0) return commit;
  const [header] = (await repository.git(['cat-file', 'commit', commit.hash])).split('\n\n');
  return { ...commit, parents: Array.from(header.matchAll(/^parent (\w+)$/gm), (match) => match[1]) };
}

/** As for `git describe --dirty`, stray files such as a saved report do not count. A new configuration does. */
async function isDirty(repository: Repository, root: string): Promise<boolean> {
  const changes = await Promise.all([
    repository.git(['status', '--porcelain', '--untracked-files=no', '--ignore-submodules=untracked']),
    repository.git(['ls-files', '--others', '--', join(root, CONFIG_FILE)]),
  ]);
  return changes.some(Boolean);
}

/**
 * Commits everything that is not ignored, on no branch and through an index of its own. Work in a submodule is
 * committed there likewise, at a fixed date, so that the same files always give the same tree.
 */
function snapshot(repository: Repository, head: string): Promise<string> {
  return withScratchFolder(async (folder) => {
    const dates = { GIT_AUTHOR_DATE: SNAPSHOT_DATE, GIT_COMMITTER_DATE: SNAPSHOT_DATE };
    const env = { ...OWN_IDENTITY, ...dates, GIT_INDEX_FILE: join(folder, 'index') };
    const index = resolve(repository.root, await repository.git(['rev-parse', '--git-path', 'index']));
    if (existsSync(index)) {
      // The copy spares reading unchanged files. Git needs its age to notice an edit made in the same second.
      const { atime, mtime } = statSync(index);
      copyFileSync(index, env.GIT_INDEX_FILE);
      utimesSync(env.GIT_INDEX_FILE, atime, mtime);
    }
    await repository.git(['add', '--all'], { env });
    for (const { path, hash } of await submodulesOf(repository, env)) {
      const inner = new Repository(join(repository.root, path));
      if (!existsSync(join(inner.root, '.git')) || !(await inner.git(['status', '--porcelain']))) continue;
      await repository.git(['update-index', '--cacheinfo', SUBMODULE_MODE, await snapshot(inner, hash), path], { env });
    }
    const tree = await repository.git(['write-tree'], { env });
    return repository.git(['commit-tree', '--no-gpg-sign', '-p', head, '-m', 'Uncommitted work', tree], { env });
  });
}
