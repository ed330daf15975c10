import type { TimingArc } from '../../../design/library-cell.ts';
import { lookUp } from '../../../library/table.ts';
import type { Ladder, Rung } from '../../../optimise/sizing/ladder.ts';
import { Tangent } from '../../../optimise/sizing/tangent.ts';
import { leastBy } from '../../../support/arrays.ts';
import { arcGroupsOf } from './arc-groups.ts';
import { nonNegativeLeastSquares } from './least-squares.ts';

/**
 * Toh's (3-5) and (3-6): `constant + perEffort × effort + perSlew × slew + perBoth × effort × slew`, where the effort
 * is the load over the size. No coefficient is negative.
 */
export interface ArcFit {
  readonly constant: number;
  readonly perEffort: number;
  readonly perSlew: number;
  readonly perBoth: number;
  /**
   * The derivative by the logarithm of the size, at a fixed effort. Toh has no such term, but a cell of two stages gets
   * slower at no load as it grows, and without the term a program sizes such cells up for nothing.
   */
  readonly perLogSize: number;
}

/** One table of one group of arcs, in every size of a gate. */
export interface ArcTables {
  readonly ladder: Ladder;
  readonly output: number;
  readonly key: number;
  readonly table: 'delayNs' | 'slewNs';
}

export interface OperatingPoint {
  readonly rung: Rung;
  readonly effortFf: number;
  readonly slewNs: number;
}

/** Tables can fall to 0 or below at slow inputs, where a posynomial cannot follow. */
export const MIN_NS = 1e-6;

export function valueOfFit(fit: ArcFit, effortFf: number, slewNs: number): number {
  return fit.constant + (fit.perEffort + fit.perBoth * slewNs) * effortFf + fit.perSlew * slewNs;
}

const [below, above] = [new Tangent(), new Tangent()];

/**
 * Section 3.3: a fit to the table entries around one point, in the two nearest sizes. It takes the blend of their two
 * bilinear patches rather than least squares, so that at a real size it gives exactly what the timer does.
 */
export function localFit(tables: ArcTables, point: OperatingPoint): ArcFit {
  const { rung, effortFf, slewNs } = point;
  const blend = (lower: number, upper: number): number => lower + rung.fraction * (upper - lower);
  touch(below, tables, rung.lower, point);
  touch(above, tables, rung.upper, point);
  const value = Math.max(MIN_NS, blend(below.value, above.value));
  const byEffort = Math.max(0, blend(below.perLoad, above.perLoad));
  const bySlew = Math.max(0, blend(below.perSlew, above.perSlew));
  const mostBoth = slewNs > 0 && effortFf > 0 ? Math.min(byEffort / slewNs, bySlew / effortFf) : 0;
  const perBoth = Math.max(0, Math.min(mostBoth, blend(below.perBoth, above.perBoth)));
  const varying = byEffort * effortFf + bySlew * slewNs - perBoth * effortFf * slewNs;
  // Where the table is convex the tangent's constant is negative; the slopes give way, so that the value stays true.
  const scale = varying > value ? value / varying : 1;
  return {
    constant: Math.max(MIN_NS, value - varying),
    perEffort: scale * Math.max(0, byEffort - perBoth * slewNs),
    perSlew: scale * Math.max(0, bySlew - perBoth * effortFf),
    perBoth: scale * perBoth,
    perLogSize: (above.value - below.value) / rung.logStep,
  };
}

/** The tangent of the worst arc of one size, with its slopes by effort rather than by load. */
function touch(tangent: Tangent, tables: ArcTables, rung: number, { effortFf, slewNs }: OperatingPoint): void {
  const { arcs, size } = arcsAt(tables, rung);
  const loadFf = effortFf * size;
  const worst = arcs.length === 1 ? arcs[0] : leastBy(arcs, (arc) => -lookUp(arc[tables.table], slewNs, loadFf));
  tangent.of((worst as TimingArc)[tables.table], slewNs, loadFf);
  tangent.perLoad *= size;
  tangent.perBoth *= size;
}

/** A size that lacks the arc borrows it from the first that has it. */
function arcsAt({ ladder, output, key }: ArcTables, rung: number): { arcs: readonly TimingArc[]; size: number } {
  const has = (index: number): boolean => arcGroupsOf(ladder.cells[index], output)[key].length > 0;
  const lender = has(rung) ? rung : ladder.cells.findIndex((_, index) => has(index));
  return { arcs: arcGroupsOf(ladder.cells[lender], output)[key], size: ladder.sizes[lender] };
}

const globalFits = new WeakMap<Ladder, Map<string, ArcFit>>();

/** Section 2.2: one fit to every entry of every size. Errors count relative to the entry, or large loads would rule. */
export function globalFit(tables: ArcTables): ArcFit {
  const { ladder, table } = tables;
  const known = globalFits.get(ladder) ?? new Map<string, ArcFit>();
  globalFits.set(ladder, known);
  const name = `${tables.output} ${tables.key} ${table}`;
  let fit = known.get(name);
  if (!fit) {
    const rows = ladder.cells.flatMap((_, rung) => {
      const { arcs, size } = arcsAt(tables, rung);
      const { slewsNs, loadsFf } = arcs[0][table];
      return [...slewsNs].flatMap((slewNs) =>
        [...loadsFf].flatMap((loadFf) => {
          const value = Math.max(...arcs.map((arc) => lookUp(arc[table], slewNs, loadFf)));
          // An entry near 0 would outweigh all the others.
          const weight = 1 / Math.max(value, slewNs / 4, MIN_NS);
          return { factors: [weight, (weight * loadFf) / size, weight * slewNs], value: weight * value };
        }),
      );
    });
    const [constant, perEffort, perSlew] = nonNegativeLeastSquares(rows);
    fit = { constant: Math.max(MIN_NS, constant), perEffort, perSlew, perBoth: 0, perLogSize: 0 };
    known.set(name, fit);
  }
  return fit;
}
