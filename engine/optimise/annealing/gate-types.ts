import type { InputBoundary, OutputBoundary, RegisterBoundary } from '../../analysis/timing/boundary.ts';
import { arcAtSlew, preloaded, slewArcs } from '../../analysis/timing/drives.ts';
import { wireLoadLength } from '../../analysis/timing/wires/wire-load.ts';
import type { Conditions } from '../../design/conditions.ts';
import { EDGES, type InputPin, type LibraryCell, RISE, type Storage, type Table } from '../../design/library-cell.ts';
import { Catalog, type Family, symmetriesOf } from '../../library/catalog.ts';
import { Matcher } from '../../library/matcher.ts';
import { lookUp } from '../../library/table.ts';
import { linearTable } from '../../library/table-algebra.ts';
import { Isop } from '../../logic/truth/isop.ts';
import { DELAY_PER_SLEW, typicalPointOf } from '../../mapping/gate-costs.ts';
import { mean } from '../../support/statistics.ts';
import { type ArcSpec, CONSTANT, ENDPOINT, GateType, LOGIC, type PinSpec, REPEATER, SOURCE } from './gate-type.ts';

const NOTHING = linearTable(0);
const FROM_ORIGIN = { input: 0, inputEdge: RISE } as const;
/** Stands for the −∞ of a start or an end that is not timed, which tables cannot hold. */
const UNTIMED_NS = -1e4;
/** Each pin carries its share of the wire that a wire-load model gives a net of this fanout. */
const WIRE_FANOUT = 2;
const FREE_PIN: PinSpec = { edgeCapacitanceFf: [0, 0], energyFj: 0 };

/** The node types of one library under one set of conditions. A family is laid out when it is first used. */
export class GateTypes {
  readonly catalog: Catalog;
  readonly matcher: Matcher;
  readonly inverters: readonly GateType[];
  /** Empty if the library has no buffer. */
  readonly buffers: readonly GateType[];
  /** 0, then 1. */
  readonly constants: readonly GateType[];
  /** Of the smallest inverter at a typical load. */
  readonly stageDelayNs: number;
  private readonly conditions: Conditions;
  private readonly typical: { readonly slewNs: number; readonly loadFf: number };
  private readonly families: (readonly GateType[] | undefined)[];
  private readonly orders: (readonly Uint8Array[] | undefined)[];
  private readonly made = new Map<string, GateType>();
  private readonly driverNumbers = new Map<LibraryCell | undefined, number>();
  private readonly familyOfCell = new Map<LibraryCell, Family>();

  constructor(conditions: Conditions) {
    this.conditions = conditions;
    this.catalog = Catalog.of(conditions.library);
    this.matcher = Matcher.of(this.catalog);
    this.typical = typicalPointOf(this.catalog);
    this.families = this.catalog.families.map(() => undefined);
    this.orders = this.catalog.families.map(() => undefined);
    for (const family of this.catalog.families) for (const cell of family.cells) this.familyOfCell.set(cell, family);
    this.inverters = this.sizesOf(this.catalog.inverter);
    this.buffers = this.catalog.buffer ? this.sizesOf(this.catalog.buffer) : [];
    this.constants = [false, true].map((inverts) => new GateType({ kind: CONSTANT, pins: [], arcs: [], inverts }));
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

  familyOf(cell: LibraryCell): Family {
    return this.familyOfCell.get(cell) as Family;
  }

  gate(cell: LibraryCell): GateType {
    const family = this.familyOf(cell);
    return this.sizesOf(family)[family.cells.indexOf(cell)];
  }

  input({ startNs, driver, loadFf }: InputBoundary): GateType {
    return this.once(`input ${startNs} ${loadFf} ${this.numberOf(driver)}`, () => {
      const arcs = (driver?.outputs[0].arcs ?? slewArcs([0, 0])).map(({ outputEdge, delayNs, slewNs }) => {
        const tables = { delayNs: preloaded(delayNs, loadFf), slewNs: preloaded(slewNs, loadFf) };
        return { ...FROM_ORIGIN, outputEdge, ...tables, addedNs: finite(startNs) - lookUp(delayNs, 0, 0) };
      });
      return new GateType({ kind: SOURCE, pins: [FREE_PIN], arcs });
    });
  }

  output({ loadFf, downstreamDelayNs }: OutputBoundary): GateType {
    return this.once(`output ${loadFf} ${downstreamDelayNs}`, () => {
      const pin = this.pinOf({ capacitanceFf: loadFf, edgeCapacitanceFf: [loadFf, loadFf] });
      return new GateType({ kind: ENDPOINT, pins: [pin], arcs: endpointArcs([NOTHING, NOTHING], downstreamDelayNs) });
    });
  }

  registerOutput(cell: LibraryCell, output: number, { launchNs, clockSlewNs }: RegisterBoundary): GateType {
    const cells = this.catalog.sizesOf(cell);
    const sizes = cells.map((size) =>
      this.once(`${size.name} output ${output} ${launchNs} ${clockSlewNs}`, () => {
        const { arcs, energyFj } = size.outputs[output];
        const fromClock = { energyFj: energyFj[(size.storage as Storage).clockInput], addedNs: finite(launchNs) };
        return new GateType({
          kind: SOURCE,
          cell: size,
          pins: [FREE_PIN],
          arcs: arcs.map((arc) => ({ ...arcAtSlew(arc, clockSlewNs), ...FROM_ORIGIN, ...fromClock })),
        });
      }),
    );
    for (const size of sizes) size.sizes = sizes;
    return sizes[cells.indexOf(cell)];
  }

  /** A clock is ideal, so its pin neither loads a net nor ends a path. */
  registerInput(cell: LibraryCell, input: number, { captureNs, clockSlewNs }: RegisterBoundary): GateType {
    return this.once(`${cell.name} input ${input} ${captureNs} ${clockSlewNs}`, () => {
      const pin = cell.inputs[input];
      const pins = [input === cell.storage?.clockInput ? FREE_PIN : this.pinOf(pin)];
      const setupNs = pin.setupNs?.map((table) => preloaded(table, clockSlewNs));
      return new GateType({ kind: ENDPOINT, pins, arcs: setupNs ? endpointArcs(setupNs, captureNs) : [] });
    });
  }

  private numberOf(driver: LibraryCell | undefined): number {
    if (!this.driverNumbers.has(driver)) this.driverNumbers.set(driver, this.driverNumbers.size);
    return this.driverNumbers.get(driver) as number;
  }

  private once(key: string, make: () => GateType): GateType {
    const type = this.made.get(key) ?? make();
    this.made.set(key, type);
    return type;
  }

  private pinOf({
    capacitanceFf,
    edgeCapacitanceFf,
    energyFj,
  }: Pick<InputPin, 'capacitanceFf' | 'edgeCapacitanceFf' | 'energyFj'>): PinSpec {
    const internalFj = energyFj ? lookUp(energyFj, this.typical.slewNs, 0) : 0;
    const { library, wireLoad } = this.conditions;
    const wireFf = wireLoad ? (wireLoadLength(wireLoad, WIRE_FANOUT) * wireLoad.ffPerLength) / WIRE_FANOUT : 0;
    return {
      edgeCapacitanceFf: [edgeCapacitanceFf[0] + wireFf, edgeCapacitanceFf[1] + wireFf],
      energyFj: ((capacitanceFf + wireFf) * library.voltageV ** 2) / 2 + internalFj,
    };
  }

  private layOut(family: Family): readonly GateType[] {
    const isop = new Isop(family.inputCount, 64);
    const truth = Int32Array.of(family.truth.low, family.truth.high);
    const [plain, negated] = [false, true].map((inverts) =>
      isop.cubes.slice(0, isop.cover(truth, 0, family.inputCount, inverts)),
    );
    const inverts = family === this.catalog.inverter || negated.length < plain.length;
    const sizes = family.cells.map((cell) => {
      const [{ arcs, energyFj }] = cell.outputs;
      const type = new GateType({
        kind: family.inputCount === 1 ? REPEATER : LOGIC,
        cell,
        pins: cell.inputs.map((pin) => this.pinOf(pin)),
        arcs: arcs.map((arc) => ({ ...arc, energyFj: energyFj[arc.input] })),
        cubes: inverts ? negated : plain,
        inverts,
      });
      this.summarise(type, cell);
      return type;
    });
    for (const size of sizes) size.sizes = sizes;
    this.families[family.index] = sizes;
    return sizes;
  }

  private summarise(type: GateType, { outputs: [{ arcs, energyFj }] }: LibraryCell): void {
    const { slewNs, loadFf } = this.typical;
    const pinNs = (input: number, atFf: number): number => {
      const own = arcs.filter((arc) => arc.input === input);
      const delays = own.map(
        (arc) => lookUp(arc.delayNs, slewNs, atFf) + DELAY_PER_SLEW * (lookUp(arc.slewNs, slewNs, atFf) - slewNs),
      );
      return (mean(delays) + Math.max(...delays)) / 2;
    };
    type.nsPerFf = (pinNs(0, 3 * loadFf) - pinNs(0, loadFf)) / (2 * loadFf || 1);
    for (let pin = 0; pin < type.inputCount; pin++) type.pinDelaysNs[pin] = pinNs(pin, loadFf) - type.nsPerFf * loadFf;
    type.outputEnergyFj = mean(energyFj.map((table) => (table ? lookUp(table, slewNs, loadFf) : 0)));
  }
}

const finite = (offsetNs: number): number => Math.max(UNTIMED_NS, offsetNs);

function endpointArcs(setupNs: readonly Table[], offsetNs: number): ArcSpec[] {
  return EDGES.map((edge) => ({
    input: 0,
    inputEdge: edge,
    outputEdge: edge,
    delayNs: setupNs[edge],
    slewNs: NOTHING,
    addedNs: finite(offsetNs),
  }));
}
