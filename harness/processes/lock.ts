import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { shortHash } from '../store/hash.ts';

const HEARTBEAT_MS = 5_000;
/** A holder on another machine cannot be asked whether it lives, and a process number may have been given out again. */
const SILENCE_MS = 120_000;
const HOST = shortHash(hostname());

/**
 * Runs `work` while no other process holds the lock `folder`. Each contender leaves a claim there and then looks for
 * others, so a dead holder's claim can be deleted by anyone, with no moment at which two could take its place.
 */
export async function withLock<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const name = `${HOST}.${process.pid}.${randomUUID()}`;
  const claim = join(folder, name);
  mkdirSync(folder, { recursive: true });
  for (;;) {
    writeFileSync(claim, '');
    if (liveClaims(folder).every((other) => other === name)) break;
    rmSync(claim);
    await sleep(50 + Math.random() * 200);
  }
  const heartbeat = setInterval(() => utimesSync(claim, new Date(), new Date()), HEARTBEAT_MS);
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
    const [host, pid] = name.split('.');
    const beatMs = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - beatMs < SILENCE_MS && (host !== HOST || isRunning(Number(pid)))) return true;
    if (beatMs > 0) rmSync(join(folder, name), { force: true });
    return false;
  });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
