import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Option } from 'commander';
import { InputError } from '../../engine/support/errors.ts';
import { Store } from '../records/store.ts';
import type { OpenJournal } from '../run/resuming/journal.ts';
import { Repository } from '../system/git/repository.ts';
import { note } from '../system/terminal/notes.ts';
import { type CommittedFiles, committedFilesOf } from './committed-store.ts';

export const CONFIG_FILE = 'gatewatch.config.json';

/** Where a command was started. */
export interface Project {
  /** The nearest folder with a configuration, else the top of the repository, else the current folder. */
  readonly root: string;
  readonly repository: Repository | undefined;
  readonly store: Store;
  /** These are shown, but never used as results and never shared. */
  readonly committed: CommittedFiles;
  /** Only in a command that can be resumed. */
  readonly openJournal?: OpenJournal;
}

export async function openProject(options: { store?: string; cwd?: string } = {}): Promise<Project> {
  const cwd = resolve(options.cwd ?? '.');
  const repository = await Repository.around(cwd);
  if (!repository && existsSync(join(cwd, '.git', 'HEAD'))) note('git cannot be run here, so no commit is known');
  // Git gives its root with links resolved, and on Windows with long names.
  const root = repository ? configuredFolder(realpathSync.native(cwd), repository.root) : cwd;
  const store = new Store(options.store ? resolve(cwd, options.store) : join(root, '.gatewatch'));
  return { root, repository, store, committed: await committedFilesOf(store, repository) };
}

function configuredFolder(start: string, top: string): string {
  for (let folder = start; folder.length > top.length && folder.startsWith(top); folder = dirname(folder)) {
    if (existsSync(join(folder, CONFIG_FILE))) return folder;
  }
  return top;
}

export function needRepository({ root, repository }: Project): Repository {
  if (!repository) throw new InputError(`${root} is not in a git repository, or git is not installed`);
  return repository;
}

export function storeOption(): Option {
  return new Option('--store <dir>', 'the folder of stored runs (default: .gatewatch in the project)');
}
