import { execFile, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { readProc, SELF, statOf } from './owner.ts';

/**
 * Each child leads a session of its own, so that all it starts can be counted and ended with it.
 * On Windows `detached` would open a console instead.
 */
export const OWN_SESSION = { detached: process.platform !== 'win32', windowsHide: true };

/** In a child's environment. By it a later run tells an orphan from a stranger that was given the same number. */
export const OWN_MARK = { GATEWATCH_STARTED_BY: SELF };

interface Kin {
  readonly parent: number;
  readonly session: number;
}

/** As each was when first seen, which spares reading every process at every sample. */
let kinOfPid = new Map<number, Kin>();

/**
 * Linux only. A session, unlike a process group, also holds what runs under `timeout` or a shell's job control.
 * What a member starts in a session of its own counts for as long as that member lives.
 */
function membersOf(leader: number): number[] {
  const kin = new Map<number, Kin>();
  for (const pid of readdirSync('/proc').map(Number).filter(Boolean)) kin.set(pid, kinOfPid.get(pid) ?? kinOf(pid));
  kinOfPid = kin;
  const members = new Set([...kin.keys()].filter((pid) => kin.get(pid)?.session === leader));
  for (const member of members) for (const [pid, { parent }] of kin) if (parent === member) members.add(pid);
  return [...members];
}

function kinOf(pid: number): Kin {
  const [, parent, , session] = statOf(pid).map(Number);
  return { parent, session };
}

/** Whether the session of that number is still the one that `owner` started. Windows ends children with their parent. */
export function isSessionOf(owner: string, leader: number): boolean {
  const mark = `GATEWATCH_STARTED_BY=${owner}`;
  if (process.platform === 'win32') return false;
  if (process.platform === 'linux') return membersOf(leader).some((pid) => readProc(pid, 'environ').includes(mark));
  return spawnSync('ps', ['-E', '-ww', '-g', String(leader)], { encoding: 'utf8' }).stdout?.includes(mark) ?? false;
}

/** Ends a child and everything that it started. */
export function killSession(leader: number): void {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(leader), '/t', '/f'], { windowsHide: true });
    return;
  }
  for (const target of [-leader, ...(process.platform === 'linux' ? membersOf(leader) : [])]) {
    try {
      process.kill(target, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  }
}

/** The resident memory of a child and all that it started; on Linux, at least the peak of any one. 0 if unknown. */
export async function sessionMemoryMb(leader: number): Promise<number> {
  if (process.platform === 'win32') return 0;
  if (process.platform !== 'linux') return groupMemoryMb(leader);
  let [totalKb, peakKb] = [0, 0];
  for (const pid of membersOf(leader)) {
    const status = readProc(pid, 'status');
    totalKb += Number(/VmRSS:\s*(\d+)/.exec(status)?.[1] ?? 0);
    peakKb = Math.max(peakKb, Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0));
  }
  return Math.max(totalKb, peakKb) / 1024;
}

async function groupMemoryMb(leader: number): Promise<number> {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pgid=', '-o', 'rss=']).catch(() => ({ stdout: '' }));
  const rows = stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  return rows.reduce((total, [group, kb]) => (group === leader ? total + kb / 1024 : total), 0);
}
