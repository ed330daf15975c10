import type { Table } from '../design/library-cell.ts';
import { lookUp } from './table.ts';

/** The axis of a table that does not depend on it. */
export const FLAT_AXIS = Float64Array.of(0, 1);

/** `base + slope × load`, whatever the slew. */
export function linearTable(base: number, slopePerFf = 0): Table {
  const atOne = base + slopePerFf;
  return { slewsNs: FLAT_AXIS, loadsFf: FLAT_AXIS, values: Float64Array.of(base, atOne, base, atOne) };
}

function sameAxis(a: Float64Array, b: Float64Array): boolean {
  return a === b || (a.length === b.length && a.every((point, index) => point === b[index]));
}

/** Σ weight × table. On the union of the tables' axes the sum is exact everywhere, outside the axes too. */
export function weightedSum(tables: readonly Table[], weights: readonly number[]): Table {
  const aligned = onCommonAxes(tables);
  const values = new Float64Array(aligned[0].values.length);
  for (let index = 0; index < aligned.length; index++) {
    const term = aligned[index].values;
    for (let at = 0; at < values.length; at++) values[at] += weights[index] * term[at];
  }
  return { ...aligned[0], values };
}

/** The largest value at each point of the union of the tables' axes. */
export function worstOf(tables: readonly Table[]): Table {
  const aligned = onCommonAxes(tables);
  const values = aligned[0].values.map((first, at) =>
    aligned.reduce((worst, table) => Math.max(worst, table.values[at]), first),
  );
  return { ...aligned[0], values };
}

export function tabulate(
  slewsNs: Float64Array,
  loadsFf: Float64Array,
  valueAt: (slewNs: number, loadFf: number) => number,
): Table {
  const values = new Float64Array(slewsNs.length * loadsFf.length);
  let at = 0;
  for (const slewNs of slewsNs) for (const loadFf of loadsFf) values[at++] = valueAt(slewNs, loadFf);
  return { slewsNs, loadsFf, values };
}

/** The same tables, on the union of their axes. */
export function onCommonAxes(tables: readonly Table[]): readonly Table[] {
  if (tables.every(({ slewsNs, loadsFf }) => slewsNs === tables[0].slewsNs && loadsFf === tables[0].loadsFf))
    return tables;
  const slewsNs = union(tables.map((table) => table.slewsNs));
  const loadsFf = union(tables.map((table) => table.loadsFf));
  return tables.map((table) =>
    sameAxis(table.slewsNs, slewsNs) && sameAxis(table.loadsFf, loadsFf)
      ? table
      : tabulate(slewsNs, loadsFf, (slewNs, loadFf) => lookUp(table, slewNs, loadFf)),
  );
}

function union(axes: readonly Float64Array[]): Float64Array {
  const real = axes.filter((axis) => axis !== FLAT_AXIS);
  if (real.every((axis) => sameAxis(axis, real[0]))) return real[0] ?? FLAT_AXIS;
  return Float64Array.from(new Set(real.flatMap((axis) => [...axis]))).sort();
}
