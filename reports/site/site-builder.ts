import { type Declarations, inShownOrder } from '../../harness/records/metrics.ts';
import { ownnessOf } from '../../harness/records/ownness.ts';
import type { Machine, RunRecord } from '../../harness/records/run-record.ts';
import { type Branches, type MeasuredCommit, placeCommits } from './branch-lines.ts';
import { DrawingChunks, type DrawingSource } from './drawing-chunks.ts';
import { NameNumbering, Numbering } from './numbering.ts';
import type { Catalog, ChunkSink, TrackSummary } from './site-data.ts';
import { DEFAULT_SEED, TrackBuilder } from './track-builder.ts';
import { writeViews } from './views.ts';

export type BuiltCatalog = Pick<Catalog, 'commits' | 'declared' | 'machines' | 'tracks' | 'start' | 'notes'>;

const RIVALS = ['abc', 'yosys'];
/** More than any run has. */
const MAX_CASES = 2 ** 20;

/** Turns runs, given one at a time and in any order, into the site's chunks. */
export class SiteBuilder {
  private readonly write: ChunkSink;
  private readonly tracks = new Numbering<TrackBuilder>();
  private readonly commits = new Numbering<MeasuredCommit>();
  private readonly machines = new Numbering<Machine>();
  private readonly keys = new NameNumbering();
  private readonly drawings: DrawingChunks;
  private readonly isDesign: boolean;
  private declared: Declarations = {};

  constructor(write: ChunkSink, drawingOf?: DrawingSource, isDesign = false) {
    this.isDesign = isDesign;
    this.write = write;
    this.drawings = new DrawingChunks(drawingOf, write);
  }

  add(run: RunRecord): void {
    const { id: runId, startedAt, branch, dirty, suite, engine } = run;
    const { keys, drawings, write, isDesign } = this;
    // Further samples that a gate took are no point of the history.
    if (!run.results.some(({ seed }) => seed === DEFAULT_SEED)) return;
    this.declared = { ...run.metrics, ...this.declared };
    const machine = this.machines.numberOf(run.machine.id, () => run.machine);
    const snapshot = { runId, startedAt, branch, dirty, machine, commit: this.commitOf(run) };
    for (const flow of new Set(run.results.map((result) => result.flow))) {
      const track = this.tracks.numberOf(
        JSON.stringify([suite, engine, flow]),
        (number) => new TrackBuilder({ number, suite, engine, flow, keys, drawings, write, isDesign }),
      );
      const results = run.results.filter((result) => result.flow === flow);
      // A run of a few cases never hides a run of them all, nor one of another commit's circuits a true one.
      const rank = new Set(results.map(({ name }) => name)).size + (isDesign ? MAX_CASES * ownnessOf(run) : 0);
      this.tracks.items[track].add({ ...snapshot, rank }, results, run.metrics);
    }
  }

  /** Without `branches`, the site holds its runs but no history. */
  finish(branches?: Branches): BuiltCatalog {
    const { lines, notes } = branches ? placeCommits(this.commits.items, branches) : { lines: [], notes: [] };
    const commits = this.commits.items.map(({ commit: { hash, author, date, subject } }) => ({
      hash,
      author,
      date,
      subject,
    }));
    const history = { lines, currentBranch: branches?.current ?? null, hashes: commits.map(({ hash }) => hash) };
    const tracks = this.tracks.items.map((track): TrackSummary => {
      track.finish();
      const { suite, engine, flow } = track.setup;
      const metrics = inShownOrder(track.metrics.length > 0 ? track.metrics : ['power', 'delay', 'area', 'time']);
      return {
        suite,
        engine,
        flow,
        metrics,
        hasWires: metrics.includes('wire'),
        views: branches ? writeViews(track, history) : [],
      };
    });
    const start = { track: this.busiestTrack(tracks), branch: history.currentBranch };
    const drawingNotes = this.drawings.hasOverflowed ? ['Only the newest layouts are drawn here.'] : [];
    return {
      commits,
      declared: this.declared,
      machines: this.machines.items,
      tracks,
      start,
      notes: [...notes, ...drawingNotes],
    };
  }

  private commitOf({ commit, branch }: RunRecord): number | null {
    if (!commit) return null;
    const number = this.commits.numberOf(commit.hash, () => ({ commit, branches: new Set() }));
    if (branch !== null) this.commits.items[number].branches.add(branch);
    return number;
  }

  /** The track that a reader most likely wants: one with a history, the most runs, their own engine and the default flow. */
  private busiestTrack(tracks: readonly TrackSummary[]): number {
    const scores = tracks.map(({ views, engine, flow }, track) =>
      views.length === 0
        ? 0
        : this.tracks.items[track].snapshots.length +
          (RIVALS.includes(engine) ? 0 : 0.5) +
          (flow === 'default' ? 0.25 : 0),
    );
    return scores.indexOf(Math.max(...scores));
  }
}
