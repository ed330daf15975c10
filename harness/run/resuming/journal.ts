import { appendFileSync, existsSync, readFileSync, statSync } from 'node:fs';
import { cachePath } from '../../../engine/support/cache-path.ts';
import { writeAtomically } from '../../../engine/support/write-atomically.ts';
import { namesIn, removeIfPossible } from '../../records/folders.ts';
import { shortHash } from '../../records/hash.ts';
import type { CaseResult, Machine, RunRecord } from '../../records/run-record.ts';
import type { Store } from '../../records/store.ts';
import { lifeOf, SELF } from '../../system/processes/owner.ts';
import { describeFailure } from '../../system/terminal/failure.ts';
import { note } from '../../system/terminal/notes.ts';
import { firstChanged, type Stamps, stampsOf, steadyOf, type Watched } from './file-stamps.ts';
import { formatJournal, type JournalContent, journalLine, parseJournal } from './journal-file.ts';

const KEPT_MS = 14 * 24 * 3600_000;

export interface JournalOptions {
  readonly store: Store;
  /** Names the work: all that decides its results. */
  readonly work: unknown;
  /** The record to be, without results. */
  readonly blank: RunRecord;
  /** Only if no hash vouches for the engine. */
  readonly watched?: Watched;
  /** Drops what an earlier try finished. */
  readonly fresh?: boolean;
}

export interface Finished {
  readonly result: CaseResult;
  readonly machine: Machine;
}

type JobName = Pick<CaseResult, 'name' | 'flow' | 'seed'>;

const nameOf = ({ name, flow, seed }: JobName): string => JSON.stringify([name, flow, seed]);

/**
 * The finished results of one record in the making, kept in the cache as `resume/WORK.OWNER.jsonl`. A journal takes
 * over those of the same work whose owners have died. It is never in the store, where a change could bring its own.
 */
export class Journal {
  private readonly options: JournalOptions;
  private readonly key: string;
  private readonly file: string;
  private readonly records = new Map<string, RunRecord>();
  /** From before the build. Undefined if the journal cannot be kept. */
  private stamps: Stamps | undefined;
  private isWritten = false;

  constructor(options: JournalOptions) {
    const { store, work, watched } = options;
    this.options = options;
    this.key = shortHash(store.folder, work);
    this.file = cachePath('resume', `${this.key}.${SELF}.jsonl`);
    this.stamps = watched ? stampsOf(watched, [store.folder, cachePath()]) : {};
    this.guarded(() => this.takeOver());
  }

  /** Whether a later try would find anything. */
  get holdsWork(): boolean {
    return this.isWritten;
  }

  find(job: JobName): Finished | undefined {
    const record = this.records.get(nameOf(job));
    return record && { result: record.results[0], machine: record.machine };
  }

  /** A failure is not kept: it may have been the machine's, or the interruption's own doing. */
  keep(result: CaseResult, machine = this.options.blank.machine): void {
    if (result.status === 'failed') return;
    const record = { ...this.options.blank, machine, results: [result] };
    this.records.set(nameOf(result), record);
    this.guarded((stamps) => {
      // What has changed by the first result was written by the build, the engine or a log, and is no input.
      if (this.isWritten) appendFileSync(this.file, journalLine(record), { flush: true });
      else this.write(steadyOf(stamps));
    });
  }

  discard(): void {
    if (this.isWritten) removeIfPossible(this.file);
  }

  private write(stamps: Stamps): void {
    writeAtomically(this.file, formatJournal({ stamps, records: [...this.records.values()] }));
    this.isWritten = true;
  }

  private takeOver(): void {
    for (const name of namesIn(cachePath('resume'))) {
      const [key, owner = ''] = name.split('.');
      const file = cachePath('resume', name);
      const isOwn = key === this.key && !['alive', 'likely'].includes(lifeOf(owner));
      const writtenMs = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      const isStale = Date.now() - writtenMs > KEPT_MS;
      if (isOwn && !isStale && !this.options.fresh) this.takeFrom(file);
      if (isOwn || isStale) removeIfPossible(file);
    }
  }

  private takeFrom(file: string): void {
    let content: JournalContent;
    try {
      content = parseJournal(readFileSync(file, 'utf8'), file);
    } catch (error) {
      note(`not resuming: ${describeFailure(error)}`);
      return;
    }
    const changed = firstChanged(content.stamps);
    if (changed) note(`not resuming: ${changed} has changed since the run was interrupted`);
    else {
      for (const record of content.records) {
        const [result] = record.results;
        const hasNetlist = result && 'netlist' in result && existsSync(this.options.store.netlistFile(result.netlist));
        if (hasNetlist) this.records.set(nameOf(result), record);
      }
      if (this.records.size > 0) this.write(content.stamps);
    }
  }

  /** The run itself does not depend on its journal. */
  private guarded(step: (stamps: Stamps) => void): void {
    try {
      if (this.stamps) step(this.stamps);
    } catch (error) {
      this.stamps = undefined;
      note(`from here on an interruption would lose work: ${describeFailure(error)}`);
    }
  }
}

export type OpenJournal = (options: Omit<JournalOptions, 'store' | 'fresh'>) => Journal;
