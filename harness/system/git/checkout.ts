import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { cachePath } from '../../../engine/support/cache-path.ts';
import { removeIfPossible } from '../../records/folders.ts';
import { shortHash } from '../../records/hash.ts';
import { liveClaims, withLock } from '../processes/lock.ts';
import { Repository } from './repository.ts';
import { fillSubmodules } from './submodules.ts';

/**
 * Checkouts live in the cache, one folder for each content:
 *
 *     checkouts/KEY/gatewatch-checkout/   the files; a git worktree only while it is being prepared
 *     checkouts/KEY/ready                 written last; its age tells when the checkout was last used
 *     checkouts/KEY/lock/
 *
 * A checkout is prepared in its final place, because builds remember absolute paths.
 */
const FILES = 'gatewatch-checkout';
const ALWAYS_KEPT = 24;
const MIN_IDLE_MS = 24 * 3600_000;

export interface CheckoutOptions {
  /** Names the content, and all that `prepare` depends on. The default is the commit's tree. */
  readonly key?: string;
  readonly prepare?: (folder: string) => Promise<void>;
}

/** A folder with the files of a commit. It is made once for each content, away from the user's working tree. */
export async function checkoutOf(
  repository: Repository,
  commit: string,
  options: CheckoutOptions = {},
): Promise<string> {
  const key = options.key ?? shortHash(await repository.git(['rev-parse', `${commit}^{tree}`]));
  const entry = cachePath('checkouts', key);
  const [folder, ready] = [join(entry, FILES), join(entry, 'ready')];
  const isReady = (): boolean => existsSync(ready) && existsSync(folder);
  if (!isReady()) {
    await withLock(join(entry, 'lock'), async () => {
      if (isReady()) return;
      rmSync(ready, { force: true });
      await prepareInWorktree(repository, commit, folder, options.prepare);
      writeFileSync(ready, '');
    });
    evictIdleCheckouts();
  }
  utimesSync(ready, new Date(), new Date());
  return folder;
}

async function prepareInWorktree(
  repository: Repository,
  commit: string,
  folder: string,
  prepare: CheckoutOptions['prepare'],
): Promise<void> {
  await removeWorktrees(repository, (path) => isSameEntry(path, folder));
  rmSync(folder, { recursive: true, force: true });
  try {
    // Git reads the other worktrees' files while it adds one, and fails on one that is half written.
    await withLock(worktreeLock(), () =>
      repository.git(['-c', 'core.sparseCheckout=false', 'worktree', 'add', '--detach', '--force', folder, commit]),
    );
    await fillSubmodules(new Repository(folder), repository.root);
    await prepare?.(folder);
    rmSync(join(folder, '.git'), { force: true });
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  } finally {
    await removeWorktrees(repository, (path) => isSameEntry(path, folder));
  }
}

/** Git writes paths with their links resolved, so only the key is compared. */
function isSameEntry(a: string, b: string): boolean {
  return basename(dirname(a)) === basename(dirname(b));
}

function worktreeLock(): string {
  return cachePath('worktree-lock');
}

/** Removes the worktrees of runs that were killed while they built. */
export async function removeAbandonedWorktrees(repository: Repository): Promise<void> {
  const abandoned: string[] = [];
  await removeWorktrees(repository, (folder) => {
    const lock = join(dirname(folder), 'lock');
    const isOver = !existsSync(lock) || liveClaims(lock).length === 0;
    if (isOver) abandoned.push(cachePath('checkouts', basename(dirname(folder))));
    return isOver;
  });
  for (const entry of abandoned.filter(existsSync)) {
    await withLock(join(entry, 'lock'), async () => {
      if (!existsSync(join(entry, 'ready'))) removeIfPossible(join(entry, FILES));
    });
  }
}

/** Only gatewatch's own: `git worktree prune` would also drop a user's worktree on a disk that is not mounted. */
async function removeWorktrees(repository: Repository, isOver: (folder: string) => boolean): Promise<void> {
  const registry = resolve(repository.root, await repository.git(['rev-parse', '--git-common-dir']), 'worktrees');
  const own = (): string[] =>
    existsSync(registry) ? readdirSync(registry).filter((name) => name.startsWith(FILES)) : [];
  if (own().length === 0) return;
  await withLock(worktreeLock(), async () => {
    for (const name of own()) {
      const pointer = join(registry, name, 'gitdir');
      const folder = existsSync(pointer) && dirname(resolve(registry, name, readFileSync(pointer, 'utf8').trim()));
      if (!folder || isOver(folder)) rmSync(join(registry, name), { recursive: true, force: true });
    }
  });
}

/** Keeps the cache bounded, and never takes what a run of today may be using. */
function evictIdleCheckouts(): void {
  const entries = readdirSync(cachePath('checkouts')).map((key) => {
    const path = cachePath('checkouts', key);
    const times = ['ready', 'lock'].map((name) => statSync(join(path, name), { throwIfNoEntry: false })?.mtimeMs);
    return { path, usedMs: times[0] ?? times[1] ?? Date.now() };
  });
  for (const { path, usedMs } of entries.sort((a, b) => b.usedMs - a.usedMs).slice(ALWAYS_KEPT)) {
    if (Date.now() - usedMs < MIN_IDLE_MS) continue;
    rmSync(join(path, 'ready'), { force: true });
    rmSync(path, { recursive: true, force: true });
  }
}
