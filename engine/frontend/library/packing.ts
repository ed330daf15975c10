import type {
  CellLibrary,
  Edge,
  InputPin,
  LibraryCell,
  OutputPin,
  Table,
  TimingArc,
} from '../../design/library-cell.ts';

/**
 * Libraries as bytes: the length of a JSON text, that text, and one pool of doubles. In the text, a table is an index
 * and an infinite limit is null. Unpacked tables are views of the pool, so that no number is parsed or copied.
 */
interface Packed {
  /** For each table, the index in `arrayEnds` of its slews, its loads and its values. */
  readonly tables: number[];
  readonly arrayEnds: number[];
  readonly libraries: (Omit<CellLibrary, 'cells'> & { cells: PackedCell[] })[];
}

type PackedCell = Omit<LibraryCell, 'inputs' | 'outputs'> & { inputs: PackedInput[]; outputs: PackedOutput[] };
type PackedInput = Omit<InputPin, 'energyFj' | 'setupNs'> & { energyFj?: number; setupNs?: number[] };
type PackedOutput = Omit<OutputPin, 'arcs' | 'energyFj'> & { arcs: number[]; energyFj: number[] };

const HEADER_BYTES = 8;
const ARC_FIELDS = 5;
const NO_TABLE = -1;

export function packLibraries(libraries: readonly CellLibrary[]): Buffer {
  const arrays = new Map<Float64Array, number>();
  const tables = new Map<Table, number>();
  const indexOf = (table: Table | undefined): number => (table ? numberIn(tables, table) : NO_TABLE);
  const packed: Packed = {
    libraries: libraries.map((library) => ({
      ...library,
      cells: Array.from(library.cells.values(), (cell) => packCell(cell, indexOf)),
    })),
    tables: [],
    arrayEnds: [],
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
    cells: new Map(library.cells.map((cell) => [cell.name, unpackCell(cell, tables)])),
  }));
}

function numberIn<Item>(numbers: Map<Item, number>, item: Item): number {
  const known = numbers.get(item);
  return known ?? numbers.set(item, numbers.size).size - 1;
}

function packCell(cell: LibraryCell, indexOf: (table: Table | undefined) => number): PackedCell {
  const packOutput = (pin: OutputPin): PackedOutput => {
    const arcs: number[] = [];
    for (const arc of pin.arcs)
      arcs.push(arc.input, arc.inputEdge, arc.outputEdge, indexOf(arc.delayNs), indexOf(arc.slewNs));
    return { ...pin, arcs, energyFj: pin.energyFj.map(indexOf) };
  };
  return {
    ...cell,
    inputs: cell.inputs.map((pin) => ({
      ...pin,
      energyFj: pin.energyFj && indexOf(pin.energyFj),
      setupNs: pin.setupNs?.map(indexOf),
    })),
    outputs: cell.outputs.map(packOutput),
  };
}

function unpackCell(cell: PackedCell, tables: readonly Table[]): LibraryCell {
  return {
    ...cell,
    inputs: cell.inputs.map(({ name, capacitanceFf, edgeCapacitanceFf, maxSlewNs, energyFj, setupNs }) => ({
      name,
      capacitanceFf,
      edgeCapacitanceFf,
      maxSlewNs: maxSlewNs ?? Infinity,
      ...(energyFj !== undefined && { energyFj: tables[energyFj] }),
      ...(setupNs && { setupNs: [tables[setupNs[0]], tables[setupNs[1]]] }),
    })),
    outputs: cell.outputs.map((pin) => ({
      ...pin,
      arcs: unpackArcs(pin.arcs, tables),
      energyFj: pin.energyFj.map((index) => (index === NO_TABLE ? undefined : tables[index])),
      maxLoadFf: pin.maxLoadFf ?? Infinity,
      maxSlewNs: pin.maxSlewNs ?? Infinity,
    })),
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
