import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { onTestFinished, vi } from 'vitest';
import { Store } from '../../records/store.ts';
import { outcomeOf, type Sandbox, temporaryRepository } from '../../testing/repository.ts';
import { toyProject } from '../../testing/toy-engine.ts';

export const PATIENCE = { timeout: 120_000, interval: 20 };

/** Starts a child in a session of its own, which tells its number and never ends. */
export const HANG = `require('child_process').spawnSync(process.execPath, ['-e',
  'require("fs").writeFileSync(process.env.PID_FILE, String(process.pid)); setInterval(() => {}, 1e3)'
], { detached: true })`;

/** The engine logs each call as its side and its case, and hangs at the call that HANG_AT names. */
const LOG_AND_HANG = `
  const call = fs.readFileSync('side', 'utf8') + name;
  fs.appendFileSync(process.env.CALL_LOG, call + ' ');
  if (call === process.env.HANG_AT) ${HANG}`;

/** A zombie, which an init that does not reap leaves for ever, has ended too. */
export function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return process.platform === 'linux' && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return true;
  }
}

export function childrenOf(parent: number | undefined, pattern: RegExp): number[] {
  const rows = execFileSync('ps', ['-A', '-ww', '-o', 'pid=', '-o', 'ppid=', '-o', 'args='], { encoding: 'utf8' });
  const matching = rows.split('\n').filter((row) => pattern.test(row));
  return matching
    .map((row) => row.trim().split(/\s+/).map(Number))
    .flatMap(([pid, ppid]) => (ppid === parent ? pid : []));
}

/** A toy project on side A, with a scratch folder of its own, whose engine's calls can be read and held up. */
export function watchedProject(
  cases: string[],
  { script = '', engine = {}, sandbox = temporaryRepository() as Sandbox } = {},
) {
  const [log, pidFile, scratch] = ['calls', 'pid', 'tmp'].map((name) => sandbox.path('..', name));
  mkdirSync(scratch);
  Object.assign(sandbox.env, { CALL_LOG: log, PID_FILE: pidFile, TMPDIR: scratch });
  sandbox.write({ ...toyProject(cases, `${LOG_AND_HANG}; ${script}`, engine), side: 'A' });
  if (existsSync(sandbox.path('.git'))) sandbox.commit('A');
  const hangingPid = () => (existsSync(pidFile) ? Number(readFileSync(pidFile, 'utf8')) : 0);
  return Object.assign(sandbox, {
    store: new Store(sandbox.path('.gatewatch')),
    scratch,
    hangingPid,
    scratchFiles: () => readdirSync(scratch),
    /** Since it was last asked. */
    calls() {
      const calls = existsSync(log) ? readFileSync(log, 'utf8').trim() : '';
      rmSync(log, { force: true });
      return calls;
    },
    /** Starts a command, and returns when it hangs in `call`. */
    async startUntil(call: string, ...args: string[]) {
      rmSync(pidFile, { force: true });
      sandbox.env.HANG_AT = call;
      const run = sandbox.start(...args, '--jobs', '1');
      delete sandbox.env.HANG_AT;
      onTestFinished(() => void run.kill('SIGKILL'));
      const outcome = outcomeOf(run);
      const early = once(run, 'close').then(async () => Promise.reject(new Error((await outcome).stderr)));
      const pid = await Promise.race([vi.waitUntil(hangingPid, PATIENCE), early]);
      return { run, pid, outcome };
    },
  });
}
