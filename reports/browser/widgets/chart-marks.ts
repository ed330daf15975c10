import type uPlot from 'uplot';
import { type Series, valueBefore } from './series.ts';

export type Palette = Record<'line' | 'grid' | 'muted' | 'worse' | 'better' | 'accepted' | 'surface', string>;

/** A canvas cannot use the style sheet's variables, so an element resolves them for the current theme. */
export function paletteOf(element: HTMLElement): Palette {
  const names = ['line', 'grid', 'muted', 'worse', 'better', 'accepted', 'surface'];
  const entries = names.map((name) => {
    element.style.color = `var(--${name})`;
    return [name, getComputedStyle(element).color];
  });
  element.style.removeProperty('color');
  return Object.fromEntries(entries);
}

/** The line stops at a break and at a failure, but passes over a commit where the case was only not run. */
export function gapsOf(plot: uPlot, series: Series): uPlot.Series.Gaps {
  const breaks = new Set(series.breaks);
  const gaps: uPlot.Series.Gaps = [];
  series.values.forEach((value, position) => {
    const before = value === null ? -1 : valueBefore(series, position);
    if (before < 0 || !(breaks.has(position) || series.failed.slice(before + 1, position).some(Boolean))) return;
    // A steep line is wider than the distance between its ends; their dots cover what this cuts off.
    const spare = 2 * devicePixelRatio;
    gaps.push([plot.valToPos(before, 'x', true) - spare, plot.valToPos(position, 'x', true) + spare]);
  });
  return gaps;
}

const SNAP_PIXELS = 5;

/** In a long history many commits share a pixel, so the pointer snaps to a marked one that is close. */
export function markNear(plot: uPlot, { steps, breaks, failed, points }: Series, position: number): number {
  const reach = SNAP_PIXELS / (plot.valToPos(1, 'x') - plot.valToPos(0, 'x'));
  const isMarked = (at: number): boolean =>
    failed[at] > (failed[at - 1] ?? 0) ||
    points[at]?.accepted.length > 0 ||
    breaks.includes(at) ||
    steps.some((step) => step.at === at);
  for (let distance = 0; distance <= reach; distance++) {
    const marked = [position - distance, position + distance].find(isMarked);
    if (marked !== undefined) return marked;
  }
  return position;
}

type Outline = readonly (readonly [x: number, y: number])[];

const UP: Outline = [
  [0, -5],
  [5, 4],
  [-5, 4],
];
const DOWN: Outline = UP.map(([x, y]) => [x, -y]);
const DIAMOND: Outline = [
  [0, -5],
  [5, 0],
  [0, 5],
  [-5, 0],
];
/** Failures and acceptances stand in a lane above the plot, clear of the line. */
const LANE_Y = -8;
const MAX_DOTS = 60;

/** Each kind of event has a shape of its own, so that colour is never the only cue. */
export function drawMarks(
  plot: uPlot,
  series: Series,
  { palette, selected }: { palette: Palette; selected?: number },
): void {
  const { ctx: pen, bbox } = plot;
  const { min = 0, max = 0 } = plot.scales.x;
  const xOf = (position: number): number => plot.valToPos(position, 'x');
  const yOf = (position: number): number => plot.valToPos(series.values[position] as number, 'y');
  const isShown = (position: number): boolean => position >= min && position <= max;
  const height = bbox.height / devicePixelRatio;
  pen.save();
  pen.translate(bbox.left, bbox.top);
  pen.scale(devicePixelRatio, devicePixelRatio);

  pen.setLineDash([3, 3]);
  for (const at of series.breaks.filter(isShown))
    stroke(pen, palette.muted, 1, [
      [xOf(at - 0.5), 0],
      [xOf(at - 0.5), height],
    ]);
  pen.setLineDash([]);
  if (selected !== undefined && isShown(selected))
    stroke(pen, palette.line, 1, [
      [xOf(selected), 0],
      [xOf(selected), height],
    ]);

  const breaks = new Set(series.breaks);
  series.points.forEach(({ accepted }, position) => {
    if (!isShown(position)) return;
    const x = xOf(position);
    const endsLine =
      breaks.has(position) || breaks.has(position + 1) || !series.values[position - 1] || !series.values[position + 1];
    if (series.values[position] !== null && (max - min <= MAX_DOTS || endsLine)) {
      pen.fillStyle = palette.line;
      pen.beginPath();
      pen.arc(x, yOf(position), max - min <= MAX_DOTS ? 2.5 : 2, 0, 2 * Math.PI);
      pen.fill();
    }
    if (accepted.some(({ metrics }) => metrics.includes(series.metric)))
      fill(pen, { colour: palette.accepted, rim: palette.surface }, moved(DIAMOND, x, LANE_Y));
    if (series.failed[position] > 0) {
      for (const slope of [-3.5, 3.5])
        stroke(
          pen,
          palette.worse,
          2,
          moved(
            [
              [-3.5, slope],
              [3.5, -slope],
            ],
            x,
            LANE_Y,
          ),
        );
    }
  });
  for (const { at, ratio } of series.steps.filter((step) => isShown(step.at))) {
    fill(
      pen,
      { colour: ratio > 1 ? palette.worse : palette.better, rim: palette.surface },
      moved(ratio > 1 ? UP : DOWN, xOf(at), yOf(at)),
    );
  }
  pen.restore();
}

function moved(outline: Outline, byX: number, byY: number): Outline {
  return outline.map(([x, y]) => [x + byX, y + byY]);
}

function stroke(pen: CanvasRenderingContext2D, colour: string, width: number, outline: Outline): void {
  pen.beginPath();
  for (const [x, y] of outline) pen.lineTo(x, y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function fill(pen: CanvasRenderingContext2D, { colour, rim }: { colour: string; rim: string }, outline: Outline): void {
  stroke(pen, rim, 2.5, [...outline, outline[0]]);
  pen.fillStyle = colour;
  pen.fill();
}
