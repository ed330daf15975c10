import { ArcTables } from '../../analysis/timing/arc-tables.ts';
import type { CellLibrary, LibraryCell, OutputPin } from '../../design/library-cell.ts';
import { holdsState } from '../../design/master.ts';
import { type Bound, bound } from '../../design/primitives.ts';
import { Catalog, type Family, symmetriesOf } from '../../library/catalog.ts';
import { Matcher } from '../../library/matcher.ts';
import { lookUp } from '../../library/table.ts';
import { Isop } from '../../logic/truth/isop.ts';
import { DELAY_PER_SLEW, stageNs, typicalPointOf } from '../../mapping/gate-costs.ts';
import { mean } from '../../support/statistics.ts';

// What an optimiser may do with a net, by its driver. Each kind allows all that those before it do.
/** Nothing: it is an ideal clock, or not in use. */
export const FROZEN = 0;
export const CONSTANT = 1;
/** Buffer it, and resize its driver: an input, a register, a macro, or a cell of several outputs. */
export const FIXED = 2;
export const LOGIC = 3;
/** A buffer or an inverter. */
export const REPEATER = 4;

/** The load of one input pin: its capacitance by edge, and the energy of one toggle, its own switching included. */
export const PIN_FIELDS = 3;
export const PIN_ENERGY = 2;

const NO_CUBES = new Int32Array(0);

/** One output pin of one library cell, with what the optimiser's inner loops need of the cell. */
export class GateType {
  readonly kind: number;
  /** Undefined for an input, a constant and a net that is not in use. */
  readonly master: Bound | undefined;
  readonly output: OutputPin | undefined;
  readonly inputCount: number;
  /** Paths start here, instead of passing through. */
  readonly isStart: boolean;
  readonly area: number;
  readonly leakageUw: number;
  readonly maxLoadFf: number;
  readonly maxSlewNs: number;
  /** `PIN_FIELDS` for each input. */
  readonly pins: Float64Array;
  /** Of a gate: its function as `Isop` writes it, negated if `inverts`. */
  cubes: Int32Array = NO_CUBES;
  inverts = false;
  /** Of a gate: the pin orders that keep its function. */
  family: Family | undefined;
  /** A straight-line summary for quick guesses: delay = `pinDelaysNs[pin] + nsPerFf * load`. */
  readonly pinDelaysNs: Float64Array;
  nsPerFf = 0;
  outputEnergyFj = 0;
  /** The types that can take this one's place, itself included; smallest first. */
  sizes: readonly GateType[] = [this];
  private packed: ArcTables | undefined;

  constructor(kind: number, output?: OutputPin, cell?: LibraryCell, pins = new Float64Array(0)) {
    this.kind = kind;
    this.master = cell && bound(cell);
    this.output = output;
    this.inputCount = cell?.inputs.length ?? 0;
    this.isStart = this.master ? holdsState(this.master) : kind === FIXED;
    this.area = cell?.area ?? 0;
    this.leakageUw = cell?.leakageUw ?? 0;
    this.maxLoadFf = output?.maxLoadFf ?? Infinity;
    this.maxSlewNs = output?.maxSlewNs ?? Infinity;
    this.pins = pins;
    this.pinDelaysNs = new Float64Array(this.inputCount);
  }

  /** Most types are only ever guessed at, and never need them. */
  get tables(): ArcTables {
    this.packed ??= ArcTables.of(this.output?.arcs ?? []);
    return this.packed;
  }
}

export const UNUSED = new GateType(FROZEN);

/** The gate types of one library. A family is laid out when it is first used. */
export class GateTypes {
  private static readonly known = new WeakMap<CellLibrary, GateTypes>();
  readonly catalog: Catalog;
  readonly matcher: Matcher;
  readonly inverters: readonly GateType[];
  /** Empty if the library has no buffer. */
  readonly buffers: readonly GateType[];
  /** 0, then 1. */
  readonly constants: readonly GateType[];
  /** Of the smallest inverter at a typical load. */
  readonly stageDelayNs: number;
  /** ½V². */
  readonly fjPerFf: number;
  private readonly typical: { readonly slewNs: number; readonly loadFf: number };
  private readonly families: (readonly GateType[] | undefined)[];
  private readonly orders: (readonly Uint8Array[] | undefined)[];
  private readonly familyOfCell = new Map<LibraryCell, Family>();
  private readonly fixedTypes = new Map<OutputPin | undefined, GateType>();
  private readonly pinLoads = new Map<LibraryCell, Float64Array<ArrayBuffer>>();

  static of(library: CellLibrary): GateTypes {
    const types = GateTypes.known.get(library) ?? new GateTypes(library);
    GateTypes.known.set(library, types);
    return types;
  }

  private constructor(library: CellLibrary) {
    this.catalog = Catalog.of(library);
    this.matcher = Matcher.of(this.catalog);
    this.typical = typicalPointOf(this.catalog);
    this.fjPerFf = library.voltageV ** 2 / 2;
    this.families = this.catalog.families.map(() => undefined);
    this.orders = this.catalog.families.map(() => undefined);
    for (const family of this.catalog.families) for (const cell of family.cells) this.familyOfCell.set(cell, family);
    this.inverters = this.sizesOf(this.catalog.inverter);
    this.buffers = this.catalog.buffer ? this.sizesOf(this.catalog.buffer) : [];
    this.constants = [false, true].map((inverts) => Object.assign(new GateType(CONSTANT), { inverts }));
    this.stageDelayNs = this.inverters[0].pinDelaysNs[0] + this.inverters[0].nsPerFf * this.typical.loadFf;
  }

  sizesOf(family: Family): readonly GateType[] {
    return this.families[family.index] ?? this.layOut(family);
  }

  /** See `symmetriesOf`. */
  pinOrdersOf(family: Family): readonly Uint8Array[] {
    this.orders[family.index] ??= symmetriesOf(family.cells[0]);
    return this.orders[family.index] as readonly Uint8Array[];
  }

  /** Undefined unless the cell is a usable gate of one output. */
  gate(cell: LibraryCell): GateType | undefined {
    const family = this.familyOfCell.get(cell);
    return family && this.sizesOf(family)[family.cells.indexOf(cell)];
  }

  /** Any other cell's output. It has other sizes only if `isResizable`. */
  fixed(cell: LibraryCell, output: number, isResizable: boolean): GateType {
    const typeOf = (size: LibraryCell): GateType => new GateType(FIXED, size.outputs[output], size, this.pinsOf(size));
    const cells = isResizable ? this.catalog.sizesOf(cell) : [];
    if (!cells.includes(cell)) return typeOf(cell);
    if (!this.fixedTypes.has(cell.outputs[output])) {
      const sizes = cells.map(typeOf);
      for (const size of sizes) this.fixedTypes.set(size.output, Object.assign(size, { sizes }));
    }
    return this.fixedTypes.get(cell.outputs[output]) as GateType;
  }

  /** See `PIN_FIELDS`. */
  pinsOf(cell: LibraryCell): Float64Array<ArrayBuffer> {
    let pins = this.pinLoads.get(cell);
    if (!pins) {
      const fields = cell.inputs.flatMap(({ edgeCapacitanceFf, capacitanceFf, energyFj }) => [
        ...edgeCapacitanceFf,
        capacitanceFf * this.fjPerFf + (energyFj ? lookUp(energyFj, this.typical.slewNs, 0) : 0),
      ]);
      pins = new Float64Array(fields);
      this.pinLoads.set(cell, pins);
    }
    return pins;
  }

  private layOut(family: Family): readonly GateType[] {
    const isop = new Isop(family.inputCount, 64);
    const truth = Int32Array.of(family.truth.low, family.truth.high);
    const [plain, negated] = [false, true].map((inverts) =>
      isop.cubes.slice(0, isop.cover(truth, 0, family.inputCount, inverts)),
    );
    const inverts = family === this.catalog.inverter || negated.length < plain.length;
    const kind = family.inputCount === 1 ? REPEATER : LOGIC;
    const sizes = family.cells.map((cell) => new GateType(kind, cell.outputs[0], cell, this.pinsOf(cell)));
    for (const size of sizes)
      this.summarise(Object.assign(size, { family, sizes, inverts, cubes: inverts ? negated : plain }));
    this.families[family.index] = sizes;
    return sizes;
  }

  private summarise(type: GateType): void {
    const { arcs, energyFj } = type.output as OutputPin;
    const { slewNs, loadFf } = this.typical;
    const pinNs = (input: number, atFf: number): number => {
      const delays = arcs.filter((arc) => arc.input === input).map((arc) => stageNs(arc, slewNs, atFf));
      return (mean(delays) + Math.max(...delays)) / 2 - DELAY_PER_SLEW * slewNs;
    };
    type.nsPerFf = (pinNs(0, 3 * loadFf) - pinNs(0, loadFf)) / (2 * loadFf || 1);
    for (let pin = 0; pin < type.inputCount; pin++) type.pinDelaysNs[pin] = pinNs(pin, loadFf) - type.nsPerFf * loadFf;
    type.outputEnergyFj = mean(energyFj.map((table) => (table ? lookUp(table, slewNs, loadFf) : 0)));
  }
}
