import { existsSync, realpathSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { InputError } from '../../engine/support/errors.ts';
import type { Store } from '../records/store.ts';
import type { Repository } from '../system/git/repository.ts';

const LINK_MODE = '120000';

/** The files of a store that git tracks in the project. They came with a commit, and so from anyone who can open a pull request. */
export interface CommittedFiles {
  readonly isEmpty: boolean;
  has(file: string): boolean;
}

/** Letter case does not count, as it does not on macOS and Windows. It refuses a store with a committed link. */
export async function committedFilesOf(store: Store, repository: Repository | undefined): Promise<CommittedFiles> {
  const places = existsSync(store.folder) ? [store.folder, realpathSync.native(store.folder)] : [store.folder];
  const tops = [...new Set(places)].flatMap((place) => repository?.pathOf(place) ?? []);
  const paths = new Set<string>();
  if (repository && tops.length > 0) {
    const specs = tops.map((top) => `:(literal,icase)${top}`);
    const listed = await repository.git(['ls-files', '-z', '--stage', '--', ...specs]);
    for (const entry of listed.split('\0').filter(Boolean)) {
      const path = entry.slice(entry.indexOf('\t') + 1);
      if (entry.startsWith(LINK_MODE)) {
        const cause = 'a committed link could lead the store anywhere; remove it, or name the real folder with --store';
        throw new InputError(cause, { file: join(repository.root, path) });
      }
      paths.add(path.toLowerCase());
    }
  }
  // A submodule stands for all that is below it.
  const isListed = (parts: string[]): boolean => parts.some((_, at) => paths.has(parts.slice(0, at + 1).join('/')));
  return {
    isEmpty: paths.size === 0,
    has: (file) =>
      paths.size > 0 && tops.some((top) => isListed(join(top, relative(store.folder, file)).toLowerCase().split(sep))),
  };
}
