import type { LibraryCell } from '../../design/library-cell.ts';
import { inputCapacitanceFf } from '../../library/catalog.ts';
import { lookUp } from '../../library/table.ts';
import { leastBy } from '../../support/arrays.ts';
import { mean } from '../../support/statistics.ts';

/** The cells of one function that span its continuous size, each stronger and more expensive than the one before. */
export interface Ladder {
  readonly cells: readonly LibraryCell[];
  /** Drive strengths, the first being 1. */
  readonly sizes: readonly number[];
}

/** A size between two neighbouring cells of a ladder. */
export interface Rung {
  readonly lower: number;
  readonly upper: number;
  /** From 0 at the lower cell to 1 at the upper, by the logarithm of the size. */
  readonly fraction: number;
  /** The logarithm of the ratio of the two sizes; Infinity if the ladder has one cell. */
  readonly logStep: number;
}

/** Cells closer than this are variants of one size, and a slope between them would be noise. */
const MIN_STEP = 1.2;
const MODERATE_FANOUT = 6;

const resistances = new WeakMap<LibraryCell, number>();

/** The mean slope of a cell's delays against its load. Names and areas say too little about drive strength. */
export function nsPerFfOf(cell: LibraryCell): number {
  let nsPerFf = resistances.get(cell);
  if (nsPerFf === undefined) {
    const slopes = cell.outputs.flatMap(({ arcs }) =>
      arcs.map(({ delayNs }) => {
        const [slewNs, loadFf] = [delayNs.slewsNs[0], delayNs.loadsFf[delayNs.loadsFf.length - 1]];
        return (lookUp(delayNs, slewNs, loadFf) - lookUp(delayNs, slewNs, 0)) / loadFf;
      }),
    );
    nsPerFf = Math.max(1e-9, mean(slopes) || 0);
    resistances.set(cell, nsPerFf);
  }
  return nsPerFf;
}

/**
 * Starts at the cheapest cell, and steps each time to the cheapest that is clearly stronger. One function may come as
 * one stage and as two, and a size between the two kinds means nothing. So if the first step can be to a cell that is
 * also faster under a moderate load, every step must be.
 */
export function ladderOf(family: readonly LibraryCell[], costOf: (cell: LibraryCell) => number): Ladder {
  const first = leastBy(family, costOf) as LibraryCell;
  const sizeOf = (cell: LibraryCell): number => nsPerFfOf(first) / nsPerFfOf(cell);
  const unitFf = (MODERATE_FANOUT * inputCapacitanceFf(first)) / first.inputs.length;
  const climb = (mustBeFaster: boolean): LibraryCell[] => {
    const cells: LibraryCell[] = [];
    for (let next: LibraryCell | undefined = first; next; ) {
      const last: LibraryCell = next;
      const isFaster = (cell: LibraryCell): boolean =>
        meanDelayNs(cell, unitFf * sizeOf(cell)) < meanDelayNs(last, unitFf * sizeOf(cell));
      cells.push(last);
      next = leastBy(
        family.filter((cell) => sizeOf(cell) >= MIN_STEP * sizeOf(last) && (!mustBeFaster || isFaster(cell))),
        costOf,
      );
    }
    return cells;
  };
  const faster = climb(true);
  const cells = faster.length > 1 ? faster : climb(false);
  return { cells, sizes: cells.map(sizeOf) };
}

function meanDelayNs({ outputs }: LibraryCell, loadFf: number): number {
  return mean(outputs.flatMap(({ arcs }) => arcs.map(({ delayNs }) => lookUp(delayNs, delayNs.slewsNs[0], loadFf))));
}

/** The size that a cell of the same function has on a ladder, be it one of the ladder's or not. */
export function sizeOn({ cells }: Ladder, cell: LibraryCell): number {
  return nsPerFfOf(cells[0]) / nsPerFfOf(cell);
}

export function largestSize({ sizes }: Ladder): number {
  return sizes[sizes.length - 1];
}

export function rungAt({ sizes }: Ladder, size: number): Rung {
  if (sizes.length === 1) return { lower: 0, upper: 0, fraction: 0, logStep: Infinity };
  let lower = 0;
  while (lower + 2 < sizes.length && sizes[lower + 1] <= size) lower++;
  const logStep = Math.log(sizes[lower + 1] / sizes[lower]);
  return { lower, upper: lower + 1, fraction: Math.log(size / sizes[lower]) / logStep, logStep };
}

export function nearestCell(ladder: Ladder, size: number): LibraryCell {
  const { lower, upper, fraction } = rungAt(ladder, size);
  return ladder.cells[fraction > 0.5 ? upper : lower];
}
