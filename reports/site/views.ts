import { chainedIndex } from '../../harness/compare/statistics/chained-index.ts';
import { keyFor, stepsOf } from '../../harness/compare/statistics/trend.ts';
import { roundToDigits } from '../../harness/records/format.ts';
import { byMetric } from '../../harness/records/metrics.ts';
import type { Metric } from '../../harness/records/run-record.ts';
import type { BranchLine } from './branch-lines.ts';
import {
  type Acceptance,
  chunkName,
  type Snapshot,
  type TrackSummary,
  type Trend,
  type View,
  type ViewPoint,
} from './site-data.ts';
import type { TrackBuilder } from './track-builder.ts';

export interface History {
  /** The main branch first. */
  readonly lines: readonly BranchLine[];
  readonly currentBranch: string | null;
  /** By the commit's number. */
  readonly hashes: readonly string[];
}

type Course = Omit<View, 'trends'>;

/** A side branch shows this many points up to its fork; the rest is the main branch's to show. */
const SHARED_POINTS = 100;
const WITHOUT_COMMIT = '(no commit)';

/** Writes a view for each branch on which the track has runs of its own, for all machines and for each. */
export function writeViews(track: TrackBuilder, history: History): TrackSummary['views'] {
  const machines = [...new Set(track.snapshots.map(({ machine }) => machine))];
  const views: TrackSummary['views'][number][] = [];
  for (const machine of machines.length > 1 ? [null, ...machines] : [null]) {
    const oldestFirst = [...track.snapshots.entries()]
      .filter(([, snapshot]) => machine === null || snapshot.machine === machine)
      .sort(([, a], [, b]) => Date.parse(a.startedAt) - Date.parse(b.startedAt));
    for (const [branch, course] of coursesOf(oldestFirst, history)) {
      const view: View = {
        ...course,
        trends: byMetric((metric) => trendOf(track, course.points, metric), track.metrics),
      };
      track.setup.write(chunkName.view(track.setup.number, views.length), view);
      views.push({ branch, machine });
    }
  }
  return views;
}

type Numbered = readonly [number: number, snapshot: Snapshot];

function* coursesOf(oldestFirst: readonly Numbered[], history: History): Generator<[string, Course]> {
  const clean = new Map<string, Numbered>();
  const edits: [hash: string, run: Numbered][] = [];
  const loose: ViewPoint[] = [];
  for (const entry of oldestFirst) {
    const [number, snapshot] = entry;
    if (snapshot.commit === null) {
      loose.push({ snapshot: number });
      continue;
    }
    const hash = history.hashes[snapshot.commit];
    if (snapshot.dirty) edits.push([hash, entry]);
    else if (snapshot.rank >= (clean.get(hash)?.[1].rank ?? 0)) clean.set(hash, entry);
  }
  const onMain = new Set(history.lines[0]?.commits.map(({ hash }) => hash));
  for (const line of history.lines) {
    const isMain = line === history.lines[0];
    // Uncommitted work belongs to the branch it was made on, while that branch lasts.
    const isElsewhere = ({ branch }: Snapshot): boolean =>
      branch !== line.name && history.lines.some(({ name }) => name === branch);
    const dirty = new Map(edits.filter(([, [, snapshot]]) => !isElsewhere(snapshot)));
    const course = follow(line, { clean, dirty, shared: isMain ? new Set() : onMain });
    const hasOwnRuns = course.points.length - 1 > (course.fork ?? -1);
    if (hasOwnRuns || (course.points.length > 0 && line.name === history.currentBranch)) yield [line.name, course];
  }
  if (loose.length > 0) yield [WITHOUT_COMMIT, { points: loose, fork: null, pending: 0 }];
}

interface Runs {
  readonly clean: ReadonlyMap<string, Numbered>;
  readonly dirty: ReadonlyMap<string, Numbered>;
  readonly shared: ReadonlySet<string>;
}

/** Uncommitted work is a point only while nothing on the branch has been measured after it. */
function follow(line: BranchLine, { clean, dirty, shared }: Runs): Course {
  const last = line.commits.findLastIndex(({ hash }) => clean.has(hash) || dirty.has(hash));
  const points: ViewPoint[] = [];
  let fork = -1;
  let skipped = 0;
  let accepted: Acceptance[] = [];
  const addPoint = ([snapshot]: Numbered): void => {
    const isFirst = points.length === 0;
    points.push({
      snapshot,
      ...(skipped > 0 && !isFirst && { skipped }),
      ...(accepted.length > 0 && !isFirst && { accepted }),
    });
    skipped = 0;
    accepted = [];
  };
  line.commits.slice(0, last + 1).forEach((commit, position) => {
    accepted.push(...(commit.accepted ?? []));
    const run = clean.get(commit.hash);
    if (run) addPoint(run);
    else skipped++;
    if (run && shared.has(commit.hash)) fork = points.length - 1;
    const edited = position === last && dirty.get(commit.hash);
    if (edited && (!run || Date.parse(edited[1].startedAt) > Date.parse(run[1].startedAt))) addPoint(edited);
  });
  const first = Math.max(0, fork + 1 - SHARED_POINTS);
  return { points: points.slice(first), fork: fork < 0 ? null : fork - first, pending: line.commits.length - 1 - last };
}

function trendOf(track: TrackBuilder, points: readonly ViewPoint[], metric: Metric): Trend {
  if (!track.metrics.includes(metric)) return { values: [], breaks: [], steps: [] };
  const cases = track.circuits.items.map(({ keys, values }) => ({
    values: points.map(({ snapshot }) => values[metric][snapshot]),
    keys: points.map(({ snapshot }) => keyFor(metric, keys[snapshot], track.snapshots[snapshot].machine)),
  }));
  const { values, breaks } = chainedIndex(cases, points.length);
  return {
    values: Array.from(values, (value) => roundToDigits(value, 7)),
    breaks,
    steps: stepsOf(metric, values, breaks),
  };
}
