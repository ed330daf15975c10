import type { Figures } from '../../../engine/design/figures.ts';
import { leastBy } from '../../../engine/support/arrays.ts';
import { sum } from '../../../engine/support/statistics.ts';
import type { MappedCase } from '../../records/run-record.ts';

type Figure = (figures: Figures) => number;

export interface Contest {
  /** Picks ABC's netlist among all its recipes; without it, the recipe `default` is the only rival. */
  readonly pickedBy?: Figure;
  readonly judgedBy: Figure;
  /** Our netlist must be as fast as ABC's. */
  readonly isBounded?: boolean;
  readonly flags: readonly string[];
}

const delay: Figure = ({ delayNs }) => delayNs;
const power: Figure = ({ powerUw }) => powerUw;
const area: Figure = (figures) => figures.area;

export const CONTESTS: Readonly<Record<string, Contest>> = {
  fast: { pickedBy: delay, judgedBy: power, isBounded: true, flags: ['--goal=power'] },
  lean: { pickedBy: power, judgedBy: power, isBounded: true, flags: ['--goal=power'] },
  delay: { pickedBy: delay, judgedBy: delay, flags: ['--goal=delay'] },
  area: { pickedBy: area, judgedBy: area, flags: ['--goal=area'] },
  quick: { judgedBy: (figures) => power(figures) * delay(figures), flags: ['--effort=low'] },
};

const DELAY_TOLERANCE = 1.005;

export interface Rival {
  readonly figures: Figures;
  /** Of every recipe that it took to find this netlist. */
  readonly timeMs: number;
}

export function rivalOf({ pickedBy }: Contest, recipes: readonly MappedCase[]): Rival | undefined {
  const field = pickedBy ? recipes : recipes.filter(({ flow }) => flow === 'default');
  const best = leastBy(field, ({ figures }) => pickedBy?.(figures) ?? 0);
  return best && { figures: best.figures, timeMs: sum(field.map(({ cost }) => cost.timeMs)) };
}

/** Ours over ABC's. A missed delay earns no credit: it scores at least 1, times the overrun. */
export function scoreOf({ judgedBy, isBounded }: Contest, ours: Figures, theirs: Figures): number {
  const ratio = judgedBy(ours) / judgedBy(theirs);
  const overrun = ours.delayNs / theirs.delayNs;
  return isBounded && overrun > DELAY_TOLERANCE ? Math.max(1, ratio) * overrun : ratio;
}
