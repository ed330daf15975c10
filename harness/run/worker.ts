/** The process behind a `Worker`. */
import { InputError } from '../../engine/support/errors.ts';
import {
  handOver,
  oneLefFile,
  takeBack,
  toolConditions,
  writeSourceAiger,
  writeSourceBlif,
} from '../engines/hand-over.ts';
import { describeDiskFault, isDiskFault } from '../records/disk-faults.ts';
import { judge } from './judge.ts';

const tasks = { judge, toolConditions, writeSourceBlif, writeSourceAiger, oneLefFile, handOver, takeBack };

export type Tasks = typeof tasks;
export type Reply =
  { readonly value: unknown } | { readonly failure: 'error' | 'crash' | 'disk'; readonly message: string };

process.on('message', async ({ task, args }: { task: keyof Tasks; args: unknown[] }) => {
  let reply: Reply;
  try {
    reply = { value: await Reflect.apply(tasks[task], undefined, args) };
  } catch (error) {
    reply = failureOf(error);
  }
  process.send?.(reply);
});

function failureOf(error: unknown): Reply {
  if (error instanceof InputError) return { failure: 'error', message: error.message };
  if (isDiskFault(error)) return { failure: 'disk', message: describeDiskFault(error) };
  return { failure: 'crash', message: `internal error: ${error instanceof Error ? error.stack : error}` };
}
