import { type ChildProcess, fork } from 'node:child_process';
import { packagePath } from '../../engine/support/package-path.ts';
import { DiskFault } from '../records/disk-faults.ts';
import { clearIfKilled } from '../system/processes/leftovers.ts';
import { CaseFailure, type Limits, Watchdog } from '../system/processes/limits.ts';
import { crashOf, keepEnd } from '../system/processes/run-program.ts';
import { temporaryFilesIn, withScratchFolder } from '../system/processes/scratch.ts';
import { killSession, OWN_MARK, OWN_SESSION } from '../system/processes/session.ts';
import type { Reply, Tasks } from './worker.ts';

const WHO = "the harness's worker";

interface Running {
  readonly child: ChildProcess;
  readonly pid: number;
  /** Resolves, with the reason, when the process is gone. */
  readonly death: Promise<CaseFailure>;
}

/** A process that reads, checks and measures netlists. It starts when needed, and again after it has died. */
export class Worker {
  private readonly limits: Limits;
  private readonly folder: string;
  private running: Running | undefined;

  /** `folder` is for its temporary files, and those of what it starts. */
  constructor(limits: Limits, folder: string) {
    this.limits = limits;
    this.folder = folder;
  }

  /** One call at a time. Whatever goes wrong is thrown as a `CaseFailure`, unless it is a `DiskFault`. */
  async call<Name extends keyof Tasks>(
    task: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const { child, pid, death } = this.running ?? this.start();
    const watchdog = new Watchdog(pid, WHO, this.limits);
    const reply = new Promise<Reply>((resolve) => child.once('message', resolve));
    child.send({ task, args });
    const outcome = await Promise.race([reply, death]);
    watchdog.stop();
    if (watchdog.exceeded) {
      await death;
      throw watchdog.exceeded;
    }
    if (outcome instanceof CaseFailure) throw outcome;
    // The message of a task that returns nothing has no `value`.
    if (!('failure' in outcome)) return outcome.value as Awaited<ReturnType<Tasks[Name]>>;
    throw outcome.failure === 'disk'
      ? new DiskFault(outcome.message)
      : new CaseFailure(outcome.failure, outcome.message);
  }

  async stop(): Promise<void> {
    if (!this.running) return;
    killSession(this.running.pid);
    await this.running.death;
  }

  private start(): Running {
    const child = fork(packagePath('dist/harness/run/worker.js'), {
      ...OWN_SESSION,
      env: { ...process.env, ...OWN_MARK, ...temporaryFilesIn(this.folder) },
      execArgv: [`--max-old-space-size=${Math.ceil(this.limits.memoryMb)}`],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    // A message to a dying worker fails; its death tells why.
    child.on('error', () => {});
    const { pid } = child;
    if (pid === undefined) throw new CaseFailure('crash', `${WHO} did not start`);
    const release = clearIfKilled({ kind: 'processes', leader: pid });
    const stderr = keepEnd(child.stderr);
    const death = new Promise<CaseFailure>((resolve) =>
      child.once('close', (exitCode, signal) => {
        release();
        this.running = undefined;
        resolve(crashOf(WHO, signal ?? `exit code ${exitCode}`, stderr()));
      }),
    );
    this.running = { child, pid, death };
    return this.running;
  }
}

/** Does the items in order, `size` at a time. After an error no more are started, and the others end first. */
export async function inPool<Item>(
  items: readonly Item[],
  { size, limits }: { size: number; limits: Limits },
  work: (item: Item, worker: Worker) => Promise<void>,
): Promise<void> {
  let next = 0;
  const lane = async (folder: string): Promise<void> => {
    const worker = new Worker(limits, folder);
    try {
      while (next < items.length) await work(items[next++], worker);
    } finally {
      next = items.length;
      await worker.stop();
    }
  };
  const ends = await Promise.allSettled(
    Array.from({ length: Math.min(size, items.length) }, () => withScratchFolder(lane)),
  );
  for (const end of ends) if (end.status === 'rejected') throw end.reason;
}
