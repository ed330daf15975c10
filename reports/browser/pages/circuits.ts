import { countOf } from '../../../harness/records/format.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import { infoOf } from '../data/metrics.ts';
import { loadResults, type Result, ratioIn } from '../data/results.ts';
import { loadTimeline, positionOf } from '../data/timeline.ts';
import type { Page, Screen } from '../screen.ts';
import template from '../templates/circuits.hbs';
import { type Cell, changeCell, changeColumn, metricColumn, numberCell, statusCell } from '../widgets/cells.ts';
import { type CircuitRow, heatMap } from '../widgets/heat-map.ts';
import { nameFilter, tabs } from '../widgets/picker.ts';
import { sparkline } from '../widgets/sparkline.ts';
import { table } from '../widgets/table.ts';

/** How many commits the sparklines and the heat map cover. */
const WINDOW = 40;

export async function circuitsPage(screen: Screen): Promise<Page> {
  const { pickers, track, points: all } = await loadTimeline(screen);
  const until = positionOf(screen, all, 'until', all.length - 1);
  const points = all.slice(Math.max(0, until - WINDOW), until + 1);
  const filter = nameFilter(screen);
  const rows = rowsOf(await Promise.all(points.map(loadResults))).filter(({ name }) => filter.matches(name));
  const show = tabs(screen, 'show', { table: 'Table', heat: 'Heat map' });
  const { metrics } = track;
  const labels = Object.fromEntries(metrics.map((metric) => [metric, infoOf(metric).label]));
  const metric = tabs(screen, 'metric', labels as Record<Metric, string>);
  const isHeatMap = show.value === 'heat' && points.length > 1;
  const html = template({
    pickers,
    filter: filter.text,
    show: points.length > 1 && show.tabs,
    metrics: isHeatMap && metric.tabs,
    older: until > WINDOW && screen.route.with({ until: all[until - WINDOW].id }),
    newer: until < all.length - 1 && screen.route.with({ until: all[until + WINDOW]?.id ?? null }),
    heatMap: isHeatMap && heatMap(screen, { rows, points, metric: metric.value }),
    table: !isHeatMap && circuitsTable(screen, rows, { label: all[until].label, pointCount: points.length, metrics }),
  });
  return { title: 'Circuits', html };
}

function rowsOf(columns: readonly Result[][]): CircuitRow[] {
  const rows = new Map<string, (Result | undefined)[]>();
  for (const [column, results] of [...columns.entries()].reverse()) {
    for (const result of results) {
      const row = rows.get(result.name) ?? columns.map(() => undefined);
      row[column] = result;
      rows.set(result.name, row);
    }
  }
  return [...rows].map(([name, results]) => ({ name, results }));
}

function circuitsTable(
  screen: Screen,
  rows: readonly CircuitRow[],
  { label, pointCount, metrics }: { label: string; pointCount: number; metrics: readonly Metric[] },
): object {
  const hasHistory = pointCount > 1;
  const hasFailed = ({ results }: CircuitRow): number => Number(Boolean(results.at(-1)?.failure));
  const cellsOf = (row: CircuitRow): Cell[] => {
    const [base, head] = [row.results.at(-2), row.results.at(-1)];
    return [
      { text: row.name, href: screen.route.to('circuit', { name: row.name, at: screen.route.get('until') }) },
      head ? statusCell(head) : { text: 'Not run', tone: 'same' },
      ...metrics.flatMap((metric) => [
        { ...numberCell(head?.values[metric] ?? Number.NaN), sparkline: sparkline(row, metric) },
        ...(hasHistory ? [changeCell(ratioIn({ base, head }, metric), metric)] : []),
      ]),
    ];
  };
  return table(screen, {
    id: 'circuits',
    title: `${countOf(rows.length, 'circuit')} at ${label}`,
    hint: hasHistory ? `Lines cover ${pointCount} commits; Δ is the change since the previous one` : undefined,
    columns: [
      { label: 'Circuit' },
      { label: 'Status' },
      ...metrics.flatMap((metric) => [metricColumn(metric), ...(hasHistory ? [changeColumn(metric)] : [])]),
    ],
    rows: rows.toSorted((a, b) => hasFailed(b) - hasFailed(a)).map(cellsOf),
    empty: 'No circuit matches the filter.',
  });
}
