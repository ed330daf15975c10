import { type CaseHistory, chunkName } from '../../site/site-data.ts';
import { loadChunk } from '../data/chunks.ts';
import { loadResult } from '../data/results.ts';
import { loadTimeline, positionOf } from '../data/timeline.ts';
import type { Page, Screen } from '../screen.ts';
import template from '../templates/circuit.hbs';
import { details } from '../widgets/details.ts';
import { history } from '../widgets/history.ts';
import { pointPicker } from '../widgets/picker.ts';
import { caseSeries } from '../widgets/series.ts';

export async function circuitPage(screen: Screen): Promise<Page> {
  const timeline = await loadTimeline(screen);
  const { points, track, pickers } = timeline;
  const name = screen.route.get('name') ?? '';
  const circuit = track.circuits.indexOf(name);
  const common = { name, pickers, back: screen.route.to('circuits') };
  if (circuit < 0) return { title: name, html: template(common) };

  const past = await loadChunk<CaseHistory>(chunkName.history(track.number, circuit));
  const series = track.metrics.map((metric) => caseSeries(timeline, past, metric));
  const lastRun = points.findLastIndex(({ snapshot }) => past.keys[snapshot] !== null);
  if (lastRun < 0) return { title: name, html: template(common) };
  const at = positionOf(screen, points, 'at', lastRun);
  const lastPassed = series[0].values.slice(0, at).findLastIndex((value) => value !== null);
  const against = positionOf(screen, points, 'against', lastPassed);
  const [base, head] = await Promise.all(
    [against, at].map((position) => (position < 0 ? undefined : loadResult(points[position], name))),
  );
  const linkAt = (position: number): string => screen.route.with({ at: points[position].id, against: null });
  const html = template({
    ...common,
    history: history(screen, { series, linkAt, selected: at }),
    point: points[at],
    commits: [
      { ...pointPicker(screen, { name: 'at', label: 'At commit', points, chosen: points[at] }), clears: 'against' },
      ...(against < 0
        ? []
        : [pointPicker(screen, { name: 'against', label: 'Compared with', points, chosen: points[against] })]),
    ],
    details: head && (await details(screen, { base, head })),
  });
  return { title: name, html };
}
