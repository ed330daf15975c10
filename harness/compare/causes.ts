import type { CellUsage, Figures } from '../../engine/design/figures.ts';
import { geometricMean, mean } from '../../engine/support/statistics.ts';

export interface FigurePair {
  readonly base: Figures;
  readonly head: Figures;
}

export interface CellChange {
  readonly cell: string;
  readonly base: CellUsage;
  readonly head: CellUsage;
}

const POWER_PARTS = { switching: 'switchingUw', internal: 'internalUw', leakage: 'leakageUw' } as const;

/** The value that turns a difference into a logarithm: a − b = logMean(a, b) × ln(a / b). */
function logMean(a: number, b: number): number {
  return Math.abs(a - b) < 1e-9 * a ? a : (a - b) / Math.log(a / b);
}

/** What each part of power adds to the change in the cases' geometric mean. The shares add up to that change. */
export function powerShares(pairs: readonly FigurePair[]): { part: string; share: number }[] {
  const powered = pairs.filter(({ base, head }) => base.powerUw > 0 && head.powerUw > 0);
  if (powered.length === 0) return [];
  const scale = logMean(geometricMean(powered.map(({ base, head }) => head.powerUw / base.powerUw)), 1);
  return Object.entries(POWER_PARTS).map(([part, key]) => ({
    part,
    share: scale * mean(powered.map(({ base, head }) => (head[key] - base[key]) / logMean(head.powerUw, base.powerUw))),
  }));
}

/** The cell types whose use differs, those that moved `by` most first. */
export function cellChanges({ base, head }: FigurePair, by: 'area' | 'powerUw'): CellChange[] {
  const usage = ({ cellUsage }: Figures, cell: string): CellUsage =>
    cellUsage.find((entry) => entry.cell === cell) ?? { cell, count: 0, area: 0, powerUw: 0 };
  const size = (change: CellChange): number => Math.abs(change.head[by] - change.base[by]);
  return [...new Set([...base.cellUsage, ...head.cellUsage].map(({ cell }) => cell))]
    .map((cell) => ({ cell, base: usage(base, cell), head: usage(head, cell) }))
    .filter((change) => size(change) > 0 || change.base.count !== change.head.count)
    .sort((a, b) => size(b) - size(a));
}
