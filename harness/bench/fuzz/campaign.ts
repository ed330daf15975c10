import { Worker } from 'node:worker_threads';
import { packagePath } from '../../../engine/support/package-path.ts';
import { cpuSeconds } from '../common/cpu-time.ts';
import { COUNTERS, type Fault, type WorkerJob } from './worker.ts';

export interface CampaignOptions extends Pick<WorkerJob, 'seed' | 'count' | 'folder'> {
  /** Default: the module of our own parsers. */
  readonly module?: string;
  /** One input that takes this much is a hang. CPU time, so that a busy machine raises no false alarm. */
  readonly hangCpuSeconds?: number;
  readonly heapMb?: number;
}

export interface Campaign {
  readonly read: number;
  readonly refused: number;
  /** With those that were read, this shows how many inputs got well into the parser. */
  readonly refusedBeyondFirstLine: number;
  readonly faults: readonly Fault[];
}

const WATCH_EVERY_MS = 100;
/** A parser that waits uses no CPU time. */
const HANG_WALL_MS = 120_000;
/** No more than Node's main thread has, or an overflow could pass unseen. */
const STACK_MB = 1;

/** Feeds one parser damaged inputs, in a worker that a watchdog ends and replaces if an input hangs it. */
export async function fuzz(name: string, options: CampaignOptions): Promise<Campaign> {
  const { seed, count, folder, module = './parsers.js' } = options;
  const counters = new Int32Array(new SharedArrayBuffer(4 * COUNTERS.length));
  const faults: Fault[] = [];
  while (counters[0] < count) {
    const job = { module, name, seed, count, folder, counters };
    const fault = await runWorker(job, options, (found) => faults.push(found));
    // The first input is a whole sample, so a fault there would come again with every other.
    if (fault && counters[0] === 0) throw new Error(`${name} cannot be fuzzed: ${fault}`);
    if (fault) faults.push({ index: counters[0]++, fault });
  }
  const [, read, refused, refusedBeyondFirstLine] = counters;
  return { read, refused, refusedBeyondFirstLine, faults };
}

/** Resolves to what ended the worker early, if anything did. */
function runWorker(
  job: WorkerJob,
  { hangCpuSeconds = 10, heapMb = 1024 }: CampaignOptions,
  onFault: (fault: Fault) => void,
): Promise<string | undefined> {
  const worker = new Worker(packagePath('dist/harness/bench/fuzz/worker.js'), {
    workerData: job,
    resourceLimits: { maxOldGenerationSizeMb: heapMb, stackSizeMb: STACK_MB },
    // Parsers warn of what they assume.
    stderr: true,
  });
  worker.stderr.resume();
  let fault: string | undefined;
  let last = { index: -1, cpuSeconds: 0, wallMs: 0 };
  const watchdog = setInterval(() => {
    const now = { index: Atomics.load(job.counters, 0), cpuSeconds: cpuSeconds(), wallMs: performance.now() };
    if (now.index !== last.index) last = now;
    if (now.cpuSeconds - last.cpuSeconds < hangCpuSeconds && now.wallMs - last.wallMs < HANG_WALL_MS) return;
    fault = 'a hang';
    void worker.terminate();
  }, WATCH_EVERY_MS);
  worker.on('message', onFault).on('error', (error) => {
    fault = String(error);
  });
  return new Promise((resolve) => {
    worker.on('exit', (code) => {
      clearInterval(watchdog);
      resolve(fault ?? (code === 0 && job.counters[0] === job.count ? undefined : `an exit with ${code}`));
    });
  });
}
