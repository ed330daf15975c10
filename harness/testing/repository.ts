import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { dirname, join } from 'node:path';
import { cachePath } from '../../engine/support/cache-path.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { scratchFolder } from '../../engine/testing/judges.ts';
import { childEnvironment, OWN_IDENTITY } from '../system/git/environment.ts';

export const CLI = packagePath('dist/harness/cli.js');

/** A scratch folder with a cache of its own, in which tests write files and run git and gatewatch as a user would. */
export class Sandbox {
  readonly root: string;
  readonly env: NodeJS.ProcessEnv;

  constructor() {
    const scratch = realpathSync(scratchFolder());
    this.root = join(scratch, 'a project');
    mkdirSync(this.root);
    // Entries go by content, and parsing the built-in library anew would be a good part of each test.
    mkdirSync(cachePath('libraries'), { recursive: true });
    mkdirSync(join(scratch, 'cache'));
    symlinkSync(cachePath('libraries'), join(scratch, 'cache', 'libraries'), 'junction');
    const inherited = Object.entries(childEnvironment()).filter(
      ([name]) => !/^(GITHUB_|SLURM_|CI$|FORCE_COLOR$)/.test(name),
    );
    this.env = {
      ...Object.fromEntries(inherited),
      ...OWN_IDENTITY,
      GIT_CONFIG_GLOBAL: devNull,
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CEILING_DIRECTORIES: scratch,
      GATEWATCH_CACHE: join(scratch, 'cache'),
    };
  }

  path(...parts: string[]): string {
    return join(this.root, ...parts);
  }

  /** What is not a string is written as JSON. */
  write(files: Record<string, unknown>): void {
    for (const [name, content] of Object.entries(files)) {
      const text = typeof content === 'string' ? content : JSON.stringify(content);
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
    }
  }

  git(...args: string[]): string {
    return execFileSync('git', args, { cwd: this.root, env: this.env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  /** Commits everything, and returns the hash. */
  commit(message: string, files: Record<string, unknown> = {}): string {
    this.write(files);
    this.git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '--message', message);
    return this.git('rev-parse', 'HEAD');
  }

  start(...args: string[]) {
    return spawn(process.execPath, [CLI, ...args], { cwd: this.root, env: this.env });
  }

  gatewatch(...args: string[]) {
    return outcomeOf(this.start(...args));
  }
}

export async function outcomeOf(child: ChildProcess) {
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const [status, signal] = await once(child, 'close');
  return { status: status as number | null, ...(signal && { signal }), ...output };
}

/** A sandbox that is a git repository on the branch `main`, without commits. */
export function temporaryRepository(): Sandbox {
  const sandbox = new Sandbox();
  sandbox.git('init', '--quiet', '--initial-branch=main');
  return sandbox;
}
