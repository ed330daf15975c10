import { changeLink, loadTimeline } from '../data/timeline.ts';
import type { Page, Screen } from '../screen.ts';
import template from '../templates/trends.hbs';
import { history } from '../widgets/history.ts';
import { meanSeries } from '../widgets/series.ts';

export async function trendsPage(screen: Screen): Promise<Page> {
  const timeline = await loadTimeline(screen);
  const series = timeline.track.metrics.map((metric) => meanSeries(timeline, metric));
  const linkAt = (position: number): string => changeLink(screen, timeline, position);
  return {
    title: 'Trends',
    html: template({ pickers: timeline.pickers, history: history(screen, { series, linkAt }) }),
  };
}
