import { join } from 'node:path';
import { InputError } from '../../engine/support/errors.ts';
import { OWN_IDENTITY } from '../system/git/environment.ts';
import type { Repository, TreeEntry } from '../system/git/repository.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';

/** Marks a branch as a store, so that a wrong `--branch` cannot fill somebody's source code with records. */
const MARKER = 'gatewatch-store.json';
const LARGEST_MARKER_BYTES = 2 ** 16;
const VERSION = 1;

export interface BranchState {
  /** Undefined if the remote has no such branch yet. */
  readonly tip: string | undefined;
  readonly files: readonly TreeEntry[];
}

/** A remote branch that holds a store. It is read and written as git objects, and never checked out. */
export class DataBranch {
  readonly repository: Repository;
  readonly name: string;
  private readonly remote: string;

  constructor(repository: Repository, remote: string, name: string) {
    this.repository = repository;
    this.remote = remote;
    this.name = name;
  }

  async remoteTip(): Promise<string | undefined> {
    const ref = `refs/heads/${this.name}`;
    const lines = (await this.repository.git(['ls-remote', '--', this.remote, ref])).split('\n');
    return lines.find((line) => line.endsWith(`\t${ref}`))?.split('\t')[0];
  }

  async fetch(tip: string | undefined): Promise<BranchState> {
    const { repository, name } = this;
    if (!tip) return { tip, files: [] };
    // A ref of our own spares the next fetch all that this one brings, and moves none of the user's.
    const refspec = `+refs/heads/${name}:refs/gatewatch/${name}`;
    const flags = ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', '--refmap='];
    await repository.git(['fetch', ...flags, '--', this.remote, refspec]).catch(async (error) => {
      // Another sync in this clone may hold the ref's lock; the objects arrive all the same.
      if (!(await repository.resolve(tip))) throw error;
    });
    const files = await repository.tree(tip);
    if (!files.some(({ path, bytes = 0 }) => path === MARKER && bytes < LARGEST_MARKER_BYTES)) {
      throw new InputError(`the remote's branch ${name} is not a gatewatch store: it has no ${MARKER}`);
    }
    const version = Number(/"version":\s*(\d+)/.exec((await repository.fileAt(tip, MARKER)) ?? '')?.[1]);
    if (version > VERSION) {
      const cause = `is a store of version ${version}, but this gatewatch reads up to version ${VERSION}`;
      throw new InputError(`the remote's branch ${name} ${cause}: upgrade gatewatch`);
    }
    return { tip, files: files.filter(({ path }) => path !== MARKER) };
  }

  /** Stores files of `folder` as git objects. Their paths are plain, as `sync` checks. */
  async stage(folder: string, paths: readonly string[]): Promise<TreeEntry[]> {
    const input = paths.map((path) => `${join(folder, path)}\n`).join('');
    const hashes = await this.repository.git(['hash-object', '-w', '--no-filters', '--stdin-paths'], { input });
    return hashes.split('\n').map((hash, at) => ({ mode: '100644', hash, path: paths[at] }));
  }

  /** Adds one commit on top of `tip`. It fails if the branch has moved since, and never forces. */
  async push(tip: string | undefined, added: readonly TreeEntry[]): Promise<void> {
    const { repository } = this;
    const commit = await withScratchFolder(async (folder) => {
      const env = { ...OWN_IDENTITY, GIT_INDEX_FILE: join(folder, 'index') };
      const entries = tip ? added : [...added, await this.marker()];
      const input = entries.map(({ mode, hash, path }) => `${mode} ${hash}\t${path}\n`).join('');
      if (tip) await repository.git(['read-tree', '--no-sparse-checkout', tip], { env });
      await repository.git(['update-index', '--add', '--index-info'], { env, input });
      const tree = await repository.git(['write-tree'], { env });
      const message = `Add ${added.length} ${added.length === 1 ? 'file' : 'files'} to the store`;
      return repository.git(['commit-tree', '--no-gpg-sign', ...(tip ? ['-p', tip] : []), '-m', message, tree], {
        env,
      });
    });
    const flags = ['--quiet', '--no-follow-tags', '--recurse-submodules=no'];
    await repository.git(['push', ...flags, '--', this.remote, `${commit}:refs/heads/${this.name}`]);
  }

  private async marker(): Promise<TreeEntry> {
    const input = `${JSON.stringify({ format: 'gatewatch-store', version: VERSION })}\n`;
    return {
      mode: '100644',
      hash: await this.repository.git(['hash-object', '-w', '--stdin'], { input }),
      path: MARKER,
    };
  }
}
