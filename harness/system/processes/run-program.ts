import { once } from 'node:events';
import type { Readable } from 'node:stream';
import spawn from 'cross-spawn';
import { childEnvironment } from '../git/environment.ts';
import { clearIfKilled } from './leftovers.ts';
import { CaseFailure, DEFAULT_LIMITS, type Limits, Watchdog } from './limits.ts';
import { type TimedEnd, timedCommand, timedEnd } from './processor-time.ts';
import { killSession, OWN_MARK, OWN_SESSION } from './session.ts';

/** A program to start, without a shell. On Windows it may also be a `.cmd` file or a script with a `#!` line. */
export interface Program {
  readonly command: readonly string[];
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Names it in messages; by default, the first word of the command. */
  readonly title?: string;
  /** Measure its processor time too. */
  readonly isTimed?: boolean;
}

export interface Finished {
  readonly exitCode: number;
  /** The ends of what it printed. */
  readonly stdout: string;
  readonly stderr: string;
  readonly wallMs: number;
  /** Null unless it was timed, and on Windows. */
  readonly cpuMs: number | null;
  readonly peakMemoryMb: number | null;
}

const KEPT_CHARACTERS = 4 * 2 ** 20;
/** A daemon that left the session may hold the pipes open for ever. */
const LAST_OUTPUT_MS = 2000;

/** Runs a program to its end. It throws a `CaseFailure` if the program cannot start, is killed or passes a limit. */
export async function runProgram(program: Program, limits: Limits = DEFAULT_LIMITS): Promise<Finished> {
  const { command, cwd, env, title = command[0] } = program;
  const timed = program.isTimed ? timedCommand(command) : undefined;
  const [file, ...args] = timed ?? command;
  const startMs = performance.now();
  const child = spawn(file, args, {
    ...OWN_SESSION,
    cwd,
    env: { ...childEnvironment(), ...(cwd && { PWD: cwd }), ...env, ...OWN_MARK },
    stdio: ['ignore', 'pipe', 'pipe', ...(timed ? (['pipe'] as const) : [])],
  });
  if (child.pid === undefined) throw notStarted(command[0], (await once(child, 'error'))[0]);
  const release = clearIfKilled({ kind: 'processes', leader: child.pid });
  const watchdog = new Watchdog(child.pid, title, limits);
  const [stdout, stderr, report] = [1, 2, 3].map((descriptor) => keepEnd(child.stdio[descriptor] as Readable));
  const closed = new Promise((resolve) => child.once('close', resolve));
  // On Windows a missing program shows only now, as an error in place of the exit.
  const [exitCode, signal, error] = await once(child, 'exit').catch((thrown) => [null, null, thrown]);
  const wallMs = performance.now() - startMs;
  watchdog.stop();
  // On Windows the number of a process that has ended leads to none of its children, and may be another's by now.
  if (process.platform !== 'win32') killSession(child.pid);
  release();
  const giveUp = setTimeout(() => child.stdio.map((pipe) => pipe?.destroy()), LAST_OUTPUT_MS);
  await closed;
  clearTimeout(giveUp);
  if (error) throw notStarted(command[0], error);
  if (watchdog.exceeded) throw watchdog.exceeded;
  const end: TimedEnd = timed && !signal ? timedEnd(exitCode, report(), stderr()) : { cpuMs: null, signal };
  if (end.startFault) throw notStarted(command[0], { code: end.startFault, message: stderr() });
  if (end.signal) throw crashOf(title, end.signal, stderr());
  const { peakMemoryMb } = watchdog;
  return { exitCode, stdout: stdout(), stderr: stderr(), wallMs, cpuMs: end.cpuMs, peakMemoryMb };
}

/** The same for a program that must succeed. */
export async function runToSuccess(program: Program, limits?: Limits): Promise<Finished> {
  const finished = await runProgram(program, limits);
  if (finished.exitCode !== 0) throw exitFailure(program.title ?? program.command[0], finished);
  return finished;
}

export function exitFailure(who: string, finished: Finished): CaseFailure {
  // A shell reports the death of its child as 128 plus the signal.
  const kind = finished.exitCode > 128 && finished.exitCode < 160 ? 'crash' : 'error';
  return new CaseFailure(kind, `${who} exited with ${finished.exitCode}${lastWords(finished)}`);
}

export function crashOf(who: string, signal: string, stderr: string): CaseFailure {
  if (/heap out of memory|bad_alloc/.test(stderr)) return new CaseFailure('memory', `${who} ran out of memory`);
  return new CaseFailure('crash', `${who} was ended by ${signal}${lastWords({ stdout: '', stderr })}`);
}

/** The last lines of a program's output, to end a message with. */
export function lastWords({ stdout, stderr }: Pick<Finished, 'stdout' | 'stderr'>): string {
  const ends = [stdout, stderr].map((text) => text.trim().slice(-1500).split('\n').slice(-10).join('\n'));
  return ends.some(Boolean) ? `: ${ends.filter(Boolean).join('\n')}` : '';
}

export function keepEnd(stream: Readable | null): () => string {
  let text = '';
  stream?.setEncoding('utf8').on('data', (chunk: string) => {
    text += chunk;
    if (text.length > 2 * KEPT_CHARACTERS) text = text.slice(-KEPT_CHARACTERS);
  });
  return () => text;
}

type StartFault = Pick<NodeJS.ErrnoException, 'code' | 'message'>;

function notStarted(program: string, error: StartFault): CaseFailure {
  return new CaseFailure('error', whyNotStarted(program, error));
}

function whyNotStarted(program: string, { code, message }: StartFault): string {
  if (code === 'EACCES') return `${program} is not executable (git keeps that bit: git update-index --chmod=+x)`;
  if (code !== 'ENOENT') return `${program} did not start: ${message}`;
  return /[\\/]/.test(program)
    ? `${program} was not found: is it committed, and does the interpreter on its first line exist?`
    : `${program} was not found on the PATH`;
}
