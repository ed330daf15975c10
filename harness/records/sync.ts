import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import type { TreeEntry } from '../system/git/repository.ts';
import type { DataBranch } from './data-branch.ts';
import { formatRecord } from './record-schema.ts';
import { faultOf, isShared, sharedPaths } from './shared-files.ts';
import { recordIn, type Store } from './store.ts';
import { asHearsay, LARGEST_FILE_BYTES, readStored } from './untrusted.ts';

export interface SyncResult {
  readonly pulled: number;
  readonly pushed: number;
  /** Each names a file that was left where it is, and why. */
  readonly skipped: readonly string[];
}

export interface SyncOptions {
  readonly pullOnly?: boolean;
  /** The branch's records are never to be baselines. */
  readonly untrusted?: boolean;
  /** Such a file came with somebody's commit, and is not passed on. */
  readonly isCommitted?: (file: string) => boolean;
}

interface Context extends SyncOptions {
  readonly store: Store;
  readonly branch: DataBranch;
  readonly skipped: Set<string>;
}

/** A push that fails although the branch stands still is not a race, and is given up after so many tries. */
const MAX_IDLE_FAILURES = 3;
const MAX_TRIES = 200;
const BATCH_BYTES = 64 * 2 ** 20;

/**
 * Makes the store and the branch hold the union of their files. Files never change, so there is nothing to merge:
 * a writer that loses a race fetches, and adds its files to the new tip.
 */
export async function syncStore(store: Store, branch: DataBranch, options: SyncOptions = {}): Promise<SyncResult> {
  store.create();
  const skipped = new Set<string>();
  const context = { ...options, store, branch, skipped };
  const seen = new Set<string>();
  let [pulled, idleFailures] = [0, 0];
  let outgoing: TreeEntry[] | undefined;
  let tip = await branch.remoteTip();
  for (let tries = 1; ; tries++) {
    const { files } = await branch.fetch(tip);
    const fresh = files.filter(({ path }) => !seen.has(path));
    for (const { path } of fresh) seen.add(path);
    pulled += await pull(fresh, context);
    outgoing ??= options.pullOnly ? [] : await stageSound(seen, context);
    outgoing = outgoing.filter(({ path }) => !seen.has(path));
    try {
      if (outgoing.length > 0) await branch.push(tip, outgoing);
      return { pulled, pushed: outgoing.length, skipped: [...skipped] };
    } catch (error) {
      await sleep(Math.random() * Math.min(100 * 2 ** tries, 3000));
      const moved = await branch.remoteTip();
      idleFailures = moved === tip ? idleFailures + 1 : 0;
      if (idleFailures >= MAX_IDLE_FAILURES || tries >= MAX_TRIES) throw error;
      tip = moved;
    }
  }
}

async function stageSound(shared: Set<string>, { store, branch, skipped, isCommitted }: Context): Promise<TreeEntry[]> {
  const sound = sharedPaths(store).filter((path) => {
    if (shared.has(path)) return false;
    const file = join(store.folder, path);
    const fault = isCommitted?.(file)
      ? `${path}: it is committed to the project`
      : faultOf(path, () => readStored(file));
    if (fault) skipped.add(`the store's ${fault}`);
    return !fault;
  });
  return sound.length > 0 ? branch.stage(store.folder, sound) : [];
}

/** Whatever the branch holds, only sound files at the store's own paths are written. Returns their number. */
async function pull(files: readonly TreeEntry[], { store, branch, skipped, untrusted }: Context): Promise<number> {
  const wanted = files.filter(({ path, mode, bytes = 0 }) => {
    if (!isShared(path) || !mode.startsWith('100')) skipped.add(`the branch's ${path}: not a file of a store`);
    else if (bytes > LARGEST_FILE_BYTES) skipped.add(`the branch's ${path}: too large`);
    else return isMissingOrDamaged(store, path, bytes);
    return false;
  });
  let count = 0;
  for (const batch of inBatches(wanted)) {
    const contents = await branch.repository.blobs(batch.map(({ hash }) => hash));
    for (const [at, { path }] of batch.entries()) {
      const content = contents[at] ?? Buffer.alloc(0);
      const fault = faultOf(path, () => content);
      if (fault) skipped.add(`the branch's ${fault}`);
      else {
        const isHearsay = untrusted && path.startsWith('runs/');
        writeAtomically(
          join(store.folder, path),
          isHearsay ? formatRecord(asHearsay(recordIn(content, path))) : content,
        );
        count++;
      }
    }
  }
  return count;
}

/** A file of the branch's size is taken to be whole, so that a sync need not read the entire store. */
function isMissingOrDamaged(store: Store, path: string, bytes: number): boolean {
  const file = join(store.folder, path);
  return !existsSync(file) || (statSync(file).size !== bytes && faultOf(path, () => readStored(file)) !== undefined);
}

function inBatches(files: readonly TreeEntry[]): TreeEntry[][] {
  const batches: TreeEntry[][] = [];
  let room = 0;
  for (const file of files) {
    if (room <= 0) {
      batches.push([]);
      room = BATCH_BYTES;
    }
    batches[batches.length - 1].push(file);
    room -= file.bytes ?? 0;
  }
  return batches;
}
