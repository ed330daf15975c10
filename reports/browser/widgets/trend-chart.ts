import uPlot from 'uplot';
import { infoOf } from '../data/metrics.ts';
import { dayOf, type Point } from '../data/points.ts';
import type { Screen } from '../screen.ts';
import { drawMarks, gapsOf, markNear, paletteOf } from './chart-marks.ts';
import { tipHtml } from './chart-tip.ts';
import type { Series } from './series.ts';
import { type Span, zoomLink } from './zoom.ts';

export interface ChartSpec {
  readonly series: Series;
  readonly span: Span;
  /** Where a click on a point leads. */
  readonly linkAt: (position: number) => string;
  /** A small chart, with no commit axis and no zoom. */
  readonly compact?: boolean;
  readonly selected?: number;
}

const FONT = '11px system-ui, sans-serif';
const TIP_WIDTH = 290;
const TIP_ROOM = 140;
/** A chart always spans this share of its values, so that a trifle does not look like a cliff. */
const MIN_RANGE = 0.02;
const MIN_TIME_RANGE = 0.2;

/** The context of the `chart` partial. */
export function trendChart(screen: Screen, spec: ChartSpec): object {
  const { metric } = spec.series;
  const id = `chart-${metric}`;
  screen.attach(id, (element, leaving) => {
    const chart = new TrendChart(screen, spec, element);
    leaving.addEventListener('abort', () => chart.plot.destroy());
  });
  return { id, label: infoOf(metric).label, unit: infoOf(metric).unit, compact: spec.compact };
}

class TrendChart {
  readonly plot: uPlot;
  private readonly screen: Screen;
  private readonly spec: ChartSpec;
  private readonly tip: HTMLElement;
  private position: number | null = null;

  constructor(screen: Screen, spec: ChartSpec, element: HTMLElement) {
    this.screen = screen;
    this.spec = spec;
    this.tip = element.querySelector('.tip') as HTMLElement;
    const { values } = spec.series;
    this.plot = new uPlot(this.options(element), [values.map((_, position) => position), [...values]], element);
    // A finger has no hover, so its tap only opens the tip, which holds the links.
    let isMouse = true;
    this.plot.over.addEventListener('pointerdown', ({ pointerType }) => {
      isMouse = pointerType === 'mouse';
    });
    this.plot.over.addEventListener('click', () => isMouse && this.open());
    element.addEventListener('mouseleave', () => this.showTip(null));
    element.addEventListener(
      'focusout',
      ({ relatedTarget }) => element.contains(relatedTarget as Node) || this.showTip(null),
    );
    element.addEventListener('keydown', (event) => event.target === element && this.onKey(event));
  }

  private options(element: HTMLElement): uPlot.Options {
    const { series, span, compact, selected } = this.spec;
    const palette = paletteOf(element);
    const axis = {
      stroke: palette.muted,
      font: FONT,
      ticks: { show: false },
      grid: { stroke: palette.grid, width: 1 },
    };
    const margin = Math.max(0.3, (span[1] - span[0]) * 0.015);
    return {
      width: element.clientWidth,
      height: element.clientHeight,
      padding: [16, compact ? 4 : 28, compact ? 8 : 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        dataIdx: (plot, _, nearest) => markNear(plot, series, nearest),
        drag: { x: !compact, y: false, setScale: false, dist: 6 },
        points: { size: 8 },
      },
      scales: {
        x: { time: false, range: [span[0] - margin, span[1] + margin] },
        y: { range: () => valueRange(series, span) },
      },
      axes: [
        {
          ...axis,
          show: !compact,
          size: 40,
          lineGap: 1.25,
          space: 90,
          grid: { show: false },
          incrs: [1, 10, 100, 1e3, 1e4, 1e5].flatMap((power) => [power, 2 * power, 5 * power]),
          values: (_, positions) => positions.map((position) => commitTick(series.points[position])),
        },
        { ...axis, size: 52, gap: 4, space: compact ? 20 : 26, values: (_, values) => values.map(tickText) },
      ],
      series: [
        {},
        {
          stroke: palette.line,
          width: span[1] - span[0] > 300 ? 1.25 : 1.75,
          // Snapping the line to whole pixels would part it from its marks.
          pxAlign: 0,
          points: { show: false },
          gaps: (plot) => gapsOf(plot, series),
        },
      ],
      hooks: {
        draw: [(plot) => drawMarks(plot, series, { palette, selected })],
        setCursor: [
          (plot) =>
            typeof plot.cursor.idx === 'number' &&
            this.showTip(this.withinSpan(markNear(plot, series, plot.cursor.idx))),
        ],
        setSelect: [(plot) => this.onDrag(plot)],
      },
    };
  }

  private withinSpan(position: number): number {
    return Math.min(Math.max(position, this.spec.span[0]), this.spec.span[1]);
  }

  /** The tip is in line with the point, so that the pointer can move straight onto its links. */
  private showTip(position: number | null): void {
    if (position === this.position) return;
    this.position = position;
    this.tip.hidden = position === null;
    if (position === null) return;
    this.tip.innerHTML = tipHtml(this.spec.series, position, this.spec.linkAt(position));
    const centre = this.plot.over.getBoundingClientRect().left + this.plot.valToPos(position, 'x');
    const left = Math.max(8, Math.min(centre - TIP_WIDTH / 2, document.documentElement.clientWidth - TIP_WIDTH - 8));
    this.tip.style.width = `${TIP_WIDTH}px`;
    const { top, bottom } = this.plot.root.getBoundingClientRect();
    this.tip.classList.toggle('above', bottom + TIP_ROOM > window.innerHeight && top > TIP_ROOM);
    this.tip.style.left = `${left - this.plot.root.getBoundingClientRect().left}px`;
  }

  private open(): void {
    if (this.position !== null) location.hash = this.spec.linkAt(this.position);
  }

  private onDrag(plot: uPlot): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    this.zoomTo([this.withinSpan(plot.posToIdx(left)), this.withinSpan(plot.posToIdx(left + width))]);
  }

  private zoomTo([first, last]: Span): void {
    if (last > first && !this.spec.compact)
      location.hash = zoomLink(this.screen, this.spec.series.points, [first, last]);
  }

  private onKey(event: KeyboardEvent): void {
    const [first, last] = this.spec.span;
    const at = this.position ?? last;
    const stride = this.position === null ? 0 : 1;
    const zoomIn = (): void => this.zoomTo([Math.floor((first + at) / 2), Math.ceil((last + at) / 2)]);
    const actions: Record<string, () => void> = {
      ArrowLeft: () => this.moveTo(at - stride),
      ArrowRight: () => this.moveTo(at + stride),
      Home: () => this.moveTo(first),
      End: () => this.moveTo(last),
      Enter: () => this.open(),
      Escape: () => this.showTip(null),
      '+': zoomIn,
      '=': zoomIn,
      '-': () => this.zoomTo([2 * first - at - 1, 2 * last - at + 1]),
    };
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  }

  private moveTo(position: number): void {
    const target = this.withinSpan(position);
    this.plot.setCursor({ left: this.plot.valToPos(target, 'x'), top: 0 }, false);
    this.showTip(target);
  }
}

function valueRange({ values, metric }: Series, [first, last]: Span): uPlot.Range.MinMax {
  const shown = values.slice(first, last + 1).filter((value) => value !== null);
  const [least, most] = shown.length === 0 ? [0, 0] : [Math.min(...shown), Math.max(...shown)];
  const reach = Math.max(most - least, most * (metric === 'time' ? MIN_TIME_RANGE : MIN_RANGE)) * 0.6 || 1;
  return [Math.max(0, (least + most) / 2 - reach), (least + most) / 2 + reach];
}

function commitTick(point: Point | undefined): string {
  return point?.hash ? `${point.label}\n${dayOf(point)}` : (point?.label ?? '');
}

function tickText(value: number): string {
  return value.toLocaleString('en-US', {
    maximumSignificantDigits: 5,
    notation: value >= 1e5 ? 'compact' : 'standard',
  });
}
