import type { RunRecord } from '../../reports/run-record.ts';
import type { Project } from '../project/project.ts';
import type { Subject } from '../running/subject.ts';
import { goldenHash } from '../running/yardstick.ts';
import { note } from '../terminal/notes.ts';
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
