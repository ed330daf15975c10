import { arcKeyOf, type TimingArc } from '../../design/library-cell.ts';
import { segmentOf } from '../../library/table.ts';
import { FLAT_AXIS, onCommonAxes } from '../../library/table-algebra.ts';

/** An arc's record of slopes: its delay and its output's slew by the tables, each with both derivatives. */
export const DELAY = 0;
export const DELAY_PER_FF = 1;
export const DELAY_PER_SLEW = 2;
export const SLEW = 3;
export const SLEW_PER_FF = 4;
export const SLEW_PER_SLEW = 5;
export const SLOPE_FIELDS = 6;

const known = new WeakMap<readonly TimingArc[], ArcTables>();

/**
 * The NLDM tables of the arcs into one output pin, packed for the timer's inner loop: on one pair of axes, with delay
 * and slew side by side. The axes are the union of the tables' own, so the values are those of `lookUp`.
 */
export class ArcTables {
  readonly arcs: readonly TimingArc[];
  /** By arc: `arcKeyOf`. */
  readonly keys: Int32Array;
  private readonly slewAxis: Float64Array;
  private readonly loadAxis: Float64Array;
  /** By arc: where its points start. The arcs of a wide gate that is not mapped yet share a few tables. */
  private readonly starts: Int32Array;
  private readonly points: Float64Array;

  static of(arcs: readonly TimingArc[]): ArcTables {
    let tables = known.get(arcs);
    if (!tables) {
      tables = new ArcTables(arcs);
      known.set(arcs, tables);
    }
    return tables;
  }

  private constructor(arcs: readonly TimingArc[]) {
    const distinct: TimingArc[] = [];
    const places = arcs.map((arc) => {
      const place = distinct.findIndex(({ delayNs, slewNs }) => delayNs === arc.delayNs && slewNs === arc.slewNs);
      return place >= 0 ? place : distinct.push(arc) - 1;
    });
    const tables = onCommonAxes(distinct.flatMap(({ delayNs, slewNs }) => [delayNs, slewNs]));
    const size = tables[0]?.values.length ?? 0;
    this.arcs = arcs;
    this.keys = new Int32Array(arcs.map(arcKeyOf));
    this.slewAxis = tables[0]?.slewsNs ?? FLAT_AXIS;
    this.loadAxis = tables[0]?.loadsFf ?? FLAT_AXIS;
    this.starts = new Int32Array(places.map((place) => 2 * size * place));
    this.points = new Float64Array(size * tables.length);
    for (let k = 0; k < tables.length; k++) {
      const { values } = tables[k];
      for (let at = 0; at < size; at++) this.points[(k & ~1) * size + 2 * at + (k & 1)] = values[at];
    }
  }

  /**
   * Reads the loads at `point` and the next, and writes the worst slews there. Arc k's delay goes to `delaysNs[at + k]`,
   * and its record to that place of `slopes`. `inputSlewsNs` is by 2 * input + edge.
   */
  evaluate(
    inputSlewsNs: Float64Array,
    loadsFf: Float64Array,
    slewsNs: Float64Array,
    point: number,
    delaysNs: Float64Array,
    at: number,
    slopes?: Float64Array,
  ): void {
    const { keys, starts, points, slewAxis, loadAxis } = this;
    const rowLength = 2 * loadAxis.length;
    for (let edge = 0; edge < 2; edge++) {
      const loadFf = loadsFf[point + edge];
      const column = segmentOf(loadAxis, loadFf);
      const perFf = 1 / (loadAxis[column + 1] - loadAxis[column]);
      const across = (loadFf - loadAxis[column]) * perFf;
      let worstSlewNs = 0;
      for (let arc = 0; arc < keys.length; arc++) {
        if ((keys[arc] & 1) !== edge) continue;
        const inputSlewNs = inputSlewsNs[keys[arc] >> 1];
        const row = segmentOf(slewAxis, inputSlewNs);
        const perNs = 1 / (slewAxis[row + 1] - slewAxis[row]);
        const down = (inputSlewNs - slewAxis[row]) * perNs;
        const near = starts[arc] + row * rowLength + 2 * column;
        const far = near + rowLength;

        const nearDelayStep = points[near + 2] - points[near];
        const farDelayStep = points[far + 2] - points[far];
        const nearDelayNs = points[near] + across * nearDelayStep;
        const delayRiseNs = points[far] + across * farDelayStep - nearDelayNs;
        const delayNs = nearDelayNs + down * delayRiseNs;
        const nearSlewStep = points[near + 3] - points[near + 1];
        const farSlewStep = points[far + 3] - points[far + 1];
        const nearSlewNs = points[near + 1] + across * nearSlewStep;
        const slewRiseNs = points[far + 1] + across * farSlewStep - nearSlewNs;
        const slewNs = nearSlewNs + down * slewRiseNs;

        delaysNs[at + arc] = delayNs;
        if (slewNs > worstSlewNs) worstSlewNs = slewNs;
        if (slopes === undefined) continue;
        const record = SLOPE_FIELDS * (at + arc);
        slopes[record + DELAY] = delayNs;
        slopes[record + DELAY_PER_FF] = (nearDelayStep + down * (farDelayStep - nearDelayStep)) * perFf;
        slopes[record + DELAY_PER_SLEW] = delayRiseNs * perNs;
        slopes[record + SLEW] = slewNs;
        slopes[record + SLEW_PER_FF] = (nearSlewStep + down * (farSlewStep - nearSlewStep)) * perFf;
        slopes[record + SLEW_PER_SLEW] = slewRiseNs * perNs;
      }
      slewsNs[point + edge] = worstSlewNs;
    }
  }
}
