import type {
  CellLibrary,
  ConditionalEnergy,
  Edge,
  Expression,
  InputPin,
  LibraryCell,
  OutputPin,
  Table,
  TimingArc,
  TimingCheck,
} from '../../design/library-cell.ts';

/**
 * Libraries as bytes: the length of a JSON text, that text, and one pool of doubles. In the text, a table or a
 * condition is an index and an infinite limit is null. Unpacked tables are views of the pool, so that no number is parsed or copied.
 */
interface Packed {
  /** For each table, the index in `arrayEnds` of its slews, its loads and its values. */
  readonly tables: number[];
  readonly arrayEnds: number[];
  readonly conditions: Expression[];
  readonly libraries: (Omit<CellLibrary, 'cells'> & { cells: PackedCell[] })[];
}

/** `Whole`, with the fields of `Parts` in the place of its own. */
type With<Whole, Parts> = Omit<Whole, keyof Parts> & Parts;
/** A condition, then a table or a value. */
type Pair = [number, number];
type PackedCell = With<LibraryCell, { inputs: PackedInput[]; outputs: PackedOutput[]; conditionalLeakage?: Pair[] }>;
type PackedInput = With<
  InputPin,
  {
    energyFj?: number;
    setupNs?: number[];
    checks?: With<TimingCheck, { marginNs: number }>[];
    conditionalEnergy?: Pair[];
  }
>;
type PackedOutput = With<
  OutputPin,
  { arcs: number[]; throughArcs?: number[]; energyFj: number[]; conditionalEnergy?: (Pair[] | undefined)[] }
>;

interface Indexes {
  table(table: Table | undefined): number;
  condition(when: Expression | undefined): number;
}

const HEADER_BYTES = 8;
const ARC_FIELDS = 5;
const ABSENT = -1;

export function packLibraries(libraries: readonly CellLibrary[]): Buffer {
  const arrays = new Map<Float64Array, number>();
  const tables = new Map<Table, number>();
  const conditions = new Map<string, number>();
  const indexes: Indexes = {
    table: (table) => (table ? numberIn(tables, table) : ABSENT),
    condition: (when) => (when ? numberIn(conditions, JSON.stringify(when)) : ABSENT),
  };
  const packed: Packed = {
    libraries: libraries.map((library) => ({
      ...library,
      cells: Array.from(library.cells.values(), (cell) => packCell(cell, indexes)),
    })),
    tables: [],
    arrayEnds: [],
    conditions: Array.from(conditions.keys(), (text) => JSON.parse(text)),
  };
  for (const { slewsNs, loadsFf, values } of tables.keys()) {
    packed.tables.push(numberIn(arrays, slewsNs), numberIn(arrays, loadsFf), numberIn(arrays, values));
  }
  let poolLength = 0;
  for (const { length } of arrays.keys()) {
    poolLength += length;
    packed.arrayEnds.push(poolLength);
  }
  const json = JSON.stringify(packed);
  const poolStart = HEADER_BYTES + 8 * Math.ceil(Buffer.byteLength(json) / 8);
  const bytes = Buffer.alloc(poolStart + 8 * poolLength);
  bytes.writeUInt32LE(bytes.write(json, HEADER_BYTES));
  const pool = new Float64Array(bytes.buffer, poolStart, poolLength);
  arrays.forEach((index, array) => {
    pool.set(array, packed.arrayEnds[index] - array.length);
  });
  return bytes;
}

/** `bytes` must start at a multiple of 8 in its buffer. */
export function unpackLibraries(bytes: Buffer): CellLibrary[] {
  const jsonBytes = bytes.readUInt32LE();
  const packed: Packed = JSON.parse(bytes.toString('utf8', HEADER_BYTES, HEADER_BYTES + jsonBytes));
  const poolStart = bytes.byteOffset + HEADER_BYTES + 8 * Math.ceil(jsonBytes / 8);
  const { buffer } = bytes;
  const arrays = packed.arrayEnds.map((end, index, ends) => {
    const start = index > 0 ? ends[index - 1] : 0;
    return new Float64Array(buffer, poolStart + 8 * start, end - start);
  });
  const tables: Table[] = [];
  for (let at = 0, parts = packed.tables; at < parts.length; at += 3) {
    tables.push({ slewsNs: arrays[parts[at]], loadsFf: arrays[parts[at + 1]], values: arrays[parts[at + 2]] });
  }
  return packed.libraries.map((library) => ({
    ...library,
    cells: new Map(library.cells.map((cell) => [cell.name, unpackCell(cell, tables, packed.conditions)])),
  }));
}

function numberIn<Item>(numbers: Map<Item, number>, item: Item): number {
  const known = numbers.get(item);
  return known ?? numbers.set(item, numbers.size).size - 1;
}

function packCell(cell: LibraryCell, { table, condition }: Indexes): PackedCell {
  const packArcs = (arcs: readonly TimingArc[]): number[] =>
    arcs.flatMap((arc) => [arc.input, arc.inputEdge, arc.outputEdge, table(arc.delayNs), table(arc.slewNs)]);
  const packEnergy = (entries: readonly ConditionalEnergy[] | undefined): Pair[] | undefined =>
    entries?.map(({ when, energyFj }) => [condition(when), table(energyFj)]);
  return {
    ...cell,
    inputs: cell.inputs.map((pin) => ({
      ...pin,
      energyFj: pin.energyFj && table(pin.energyFj),
      setupNs: pin.setupNs?.map(table),
      checks: pin.checks?.map((check) => ({ ...check, marginNs: table(check.marginNs) })),
      conditionalEnergy: packEnergy(pin.conditionalEnergy),
    })),
    outputs: cell.outputs.map((pin) => ({
      ...pin,
      arcs: packArcs(pin.arcs),
      throughArcs: pin.throughArcs && packArcs(pin.throughArcs),
      energyFj: pin.energyFj.map(table),
      conditionalEnergy: pin.conditionalEnergy?.map(packEnergy),
    })),
    conditionalLeakage: cell.conditionalLeakage?.map(({ when, leakageUw }) => [condition(when), leakageUw]),
  };
}

function unpackCell(packed: PackedCell, tables: readonly Table[], conditions: readonly Expression[]): LibraryCell {
  const { conditionalLeakage, ...cell } = packed;
  const unpackEnergy = (pairs: readonly Pair[]): ConditionalEnergy[] =>
    pairs.map(([when, table]) =>
      when === ABSENT ? { energyFj: tables[table] } : { when: conditions[when], energyFj: tables[table] },
    );
  return {
    ...cell,
    inputs: cell.inputs.map(({ energyFj, setupNs, checks, conditionalEnergy, ...pin }) => ({
      ...pin,
      maxSlewNs: pin.maxSlewNs ?? Infinity,
      ...(energyFj !== undefined && { energyFj: tables[energyFj] }),
      ...(setupNs && { setupNs: [tables[setupNs[0]], tables[setupNs[1]]] }),
      ...(checks && { checks: checks.map((check) => ({ ...check, marginNs: tables[check.marginNs] })) }),
      ...(conditionalEnergy && { conditionalEnergy: unpackEnergy(conditionalEnergy) }),
    })),
    outputs: cell.outputs.map(({ throughArcs, conditionalEnergy, ...pin }) => ({
      ...pin,
      arcs: unpackArcs(pin.arcs, tables),
      energyFj: pin.energyFj.map((index) => (index === ABSENT ? undefined : tables[index])),
      maxLoadFf: pin.maxLoadFf ?? Infinity,
      maxSlewNs: pin.maxSlewNs ?? Infinity,
      ...(throughArcs && { throughArcs: unpackArcs(throughArcs, tables) }),
      ...(conditionalEnergy && {
        conditionalEnergy: conditionalEnergy.map((pairs) => (pairs ? unpackEnergy(pairs) : undefined)),
      }),
    })),
    ...(conditionalLeakage && {
      conditionalLeakage: conditionalLeakage.map(([when, leakageUw]) =>
        when === ABSENT ? { leakageUw } : { when: conditions[when], leakageUw },
      ),
    }),
  };
}

function unpackArcs(fields: readonly number[], tables: readonly Table[]): TimingArc[] {
  const arcs: TimingArc[] = [];
  for (let at = 0; at < fields.length; at += ARC_FIELDS) {
    arcs.push({
      input: fields[at],
      inputEdge: fields[at + 1] as Edge,
      outputEdge: fields[at + 2] as Edge,
      delayNs: tables[fields[at + 3]],
      slewNs: tables[fields[at + 4]],
    });
  }
  return arcs;
}
