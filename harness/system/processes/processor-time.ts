/**
 * Node does not tell what processor time a child used. A shell does, by `times`, so a program that is to be timed runs
 * under one. The shell gets the command as its arguments and never parses it.
 */
import { existsSync } from 'node:fs';
import { constants } from 'node:os';

/** Bash counts milliseconds, and other shells hundredths of a second. With -p it reads no BASH_ENV. */
const SHELL = [['/bin/bash', '-p'], ['/bin/sh']].find(([path]) => process.platform !== 'win32' && existsSync(path));
const SHELL_NAME = 'gatewatch-timer';
/** Descriptor 3 gets what the shell itself has to say: that a signal ended the program, and the times. */
const SCRIPT = 'exec 4>&2 2>&3; (exec "$@" 2>&4 3>&- 4>&-); status=$?; times >&3; exit $status';
const TIMES = /^(\d+)m([\d.,]+)s (\d+)m([\d.,]+)s\n/gm;

/** How the program under the shell ended. */
export interface TimedEnd {
  /** User and system time, with that of the children which it waited for. */
  readonly cpuMs: number | null;
  readonly signal?: string;
  /** Why it never started, as a code of `errno`. */
  readonly startFault?: string;
}

/** Undefined where there is no POSIX shell. */
export function timedCommand(command: readonly string[]): string[] | undefined {
  return SHELL && [...SHELL, '-c', SCRIPT, SHELL_NAME, ...command];
}

export function timedEnd(exitCode: number, report: string, stderr: string): TimedEnd {
  const [, children] = report.matchAll(TIMES);
  const [userMinutes, userSeconds, systemMinutes, systemSeconds] = (children ?? [])
    .slice(1)
    .map((text) => Number(text.replace(',', '.')));
  const seconds = 60 * (userMinutes + systemMinutes) + userSeconds + systemSeconds;
  const cpuMs = children ? Math.round(1000 * seconds) : null;
  if ((exitCode === 126 || exitCode === 127) && stderr.startsWith(`${SHELL_NAME}:`)) {
    return { cpuMs, startFault: exitCode === 127 || /bad interpreter/.test(stderr) ? 'ENOENT' : 'EACCES' };
  }
  const wasKilled = report.replace(TIMES, '') !== '';
  const signal = Object.entries(constants.signals).find(([, number]) => wasKilled && exitCode === 128 + number);
  return { cpuMs, signal: signal?.[0] };
}
