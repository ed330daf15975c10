import { type Catalog, chunkName, type Track, type View } from '../../site/site-data.ts';
import type { Screen } from '../screen.ts';
import { choose, type Picker, picker } from '../widgets/picker.ts';
import { loadChunk } from './chunks.ts';
import { declareMetrics } from './metrics.ts';
import { findPoint, type LoadedTrack, type Point, pointOf } from './points.ts';

/** The measured commits of the chosen suite, engine, flow, branch and machine. */
export interface Timeline extends Omit<View, 'points'> {
  readonly track: LoadedTrack;
  readonly branch: string;
  readonly points: readonly Point[];
  readonly pickers: readonly Picker[];
}

/** Parameters that name a point, and so lose their meaning on another timeline. */
const POINT_PARAMETERS = ['at', 'baseline', 'from', 'to', 'until'];
const ALL_MACHINES = '';

export async function loadTrack(catalog: Catalog, number: number): Promise<LoadedTrack> {
  const summary = catalog.tracks[number];
  const track = await loadChunk<Track>(chunkName.track(number));
  declareMetrics(catalog.declared);
  return { ...summary, ...track, number };
}

export async function loadView(
  catalog: Catalog,
  track: LoadedTrack,
  number: number,
): Promise<Omit<Timeline, 'pickers'>> {
  const view = await loadChunk<View>(chunkName.view(track.number, number));
  const points = view.points.map((place) => pointOf(catalog, track, place));
  return { ...view, track, points, branch: track.views[number].branch };
}

export async function loadTimeline(screen: Screen, { needsWires = false } = {}): Promise<Timeline> {
  const { catalog } = screen;
  const start = catalog.tracks[catalog.start.track];
  const pickers: Picker[] = [];
  let tracks = catalog.tracks.filter(({ views, hasWires }) => views.length > 0 && (hasWires || !needsWires));
  const fields = ['suite', 'engine', 'flow'] as const;
  fields.forEach((name, depth) => {
    const clears = [...fields.slice(depth + 1), ...POINT_PARAMETERS];
    const choice = choose(screen, { name, values: tracks.map((track) => track[name]), preferred: start[name], clears });
    tracks = tracks.filter((track) => track[name] === choice.value);
    pickers.push(choice);
  });
  const track = await loadTrack(catalog, catalog.tracks.indexOf(tracks[0]));

  const branches = track.views.map(({ branch }) => branch);
  const branch = choose(screen, {
    name: 'branch',
    values: branches,
    preferred: catalog.start.branch,
    clears: POINT_PARAMETERS,
  });
  const views = track.views.filter((view) => view.branch === branch.value);
  const machine = machinePicker(
    screen,
    track,
    views.map((view) => view.machine),
  );
  const view = views[machine.options.findIndex(({ selected }) => selected)];
  return { ...(await loadView(catalog, track, track.views.indexOf(view))), pickers: [...pickers, branch, machine] };
}

function machinePicker(screen: Screen, track: LoadedTrack, numbers: readonly (number | null)[]): Picker {
  const { machines } = screen.catalog;
  const options = numbers.map((number) => {
    if (number === null && numbers.length > 1) return { value: ALL_MACHINES, text: 'All machines' };
    const { id, cpuModel } = machines[number ?? track.snapshots[0].machine];
    return { value: id, text: numbers.length > 1 ? `${cpuModel} (${id.slice(0, 6)})` : cpuModel };
  });
  return picker(screen, { name: 'machine', options, clears: POINT_PARAMETERS });
}

/** The position of the point that a parameter names. A name that is not on the timeline is said, not passed over. */
export function positionOf(screen: Screen, points: readonly Point[], parameter: string, fallback: number): number {
  const id = screen.route.get(parameter);
  const position = id === null ? fallback : findPoint(points, id);
  if (id === null || position >= 0) return position;
  screen.notices.add(`There is no run of “${id}” in this selection.`);
  return fallback;
}

/** The Compare page for a point and the one before it. */
export function changeLink(screen: Screen, { points }: Timeline, position: number): string {
  return screen.route.to('compare', { base: points[Math.max(0, position - 1)].id, head: points[position].id });
}
