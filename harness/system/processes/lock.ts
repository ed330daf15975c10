import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, utimes, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { note } from '../terminal/notes.ts';
import { lifeOf, SELF } from './owner.ts';

const HEARTBEAT_MS = 5_000;
/** A holder on another machine cannot be asked whether it lives, and a process number may have been given out again. */
const SILENCE_MS = 120_000;
const PATIENCE_MS = 5_000;

/**
 * Runs `work` while no other process holds the lock `folder`. Each contender leaves a claim there and then looks for
 * others, so a dead holder's claim can be deleted by anyone, with no moment at which two could take its place.
 */
export async function withLock<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const name = `${SELF}.${randomUUID()}`;
  const claim = join(folder, name);
  mkdirSync(folder, { recursive: true });
  for (let tellAtMs = Date.now() + PATIENCE_MS; ; ) {
    writeFileSync(claim, '');
    if (liveClaims(folder).every((other) => other === name)) break;
    rmSync(claim, { force: true });
    if (Date.now() > tellAtMs) {
      note(`waiting for another gatewatch, which holds ${folder}`);
      tellAtMs = Number.POSITIVE_INFINITY;
    }
    await sleep(50 + Math.random() * 200);
  }
  const heartbeat = setInterval(() => utimes(claim, new Date(), new Date(), () => {}), HEARTBEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    rmSync(claim, { force: true });
  }
}

/** Also deletes the claims of the dead. */
export function liveClaims(folder: string): string[] {
  return readdirSync(folder).filter((name) => {
    const life = lifeOf(name.split('.')[0]);
    const beatMs = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (beatMs > 0 && (life === 'alive' || (life !== 'gone' && Date.now() - beatMs < SILENCE_MS))) return true;
    if (beatMs > 0) rmSync(join(folder, name), { force: true });
    return false;
  });
}
