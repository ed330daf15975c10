import { devNull } from 'node:os';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { simpleGit } from 'simple-git';
import { decodeText } from '../../../engine/reading/text.ts';
import { InputError, messageOf } from '../../../engine/support/errors.ts';
import type { Commit } from '../../records/run-record.ts';
import { childEnvironment } from './environment.ts';
import { acceptancesIn } from './trailers.ts';

export interface GitOptions {
  readonly input?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export interface TreeEntry {
  readonly mode: string;
  readonly hash: string;
  readonly path: string;
  /** Absent for a submodule. */
  readonly bytes?: number;
}

export interface BranchTip {
  /** `main`, or `origin/main`. */
  readonly name: string;
  readonly hash: string;
}

const SETTINGS = {
  'core.hooksPath': devNull,
  'core.longpaths': true,
  'gc.auto': 0,
  'maintenance.auto': false,
  'log.showSignature': false,
};

const NO_GIT = 'git was not found on the PATH';

const COMMIT_FIELDS = ['%H', '%P', '%aN', '%cI', '%s', '%B'];

/** All git work goes through here. The repository's hooks never run, and no command takes the lock of its index. */
export class Repository {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  /** The repository whose working tree holds `folder`. Undefined outside git, and where git is not installed. */
  static async around(folder: string): Promise<Repository | undefined> {
    try {
      return new Repository(resolve(await new Repository(folder).git(['rev-parse', '--show-toplevel'])));
    } catch (error) {
      if (/not a git repository|must be run in a work tree/i.test(messageOf(error))) return undefined;
      if (messageOf(error) === NO_GIT) return undefined;
      throw error;
    }
  }

  /** A file's path from the root, with forward slashes; undefined if it is outside. */
  pathOf(file: string): string | undefined {
    const path = relative(this.root, file);
    return path.split(sep)[0] === '..' || isAbsolute(path) ? undefined : path.replaceAll(sep, '/') || '.';
  }

  /** Standard output, byte for byte. Any exit code but 0 is an error. */
  async bytes(args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
    const env = { ...childEnvironment(), LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0', ...options.env };
    let output = Buffer.alloc(0);
    try {
      await simpleGit({
        baseDir: this.root,
        config: Object.entries(SETTINGS).map((setting) => setting.join('=')),
        allowConfig: [...Object.keys(SETTINGS), 'core.sparseCheckout', ...settingsIn(env)],
        // The environment is the user's own, and holds their credentials' helpers and SSH command.
        allowEnvironment: Object.keys(env),
        // The default gives up on output 50 ms after the exit, which a busy machine can exceed.
        completion: { onClose: true, onExit: false },
        input: () => options.input,
        errors: (error, { exitCode, stdOut, stdErr }) => {
          output = Buffer.concat(stdOut);
          return exitCode === 0 ? error : new Error(Buffer.concat(stdErr).toString() || `exit code ${exitCode}`);
        },
      })
        .env(env)
        .raw([...args]);
    } catch (error) {
      if (/spawn git ENOENT/.test(messageOf(error))) throw new InputError(NO_GIT);
      throw new InputError(
        `git ${args.find((arg) => /^[a-z-]+$/.test(arg) && arg[0] !== '-')}: ${messageOf(error).trim()}`,
      );
    }
    return output;
  }

  /** Standard output without its last newline. */
  async git(args: readonly string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '');
  }

  /** For a question that git answers by failing. */
  tryGit(args: readonly string[], options?: GitOptions): Promise<string | undefined> {
    return this.git(args, options).catch(() => undefined);
  }

  /** The hash of the commit that `ref` names. */
  resolve(ref: string): Promise<string | undefined> {
    if (/^[-^]/.test(ref)) return Promise.resolve(undefined);
    return this.tryGit(['rev-parse', '--verify', '--quiet', `${ref}^{commit}`]);
  }

  async commit(ref: string, declared?: readonly string[]): Promise<Commit> {
    // A whole hash is safe to pass on as it is, which spares a process.
    const [direct] = /^[0-9a-f]{40,64}$/.test(ref) ? await this.commits(['-1', ref], declared).catch(() => []) : [];
    return direct ?? (await this.commits(['-1', await this.known(ref)], declared))[0];
  }

  /** The commits that `git log` lists for these arguments. Their trailers may also name the `declared` metrics. */
  async commits(selection: readonly string[], declared?: readonly string[]): Promise<Commit[]> {
    const format = `--format=${COMMIT_FIELDS.join('%x00')}`;
    const fields = (await this.git(['log', '-z', '--encoding=UTF-8', format, ...selection, '--'])).split('\0');
    const commits: Commit[] = [];
    for (let at = 0; at + COMMIT_FIELDS.length <= fields.length; at += COMMIT_FIELDS.length) {
      const [hash, parents, author, date, subject, message] = fields.slice(at, at + COMMIT_FIELDS.length);
      const accepted = acceptancesIn(message, declared);
      commits.push({ hash, parents: words(parents), author, date, subject, ...(accepted.length > 0 && { accepted }) });
    }
    return commits;
  }

  /** Hashes, newest first. */
  async firstParents(ref: string): Promise<string[]> {
    return words(await this.git(['rev-list', '--first-parent', await this.known(ref), '--']));
  }

  /** Every commit that a branch, a tag or HEAD leads to. */
  async reachableCommits(): Promise<Set<string>> {
    return new Set(words(await this.git(['rev-list', '--exclude=refs/gatewatch/*', '--all'])));
  }

  async branchTips(): Promise<BranchTip[]> {
    const format = '--format=%(refname:lstrip=2) %(objectname) %(symref)';
    const lines = (await this.git(['for-each-ref', format, 'refs/heads', 'refs/remotes'])).split('\n').map(words);
    return lines.filter((line) => line.length === 2).map(([name, hash]) => ({ name, hash }));
  }

  /** Null when HEAD is detached. */
  async currentBranch(): Promise<string | null> {
    return (await this.tryGit(['branch', '--show-current'])) || null;
  }

  remoteUrl(remote = 'origin'): Promise<string | undefined> {
    return this.tryGit(['remote', 'get-url', '--', remote]);
  }

  async isShallow(): Promise<boolean> {
    return (await this.git(['rev-parse', '--is-shallow-repository'])) === 'true';
  }

  /** Every file of a commit. */
  async tree(commit: string): Promise<TreeEntry[]> {
    const lines = (await this.git(['ls-tree', '-r', '-z', '--long', '--full-tree', commit]))
      .split('\0')
      .filter(Boolean);
    return lines.map((line) => {
      const tab = line.indexOf('\t');
      const [mode, , hash, size] = words(line.slice(0, tab));
      return { mode, hash, path: line.slice(tab + 1), bytes: size === '-' ? undefined : Number(size) };
    });
  }

  /** The text of a file at a commit, by its path from the root with forward slashes; undefined if it has none. */
  async fileAt(commit: string, path: string): Promise<string | undefined> {
    const [bytes] = await this.blobs([`${commit}:${path}`]);
    return bytes?.length ? decodeText(bytes, `${commit.slice(0, 10)}:${path}`) : bytes?.toString();
  }

  /** The contents of objects, in one process. */
  async blobs(names: readonly string[]): Promise<(Buffer | undefined)[]> {
    if (names.length === 0) return [];
    const output = await this.bytes(['cat-file', '--batch'], { input: `${names.join('\n')}\n` });
    let at = 0;
    return names.map(() => {
      const start = output.indexOf('\n', at) + 1;
      const [, type, size] = /^\w+ (\w+) (\d+)\n$/.exec(output.toString('utf8', at, start)) ?? [];
      at = size === undefined ? start : start + Number(size) + 1;
      return type === 'blob' ? output.subarray(start, at - 1) : undefined;
    });
  }

  private async known(ref: string): Promise<string> {
    const hash = await this.resolve(ref);
    if (!hash) throw new InputError(`"${ref}" names no commit of this repository`);
    return hash;
  }
}

/** The keys that the user sets through `GIT_CONFIG_COUNT`, as CI systems do for mirrors and tokens. */
function settingsIn(env: NodeJS.ProcessEnv): string[] {
  return Object.entries(env).flatMap(([name, key]) => (key && /^GIT_CONFIG_KEY_\d+$/.test(name) ? key : []));
}

function words(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}
