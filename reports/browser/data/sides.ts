import type { TrackSummary } from '../../site/site-data.ts';
import type { Screen } from '../screen.ts';
import { choose, type Picker, pointPicker } from '../widgets/picker.ts';
import { findPoint, type LoadedTrack, type Point, pointOf } from './points.ts';
import { loadTrack, loadView, positionOf } from './timeline.ts';

/** One side of a comparison, and the controls that chose it. */
export interface Side {
  readonly point: Point;
  readonly pickers: readonly Picker[];
}

interface Line {
  readonly track: LoadedTrack;
  readonly branch: string;
  readonly points: readonly Point[];
  readonly fork: number | null;
  readonly pickers: readonly Picker[];
}

type Names = Readonly<Record<'engine' | 'flow' | 'branch' | 'point', string>>;

const HEAD: Names = { engine: 'engine', flow: 'flow', branch: 'branch', point: 'head' };
const BASE: Names = { engine: 'baseEngine', flow: 'baseFlow', branch: 'baseBranch', point: 'base' };
/** In place of a branch. It also reaches the runs that no branch's history holds. */
const ALL_RUNS = '(all runs)';

export async function loadSides(screen: Screen): Promise<{ suite: Picker; base: Side; head: Side }> {
  const { catalog } = screen;
  const start = catalog.tracks[catalog.start.track];
  const clears = [...Object.values(HEAD), ...Object.values(BASE), 'circuit'];
  const suite = choose(screen, {
    name: 'suite',
    values: catalog.tracks.map((track) => track.suite),
    preferred: start.suite,
    clears,
  });
  const tracks = catalog.tracks.filter((track) => track.suite === suite.value);
  const headLine = await loadLine(screen, { tracks, names: HEAD, like: { ...start, branch: catalog.start.branch } });
  const head = sideOn(screen, headLine, { names: HEAD, fallback: headLine.points.length - 1 });
  // With no earlier commit to compare with, another flow or engine makes the better default.
  const other = headLine.points.length === 1 && tracks.find((track) => track !== catalog.tracks[headLine.track.number]);
  const like = { ...((screen.route.get(BASE.point) === null && other) || headLine.track), branch: headLine.branch };
  const baseLine = await loadLine(screen, { tracks, names: BASE, like });
  return {
    suite,
    head,
    base: sideOn(screen, baseLine, { names: BASE, fallback: defaultBase(baseLine, headLine, head.point) }),
  };
}

/** The two runs of a single comparison page. */
export async function loadFixedSides(
  screen: Screen,
  runIds: { base: string; head: string },
): Promise<{ base: Point; head: Point; flow: Picker } | undefined> {
  const { catalog } = screen;
  const tracks = await Promise.all(catalog.tracks.map((_, number) => loadTrack(catalog, number)));
  const points = tracks.flatMap((track) => track.snapshots.map((_, snapshot) => pointOf(catalog, track, { snapshot })));
  const [bases, heads] = [runIds.base, runIds.head].map((id) => points.filter(({ runId }) => runId === id));
  if (bases.length === 0 || heads.length === 0) return undefined;
  const verdict = catalog.comparison?.verdict;
  const flow = choose(screen, {
    name: 'flow',
    values: heads.map(({ track }) => track.flow),
    preferred: verdict?.firstFlow,
    clears: ['circuit'],
  });
  const inFlow = (candidates: Point[]): Point =>
    candidates.find(({ track }) => track.flow === flow.value) ?? candidates[0];
  return {
    base: inFlow(bases),
    head: { ...inFlow(heads), stated: verdict?.ratios?.find((each) => each.flow === flow.value) },
    flow,
  };
}

interface LineSpec {
  readonly tracks: readonly TrackSummary[];
  readonly names: Names;
  readonly like: { readonly engine: string; readonly flow: string; readonly branch: string | null };
}

async function loadLine(screen: Screen, { tracks, names, like }: LineSpec): Promise<Line> {
  const { catalog, route } = screen;
  const pick = (field: keyof LineSpec['like'], label: string, values: string[], clears: string[]): Picker =>
    choose(screen, { name: names[field], label, values, preferred: like[field], clears: [...clears, names.point] });
  const engine = pick(
    'engine',
    'Engine',
    tracks.map((track) => track.engine),
    [names.flow, names.branch],
  );
  const ofEngine = tracks.filter((track) => track.engine === engine.value);
  const flow = pick(
    'flow',
    'Flow',
    ofEngine.map((track) => track.flow),
    [names.branch],
  );
  const track = await loadTrack(
    catalog,
    catalog.tracks.findIndex((one) => ofEngine.includes(one) && one.flow === flow.value),
  );
  const branch = pick('branch', 'Branch', [...track.views.map((view) => view.branch), ALL_RUNS], []);
  const pickers = [engine, flow, branch];
  const onBranch = track.views.filter((view) => view.branch === branch.value);
  const view =
    onBranch.find(({ machine }) => machine !== null && catalog.machines[machine].id === route.get('machine')) ??
    onBranch[0];
  if (view) return { ...(await loadView(catalog, track, track.views.indexOf(view))), pickers };
  return { track, branch: branch.value, points: allRuns(screen, track), fork: null, pickers };
}

function allRuns({ catalog }: Screen, track: LoadedTrack): Point[] {
  const points = track.snapshots.map(({ runId }, snapshot) => ({
    ...pointOf(catalog, track, { snapshot }),
    id: runId,
  }));
  return points.sort((a, b) => Date.parse(a.startedAt) - Date.parse(b.startedAt));
}

function sideOn(screen: Screen, line: Line, { names, fallback }: { names: Names; fallback: number }): Side {
  const id = screen.route.get(names.point);
  // A link may name a commit of another branch.
  const elsewhere =
    id !== null && findPoint(line.points, id) < 0
      ? allRuns(screen, line.track).filter((point) => findPoint([point], id) === 0)
      : [];
  const points = [...line.points, ...elsewhere.slice(-1)];
  const point = points[positionOf(screen, points, names.point, fallback)];
  const commit = pointPicker(screen, { name: names.point, label: 'Commit', points, chosen: point });
  return { point, pickers: commit.fixed ? line.pickers : [...line.pickers, commit] };
}

/** On the head's own line, its fork or the point before it; on any other, the head's commit if it is there, else the tip. */
function defaultBase(base: Line, head: Line, headPoint: Point): number {
  const same = findPoint(base.points, headPoint.id);
  if (base.track.number !== head.track.number) return same < 0 ? base.points.length - 1 : same;
  if (base.branch !== head.branch || same < 0) return base.points.length - 1;
  return base.fork !== null && base.fork < same ? base.fork : Math.max(0, same - 1);
}
