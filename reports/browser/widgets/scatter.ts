import type { Pair } from '../../../harness/compare/statistics/pairing.ts';
import { formatChange } from '../../../harness/records/format.ts';
import { type Result, ratioIn } from '../data/results.ts';
import type { Screen } from '../screen.ts';
import { toneOf } from './cells.ts';
import { type AxisSpec, frameOf } from './xy-plot.ts';

type Place = readonly [delay: number, power: number];

interface Move {
  readonly pair: Pair<Result>;
  readonly from: Place;
  readonly to: Place;
}

const MAX_LABELS = 10;
const MIN_ARROW_LENGTH = 6;
const LABEL_LENGTH = 18;
const LETTER_WIDTH = 7;

/** Two contexts for the `scatter` partial: each circuit's move in power and delay, as a change and in its units. */
export function scatters(screen: Screen, pairs: readonly Pair<Result>[]): object[] {
  const drawable = pairs.filter((pair) => Number.isFinite(ratioIn(pair, 'power') + ratioIn(pair, 'delay')));
  if (drawable.length === 0) return [];
  const placeOf = ({ values }: Result): Place => [values.delay, values.power];
  const changes = drawable.map(
    (pair): Move => ({
      pair,
      from: [0, 0],
      to: [100 * (ratioIn(pair, 'delay') - 1), 100 * (ratioIn(pair, 'power') - 1)],
    }),
  );
  const moves = drawable.map((pair): Move => ({ pair, from: placeOf(pair.base), to: placeOf(pair.head) }));
  return [
    {
      title: 'Relative to the base',
      ...scatter(screen, changes, { titles: ['Delay change', 'Power change'], scale: 'change' }),
    },
    {
      title: 'From base to head',
      ...scatter(screen, moves, { titles: ['Delay (ns)', 'Power (µW)'], scale: 'auto' }),
    },
  ];
}

function scatter(
  screen: Screen,
  moves: readonly Move[],
  { titles, scale }: { titles: [string, string]; scale: AxisSpec['scale'] },
): object {
  const [x, y] = titles.map(
    (title, axis): AxisSpec => ({ title, scale, values: moves.flatMap(({ from, to }) => [from[axis], to[axis]]) }),
  );
  const frame = frameOf(screen.width, x, y);
  const arrows = moves.map(({ pair, from, to }) => {
    const [x1, y1, x2, y2] = [
      frame.x.place(from[0]),
      frame.y.place(from[1]),
      frame.x.place(to[0]),
      frame.y.place(to[1]),
    ];
    const [power, delay] = [ratioIn(pair, 'power'), ratioIn(pair, 'delay')];
    const length = Math.hypot(x2 - x1, y2 - y1);
    return {
      x1,
      y1,
      x2,
      y2,
      length,
      name: pair.head.name,
      degrees: Math.round((Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI),
      isArrow: length >= MIN_ARROW_LENGTH,
      tone: toneOf(power * delay),
      text: `${pair.head.name}: power ${formatChange(power)}, delay ${formatChange(delay)}`,
      href: screen.route.with({ circuit: pair.head.name }),
    };
  });
  arrows.sort((a, b) => a.length - b.length);
  const named = arrows.filter(({ isArrow }) => isArrow || scale === 'auto').reverse();
  return { frame, arrows, labels: labelsOf(named, frame.box) };
}

/** Names the longest arrows, leaving out any name that would cover another. */
function labelsOf(
  arrows: readonly { name: string; x1: number; x2: number; y2: number }[],
  box: { left: number; right: number },
): object[] {
  const labels: { text: string; x: number; y: number; width: number }[] = [];
  for (const { name, x1, x2, y2 } of arrows.slice(0, MAX_LABELS)) {
    const text = name.length > LABEL_LENGTH ? `${name.slice(0, LABEL_LENGTH - 1)}…` : name;
    const width = text.length * LETTER_WIDTH;
    const wanted = x2 >= x1 ? x2 + 7 : x2 - 7 - width;
    const x = Math.max(box.left + 2, Math.min(wanted, box.right - width));
    const y = x === wanted ? y2 + 4 : y2 - 8;
    const covers = labels.some(
      (other) => Math.abs(other.y - y) < 13 && x < other.x + other.width && other.x < x + width,
    );
    if (!covers) labels.push({ text, x, y, width });
  }
  return labels;
}
