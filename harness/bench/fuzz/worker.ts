import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../../engine/support/errors.ts';
import { Mutator } from './mutate.ts';
import { FILE, type Parser } from './parser.ts';

export const COUNTERS = ['index', 'read', 'refused', 'refusedBeyondFirstLine'] as const;

export interface WorkerJob {
  /** The URL of a module that exports `PARSERS`. */
  readonly module: string;
  readonly name: string;
  readonly seed: number;
  readonly count: number;
  readonly folder: string;
  /** By `COUNTERS`. They are shared, so they outlive a worker that has to be ended. */
  readonly counters: Int32Array;
}

export interface Fault {
  readonly index: number;
  /** A stack trace, or what else went wrong. */
  readonly fault: string;
}

async function work({ module, name, seed, count, folder, counters }: WorkerJob): Promise<void> {
  // Most inputs end in an error, and a long trace costs more than their parsing.
  Error.stackTraceLimit = 3;
  const parser: Parser = (await import(module)).PARSERS[name];
  const read = await parser.reader(folder);
  const samples = parser.samples();
  const mutator = new Mutator(samples, seed);
  const add = (counter: (typeof COUNTERS)[number]): number => Atomics.add(counters, COUNTERS.indexOf(counter), 1);
  for (let index = counters[0]; index < count; index = add('index') + 1) {
    const input = mutator.input(index);
    try {
      read(input);
      add('read');
    } catch (error) {
      if (!isLocated(error, input) || index < samples.length) {
        const fault: Fault = { index, fault: (error instanceof Error && error.stack) || String(error) };
        parentPort?.postMessage(fault);
        continue;
      }
      add('refused');
      if ((error.location?.line ?? 0) > 1) add('refusedBeyondFirstLine');
    }
  }
}

/** It must name a file, and no line that the input lacks. A saved design may name its source instead. */
function isLocated(error: unknown, input: Buffer): error is InputError {
  if (!(error instanceof InputError) || !error.location) return false;
  if (!error.location.file.includes(FILE)) return true;
  const lineEnds = input.reduce((count, byte) => count + Number(byte === 10 || byte === 13), 0);
  return (error.location.line ?? 0) <= lineEnds + 2;
}

if (workerData?.counters) await work(workerData);
