import type { Box } from '../../design/kd-tree.ts';
import type { Model } from '../../design/model.ts';
import type { Floor, Placement } from '../../design/placement.ts';
import type { Technology } from '../../design/technology.ts';
import { netlistNames } from '../../formats/verilog/names.ts';
import { addTo } from '../../support/multimap.ts';

const TOLERANCE_UM = 1e-6;

export interface FaultOptions {
  /** The cells' widths are not their macros', and need not begin on a site. */
  readonly continuous?: boolean;
}

/** What makes `model.placement` illegal, a line for each fault, with the names of the Verilog netlist. */
export function placementFaults(model: Model, technology: Technology, { continuous }: FaultOptions = {}): string[] {
  const { placement } = model;
  if (!placement) return ['the netlist is not placed'];
  const names = netlistNames(model).cells;
  const cells = model.cells().filter((cell) => model.libraryCell(cell));
  const faults: string[] = [];
  const inRows: number[] = [];
  for (const cell of cells) {
    const fault = placement.isPlaced(cell)
      ? (faultOfPlace(placement.boxOf(cell), placement.floor, technology, continuous) ??
        (continuous ? undefined : faultOfSize(model, cell, technology)))
      : 'is not placed';
    if (fault) faults.push(`cell ${names[cell]} ${fault}`);
    else inRows.push(cell);
  }
  const rows = rowsOf(placement, inRows, technology);
  for (const [a, b] of overlaps(placement, rows)) faults.push(`cells ${names[a]} and ${names[b]} overlap`);
  for (const cell of upsideDown(placement, rows, technology))
    faults.push(`cell ${names[cell]} is upside down in its row`);
  return [...faults, ...portFaults(model, placement.floor)];
}

function isMultiple(lengthUm: number, unitUm: number): boolean {
  return Math.abs(lengthUm - Math.round(lengthUm / unitUm) * unitUm) < TOLERANCE_UM;
}

function isInside(inner: Box, outer: Box): boolean {
  return (
    Math.max(outer.left - inner.left, outer.bottom - inner.bottom, inner.right - outer.right, inner.top - outer.top) <
    TOLERANCE_UM
  );
}

function faultOfPlace(box: Box, { core, die }: Floor, { site }: Technology, continuous = false): string | undefined {
  if (!isInside(box, die)) return 'is outside the die';
  if (!isInside(box, core)) return 'is outside the core';
  if (!isMultiple(box.bottom - core.bottom, site.heightUm)) return 'is not on a row';
  return continuous || isMultiple(box.left - core.left, site.widthUm) ? undefined : 'is not on a site';
}

function faultOfSize(model: Model, cell: number, { macros, unitsPerUm }: Technology): string | undefined {
  const name = model.libraryCell(cell)?.name as string;
  const macro = macros.get(name);
  if (!macro) return `is a ${name}, which has no macro`;
  const { left, bottom, right, top } = (model.placement as Placement).boxOf(cell);
  const misfitUm = Math.max(Math.abs(right - left - macro.widthUm), Math.abs(top - bottom - macro.heightUm));
  return misfitUm < 1 / unitsPerUm ? undefined : `does not have the outline of an upright ${name}`;
}

/** The cells of each row that has any, from left to right. A taller cell is in several. */
function rowsOf(placement: Placement, cells: readonly number[], { site }: Technology): Map<number, number[]> {
  const rows = new Map<number, number[]>();
  for (const cell of cells.toSorted((a, b) => placement.boxOf(a).left - placement.boxOf(b).left)) {
    const [first, end] = (['bottom', 'top'] as const).map(
      (edge) => (placement.boxOf(cell)[edge] - placement.floor.core.bottom) / site.heightUm,
    );
    for (let row = Math.round(first); row < end - 1e-3; row++) addTo(rows, row, cell);
  }
  return rows;
}

function* overlaps(placement: Placement, rows: ReadonlyMap<number, readonly number[]>): Generator<[number, number]> {
  for (const [first, ...others] of rows.values()) {
    let furthest = first;
    for (const cell of others) {
      const [box, reachUm] = [placement.boxOf(cell), placement.boxOf(furthest).right];
      if (box.left < reachUm - TOLERANCE_UM) yield [furthest, cell];
      if (box.right > reachUm) furthest = cell;
    }
  }
}

/** Rows share their rails, so they must alternate; tools differ in which way up the first one is. */
function upsideDown(
  placement: Placement,
  rows: ReadonlyMap<number, readonly number[]>,
  { site }: Technology,
): number[] {
  const byPhase: number[][] = [[], []];
  for (const [row, cells] of rows) {
    for (const cell of cells) {
      const { bottom, top } = placement.boxOf(cell);
      if (top - bottom < 1.5 * site.heightUm)
        byPhase[(row + Number(placement.orientationOf(cell).endsWith('S'))) & 1].push(cell);
    }
  }
  return byPhase[Number(byPhase[1].length <= byPhase[0].length)];
}

function portFaults({ entity }: Model, { die, inputs, outputs }: Floor): string[] {
  const taken = new Map<string, string>();
  const points = [
    ...entity.inputNames.map((_, bit) => inputs[bit]),
    ...entity.outputNames.map((_, bit) => outputs[bit]),
  ];
  return [...entity.inputNames, ...entity.outputNames].flatMap((name, port) => {
    if (!points[port]) return `port ${name} is not placed`;
    const { x, y } = points[port];
    if (!isInside({ left: x, bottom: y, right: x, top: y }, die)) return `port ${name} is outside the die`;
    const other = taken.get(`${x} ${y}`);
    taken.set(`${x} ${y}`, name);
    return other === undefined ? [] : `ports ${other} and ${name} are in the same place`;
  });
}
