import { range } from '../../../support/arrays.ts';
import { clamp } from '../../../support/clamp.ts';
import { sum } from '../../../support/statistics.ts';
import type { Rows } from './rows.ts';

/** How many cells wide the strips are that `fillRows` fills from the bottom up. */
const STRIP_CELLS = 3;
/** How many places to each side of the wanted one `fitIn` tries in a row. */
const PLACES_AROUND = 2;

/** Where a cell's middle should be: `x` in steps, and `y` in rows, whose middles are at 0.5, 1.5, … */
export interface Targets {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly stepsInRowHeight: number;
}

/** Fills empty rows evenly from points that are evenly spread: strip by strip, each from the bottom up. */
export function fillRows(rows: Rows, targets: Targets): void {
  const { cellCount, rowCount, widths } = rows;
  const { xs, ys } = targets;
  const byX = range(cellCount).sort((a, b) => xs[a] - xs[b]);
  const members = range(rowCount).map((): number[] => []);
  const used = new Float64Array(rowCount);
  const stripCount = Math.max(1, Math.round(cellCount / rowCount / STRIP_CELLS));
  let total = 0;
  for (let strip = 0; strip < stripCount; strip++) {
    const cells = byX.slice((strip * cellCount) / stripCount, ((strip + 1) * cellCount) / stripCount);
    total += sum(cells.map((cell) => widths[cell]));
    // What the rows up to this one lack of their share; so the error of one strip is made good in the next.
    let row = 0;
    let lacking = total / rowCount - used[0];
    for (const cell of cells.sort((a, b) => ys[a] - ys[b])) {
      while (row + 1 < rowCount && lacking < widths[cell] / 2) lacking += total / rowCount - used[++row];
      members[row].push(cell);
      used[row] += widths[cell];
      lacking -= widths[cell];
    }
  }
  const leftOver: number[] = [];
  for (const [row, cells] of members.entries()) {
    if (used[row] > rows.length) cells.sort((a, b) => widths[b] - widths[a]);
    for (; used[row] > rows.length; used[row] -= widths[leftOver[leftOver.length - 1]])
      leftOver.push(cells.pop() as number);
    cells.sort((a, b) => xs[a] - xs[b]);
    rows.arrange(
      row,
      cells,
      cells.map((cell) => xs[cell]),
      1,
    );
  }
  for (const cell of leftOver.sort((a, b) => widths[b] - widths[a])) fitIn(rows, cell, targets);
}

/**
 * Puts a cell that is in no row where mass times distance is least, its own and that of the cells which it pushes.
 * If no row has room, the rows grow.
 */
export function fitIn(rows: Rows, cell: number, { xs, ys, stepsInRowHeight }: Targets): void {
  const [width, mass] = [rows.widths[cell], rows.masses[cell]];
  const minUsed = rows.used.reduce((a, b) => Math.min(a, b));
  if (minUsed + width > rows.length) rows.lengthen(minUsed + width);
  const left = Math.round(xs[cell] - width / 2);
  const y = clamp(ys[cell], 0.5, rows.rowCount - 0.5);
  const best = { cost: Number.POSITIVE_INFINITY, before: 0, left: 0 };
  for (let turn = 0; turn <= 2 * rows.rowCount; turn++) {
    const away = turn % 2 === 0 ? turn / 2 : -(turn + 1) / 2;
    if (mass * (Math.abs(away) - 0.5) * stepsInRowHeight >= best.cost) break;
    const row = Math.floor(y) + away;
    if (row < 0 || row >= rows.rowCount || rows.used[row] + width > rows.length) continue;
    const climb = Math.abs(row + 0.5 - y) * stepsInRowHeight;
    let before = rows.placeFor(row, xs[cell]);
    for (let k = 0; k < PLACES_AROUND && before < rows.cellCount; k++) before = rows.previous[before];
    for (let k = 0; k <= 2 * PLACES_AROUND && before !== rows.head(row) + 1; k++, before = rows.next[before]) {
      const pushing = rows.plan(before, width, left, Number.POSITIVE_INFINITY);
      const cost = pushing + mass * (climb + Math.abs(rows.plannedLeft - left));
      if (cost < best.cost) Object.assign(best, { cost, before, left: rows.plannedLeft });
    }
  }
  rows.insert(cell, best.before, best.left);
  rows.commit();
}
