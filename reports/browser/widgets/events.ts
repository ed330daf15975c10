import { countOf } from '../../../harness/records/format.ts';
import { infoOf } from '../data/metrics.ts';
import { acceptedText, dayOf } from '../data/points.ts';
import type { Screen } from '../screen.ts';
import { type Cell, changeCell, commitCell } from './cells.ts';
import { breakCause, type Series } from './series.ts';
import { table } from './table.ts';
import type { Span } from './zoom.ts';

interface EventsSpec {
  /** Along one timeline. */
  readonly series: readonly Series[];
  readonly span: Span;
  readonly linkAt: (position: number) => string;
}

const NO_STEP: Cell = { text: '', value: Number.NaN };

/** The commits that the charts mark, newest first. */
export function eventsTable(screen: Screen, { series, span: [first, last], linkAt }: EventsSpec): object {
  const steps = series.map(({ steps }) => new Map(steps.map(({ at, ratio }) => [at, changeCell(ratio)])));
  const rows: Cell[][] = [];
  for (let at = last; at >= first; at--) {
    const point = series[0].points[at];
    // Breaks come from the first metric alone: run time breaks at each change of machine, which on shared CI runners
    // would crowd out everything else.
    const { notes, kind } = notesAt(series[0], at);
    if (notes.length === 0 && !steps.some((cells) => cells.has(at))) continue;
    if (point.skipped > 0) notes.push(`Here, or in the ${countOf(point.skipped, 'unmeasured commit')} before`);
    rows.push([
      commitCell(point, linkAt(at)),
      { text: kind ?? 'Step', tone: kind === 'Failure' ? 'failed' : undefined },
      ...steps.map((cells) => cells.get(at) ?? NO_STEP),
      { text: point.subject },
      { text: notes.join(' · '), tone: 'same' },
      { text: point.author },
      { text: dayOf(point) },
    ]);
  }
  return table(screen, {
    id: 'events',
    title: 'Steps and events',
    hint: 'Lasting changes of level, failures and breaks, newest first',
    columns: [
      { label: 'Commit' },
      { label: 'Event' },
      ...series.map(({ metric }) => ({ label: infoOf(metric).label, unit: '%', numeric: true })),
      { label: 'Subject', wraps: true },
      { label: 'Note', wraps: true },
      { label: 'Author' },
      { label: 'Date' },
    ],
    rows,
    most: 10,
    empty: 'No step, failure or break in these commits.',
  });
}

function notesAt(series: Series, at: number): { notes: string[]; kind?: string } {
  const { failed, breaks, points } = series;
  const events = [
    ...(failed[at] > (failed[at - 1] ?? 0) ? [['Failure', `${countOf(failed[at], 'circuit')} failed`]] : []),
    ...(breaks.includes(at) ? [['Break', breakCause(series, at)]] : []),
    ...points[at].accepted.map((acceptance) => ['Accepted', acceptedText(acceptance)]),
  ];
  return { notes: events.map(([, note]) => note), kind: events[0]?.[0] };
}
