import type { Project } from '../../project/project.ts';
import type { RunRecord } from '../../records/run-record.ts';
import { note } from '../../system/terminal/notes.ts';
import { goldenHash } from '../case-key.ts';
import type { Subject } from '../subject.ts';
import type { Journal } from './journal.ts';

/** The journal of a subject's record, if the command keeps any. `plan` is whatever else decides the results. */
export function journalOf(project: Project, subject: Subject, blank: RunRecord, plan: unknown): Journal | undefined {
  const { engine, engineHash, yardstickHash, commit, machine } = blank;
  const work = [engine, engineHash, yardstickHash, commit?.hash, machine.id, subject.cases.map(goldenHash), plan];
  const watched = engineHash ? undefined : { root: project.root, named: subject.engineFiles ?? [] };
  return project.openJournal?.({ work, blank, watched });
}

export function noteResumed(finished: number, all: number): void {
  note(`resuming: an interrupted run finished ${finished} of ${all} results (--fresh starts over)`);
}
