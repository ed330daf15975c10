import { InputError } from '../../engine/support/errors.ts';
import { completeHistory, resolveOrFetch } from '../system/git/fetching.ts';
import type { Repository } from '../system/git/repository.ts';

export interface Baseline {
  readonly hash: string;
  /** Why it is this commit. */
  readonly role: string;
}

/**
 * The commit that `head` is judged against: its merge base with `baseRef`, so that what the base branch has gained
 * since is not held against it. A pull request's test merge is judged against its first parent.
 */
export async function findBaseline(repository: Repository, baseRef: string, head: string): Promise<Baseline> {
  const tip = await resolveOrFetch(repository, baseRef);
  await completeHistory(repository, tip, head);
  if (await isTestMerge(repository, head)) {
    const [firstParent, second] = (await repository.commit(head)).parents;
    if (second) return { hash: firstParent, role: 'the first parent of the test merge' };
  }
  const hash = await repository.tryGit(['merge-base', tip, head]);
  if (!hash) throw new InputError(`${baseRef} and ${head.slice(0, 10)} have no common ancestor`);
  return { hash, role: hash === tip ? baseRef : `the merge base with ${baseRef}` };
}

/**
 * Only the forge can say so, through its variables or its refs. A commit's own message cannot: a branch that merged
 * the base into itself would then be judged against its own past.
 */
async function isTestMerge(repository: Repository, head: string): Promise<boolean> {
  const { GITHUB_REF = '', GITHUB_SHA, CI_MERGE_REQUEST_EVENT_TYPE, CI_COMMIT_SHA } = process.env;
  if (GITHUB_SHA === head && /^refs\/pull\/\d+\/merge$/.test(GITHUB_REF)) return true;
  if (CI_COMMIT_SHA === head && CI_MERGE_REQUEST_EVENT_TYPE === 'merged_result') return true;
  const refs = await repository.git(['for-each-ref', '--format=%(refname)', `--points-at=${head}`]);
  return /^refs\/(remotes\/)?(pull|merge-requests)\/\d+\/merge$/m.test(refs);
}
