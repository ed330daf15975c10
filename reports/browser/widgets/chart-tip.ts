import { ratioOf } from '../../../harness/compare/statistics/ratios.ts';
import { countOf, formatChange } from '../../../harness/records/format.ts';
import { acceptedText, dayOf } from '../data/points.ts';
import template from '../templates/tip.hbs';
import { changeCell, withUnit } from './cells.ts';
import { breakCause, type Series, valueBefore } from './series.ts';

export function tipHtml(series: Series, position: number, href: string): string {
  const { metric, points, values, failed } = series;
  const point = points[position];
  const value = values[position];
  const before = valueBefore(series, position);
  const isBreak = series.breaks.includes(position);
  const step = series.steps.find(({ at }) => at === position);
  const events = [
    failed[position] > 0 && value !== null && `${countOf(failed[position], 'circuit')} failed`,
    isBreak && `${breakCause(series, position)}: not comparable with the point before`,
    step && `Detected step of ${formatChange(step.ratio)}`,
    point.skipped > 0 && `Follows ${countOf(point.skipped, 'unmeasured commit')}`,
    ...point.accepted.map(acceptedText),
  ];
  const absence = metric === 'wire' ? 'No layout' : 'Not run';
  return template({
    point,
    href,
    day: dayOf(point),
    value: value === null ? (failed[position] > 0 ? 'Failed' : absence) : withUnit(value, metric),
    change: value !== null && before >= 0 && !isBreak && changeCell(ratioOf(values[before] as number, value), metric),
    events: events.filter(Boolean),
  });
}
