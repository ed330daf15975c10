import { countOf, formatNumber } from '../../../harness/records/format.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import { infoOf } from '../data/metrics.ts';
import { dayOf } from '../data/points.ts';
import { type Comparison, compare, loadResults, type Result, ratioIn } from '../data/results.ts';
import { changeLink, loadTimeline, positionOf, type Timeline } from '../data/timeline.ts';
import { verdictOn, withDrift } from '../data/verdict.ts';
import type { Page, Screen } from '../screen.ts';
import template from '../templates/overview.hbs';
import {
  type Cell,
  changeCell,
  changeColumn,
  metricColumn,
  numberCell,
  statusCell,
  type Tone,
  toneOf,
  withUnit,
} from '../widgets/cells.ts';
import { eventsTable } from '../widgets/events.ts';
import { failuresTable } from '../widgets/failures.ts';
import { pointPicker, tabs } from '../widgets/picker.ts';
import { meanSeries } from '../widgets/series.ts';
import { table } from '../widgets/table.ts';
import { trendChart } from '../widgets/trend-chart.ts';

const DEFAULT_BASELINE_AGE = 30;
const MIN_CHART_POINTS = 60;

export async function overviewPage(screen: Screen): Promise<Page> {
  const timeline = await loadTimeline(screen);
  const { points } = timeline;
  const { metrics } = timeline.track;
  const last = points.length - 1;
  const head = points[last];
  const baseline = positionOf(screen, points, 'baseline', defaultBaseline(timeline));
  const [results, previous, sinceBaseline] = await Promise.all([
    loadResults(head),
    last > 0 ? compare(points[last - 1], head) : null,
    last > 0 ? compare(points[baseline], head) : null,
  ]);
  const linkTo = ({ name, point }: Result): string => screen.route.to('circuit', { name, at: point.id });
  const common = {
    pickers: timeline.pickers,
    point: head,
    day: dayOf(head),
    coverage: [
      last > 0 &&
        head.skipped > 0 &&
        `The previous run is of ${points[last - 1].label}, ${countOf(head.skipped + 1, 'commit')} earlier.`,
      timeline.pending > 0 && `${countOf(timeline.pending, 'newer commit')} not measured yet.`,
    ]
      .filter(Boolean)
      .join(' '),
    verdict: verdictOn(head, previous, screen.catalog.limits),
    failures: failuresTable(screen, { results, vanished: previous?.vanished ?? [], linkTo }),
  };
  const card = (metric: Metric): object => ({
    label: infoOf(metric).label,
    unit: infoOf(metric).unit,
    value: formatNumber(timeline.trends[metric].values[last] ?? Number.NaN),
  });
  if (!previous || !sinceBaseline) {
    return {
      title: 'Overview',
      html: template({
        ...common,
        cards: metrics.map(card),
        firstRun: firstRunTable(screen, { results, metrics, linkTo }),
      }),
    };
  }

  const series = metrics.map((metric) => meanSeries(timeline, metric));
  const linkAt = (position: number): string => changeLink(screen, timeline, position);
  const span = [Math.max(0, Math.min(baseline, points.length - MIN_CHART_POINTS)), last] as const;
  const cards = metrics.map((metric, position) => ({
    ...card(metric),
    changes: [
      { ...changeCell(previous.means[metric], metric), since: 'since previous' },
      { ...changeCell(sinceBaseline.means[metric], metric), since: 'since baseline' },
    ],
    chart: trendChart(screen, { series: series[position], span, linkAt, compact: true, selected: baseline }),
  }));
  const html = template({
    ...common,
    pickers: [
      ...timeline.pickers,
      pointPicker(screen, { name: 'baseline', label: 'Baseline', points, chosen: points[baseline] }),
    ],
    verdict: withDrift(common.verdict, {
      means: sinceBaseline.means,
      since: points.slice(baseline + 1),
      limits: screen.catalog.limits,
    }),
    cards,
    movers: movers(screen, { previous, baseline: sinceBaseline }),
    events: eventsTable(screen, { series, span: [0, last], linkAt }),
  });
  return { title: 'Overview', html };
}

/** A side branch's fork; else some way back, but not past a break, beyond which nothing compares. */
function defaultBaseline({ points, fork, trends }: Timeline): number {
  const last = points.length - 1;
  if (fork !== null && fork < last) return fork;
  return Math.max(
    0,
    last - DEFAULT_BASELINE_AGE,
    (trends.power.values.length > 0 ? trends.power : (trends.nodes ?? trends.time)).breaks.at(-1) ?? 0,
  );
}

interface FirstRun {
  readonly results: readonly Result[];
  readonly metrics: readonly Metric[];
  readonly linkTo: (result: Result) => string;
}

function firstRunTable(screen: Screen, { results, metrics, linkTo }: FirstRun): object {
  return table(screen, {
    id: 'results',
    title: 'Results',
    columns: [{ label: 'Circuit' }, { label: 'Status' }, ...metrics.map(metricColumn)],
    rows: results.map((result) => [
      { text: result.name, href: linkTo(result) },
      statusCell(result),
      ...metrics.map((metric) => numberCell(result.values[metric])),
    ]),
    most: 30,
  });
}

/** Run time is left out: one case's noise would crowd out every real change. */
function movers(screen: Screen, comparisons: Readonly<Record<'previous' | 'baseline', Comparison>>): object {
  const changesIn = ({ pairs }: Comparison) =>
    pairs
      .flatMap((pair) =>
        pair.head.point.track.metrics
          .filter((metric) => metric !== 'time')
          .map((metric) => ({ ...pair, metric, ratio: ratioIn(pair, metric) })),
      )
      .filter(({ ratio, metric }) => toneOf(ratio, metric) !== 'same')
      .sort((a, b) => Math.abs(Math.log(b.ratio)) - Math.abs(Math.log(a.ratio)));
  const texts = { previous: 'Since previous', baseline: 'Since baseline' };
  const since = tabs(screen, 'since', texts, changesIn(comparisons.previous).length > 0 ? 'previous' : 'baseline');
  const changes = changesIn(comparisons[since.value]);
  const tableOf = (tone: Tone, noun: string): object =>
    table(screen, {
      id: noun,
      title: `Largest ${noun}`,
      columns: [
        { label: 'Circuit' },
        { label: 'Metric' },
        changeColumn(),
        { label: 'Before', numeric: true },
        { label: 'After', numeric: true },
      ],
      rows: changes
        .filter(({ ratio, metric }) => toneOf(ratio, metric) === tone)
        .map(({ base, head, metric, ratio }): Cell[] => [
          {
            text: head.name,
            href: screen.route.to('circuit', {
              name: head.name,
              at: head.point.id,
              against: since.value === 'baseline' ? base.point.id : null,
            }),
          },
          { text: infoOf(metric).label, value: `${infoOf(metric).label} (${infoOf(metric).unit})` },
          changeCell(ratio),
          ...[base, head].map(({ values }) => ({ text: withUnit(values[metric], metric), value: values[metric] })),
        ]),
      most: 6,
      empty: `None since the ${since.value === 'previous' ? 'previous commit' : 'baseline'}.`,
    });
  const compared = comparisons[since.value].pairs[0];
  const all = compared && screen.route.to('compare', { base: compared.base.point.id, head: compared.head.point.id });
  return { all, tabs: since.tabs, tables: [tableOf('worse', 'regressions'), tableOf('better', 'improvements')] };
}
