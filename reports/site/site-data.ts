/**
 * What the site's builder hands to its browser code. The data comes in chunks, so that a page loads only what it
 * shows. A track is one suite, engine and flow; a snapshot is one run's results in a track; a view is a track's
 * snapshots along one branch.
 *
 *   catalog ─┬─ curves
 *            ├─ drawing             one layout
 *            └─ track ─┬─ view      geometric-mean trends
 *                      ├─ history   one case in every snapshot
 *                      ├─ results   every case in one snapshot
 *                      └─ details   stages, cells and paths of one snapshot
 */
import type { Step } from '../../harness/compare/statistics/steps.ts';
import type { Rules } from '../../harness/compare/verdict.ts';
import type { CurveRecord } from '../../harness/records/curve-record.ts';
import type { Declarations } from '../../harness/records/metrics.ts';
import type { Commit, Counterexample, FailedCase, Machine, Metric } from '../../harness/records/run-record.ts';

export const DATA_FOLDER = 'gatewatch-data';

export const chunkName = {
  catalog: 'catalog',
  curves: 'curves',
  drawing: (drawing: number): string => `drawings/${drawing}`,
  track: (track: number): string => `${track}/track`,
  view: (track: number, view: number): string => `${track}/view-${view}`,
  history: (track: number, circuit: number): string => `${track}/history-${circuit}`,
  results: (track: number, snapshot: number): string => `${track}/results-${snapshot}`,
  details: (track: number, snapshot: number): string => `${track}/details-${snapshot}`,
};

export type ChunkSink = (name: string, data: unknown) => void;

export type Acceptance = NonNullable<Commit['accepted']>[number];

export type Limits = Partial<Rules>;

export interface Repository {
  readonly name: string;
  /** A commit's page is this, followed by its hash. */
  readonly commitUrl: string | null;
}

/** The judgement of the command that wrote a single comparison page. */
export interface GivenVerdict {
  readonly tone: 'good' | 'bad' | 'plain';
  readonly headline: string;
  readonly lists: readonly { readonly title: string; readonly items: readonly string[] }[];
  /** That of the first finding. */
  readonly firstFlow?: string;
  readonly ratios: readonly StatedRatios[];
}

export interface StatedRatios {
  readonly flow: string;
  readonly means: Readonly<Record<Metric, number>>;
  readonly cases: readonly (readonly [name: string, ratios: Readonly<Record<Metric, number>>])[];
}

export interface Catalog {
  readonly repository: Repository | null;
  readonly limits: Limits;
  /** The metrics that engines have reported. */
  readonly declared: Declarations;
  readonly commits: readonly Pick<Commit, 'hash' | 'author' | 'date' | 'subject'>[];
  readonly machines: readonly Machine[];
  readonly tracks: readonly TrackSummary[];
  /** What the site opens on. */
  readonly start: { readonly track: number; readonly branch: string | null };
  readonly hasCurves: boolean;
  /** What was left out of the site, and why. */
  readonly notes: readonly string[];
  /** Set in a file that holds one comparison and no history. */
  readonly comparison?: { readonly base: string; readonly head: string; readonly verdict: GivenVerdict | null };
}

export interface TrackSummary {
  readonly suite: string;
  readonly engine: string;
  readonly flow: string;
  /** Whether any of its results has a layout. */
  readonly hasWires: boolean;
  /** Those that any of its results has, in the order in which they are shown. */
  readonly metrics: readonly Metric[];
  /** A machine of null stands for all machines together. The main branch comes first. */
  readonly views: readonly { readonly branch: string; readonly machine: number | null }[];
}

export interface Track {
  readonly circuits: readonly string[];
  /** The same metrics, in the order of a packed result's values. */
  readonly columns: readonly Metric[];
  readonly snapshots: readonly Snapshot[];
}

export interface Snapshot {
  readonly runId: string;
  readonly startedAt: string;
  /** An index into the catalog's commits. */
  readonly commit: number | null;
  readonly branch: string | null;
  readonly dirty: boolean;
  readonly machine: number;
  readonly cases: number;
  readonly failed: number;
  /** The cases that were simulated only, and a sentence for each broken budget. Absent if there is none. */
  readonly unproved?: readonly string[];
  readonly faults?: readonly string[];
  /** Of the runs of one commit, the newest of those with the highest rank stands for it. */
  readonly rank: number;
}

export interface ViewPoint {
  readonly snapshot: number;
  /** How many commits since the point before have no run. */
  readonly skipped?: number;
  /** The trailers of this commit and of the skipped ones. */
  readonly accepted?: readonly Acceptance[];
}

export interface Trend {
  readonly values: readonly (number | null)[];
  readonly breaks: readonly number[];
  readonly steps: readonly Step[];
}

export interface View {
  /** Oldest first. */
  readonly points: readonly ViewPoint[];
  /** On a side branch, the last point that the main branch has too. */
  readonly fork: number | null;
  /** How many commits at the branch's tip have no run yet. */
  readonly pending: number;
  /** Of a metric that the track lacks, it is empty. */
  readonly trends: Readonly<Record<Metric, Trend>>;
}

/** One entry for each snapshot of the track. */
export interface CaseHistory {
  /** Null where the case was not run. Keys are numbered across the whole site. */
  readonly keys: readonly (number | null)[];
  /** Null where the case was not run, or failed. */
  readonly values: Readonly<Record<Metric, readonly (number | null)[]>>;
}

export type Failure =
  | { readonly status: 'mismatch'; readonly counterexample: Counterexample }
  | Pick<FailedCase, 'status' | 'cause' | 'message'>;

/** The values are those of the track's `columns`; one that the case lacks is null, or left out at the end. */
export type PackedResult = readonly [circuit: number, key: number, outcome: readonly (number | null)[] | Failure];

export type CurveChart = Pick<CurveRecord, 'circuit' | 'library' | 'quantity'> & {
  readonly curves: readonly (CurveRecord['curves'][number] & Pick<CurveRecord, 'commit' | 'createdAt'>)[];
};
