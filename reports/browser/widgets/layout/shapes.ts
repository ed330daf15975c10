/** From a drawing to SVG outlines, in its own units. One element holds all shapes of a kind, which keeps panning fast. */
import type { Drawing, DrawnBox, Grid } from '../../../../harness/records/drawing.ts';

export type Layer = 'cells' | 'wires' | 'congestion';

export interface Shape {
  /** Its CSS class. */
  readonly kind: string;
  readonly outline: string;
}

/** A kind of shape, its words in the legend, and its outline; an empty one is not drawn. */
type Entry = readonly [kind: string, text: string | null, outline: string];

/** The upper ends of the shades, in percent. Above the last a bucket has more wire than tracks. */
const SHADES = [20, 40, 60, 80, 100];
const MAX_LARGE_PORTS = 150;

export function boxOutline([left, bottom, width, height]: DrawnBox): string {
  return `M${left} ${bottom}h${width}v${height}h${-width}z`;
}

export function runsOutline(runs: readonly number[]): string {
  return runs.map((value, k) => ['M', ' ', 'L', ' '][k % 4] + value).join('');
}

export function stepOutline({ cell, runs, at: [x, y] }: Drawing['path'][number]): string {
  return `${cell ? boxOutline(cell.box) : `M${x} ${y}h0`}${runsOutline(runs)}`;
}

export function shapesOf(drawing: Drawing, layer: Layer): { shapes: Shape[]; legend: (Shape & { text: string })[] } {
  const { width, height, core, path } = drawing;
  const all: Entry[] = [
    ['die', null, boxOutline([0, 0, width, height])],
    ['core', null, boxOutline(core)],
    ...(layer === 'congestion' ? shadesOf(drawing, drawing.congestion, 'tracks') : cellsOf(drawing)),
    ...(layer === 'wires' ? wiresOf(drawing) : []),
    ...portsOf(drawing),
    ['critical', 'Critical path', path.map(({ cell }) => (cell ? boxOutline(cell.box) : '')).join('')],
    ['critical-halo line', null, path.map(({ runs }) => runsOutline(runs)).join('')],
    ['critical line', null, path.map(({ runs }) => runsOutline(runs)).join('')],
    ['critical dot', null, path.map(({ at: [x, y] }) => `M${x} ${y}h0`).join('')],
  ];
  const entries = all.filter(([, , outline]) => outline !== '');
  const swatch = (kind: string): string =>
    /line/.test(kind) ? 'M0 5h14' : /dot/.test(kind) ? 'M7 5h0' : 'M1 1h12v8H1z';
  return {
    shapes: entries.map(([kind, , outline]) => ({ kind, outline })),
    legend: entries.flatMap(([kind, text]) => (text === null ? [] : { kind, text, outline: swatch(kind) })),
  };
}

function cellsOf(drawing: Drawing): Entry[] {
  const { cells = [], types, density } = drawing;
  if (density) return shadesOf(drawing, density, 'area');
  const outlineOf = (kind: string): string =>
    cells.map(([, type, box]) => (types[type]?.[1] === kind ? boxOutline(box) : '')).join('');
  return [
    ['logic', 'Logic', outlineOf('logic')],
    ['register', 'Register', outlineOf('register')],
  ];
}

function wiresOf({ wires = [] }: Drawing): Entry[] {
  const outlines = ['', ''];
  for (const [, runs] of wires) {
    for (let k = 0; k < runs.length; k += 4)
      outlines[Number(runs[k] === runs[k + 2])] += runsOutline(runs.slice(k, k + 4));
  }
  return [
    ['horizontal line', 'Horizontal wire', outlines[0]],
    ['vertical line', 'Vertical wire', outlines[1]],
  ];
}

function portsOf({ ports = [] }: Drawing): Entry[] {
  const outlineOf = (direction: string): string =>
    ports.map(([, own, x, y]) => (own === direction ? `M${x} ${y}h0` : '')).join('');
  const size = ports.length > MAX_LARGE_PORTS ? 'small dot' : 'dot';
  return [
    [`input ${size}`, 'Input', outlineOf('input')],
    [`output ${size}`, 'Output', outlineOf('output')],
  ];
}

export function squareOf({ width, height }: Drawing, { columns, rows }: Grid, square: number): DrawnBox {
  const [column, row] = [square % columns, Math.floor(square / columns)];
  const [left, right] = [column, column + 1].map((edge) => Math.round((edge * width) / columns));
  const [bottom, top] = [row, row + 1].map((edge) => Math.round((edge * height) / rows));
  return [left, bottom, right - left, top - bottom];
}

function shadesOf(drawing: Drawing, grid: Grid, of: string): Entry[] {
  return [...SHADES, Number.POSITIVE_INFINITY].map((most, shade): Entry => {
    const least = SHADES[shade - 1] ?? 0;
    const squares = grid.percents.map((percent, square) =>
      percent > least && percent <= most ? boxOutline(squareOf(drawing, grid, square)) : '',
    );
    const text = shade < SHADES.length ? `${least}–${most}%` : `Over ${least}%`;
    return [`shade shade-${shade}`, `${text} of ${of}`, squares.join('')];
  });
}
