import type {
  Acceptance,
  Catalog,
  Snapshot,
  StatedRatios,
  Track,
  TrackSummary,
  ViewPoint,
} from '../../site/site-data.ts';

export interface LoadedTrack extends Track, TrackSummary {
  readonly number: number;
}

/** A snapshot as the reader knows it. */
export interface Point extends Snapshot {
  readonly track: LoadedTrack;
  readonly snapshot: number;
  /** Its name in links. */
  readonly id: string;
  readonly label: string;
  readonly hash: string | null;
  readonly subject: string;
  readonly author: string;
  readonly date: string;
  readonly url: string | null;
  readonly skipped: number;
  readonly accepted: readonly Acceptance[];
  /** Of the head on a verdict's page. */
  readonly stated?: StatedRatios;
}

const MIN_HASH_LENGTH = 4;

export function pointOf(catalog: Catalog, track: LoadedTrack, place: ViewPoint): Point {
  const snapshot = track.snapshots[place.snapshot];
  const common = {
    ...snapshot,
    track,
    snapshot: place.snapshot,
    skipped: place.skipped ?? 0,
    accepted: place.accepted ?? [],
  };
  if (snapshot.commit === null) {
    const date = snapshot.startedAt;
    const label = date.slice(5, 16).replace('T', ' ');
    return {
      ...common,
      id: snapshot.runId,
      label,
      hash: null,
      subject: 'Run outside a repository',
      author: '',
      date,
      url: null,
    };
  }
  const { hash, author, date, subject } = catalog.commits[snapshot.commit];
  const commitUrl = catalog.repository?.commitUrl;
  return {
    ...common,
    id: snapshot.dirty ? snapshot.runId : hash.slice(0, 12),
    label: hash.slice(0, 7) + (snapshot.dirty ? '*' : ''),
    hash,
    subject: snapshot.dirty ? `Uncommitted changes on “${subject}”` : subject,
    author: snapshot.dirty ? '' : author,
    date: snapshot.dirty ? snapshot.startedAt : date,
    url: commitUrl ? commitUrl + encodeURIComponent(hash) : null,
  };
}

/** By a run's id, or by the start of a commit's hash. -1 if there is none. */
export function findPoint(points: readonly Point[], id: string): number {
  const isHash = id.length >= MIN_HASH_LENGTH;
  return points.findLastIndex(({ runId, hash, dirty }) => runId === id || (isHash && !dirty && hash?.startsWith(id)));
}

export function dayOf({ date }: { readonly date: string }): string {
  return date.slice(0, 10);
}

export function acceptedText({ metrics, reason }: Acceptance): string {
  return `Accepted (${metrics.join(', ')}): ${reason}`;
}
