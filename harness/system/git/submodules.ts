import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from './repository.ts';

export const SUBMODULE_MODE = '160000';

export interface Submodule {
  readonly path: string;
  readonly hash: string;
}

/** Those in the repository's index, or in the one that `env` names. */
export async function submodulesOf(repository: Repository, env?: NodeJS.ProcessEnv): Promise<Submodule[]> {
  if (!existsSync(join(repository.root, '.gitmodules'))) return [];
  const entries = (await repository.git(['ls-files', '-z', '--stage'], { env })).split('\0');
  return entries
    .filter((entry) => entry.startsWith(SUBMODULE_MODE))
    .map((entry) => ({ hash: entry.split(' ')[1], path: entry.slice(entry.indexOf('\t') + 1) }));
}

/**
 * Checks out the submodules of a fresh checkout. The user's own copy below `workingTree` comes first: it needs no
 * network, and it alone has commits that were not pushed.
 */
export async function fillSubmodules(checkout: Repository, workingTree: string): Promise<void> {
  for (const { path, hash } of await submodulesOf(checkout)) {
    const [own, wanted] = [workingTree, checkout.root].map((top) => new Repository(join(top, path)));
    if (existsSync(join(own.root, '.git')) && (await own.resolve(hash))) {
      await checkout.git(['clone', '--quiet', '--shared', '--no-checkout', '--', own.root, wanted.root]);
      await wanted.git(['checkout', '--quiet', '--detach', hash]);
      await fillSubmodules(wanted, own.root);
    } else await checkout.git(['submodule', 'update', '--init', '--recursive', '--', `:(literal)${path}`]);
  }
}
