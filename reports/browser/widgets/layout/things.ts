/** What the reader can point at. */
import type { Drawing, DrawnBox } from '../../../../harness/records/drawing.ts';
import type { Place } from './camera.ts';
import { boxOutline, type Layer, runsOutline, squareOf, stepOutline } from './shapes.ts';

export interface Thing {
  readonly text: string;
  readonly outline: string;
  /** Its position in the critical path. */
  readonly step?: number;
}

export function stepThing({ path, skippedSteps }: Drawing, step: number): Thing {
  const { net, cell, arrivalNs } = path[step];
  const what = cell ? `${cell.name} (${cell.type}) drives ${net}` : `input ${net}`;
  const position = `Step ${skippedSteps + step + 1} of ${skippedSteps + path.length}`;
  return { text: `${position}: ${what} at ${arrivalNs.toFixed(3)} ns`, outline: stepOutline(path[step]), step };
}

/** Around a step's cell and wire. */
export function boxOfStep({ cell, at, runs }: Drawing['path'][number]): DrawnBox {
  const [left, bottom, width, height] = cell?.box ?? [...at, 0, 0];
  const [xs, ys] = [
    [left, left + width],
    [bottom, bottom + height],
  ];
  for (const [k, value] of runs.entries()) (k % 2 === 0 ? xs : ys).push(value);
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return [x, y, Math.max(...xs) - x, Math.max(...ys) - y];
}

/** The topmost thing at a place, or within `reach` of it if it is a point or a wire. */
export function thingAt(drawing: Drawing, layer: Layer, [x, y]: Place, reach: number): Thing | undefined {
  const covers = ([left, bottom, width, height]: DrawnBox): boolean =>
    x >= left && x <= left + width && y >= bottom && y <= bottom + height;
  const isBetween = (value: number, a: number, b: number): boolean =>
    value >= Math.min(a, b) - reach && value <= Math.max(a, b) + reach;
  const passes = (runs: readonly number[]): boolean =>
    runs.some(
      (_, k) =>
        k % 4 === 0 &&
        (runs[k] === runs[k + 2] || runs[k + 1] === runs[k + 3]) &&
        isBetween(x, runs[k], runs[k + 2]) &&
        isBetween(y, runs[k + 1], runs[k + 3]),
    );

  const onCell = drawing.path.findIndex(({ cell }) => cell && covers(cell.box));
  const step = onCell >= 0 ? onCell : drawing.path.findIndex(({ runs }) => passes(runs));
  const port = drawing.ports?.find(([, , px, py]) => Math.max(Math.abs(px - x), Math.abs(py - y)) <= 2 * reach);
  if (port)
    return { text: `${port[1] === 'input' ? 'Input' : 'Output'} ${port[0]}`, outline: `M${port[2]} ${port[3]}h0` };
  if (step >= 0) return stepThing(drawing, step);
  const wire = layer === 'wires' && drawing.wires?.find(([, runs]) => passes(runs));
  if (wire) return { text: `Net ${wire[0]}`, outline: runsOutline(wire[1]) };
  const grid = layer === 'congestion' ? drawing.congestion : drawing.density;
  if (grid) {
    const square = grid.percents.findIndex((_, each) => covers(squareOf(drawing, grid, each)));
    if (square < 0) return undefined;
    const text = `${grid.percents[square]}% of the ${layer === 'congestion' ? 'tracks' : 'area'} in use`;
    return { text, outline: boxOutline(squareOf(drawing, grid, square)) };
  }
  const cell = drawing.cells?.find(([, , box]) => covers(box));
  return cell && { text: `${cell[0]} (${drawing.types[cell[1]]?.[0]})`, outline: boxOutline(cell[2]) };
}
