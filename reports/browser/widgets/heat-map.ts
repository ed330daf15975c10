import { formatChange } from '../../../harness/records/format.ts';
import type { Metric } from '../../../harness/records/run-record.ts';
import { infoOf } from '../data/metrics.ts';
import type { Point } from '../data/points.ts';
import { failureKind, type Result, ratioIn } from '../data/results.ts';
import type { Screen } from '../screen.ts';
import { changeCell } from './cells.ts';
import { offerCsv } from './download.ts';

/** A circuit's results at a run of points; undefined where it was not run. */
export interface CircuitRow {
  readonly name: string;
  readonly results: readonly (Result | undefined)[];
}

interface Square {
  readonly kind: string;
  readonly sign?: string;
  readonly text?: string;
  readonly value: string | number;
}

/** The least change, in percent, of each shade. */
const SHADES = [0.1, 1, 5, 10];
const TIME_SHADES = [10, 20, 50, 100];

/** The context of the `heat-map` partial. The first point serves only as the second one's base. */
export function heatMap(
  screen: Screen,
  { rows, points, metric }: { rows: readonly CircuitRow[]; points: readonly Point[]; metric: Metric },
): object {
  const shades = metric === 'time' ? TIME_SHADES : SHADES;
  const shown = points.slice(1);
  const squares = rows.map(({ results }) =>
    shown.map((_, column) => squareOf(results.slice(0, column + 2), metric, shades)),
  );
  offerCsv(screen, 'heat-map', () => [
    [`${infoOf(metric).label} change (%)`, ...shown.map(({ label }) => label)],
    ...rows.map(({ name }, row) => [name, ...squares[row].map(({ value }) => value)]),
  ]);
  screen.attach('heat-map', moveByArrows);
  screen.attach('heat-map', (map) => map.scrollTo(map.scrollWidth, 0));
  return {
    title: `${infoOf(metric).label}: change at each commit`,
    shades: shades.map((least, shade) => ({ least, level: shade + 1 })),
    columns: shown.map((point, column) => ({
      ...point,
      href: screen.route.to('compare', { base: points[column].id, head: point.id }),
    })),
    rows: rows.map(({ name }, row) => ({
      name,
      href: screen.route.to('circuit', { name }),
      squares: squares[row].map((square, column) => {
        const { id, label, subject } = shown[column];
        return square.text
          ? {
              ...square,
              text: `${name}: ${square.text} at ${label}, ${subject}`,
              href: screen.route.to('circuit', { name, at: id }),
            }
          : square;
      }),
    })),
  };
}

/** The last result against the last passed one before it. */
function squareOf(results: CircuitRow['results'], metric: Metric, shades: readonly number[]): Square {
  const head = results.at(-1);
  if (!head) return { kind: 'absent', value: '' };
  if (head.failure) return { kind: 'failed', sign: '✕', text: failureKind(head.failure), value: 'failed' };
  if (Number.isNaN(head.values[metric])) return { kind: 'absent', value: '' };
  const ratio = ratioIn({ base: results.slice(0, -1).findLast((result) => result && !result.failure), head }, metric);
  if (Number.isNaN(ratio)) return { kind: 'fresh', sign: '○', text: 'nothing to compare with', value: '' };
  const level = shades.filter((least) => Math.abs(ratio - 1) * 100 >= least).length;
  const value = changeCell(ratio).value as number;
  if (level === 0) return { kind: 'steady', value };
  return {
    kind: `${ratio > 1 ? 'up' : 'down'}-${level}`,
    sign: ratio > 1 ? '+' : '−',
    text: formatChange(ratio),
    value,
  };
}

/** The map is one stop for Tab; the arrow keys move among its marked squares. */
function moveByArrows(map: HTMLElement): void {
  const links = [...map.querySelectorAll<HTMLElement>('td a')];
  const rowOf = (link: HTMLElement): number => (link.closest('tr') as HTMLTableRowElement).rowIndex;
  const columnOf = (link: HTMLElement): number => (link.closest('td') as HTMLTableCellElement).cellIndex;
  const inRowOf = (other: HTMLElement | undefined, from: HTMLElement): HTMLElement | undefined => {
    const distance = (link: HTMLElement): number => Math.abs(columnOf(link) - columnOf(from));
    return other && links.filter((link) => rowOf(link) === rowOf(other)).sort((a, b) => distance(a) - distance(b))[0];
  };
  const moves: Record<string, (from: HTMLElement) => HTMLElement | undefined> = {
    ArrowLeft: (from) => links[links.indexOf(from) - 1],
    ArrowRight: (from) => links[links.indexOf(from) + 1],
    ArrowUp: (from) =>
      inRowOf(
        links.findLast((link) => rowOf(link) < rowOf(from)),
        from,
      ),
    ArrowDown: (from) =>
      inRowOf(
        links.find((link) => rowOf(link) > rowOf(from)),
        from,
      ),
  };
  map.addEventListener('keydown', (event) => {
    if (event.altKey || !Object.hasOwn(moves, event.key) || links.length === 0) return;
    event.preventDefault();
    const from = event.target as HTMLElement;
    (links.includes(from) ? moves[event.key](from) : links[0])?.focus();
  });
}
