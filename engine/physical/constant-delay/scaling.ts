import type { CellLibrary, LibraryCell } from '../../design/library-cell.ts';
import { Catalog, inputCapacitanceFf } from '../../library/catalog.ts';
import { type Ladder, ladderOf, largestSize } from '../../optimise/sizing/ladder.ts';
import { clamp } from '../../support/clamp.ts';
import { median, sum } from '../../support/statistics.ts';
import { LogicalEffort, type TypicalEffort } from './logical-effort.ts';

/**
 * Where sizes come from. With `library` they stay between a function's smallest and largest cell, and grow as those do.
 * A `generator`, which the papers assume, scales every transistor of the smallest cell by any factor.
 */
export type SizeSource = 'library' | 'generator';

/** One function at a continuous size s: the template's tables at load / s, and Sulimma's (2) and (4). */
export interface Scaling {
  readonly template: LibraryCell;
  readonly ladder: Ladder;
  readonly effort: TypicalEffort;
  readonly fixedArea: number;
  readonly areaPerSize: number;
  /** The share of each pin's capacitance that does not grow. It is large where only an output stage does. */
  readonly fixedPinShare: number;
  readonly minSize: number;
  readonly maxSize: number;
  /** For each unit of size. It limits stretching. */
  readonly maxUnitLoadFf: number;
}

/** In typical loads. Beyond it, slews cost the next gate more than the area is worth. */
const MAX_STRETCH = { library: 12, generator: 4 };
/** Keeps a gate that drives nothing from vanishing. */
const MIN_GENERATED_SIZE = 1e-3;
/** The share of a cell's area that grows with its transistors, where the library has no two sizes to tell by. */
const USUAL_GROWING_SHARE = 0.6;
/** A function whose pins grow by more than this share of its drive is a single stage. */
const SINGLE_STAGE = 0.7;

/** The continuous sizes of a library's functions. */
export class Scalings {
  readonly source: SizeSource;
  readonly catalog: Catalog;
  readonly efforts: LogicalEffort;
  private readonly byFamily = new Map<readonly LibraryCell[], Scaling | undefined>();
  private readonly generatedAreaShare: number;

  constructor(library: CellLibrary, source: SizeSource) {
    this.source = source;
    this.catalog = Catalog.of(library);
    this.efforts = new LogicalEffort(this.catalog.inverter.cells[0]);
    const singleStages = this.catalog.families
      .map(({ cells }) => ladderByArea(cells))
      .filter((ladder) => growingShareOf(ladder, inputCapacitanceFf) > SINGLE_STAGE);
    const shares = singleStages.map((ladder) => growingShareOf(ladder, areaOfCell)).filter((share) => share > 0);
    this.generatedAreaShare = shares.length > 0 ? median(shares) : USUAL_GROWING_SHARE;
  }

  /** Undefined for a cell that has no usable sizes, or whose delay does not depend on its load. */
  of(cell: LibraryCell): Scaling | undefined {
    const family = this.catalog.sizesOf(cell);
    if (family.length === 0) return undefined;
    if (!this.byFamily.has(family)) this.byFamily.set(family, this.scalingOf(ladderByArea(family)));
    return this.byFamily.get(family);
  }

  private scalingOf(ladder: Ladder): Scaling | undefined {
    const [template] = ladder.cells;
    const effort = this.efforts.of(template);
    if (!(effort.loadFf > 0 && effort.loadFf < Infinity)) return undefined;
    const isGenerated = this.source === 'generator';
    const areaShare = isGenerated ? this.generatedAreaShare : growingShareOf(ladder, areaOfCell);
    return {
      template,
      ladder,
      effort,
      fixedArea: template.area * (1 - areaShare),
      areaPerSize: template.area * areaShare,
      fixedPinShare: isGenerated ? 0 : 1 - growingShareOf(ladder, inputCapacitanceFf),
      minSize: isGenerated ? MIN_GENERATED_SIZE : 1,
      maxSize: isGenerated ? Infinity : largestSize(ladder),
      maxUnitLoadFf: Math.min(template.outputs[0].maxLoadFf, MAX_STRETCH[this.source] * effort.loadFf),
    };
  }
}

export function areaAt({ fixedArea, areaPerSize }: Scaling, size: number): number {
  return fixedArea + areaPerSize * size;
}

/** A pin's capacitance at a size, as a multiple of the template's. */
export function pinShareAt({ fixedPinShare }: Scaling, size: number): number {
  return fixedPinShare + (1 - fixedPinShare) * size;
}

export function withinRange({ minSize, maxSize }: Scaling, size: number): number {
  return clamp(size, minSize, maxSize);
}

function areaOfCell(cell: LibraryCell): number {
  return cell.area;
}

function ladderByArea(family: readonly LibraryCell[]): Ladder {
  return ladderOf(family, areaOfCell);
}

/** The slope of a line through the smallest cell, as a share of that cell's figure; fitted for least relative error. */
function growingShareOf({ cells, sizes }: Ladder, figureOf: (cell: LibraryCell) => number): number {
  const steps = sizes.map((size) => (size - 1) / size);
  const growths = cells.map((cell, k) => (figureOf(cell) / figureOf(cells[0]) - 1) / sizes[k]);
  const share = sum(steps.map((step, k) => step * growths[k])) / sum(steps.map((step) => step * step));
  return clamp(share || 0, 0, 1);
}
