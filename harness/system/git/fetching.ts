/** Finds commits that a CI checkout or a shallow clone lacks. */
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, messageOf } from '../../../engine/support/errors.ts';
import { nearestName } from '../../../engine/support/nearest-name.ts';
import { note } from '../terminal/notes.ts';
import type { Repository } from './repository.ts';

const DEEPENINGS = ['--deepen=32', '--deepen=512', '--unshallow'];
const SHALLOW_REMEDY = 'Run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`.';

async function remoteOf(repository: Repository): Promise<string | undefined> {
  const remotes = (await repository.git(['remote'])).split('\n').filter(Boolean);
  return remotes.includes('origin') ? 'origin' : remotes[0];
}

/** A CI checkout often lacks the base branch, or has it only as the remote's. So does one that has been deepened. */
export async function resolveOrFetch(repository: Repository, ref: string): Promise<string> {
  const local = await repository.resolve(ref);
  if (local) return local;
  const remote = await remoteOf(repository);
  const tracked = remote && (await repository.resolve(`${remote}/${ref}`));
  if (tracked) return tracked;
  const unknown = `"${ref}" names no commit of this repository`;
  const isShallow = await repository.isShallow();
  const fetched = remote && (await fetchRef(repository, remote, ref));
  if (fetched) return fetched;
  if (isShallow) {
    throw new InputError(`${unknown}, which is a shallow clone, and fetching did not find it. ${SHALLOW_REMEDY}`);
  }
  const near = nearestName(
    ref,
    (await repository.branchTips()).map(({ name }) => name),
  );
  throw new InputError(near ? `${unknown}; the nearest branch is ${near}` : unknown);
}

async function fetchRef(repository: Repository, remote: string, ref: string): Promise<string | undefined> {
  const [, name, ancestry] = /^([^~^]*)(.*)$/s.exec(ref) as string[];
  let start = await repository.resolve(name);
  if (!start && (await repository.tryGit(['check-ref-format', `refs/heads/${name}`])) !== undefined) {
    note(`fetching ${name} from ${remote}`);
    // A depth would cut a whole history short again.
    const depth = (await repository.isShallow()) ? ['--depth=1'] : [];
    const theirs = name.replace(/^refs\/remotes\//, '');
    const wanted = theirs.startsWith(`${remote}/`) ? theirs.slice(remote.length + 1) : name;
    const done = await repository.tryGit(['fetch', '--no-tags', ...depth, '--', remote, wanted]);
    if (done !== undefined) start = await repository.resolve('FETCH_HEAD');
  }
  if (!start) return undefined;
  for (const step of DEEPENINGS) {
    if ((await repository.resolve(start + ancestry)) || !(await repository.isShallow())) break;
    await deepen(repository, step);
  }
  return repository.resolve(start + ancestry);
}

/**
 * Deepens a shallow clone until it holds every commit that only one of the two has. With less, git may name too old
 * a merge base, and trailers go unseen. With one commit, the whole history is fetched.
 */
export async function completeHistory(repository: Repository, a: string | undefined, b: string): Promise<void> {
  const range = a ? `${a}...${b}` : b;
  for (const step of DEEPENINGS) {
    if (!(await repository.isShallow())) return;
    // Where a shallow history ends, commits seem to have no parents.
    if ((await repository.git(['rev-list', '--max-parents=0', range, '--'])) === '') return;
    await deepen(repository, step);
  }
}

async function deepen(repository: Repository, step: string): Promise<void> {
  const remote = await remoteOf(repository);
  if (!remote) throw new InputError(`this shallow clone lacks history, and has no remote. ${SHALLOW_REMEDY}`);
  note(`deepening this shallow clone (${step})`);
  const list = resolve(repository.root, await repository.git(['rev-parse', '--git-path', 'shallow']));
  const ends = existsSync(list) ? readFileSync(list, 'utf8').split(/\s+/).filter(Boolean) : [];
  const fetch = ['fetch', '--no-tags', '--no-recurse-submodules', step, '--', remote];
  try {
    // The ends may belong to no branch that the clone follows. An old server refuses them by hash.
    await repository.git([...fetch, ...ends]).catch(() => repository.git(fetch));
  } catch (error) {
    throw new InputError(
      `this shallow clone lacks history, and could not be deepened (${messageOf(error)}). ${SHALLOW_REMEDY}`,
    );
  }
}
