import { type ChildProcess, spawn } from 'node:child_process';
import { appendFileSync, lstatSync, mkdirSync, readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import { packagePath } from '../../../engine/support/package-path.ts';
import { namesIn, removeIfPossible } from '../../records/folders.ts';
import { clearAway, type LedgerLine, type Leftover, ledgerFolder, leftoversIn } from './ledger.ts';
import { lifeOf, SELF } from './owner.ts';
import { isSessionOf } from './session.ts';

/** A ledger of another machine can never be acted on here, and is dropped at this age. */
const STALE_MS = 30 * 24 * 3600_000;

let reaper: { readonly child: ChildProcess; readonly ledger: string } | undefined;
let nextId = 0;

/**
 * Has a small process of its own clear this away if the harness ends first. It waits for its pipe to close, so it
 * covers SIGKILL and crashes, which no signal handler can. If it is killed too, the next run finds the same lines in
 * the cache. Returns the function to call once the thing is gone.
 */
export function clearIfKilled(leftover: Leftover): () => void {
  const id = nextId++;
  enter({ id, leftover });
  return () => enter({ id });
}

function enter(entry: LedgerLine): void {
  reaper ??= startReaper();
  const line = `${JSON.stringify(entry)}\n`;
  reaper.child.stdin?.write(line);
  try {
    mkdirSync(dirname(reaper.ledger), { recursive: true });
    appendFileSync(reaper.ledger, line, { mode: 0o600 });
  } catch {
    // The work itself depends neither on the ledger nor on the reaper.
  }
}

function startReaper(): NonNullable<typeof reaper> {
  const ledger = join(ledgerFolder(), SELF);
  const child = spawn(process.execPath, [packagePath('dist/harness/system/processes/reaper.js'), ledger], {
    // Windows cannot delete a folder in which a process works.
    cwd: dirname(process.execPath),
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    windowsHide: true,
  });
  child.on('error', () => {}).unref();
  (child.stdin as Socket | null)?.unref().on('error', () => {});
  return { child, ledger };
}

/** Clears away what this user's runs left when they were killed together with their reapers. */
export function clearAfterDeadRuns(): void {
  for (const owner of namesIn(ledgerFolder())) {
    const file = join(ledgerFolder(), owner);
    try {
      const { uid, mtimeMs } = lstatSync(file);
      if (uid !== (process.getuid?.() ?? uid)) continue;
      const life = lifeOf(owner);
      if (life === 'gone') {
        const leftovers = leftoversIn(readFileSync(file, 'utf8'));
        clearAway(leftovers.filter((each) => each.kind !== 'processes' || isSessionOf(owner, each.leader)));
      }
      if (life === 'gone' || (life !== 'alive' && Date.now() - mtimeMs > STALE_MS)) removeIfPossible(file);
    } catch {
      // Its reaper, or another run, was quicker.
    }
  }
}
