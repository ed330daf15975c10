import type { Pair } from '../../../harness/compare/statistics/pairing.ts';
import { countOf, formatChange } from '../../../harness/records/format.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import { infoOf } from '../data/metrics.ts';
import { acceptedText, dayOf, type Point } from '../data/points.ts';
import { type Comparison, compare, loadResult, loadResults, type Result, ratioIn } from '../data/results.ts';
import { loadFixedSides, loadSides } from '../data/sides.ts';
import type { Page, Screen } from '../screen.ts';
import template from '../templates/compare.hbs';
import { type Cell, changeCell, changeColumn, metricColumn, numberCell, statusCell, toneOf } from '../widgets/cells.ts';
import { details } from '../widgets/details.ts';
import { failuresTable } from '../widgets/failures.ts';
import { nameFilter } from '../widgets/picker.ts';
import { scatters } from '../widgets/scatter.ts';
import { table } from '../widgets/table.ts';

export async function comparePage(screen: Screen): Promise<Page> {
  const chosen = await chooseSides(screen);
  if (!chosen) return { title: 'Compare', html: template({ verdict: givenVerdict(screen) }) };
  const { base, head, controls } = chosen;
  const comparison = await compare(base, head);
  const name = screen.route.get('circuit');
  const content =
    name === null ? await summary(screen, comparison, { base, head }) : await oneCircuit(screen, name, { base, head });
  return { title: name ?? 'Compare', html: template({ ...controls, ...content }) };
}

function givenVerdict({ catalog }: Screen): object | undefined {
  return catalog.comparison?.verdict ?? undefined;
}

async function chooseSides(screen: Screen): Promise<(Pair<Point> & { controls: object }) | undefined> {
  const { catalog, route } = screen;
  const describe = (title: string, point: Point): object => ({
    title,
    point,
    day: dayOf(point),
    accepted: title === 'Head' ? point.accepted.map(acceptedText) : [],
  });
  if (catalog.comparison) {
    const sides = await loadFixedSides(screen, catalog.comparison);
    if (!sides) return undefined;
    const { base, head, flow } = sides;
    const controls = {
      pickers: [flow],
      verdict: givenVerdict(screen),
      sides: [describe('Base', base), describe('Head', head)],
    };
    return { base, head, controls };
  }
  const { suite, base, head } = await loadSides(screen);
  const own = head.point.track;
  const rivals = catalog.tracks
    .filter((track, number) => track.suite === own.suite && number !== own.number)
    .map(({ engine, flow }, position) => ({
      id: `rival-${position}`,
      text: engine === own.engine ? `Against flow ${flow}` : `Against ${engine}${flow === 'default' ? '' : ` ${flow}`}`,
      href: route.with({ baseEngine: engine, baseFlow: flow, baseBranch: null, base: null }),
      current: base.point.track.engine === engine && base.point.track.flow === flow,
    }));
  const earlier = {
    id: 'rival-earlier',
    text: 'Against an earlier commit',
    href: route.with({ baseEngine: own.engine, baseFlow: own.flow, baseBranch: null, base: null }),
    current: base.point.track.number === own.number,
  };
  const controls = {
    pickers: [suite],
    rivals: rivals.length > 0 && [...(own.snapshots.length > 1 ? [earlier] : []), ...rivals],
    sides: [
      { ...describe('Base', base.point), pickers: base.pickers },
      { ...describe('Head', head.point), pickers: head.pickers },
    ],
  };
  return { base: base.point, head: head.point, controls };
}

async function oneCircuit(screen: Screen, name: string, sides: Pair<Point>): Promise<object> {
  const [base, head] = await Promise.all([sides.base, sides.head].map((point) => loadResult(point, name)));
  return {
    circuit: {
      name,
      back: screen.route.with({ circuit: null }),
      history: !screen.catalog.comparison && head && screen.route.to('circuit', { name, at: head.point.id }),
      details: head && (await details(screen, { base, head })),
    },
  };
}

async function summary(screen: Screen, comparison: Comparison, { base, head }: Pair<Point>): Promise<object> {
  const { pairs, rekeyed, vanished } = comparison;
  if (base.track.number === head.track.number && base.snapshot === head.snapshot) return { isSameRun: true };
  const { metrics } = head.track;
  const filter = nameFilter(screen);
  const linkTo = ({ name }: Result): string => screen.route.with({ circuit: name });
  const remarks = [
    rekeyed.length > 0 &&
      `${countOf(rekeyed.length, 'circuit')} not compared: the source, library, conditions or measurement version differ, or only one side has a layout.`,
    base.machine !== head.machine && 'Run times are not compared: the two runs were made on different machines.',
  ];
  return {
    remarks: remarks.filter(Boolean),
    cards: metrics.map((metric) => cardOf(comparison, metric)),
    failures: failuresTable(screen, { results: await loadResults(head), vanished, linkTo }),
    scatters: scatters(
      screen,
      pairs.filter((pair) => filter.matches(pair.head.name)),
    ),
    filter: filter.text,
    table: table(screen, {
      id: 'ratios',
      title: 'Each circuit',
      hint: 'The head’s figures, and their change from the base; largest change first',
      columns: [
        { label: 'Circuit' },
        { label: 'Status' },
        ...metrics.flatMap((metric) => [metricColumn(metric), changeColumn(metric)]),
      ],
      rows: rowsOf(comparison, metrics, linkTo).filter(([name]) => filter.matches(name.text)),
      most: 12,
      empty: 'No circuit matches the filter.',
    }),
  };
}

function cardOf({ means, pairs }: Comparison, metric: Metric): object {
  const tones = pairs
    .map((pair) => ratioIn(pair, metric))
    .filter((ratio) => !Number.isNaN(ratio))
    .map((ratio) => toneOf(ratio, metric));
  const count = (tone: string): string => `${tones.filter((one) => one === tone).length} ${tone}`;
  return {
    label: infoOf(metric).label,
    value: formatChange(means[metric]),
    unit: tones.length > 0 && `× ${means[metric].toFixed(3)}`,
    tone: toneOf(means[metric], metric),
    remark: tones.length > 0 ? ['worse', 'better', 'same'].map(count).join(' · ') : 'Not comparable',
  };
}

function rowsOf(
  { pairs, rekeyed, added }: Comparison,
  metrics: readonly Metric[],
  linkTo: (result: Result) => string,
): Cell[][] {
  const size = (pair: Pair<Result>): number =>
    Math.max(
      ...metrics.filter((metric) => metric !== 'time').map((metric) => Math.abs(Math.log(ratioIn(pair, metric))) || 0),
    );
  const row = (base: Result | undefined, head: Result, status?: string): Cell[] => [
    { text: head.name, href: linkTo(head) },
    status && !head.failure ? { text: status } : statusCell(head),
    ...metrics.flatMap((metric) => [
      numberCell(head.values[metric]),
      changeCell(ratioIn({ base, head }, metric), metric),
    ]),
  ];
  return [
    ...pairs
      .toSorted((a, b) => size(b) - size(a))
      .map(({ base, head }) => row(base, head, base.failure ? 'Base failed' : undefined)),
    ...added.map((head) => row(undefined, head, 'New')),
    ...rekeyed.map(({ base, head }) => row(base, head, 'Not comparable')),
  ];
}
