import type { CellLibrary, Expression, LibraryCell } from '../design/library-cell.ts';
import { range } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';
import { addTo } from '../support/multimap.ts';
import { dependsOn, MAX_CELL_INPUTS, rewired, type Truth, truthOf, VARIABLE_LOW } from './truth.ts';

/** The usable gates of one output that have one function in one pin order: the sizes of a gate. */
export interface Family {
  readonly index: number;
  readonly inputCount: number;
  readonly logic: Expression;
  readonly truth: Truth;
  /** For each pin, the first pin that it can be swapped with; itself if there is no earlier one. */
  readonly twins: readonly number[];
  /** By area, then by input capacitance. */
  readonly cells: readonly LibraryCell[];
}

/** What synthesis may choose from a library. */
export class Catalog {
  private static readonly known = new WeakMap<CellLibrary, Catalog>();
  readonly families: readonly Family[];
  readonly inverter: Family;
  /** Undefined if the library has none. */
  readonly buffer: Family | undefined;
  private readonly library: CellLibrary;
  private readonly cellsByBehaviour = new Map<string, LibraryCell[]>();

  static of(library: CellLibrary): Catalog {
    const catalog = Catalog.known.get(library) ?? new Catalog(library);
    Catalog.known.set(library, catalog);
    return catalog;
  }

  private constructor(library: CellLibrary) {
    this.library = library;
    const usable = [...library.cells.values()].filter((cell) => !cell.dontUse && isModelled(cell));
    for (const cell of usable.sort((a, b) => a.area - b.area || inputCapacitanceFf(a) - inputCapacitanceFf(b))) {
      addTo(this.cellsByBehaviour, behaviourOf(cell), cell);
    }
    this.families = [...this.cellsByBehaviour.values()].filter(([cell]) => isPlainGate(cell)).map(toFamily);
    const ofOneInput = (low: number): Family | undefined =>
      this.families.find((family) => family.inputCount === 1 && family.truth.low === low);
    this.buffer = ofOneInput(VARIABLE_LOW[0]);
    this.inverter = ofOneInput(~VARIABLE_LOW[0]) ?? this.refuse('inverter');
  }

  /** The usable cells that can stand in for `cell`, pin for pin; flip-flops and adders too. Smallest first. */
  sizesOf(cell: LibraryCell): readonly LibraryCell[] {
    return (isModelled(cell) ? this.cellsByBehaviour.get(behaviourOf(cell)) : undefined) ?? [];
  }

  /** The usable flip-flops and latches, smallest first. */
  storageCells(): LibraryCell[] {
    return [...this.cellsByBehaviour.values()].map(([cell]) => cell).filter((cell) => cell.storage);
  }

  /** The smallest usable integrated clock gate of each kind; `sizesOf` gives the others. */
  clockGates(): LibraryCell[] {
    return [...this.cellsByBehaviour.values()].map(([cell]) => cell).filter((cell) => cell.clockGate);
  }

  refuse(missing: string): never {
    throw new InputError(`library ${this.library.name} has no usable ${missing}`);
  }
}

const symmetries = new WeakMap<LibraryCell, Uint8Array[]>();

/**
 * The pin orders that keep a gate's function, the identity first: pin i may take the net that pin `order[i]` had.
 * Storage cells and very wide gates have only the identity.
 */
export function symmetriesOf(cell: LibraryCell): readonly Uint8Array[] {
  let found = symmetries.get(cell);
  if (!found) {
    const pins = range(cell.inputs.length);
    const isGate = isModelled(cell) && !cell.storage && !cell.clockGate;
    const truths = isGate ? cell.outputs.map((pin) => truthOf(pin.logic as Expression)) : [];
    const keeps = (order: number[]): boolean => truths.every((truth) => isSameTruth(truth, rewired(truth, order)));
    const orders = isGate ? permutations(pins.length).filter(keeps) : [pins];
    found = orders.map((order) => Uint8Array.from(order));
    symmetries.set(cell, found);
  }
  return found;
}

export function inputCapacitanceFf(cell: LibraryCell): number {
  return cell.inputs.reduce((total, pin) => total + pin.capacitanceFf, 0);
}

function isModelled(cell: LibraryCell): boolean {
  const variables = cell.inputs.length + (cell.storage ? 1 : 0);
  if (cell.storage?.bank) return false;
  return variables <= MAX_CELL_INPUTS && cell.outputs.length > 0 && cell.outputs.every((pin) => pin.logic);
}

function isPlainGate({ inputs, outputs, storage, clockGate }: LibraryCell): boolean {
  const [{ logic, arcs }] = outputs;
  if (storage || clockGate || outputs.length > 1 || inputs.length === 0 || !logic) return false;
  const { low, high } = truthOf(logic);
  return inputs.every((_, input) => dependsOn(low, high, input) && arcs.some((arc) => arc.input === input));
}

function toFamily(cells: LibraryCell[], index: number): Family {
  const inputCount = cells[0].inputs.length;
  const logic = cells[0].outputs[0].logic as Expression;
  const truth = truthOf(logic);
  const pins = range(inputCount);
  const twins = pins.map((pin) =>
    pins.findIndex((other) => isSameTruth(truth, rewired(truth, pins.with(pin, other).with(other, pin)))),
  );
  return { index, inputCount, logic, truth, twins, cells };
}

function truthText(logic: Expression | undefined): string {
  if (!logic) return '-';
  const { low, high } = truthOf(logic);
  return `${low},${high}`;
}

function isSameTruth(a: Truth, b: Truth): boolean {
  return a.low === b.low && a.high === b.high;
}

const behaviours = new WeakMap<LibraryCell, string>();

function behaviourOf(cell: LibraryCell): string {
  let behaviour = behaviours.get(cell);
  if (behaviour === undefined) {
    const { storage, inputs } = cell;
    const controls = storage ? [storage.nextState, storage.clear, storage.preset] : [];
    const parts = [
      inputs.length,
      ...cell.outputs.map((pin) => truthText(pin.logic)),
      storage?.trigger,
      storage?.clockInput,
      cell.clockGate?.clockInput,
    ];
    behaviour = [...parts, ...controls.map(truthText)].join(' ');
    behaviours.set(cell, behaviour);
  }
  return behaviour;
}

const allOrders: number[][][] = [[[]]];

/** The identity first. */
function permutations(count: number): number[][] {
  allOrders[count] ??= range(count)
    .reverse()
    .flatMap((place) => permutations(count - 1).map((rest) => rest.toSpliced(place, 0, count - 1)));
  return allOrders[count];
}
