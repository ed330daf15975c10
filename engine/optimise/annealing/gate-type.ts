import { arcKeyOf, type Edge, type LibraryCell, RISE, type Table } from '../../design/library-cell.ts';
import { lookUp } from '../../library/table.ts';
import { FLAT_AXIS, sameAxis } from '../../library/table-algebra.ts';

export const SOURCE = 0;
export const CONSTANT = 1;
export const ENDPOINT = 2;
export const LOGIC = 3;
/** A buffer or an inverter. */
export const REPEATER = 4;

/** The fields of one point of an arc's table. */
export const POINT_FIELDS = 3;

export interface ArcSpec {
  readonly input: number;
  readonly inputEdge: Edge;
  readonly outputEdge: Edge;
  readonly delayNs: Table;
  readonly slewNs: Table;
  readonly energyFj?: Table;
  readonly addedNs?: number;
}

export interface PinSpec {
  readonly edgeCapacitanceFf: readonly [number, number];
  /** What one toggle of the pin costs: its capacitance and its internal energy. */
  readonly energyFj: number;
}

export interface TypeSpec {
  readonly kind: number;
  readonly pins: readonly PinSpec[];
  readonly arcs: readonly ArcSpec[];
  readonly cell?: LibraryCell;
  readonly cubes?: Int32Array;
  readonly inverts?: boolean;
}

const NO_TABLES = new Float64Array(0);

/**
 * A kind of node, laid out for the annealer's inner loop: a library gate, or a port or a register pin in the shape
 * of one. All tables lie on one pair of axes, with delay, slew and energy side by side.
 */
export class GateType {
  readonly kind: number;
  readonly cell: LibraryCell | undefined;
  readonly inputCount: number;
  readonly area: number;
  readonly leakageUw: number;
  readonly maxLoadFf: number;
  /** The function, as `Isop` writes it, and negated if `inverts`. */
  readonly cubes: Int32Array;
  readonly inverts: boolean;
  /** By 2 * pin + edge. */
  readonly capacitancesFf: Float64Array;
  readonly pinEnergiesFj: Float64Array;
  /** For each arc, 4 * pin + 2 * input edge + output edge. Rising outputs come first. */
  readonly arcs: Uint8Array;
  readonly risingArcCount: number;
  readonly slewAxis: Float64Array;
  readonly loadAxis: Float64Array;
  /** A straight-line summary for quick guesses: delay = `pinDelaysNs[pin] + nsPerFf * load`. */
  readonly pinDelaysNs: Float64Array;
  nsPerFf = 0;
  outputEnergyFj = 0;
  /** The types that can take this one's place, itself included; smallest first. */
  sizes: readonly GateType[] = [this];
  private readonly arcSpecs: readonly ArcSpec[];
  private laidOut = NO_TABLES;

  constructor({ kind, pins, arcs, cell, cubes = new Int32Array(0), inverts = false }: TypeSpec) {
    this.kind = kind;
    this.cell = cell;
    this.inputCount = pins.length;
    this.area = cell?.area ?? 0;
    this.leakageUw = cell?.leakageUw ?? 0;
    this.maxLoadFf = cell?.outputs[0].maxLoadFf ?? Number.POSITIVE_INFINITY;
    this.cubes = cubes;
    this.inverts = inverts;
    this.capacitancesFf = Float64Array.from(pins.flatMap((pin) => pin.edgeCapacitanceFf));
    this.pinEnergiesFj = Float64Array.from(pins, (pin) => pin.energyFj);
    this.pinDelaysNs = new Float64Array(pins.length);
    this.arcSpecs = arcs;
    this.arcs = Uint8Array.from(new Set(arcs.map(arcKeyOf))).sort((a, b) => (a & 1) - (b & 1) || a - b);
    this.risingArcCount = this.arcs.filter((code) => (code & 1) === RISE).length;
    this.slewAxis = arcs[0]?.delayNs.slewsNs ?? FLAT_AXIS;
    this.loadAxis = arcs[0]?.delayNs.loadsFf ?? FLAT_AXIS;
  }

  /** By arc, slew, load and field. A pin's energy is split evenly among its arcs. Most types never need them. */
  get tables(): Float64Array {
    if (this.laidOut === NO_TABLES) this.layOutTables();
    return this.laidOut;
  }

  private layOutTables(): void {
    const arcLength = this.slewAxis.length * this.loadAxis.length * POINT_FIELDS;
    this.laidOut = new Float64Array(this.arcs.length * arcLength).fill(Number.NEGATIVE_INFINITY);
    for (const arc of this.arcSpecs) {
      const share = 1 / this.arcs.filter((code) => code >> 2 === arc.input).length;
      const start = this.arcs.indexOf(arcKeyOf(arc)) * arcLength;
      this.raiseField(start, arc.delayNs, 1, arc.addedNs ?? 0);
      this.raiseField(start + 1, arc.slewNs, 1, 0);
      this.raiseField(start + 2, arc.energyFj ?? arc.delayNs, arc.energyFj ? share : 0, 0);
    }
  }

  /** Of several arcs between the same edges, which differ in their conditions, the worst counts. */
  private raiseField(start: number, table: Table, scale: number, offset: number): void {
    const { slewAxis, loadAxis, tables } = this;
    const isOnAxes = sameAxis(table.slewsNs, slewAxis) && sameAxis(table.loadsFf, loadAxis);
    for (let point = 0; point < slewAxis.length * loadAxis.length; point++) {
      const value = isOnAxes
        ? table.values[point]
        : lookUp(table, slewAxis[Math.floor(point / loadAxis.length)], loadAxis[point % loadAxis.length]);
      tables[start + POINT_FIELDS * point] = Math.max(tables[start + POINT_FIELDS * point], value * scale + offset);
    }
  }
}
