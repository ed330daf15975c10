import { arcKeyOf, type LibraryCell, type OutputPin, type TimingArc } from '../../design/library-cell.ts';
import { lookUp } from '../../library/table.ts';
import type { Ladder, Rung } from '../../optimise/sizing/ladder.ts';
import { Tangent } from '../../optimise/sizing/tangent.ts';
import { leastBy, range } from '../../support/arrays.ts';
import { sum } from '../../support/statistics.ts';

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
  setTangent(below, tables, rung.lower, point);
  setTangent(above, tables, rung.upper, point);
  const value = Math.max(MIN_NS, blend(below.value, above.value));
  const byEffort = Math.max(0, blend(below.perLoad, above.perLoad));
  const bySlew = Math.max(0, blend(below.perSlew, above.perSlew));
  const maxBoth = slewNs > 0 && effortFf > 0 ? Math.min(byEffort / slewNs, bySlew / effortFf) : 0;
  const perBoth = Math.max(0, Math.min(maxBoth, blend(below.perBoth, above.perBoth)));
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
function setTangent(tangent: Tangent, tables: ArcTables, rung: number, { effortFf, slewNs }: OperatingPoint): void {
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
  const donor = has(rung) ? rung : ladder.cells.findIndex((_, index) => has(index));
  return { arcs: arcGroupsOf(ladder.cells[donor], output)[key], size: ladder.sizes[donor] };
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

const groups = new WeakMap<OutputPin, TimingArc[][]>();

/** The arcs of an output, by key. A key has several if the library tells the states of the other inputs apart. */
export function arcGroupsOf(cell: LibraryCell, output: number): readonly (readonly TimingArc[])[] {
  const pin = cell.outputs[output];
  let found = groups.get(pin);
  if (!found) {
    found = Array.from({ length: 4 * cell.inputs.length }, (_, key) => pin.arcs.filter((arc) => arcKeyOf(arc) === key));
    groups.set(pin, found);
  }
  return found;
}

export interface Observation {
  readonly factors: readonly number[];
  readonly value: number;
}

/** For a handful of unknowns: it tries every set of them that may be above 0. */
export function nonNegativeLeastSquares(rows: readonly Observation[]): number[] {
  const unknowns = range(rows[0].factors.length);
  const gram = unknowns.map((i) => unknowns.map((j) => sum(rows.map(({ factors }) => factors[i] * factors[j]))));
  const moments = unknowns.map((i) => sum(rows.map(({ factors, value }) => factors[i] * value)));
  const solutions = range(2 ** unknowns.length).map((set) => {
    const used = unknowns.filter((unknown) => (set >> unknown) & 1);
    const found = eliminate(used.map((i) => [...used.map((j) => gram[i][j]), moments[i]]));
    return unknowns.map((unknown) => found[used.indexOf(unknown)] ?? 0);
  });
  const allowed = solutions.filter((solution) => solution.every((value) => value >= 0 && Number.isFinite(value)));
  // At a least-squares solution the error is a constant less this product.
  return leastBy(allowed, (solution) => -sum(solution.map((value, i) => value * moments[i]))) as number[];
}

/** Gauss-Jordan elimination. Normal equations need no pivoting. */
function eliminate(system: number[][]): number[] {
  for (const pivot of system.keys()) {
    for (const [index, row] of system.entries()) {
      const ratio = row[pivot] / system[pivot][pivot];
      if (index !== pivot) system[index] = row.map((entry, column) => entry - ratio * system[pivot][column]);
    }
  }
  return system.map((row, index) => row[system.length] / row[index]);
}
