import { constants } from 'node:os';
import { openProject, type Project } from '../../project/project.ts';
import { note } from '../../system/terminal/notes.ts';
import { Journal, type OpenJournal } from './journal.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const HOW_TO_RESUME = 'the finished cases are kept, and the same command goes on from there';

export interface ResumeFlags {
  readonly store?: string;
  readonly fresh?: boolean;
}

/** Opens the project for a command that runs cases. Until `work` has succeeded, every finished case is kept. */
export async function resumably<Result>(
  flags: ResumeFlags,
  work: (project: Project) => Promise<Result>,
): Promise<Result> {
  const project = await openProject(flags);
  const journals: Journal[] = [];
  const tellHowToResume = (): void => {
    if (journals.some(({ holdsWork }) => holdsWork)) note(`stopped: ${HOW_TO_RESUME}`);
  };
  const onSignal = (signal: (typeof SIGNALS)[number]): void => {
    // The line on which a terminal echoed ^C, and the bar stood.
    if (process.stderr.isTTY) console.error();
    tellHowToResume();
    stopListening();
    // Only a death by the signal tells a shell to end its loop. Windows has none, and process 1 ignores it.
    if (process.platform !== 'win32') process.kill(process.pid, signal);
    process.exit(128 + constants.signals[signal]);
  };
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  const openJournal: OpenJournal = (options) => {
    const journal = new Journal({ ...options, store: project.store, fresh: flags.fresh });
    // No sooner: a handler cannot break into the long computations that come before.
    if (journals.push(journal) === 1) for (const signal of SIGNALS) process.on(signal, onSignal);
    return journal;
  };
  try {
    const result = await work({ ...project, openJournal });
    for (const journal of journals) journal.discard();
    return result;
  } catch (error) {
    tellHowToResume();
    throw error;
  } finally {
    stopListening();
  }
}
