import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { shortHash } from '../../records/hash.ts';

/** `unknown`: it ran on another machine or in another container. `likely`: its number is in use, perhaps by another. */
export type Life = 'alive' | 'likely' | 'gone' | 'unknown';

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Linux only. Empty if the process has ended. */
export function readProc(pid: number | string, file: string): string {
  return orEmpty(() => readFileSync(`/proc/${pid}/${file}`, 'latin1'));
}

/** The fields of /proc/PID/stat from the third on: state, parent, group, session, … */
export function statOf(pid: number | string): string[] {
  return readProc(pid, 'stat').split(') ').at(-1)?.split(' ') ?? [];
}

const START_FIELD = 19;
const HOST = shortHash(
  hostname(),
  orEmpty(() => readlinkSync('/proc/self/ns/pid')),
).slice(0, 12);

function birthOf(stat: readonly string[]): string {
  return shortHash(readProc('sys', 'kernel/random/boot_id'), stat[START_FIELD]).slice(0, 8);
}

/** Names this process in the files that it leaves. Process numbers are given out again, so its birth is part of it. */
export const SELF = `${HOST}-${process.pid}-${birthOf(statOf(process.pid))}`;

export function lifeOf(owner: string): Life {
  const [host, pid, birth] = owner.split('-');
  if (host !== HOST || !/^[1-9]\d*$/.test(pid)) return 'unknown';
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return 'gone';
  }
  const stat = statOf(pid);
  if (stat.length <= START_FIELD) return 'likely';
  return stat[0] !== 'Z' && birthOf(stat) === birth ? 'alive' : 'gone';
}
