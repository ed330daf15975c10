/** What a harness has started and not yet cleared away: a line when a thing begins, and another when it is gone. */
import { spawnSync } from 'node:child_process';
import { cachePath } from '../../../engine/support/cache-path.ts';
import { removeIfPossible } from '../../records/folders.ts';
import { killSession } from './session.ts';

/** Something that must not outlive the harness. */
export type Leftover =
  | { readonly kind: 'processes'; readonly leader: number }
  | { readonly kind: 'folder'; readonly path: string }
  | { readonly kind: 'command'; readonly command: readonly string[] };

/** Without a leftover, it takes back the one of that number. */
export interface LedgerLine {
  readonly id: number;
  readonly leftover?: Leftover;
}

/** Its files are named by their owners. The version is in its name, so no release acts on another's lines. */
export function ledgerFolder(): string {
  return cachePath('running-v1');
}

/** Newest first. */
export function leftoversIn(ledger: string): Leftover[] {
  const leftovers = new Map<number, Leftover>();
  for (const line of ledger.split('\n')) {
    try {
      const { id, leftover }: LedgerLine = JSON.parse(line);
      if (leftover) leftovers.set(id, leftover);
      else leftovers.delete(id);
    } catch {
      // The writer died in this line.
    }
  }
  return [...leftovers.values()].reverse();
}

export function clearAway(leftovers: readonly Leftover[]): void {
  for (const leftover of leftovers) {
    if (leftover.kind === 'processes') killSession(leftover.leader);
    if (leftover.kind === 'command') spawnSync(leftover.command[0], leftover.command.slice(1), { timeout: 30_000 });
  }
  // Folders go last, when nothing writes to them any more.
  for (const leftover of leftovers) if (leftover.kind === 'folder') removeIfPossible(leftover.path);
}
