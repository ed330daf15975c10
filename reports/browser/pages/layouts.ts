import { hasLayout, loadResults } from '../data/results.ts';
import { loadTimeline, positionOf } from '../data/timeline.ts';
import type { Page, Screen } from '../screen.ts';
import template from '../templates/layouts.hbs';
import { figureCards, loadDetails } from '../widgets/details.ts';
import { layouts } from '../widgets/layout/panel.ts';
import { choose, pointPicker } from '../widgets/picker.ts';

export async function layoutsPage(screen: Screen): Promise<Page> {
  const timeline = await loadTimeline(screen, { needsWires: true });
  const { points } = timeline;
  const point = points[positionOf(screen, points, 'at', points.length - 1)];
  const pickers = [...timeline.pickers, pointPicker(screen, { name: 'at', label: 'At commit', points, chosen: point })];
  const results = (await loadResults(point)).filter(hasLayout);
  if (results.length === 0) return { title: 'Layouts', html: template({ pickers, point }) };

  const circuit = choose(screen, { name: 'name', label: 'Circuit', values: results.map(({ name }) => name) });
  const head = results.find(({ name }) => name === circuit.value) ?? results[0];
  const html = template({
    pickers: [...pickers, circuit],
    name: head.name,
    more: screen.route.to('circuit', { name: head.name, at: point.id }),
    layouts: await layouts(screen, [await loadDetails(head)]),
    figures: figureCards({ head }),
  });
  return { title: `Layout of ${head.name}`, html };
}
