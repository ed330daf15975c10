import type { Box } from '../../../design/kd-tree.ts';
import { type Floor, Placement, type Point } from '../../../design/placement.ts';
import { onGrid, type Technology } from '../../../design/technology.ts';
import type { Core } from '../../floorplan/core.ts';
import { type Outline, outlineOf } from '../../floorplan/core.ts';
import { cellAreasUm2 } from '../../technology.ts';
import type { PlacementGraph } from '../graph.ts';
import type { Targets } from './fill.ts';
import { Rows } from './rows.ts';

/** Cells of continuous width stand on a grid this many times finer than the sites. */
const CONTINUOUS_STEPS_IN_A_SITE = 32;
/** By 2 × (the row is odd) + (the cell is mirrored). */
const ORIENTATION_OF = ['N', 'FN', 'FS', 'S'] as const;

export interface CellSizes {
  /** By node. */
  readonly widthsUm: Float64Array;
  readonly isContinuous: boolean;
}

/** The macros' widths, or those that the given areas (by cell) have in a row. */
export function sizesOf(graph: PlacementGraph, technology: Technology, continuousAreasUm2?: Float64Array): CellSizes {
  const areasUm2 = graph.areasOf(continuousAreasUm2 ?? cellAreasUm2(graph.model, technology));
  return { widthsUm: areasUm2.map((area) => area / technology.site.heightUm), isContinuous: !!continuousAreasUm2 };
}

export interface RowLayoutOptions {
  readonly core: Core;
  readonly sizes: CellSizes;
  /** By net, for 1 µm of half perimeter. */
  readonly costs: Float64Array;
}

/** A placement in the making. Its rows start empty. */
export class RowLayout {
  readonly graph: PlacementGraph;
  readonly technology: Technology;
  readonly costs: Float64Array;
  readonly widthsUm: Float64Array;
  readonly stepUm: number;
  readonly rowHeightUm: number;
  readonly rows: Rows;
  /** By node: whether it is mirrored left to right. */
  readonly isMirrored: Uint8Array;
  /** The inputs and then the outputs, once they are placed. */
  ports: readonly Point[] = [];
  private readonly stepsInASite: number;

  constructor(graph: PlacementGraph, technology: Technology, { core, sizes, costs }: RowLayoutOptions) {
    this.graph = graph;
    this.technology = technology;
    this.costs = costs;
    this.widthsUm = sizes.widthsUm;
    this.stepsInASite = sizes.isContinuous ? CONTINUOUS_STEPS_IN_A_SITE : 1;
    this.stepUm = technology.site.widthUm / this.stepsInASite;
    this.rowHeightUm = technology.site.heightUm;
    const widths = Int32Array.from(sizes.widthsUm, (widthUm) => this.stepsIn(widthUm));
    const siteCount = Math.ceil(core.widthUm / technology.site.widthUm - 1e-6);
    this.rows = new Rows(widths, graph.massesOf(costs), core.rowCount, siteCount * this.stepsInASite);
    this.isMirrored = new Uint8Array(graph.nodeCount);
  }

  get core(): Core {
    const siteCount = Math.ceil(this.rows.length / this.stepsInASite);
    return { rowCount: this.rows.rowCount, widthUm: siteCount * this.technology.site.widthUm };
  }

  get outline(): Outline {
    return outlineOf(this.core, this.technology, this.graph.portNets.length);
  }

  stepsIn(widthUm: number): number {
    return Math.max(1, Math.ceil(widthUm / this.stepUm - 1e-6));
  }

  /** From points in µm, by node. */
  targetsOf(xsUm: Float64Array, ysUm: Float64Array): Targets {
    return {
      xs: xsUm.map((x) => x / this.stepUm),
      ys: ysUm.map((y) => y / this.rowHeightUm),
      stepsInRowHeight: this.rowHeightUm / this.stepUm,
    };
  }

  /** On the given floor, or on a new one whose die begins at the origin. */
  toPlacement(floor: Floor = this.newFloor()): Placement {
    const { rows, technology } = this;
    const snapped = (lengthUm: number): number => (this.stepsInASite === 1 ? onGrid(lengthUm, technology) : lengthUm);
    const placement = new Placement(floor);
    for (const [node, cell] of this.graph.cells.entries()) {
      const left = snapped(floor.core.left + rows.lefts[node] * this.stepUm);
      const bottom = onGrid(floor.core.bottom + rows.rowOf[node] * this.rowHeightUm, technology);
      const box = {
        left,
        bottom,
        right: snapped(left + this.widthsUm[node]),
        top: onGrid(bottom + this.rowHeightUm, technology),
      };
      placement.place(cell, box, ORIENTATION_OF[2 * (rows.rowOf[node] & 1) + this.isMirrored[node]]);
    }
    return placement;
  }

  private newFloor(): Floor {
    const { core, die } = this.outline;
    const point = ({ x, y }: Point): Point => ({
      x: onGrid(x - die.left, this.technology),
      y: onGrid(y - die.bottom, this.technology),
    });
    const box = ({ left, bottom, right, top }: Box): Box => {
      const [low, high] = [point({ x: left, y: bottom }), point({ x: right, y: top })];
      return { left: low.x, bottom: low.y, right: high.x, top: high.y };
    };
    const ports = this.ports.map(point);
    const inputCount = this.graph.model.inputs.length;
    return {
      die: box(die),
      core: box(core),
      rowCount: this.rows.rowCount,
      inputs: ports.slice(0, inputCount),
      outputs: ports.slice(inputCount),
    };
  }
}
