import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Option } from 'commander';
import { InputError } from '../../engine/support/errors.ts';
import { Repository } from '../git/repository.ts';
import { Store } from '../store/store.ts';

export const CONFIG_FILE = 'gatewatch.config.json';

/** Where a command was started. */
export interface Project {
  /** The nearest folder with a configuration, else the top of the repository, else the current folder. */
  readonly root: string;
  readonly repository: Repository | undefined;
  readonly store: Store;
}

export async function openProject(options: { store?: string; cwd?: string } = {}): Promise<Project> {
  const cwd = resolve(options.cwd ?? '.');
  const repository = await Repository.around(cwd);
  const root = repository ? configuredFolder(cwd, repository.root) : cwd;
  return { root, repository, store: new Store(options.store ? resolve(cwd, options.store) : join(root, '.gatewatch')) };
}

function configuredFolder(start: string, top: string): string {
  for (let folder = start; folder.length > top.length && folder.startsWith(top); folder = dirname(folder)) {
    if (existsSync(join(folder, CONFIG_FILE))) return folder;
  }
  return top;
}

export function needRepository({ root, repository }: Project): Repository {
  if (!repository) throw new InputError(`${root} is not in a git repository`);
  return repository;
}

export function storeOption(): Option {
  return new Option('--store <dir>', 'the folder of stored runs (default: .gatewatch in the project)');
}
