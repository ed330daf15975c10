import type { Model } from '../design/model.ts';
import { LIMITS } from '../support/limits.ts';
import type { Source } from './source.ts';

/** Nets and cells have names, and pins do not. */
const ITEMS_FOR_A_NAME = 2;

/** What a module comes to once flattened. */
interface Extent {
  readonly items: number;
  readonly depth: number;
  /** The length of all the instance paths that prefix its names. */
  readonly pathBytes: number;
}

export class Extents {
  private readonly extents = new Map<Model, Extent>();

  /** A few lines of hierarchy can describe more cells than any memory holds, so count before flattening. Inner models come first. */
  measure(model: Model, source: Source, line: number): void {
    let items = model.netCount + model.cellCount + model.pinCount;
    let [depth, pathBytes] = [1, 0];
    for (const cell of model.safeCells()) {
      const master = model.master(cell);
      const inner = master.kind === 'model' ? this.extents.get(master.model) : undefined;
      if (!inner) continue;
      items += inner.items;
      depth = Math.max(depth, 1 + inner.depth);
      pathBytes += inner.pathBytes + (inner.items * (model.cellName(cell)?.length ?? 0)) / ITEMS_FOR_A_NAME;
    }
    const { name } = model.entity;
    if (items > LIMITS.designItems) {
      throw source.error(`flattened, ${name} is over the limit of ${LIMITS.designItems} nets, cells and pins`, line);
    }
    if (depth > LIMITS.nesting) throw source.error(`${name} is over the limit of ${LIMITS.nesting} levels`, line);
    if (pathBytes > LIMITS.fileBytes) throw source.error(`flattened, the names in ${name} are too long`, line);
    this.extents.set(model, { items, depth, pathBytes });
  }
}
