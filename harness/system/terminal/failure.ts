import { InputError, messageOf } from '../../../engine/support/errors.ts';
import { describeDiskFault, isDiskFault } from '../../records/disk-faults.ts';
import { EXIT_NOT_DONE } from './exit-codes.ts';
import { printableLines } from './printable.ts';

/** Limits of JavaScript itself, which a job within ours can meet. */
const RUNTIME_LIMITS = [
  { sign: /ERR_STRING_TOO_LONG|Invalid string length/, cause: 'the output would be over the limit of 500 MiB' },
  { sign: /Array buffer allocation failed|WebAssembly\.Memory/, cause: 'out of memory' },
];

export function describeFailure(error: unknown): string {
  if (isDiskFault(error)) return describeDiskFault(error);
  const { code = '', syscall, stack } = (error ?? {}) as NodeJS.ErrnoException;
  if (error instanceof InputError || syscall || `${code}`.startsWith('ERR_PARSE_ARGS')) return messageOf(error);
  const limit = RUNTIME_LIMITS.find(({ sign }) => sign.test(`${code} ${messageOf(error)}`));
  if (limit) return limit.cause;
  if (process.env.GATEWATCH_DEBUG) return `internal error: ${stack ?? error}`;
  return `internal error: ${messageOf(error)}\nThis is a fault in gatewatch; GATEWATCH_DEBUG=1 shows where.`;
}

function fail(error: unknown): void {
  console.error(`gatewatch: ${printableLines(describeFailure(error))}`);
  process.exitCode = EXIT_NOT_DONE;
}

/**
 * Runs a program's work. Whatever goes wrong, also in a callback, gives a short message and exit 2: Node's own exit
 * code for an uncaught error is 1, which would pass for a verdict.
 */
export async function runMain(main: () => Promise<void>): Promise<void> {
  process.on('uncaughtException', (error) => {
    fail(error);
    process.exit();
  });
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough. The job goes on, and its exit code stands.
    if (error.code === 'EPIPE' || process.exitCode === EXIT_NOT_DONE) return;
    fail(Object.assign(error, { path: 'standard output' }));
    process.once('exit', () => {
      process.exitCode = EXIT_NOT_DONE;
    });
  });
  await main().catch(fail);
}
