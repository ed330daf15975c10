/** The harness as a library. Everything here is promised to keep working, so it gives plain data and no inner object. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { InputError } from '../engine/support/errors.ts';
import { packagePath } from '../engine/support/package-path.ts';
import type { Verdict } from './compare/verdict.ts';
import { openProject } from './project/project.ts';
import { orderHistory } from './records/history.ts';
import type { RunRecord } from './records/run-record.ts';

export type { RunRecord, Verdict };

export interface ProjectOptions {
  /** A folder of the project. Default: the current one. */
  readonly cwd?: string;
  /** Default: `.gatewatch` in the project. */
  readonly store?: string;
}

/** What is left out comes from the project's configuration, as on the command line. */
export interface SuiteOptions extends ProjectOptions {
  readonly suite?: string;
  readonly engine?: string;
  readonly flows?: readonly string[];
  /** Globs over case names. */
  readonly only?: readonly string[];
  readonly seeds?: number;
  readonly jobs?: number;
  /** Ends the engines and rejects. Finished cases are kept, and the same call goes on from there. */
  readonly signal?: AbortSignal;
  /** Called as each case ends. A comparison may count several batches, one after another. */
  readonly onProgress?: (progress: { readonly done: number; readonly total: number; readonly text: string }) => void;
}

/** As `gatewatch run`. A case that is wrong or fails is a result, and no error. */
export function runSuite(options: SuiteOptions = {}): Promise<RunRecord> {
  return answerOf(['run'], [], options);
}

/** As `gatewatch compare`. Without `head` it judges the working tree. */
export function compare(base: string, options: SuiteOptions & { readonly head?: string } = {}): Promise<Verdict> {
  return answerOf(['compare'], options.head === undefined ? [base] : [base, options.head], options);
}

/** The stored runs along the first parents of `ref` (default: HEAD), oldest first. */
export async function* history(options: ProjectOptions & { readonly ref?: string } = {}): AsyncGenerator<RunRecord> {
  const project = await openProject(options);
  for (const commit of (await orderHistory(project, options.ref)).line) yield* project.store.runsOf(commit);
}

/** The work has a process of its own, which can be ended at any moment and leaves the caller's signals alone. */
async function answerOf<Answer>(
  command: readonly string[],
  operands: readonly string[],
  options: SuiteOptions,
): Promise<Answer> {
  const { cwd, signal, onProgress, store, suite, engine, flows: flow, only, seeds, jobs } = options;
  const flags = Object.entries({ store, suite, engine, flow, only, seeds, jobs }).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => `--${name}=${value}`),
  );
  const args = [packagePath('dist/harness/cli.js'), ...command, ...flags, '--json', '--', ...operands];
  const child = spawn(process.execPath, args, { cwd, signal, stdio: ['ignore', 'pipe', 'pipe'] });
  const messages: string[] = [];
  createInterface(child.stderr).on('line', (line) => {
    const [, done, total, rest] = /^\[(\d+)\/(\d+)\] (.*)/.exec(line) ?? [];
    if (rest === undefined) messages.push(line.replace(/^gatewatch: /, ''));
    else onProgress?.({ done: Number(done), total: Number(total), text: rest });
  });
  const [json] = await Promise.all([text(child.stdout), once(child, 'close')]);
  if (json === '') throw new InputError(messages.join('\n'));
  return JSON.parse(json);
}
