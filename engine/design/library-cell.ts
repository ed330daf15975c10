/**
 * What the engine knows of a library's cells: plain data, so that it can be cached and sent to workers.
 * Units are fixed: ns, fF, fJ, µW and V. Area keeps the library's own unit.
 */

/** A Boolean function of a cell. Variable i is input i; in a storage cell, variable `inputs.length + k` is bit k. */
export type Expression =
  | { readonly op: 'constant'; readonly value: boolean }
  | { readonly op: 'variable'; readonly index: number }
  | { readonly op: 'not'; readonly operand: Expression }
  | { readonly op: 'and' | 'or' | 'xor'; readonly operands: readonly Expression[] };

/**
 * `values[s * loadsFf.length + l]` belongs to input slew `slewsNs[s]` and output load `loadsFf[l]`. Both axes
 * rise and have at least two points: a reader repeats the values along an axis that the file lacks.
 */
export interface Table {
  readonly slewsNs: Float64Array;
  readonly loadsFf: Float64Array;
  readonly values: Float64Array;
}

export const RISE = 0;
export const FALL = 1;
export type Edge = typeof RISE | typeof FALL;
export const EDGES: readonly Edge[] = [RISE, FALL];

/** One edge of an input causing one edge of an output. A unate Liberty arc gives two of these; a non-unate, four. */
export interface TimingArc {
  readonly input: number;
  readonly inputEdge: Edge;
  readonly outputEdge: Edge;
  readonly delayNs: Table;
  readonly slewNs: Table;
}

/** Arcs of the same input and edges have the same key in every size of a gate. There are four keys for each input. */
export function arcKeyOf({ input, inputEdge, outputEdge }: Omit<TimingArc, 'delayNs' | 'slewNs'>): number {
  return 4 * input + 2 * inputEdge + outputEdge;
}

export type CheckKind = 'setup' | 'hold' | 'recovery' | 'removal' | 'non-sequential setup' | 'non-sequential hold';

/** How long before or after an edge of the input `related` a pin must be still. */
export interface TimingCheck {
  readonly kind: CheckKind;
  readonly related: number;
  readonly relatedEdge: Edge;
  /** The edge of the checked pin. */
  readonly edge: Edge;
  /** The slew axis is the checked pin's; the second axis holds the related pin's slew. */
  readonly marginNs: Table;
}

/** The energy of one toggle while `when` holds: the mean over edges. Without `when`, wherever no other entry holds. */
export interface ConditionalEnergy {
  readonly when?: Expression;
  readonly energyFj: Table;
}

/** Without `when`, wherever no other entry holds. */
export interface ConditionalLeakage {
  readonly when?: Expression;
  readonly leakageUw: number;
}

export interface InputPin {
  readonly name: string;
  /** For power. */
  readonly capacitanceFf: number;
  /** For timing, by `Edge`. */
  readonly edgeCapacitanceFf: readonly [number, number];
  /** Infinity if the library sets none. */
  readonly maxSlewNs: number;
  /** Internal energy of one toggle of this pin, by its slew: the mean over edges and conditions. */
  readonly energyFj?: Table;
  /** Setup time, by the `Edge` of this pin. The slew axis is this pin's; the second axis holds the clock's slew. */
  readonly setupNs?: readonly [Table, Table];
  /** Every check, the setup checks too, each condition apart. */
  readonly checks?: readonly TimingCheck[];
  /** What `energyFj` is the mean of, if the library states conditions. */
  readonly conditionalEnergy?: readonly ConditionalEnergy[];
  /** What it counts for against `maxFanout`; 1 if absent. */
  readonly fanoutLoad?: number;
}

export interface OutputPin {
  readonly name: string;
  /** Absent for a three-state pin, and in a macro. */
  readonly logic?: Expression;
  /** Of a three-state pin: what it drives, and when it lets go. */
  readonly threeState?: { readonly logic: Expression; readonly disabled: Expression };
  /** Sorted by input. In a storage cell or a macro, only the arcs from the active edges of clocks. */
  readonly arcs: readonly TimingArc[];
  /** The arcs by which data passes a latch or a macro without waiting for a clock. */
  readonly throughArcs?: readonly TimingArc[];
  /** Internal energy of one toggle of this pin, by the input that caused it: the mean over edges and conditions. */
  readonly energyFj: readonly (Table | undefined)[];
  /** By input: what `energyFj` is the mean of, where the library states conditions. */
  readonly conditionalEnergy?: readonly (readonly ConditionalEnergy[] | undefined)[];
  /** Infinity if the library sets none. */
  readonly maxLoadFf: number;
  readonly maxSlewNs: number;
  readonly maxFanout?: number;
  /** The pin's own, which loads the net that it drives. Mostly only three-state pins have one. */
  readonly capacitanceFf?: number;
}

/** What makes a register take its input: an edge of the clock, or a level. */
export type Trigger = 'rising' | 'falling' | 'high' | 'low';

/** The state is the first variable of Liberty's `ff` or `latch` group; the second one is its negation. */
export interface StoredBit {
  readonly nextState: Expression;
  readonly clear?: Expression;
  readonly preset?: Expression;
}

export interface Storage extends StoredBit {
  readonly trigger: Trigger;
  readonly clockInput: number;
  /** Of a multi-bit cell: all its bits, the first of which is this one. */
  readonly bank?: readonly StoredBit[];
}

export function storedBitsOf(storage: Storage): readonly StoredBit[] {
  return storage.bank ?? [storage];
}

/**
 * An integrated clock gate. It passes a pulse of its clock if `enable` holds as the pulse starts. The cell has no
 * `storage`: the `logic` of its output is what it gives if the enable is still during the pulse.
 */
export interface ClockGate {
  readonly clockInput: number;
  readonly output: number;
  /** The edge of the clock pin that starts a pulse: RISE for Liberty's `latch_posedge`. */
  readonly edge: Edge;
  readonly inverts: boolean;
  /** With the test enable, if there is one. */
  readonly enable: Expression;
}

/** A cell whose function is not known: a memory, a hard block, a black box. */
export interface Macro {
  /** The inputs whose edges launch its outputs, or that its other inputs are checked against. */
  readonly clockInputs: readonly number[];
  /** No library describes it, so it has no area, timing or power. */
  readonly isBlackBox?: boolean;
}

export interface LibraryCell {
  readonly name: string;
  readonly area: number;
  readonly leakageUw: number;
  /** Barred from synthesis, by the library or the user. It can still be read and measured. */
  readonly dontUse: boolean;
  readonly inputs: readonly InputPin[];
  readonly outputs: readonly OutputPin[];
  /** A cell has at most one of these three. */
  readonly storage?: Storage;
  readonly clockGate?: ClockGate;
  readonly macro?: Macro;
  /** Leakage by state, if the library gives it. */
  readonly conditionalLeakage?: readonly ConditionalLeakage[];
}

/** The pins that take a clock. */
export function clockInputsOf({ storage, clockGate, macro }: LibraryCell): readonly number[] {
  const clocked = storage ?? clockGate;
  return clocked ? [clocked.clockInput] : (macro?.clockInputs ?? []);
}

export function isLatch(cell: LibraryCell | undefined): boolean {
  return cell?.storage?.trigger === 'high' || cell?.storage?.trigger === 'low';
}

/** Whether a path can end at the pin. */
export function isChecked({ setupNs, checks }: InputPin): boolean {
  return setupNs !== undefined || (checks?.some(({ kind }) => kind === 'recovery') ?? false);
}

/** A cell of which only the pins are known. A bit of a bus is named `bus[index]`. */
export function blackBoxCell(name: string, inputNames: readonly string[], outputNames: readonly string[]): LibraryCell {
  const [maxSlewNs, maxLoadFf] = [Infinity, Infinity];
  return {
    name,
    area: 0,
    leakageUw: 0,
    dontUse: true,
    inputs: inputNames.map((pin) => ({ name: pin, capacitanceFf: 0, edgeCapacitanceFf: [0, 0], maxSlewNs })),
    outputs: outputNames.map((pin) => ({ name: pin, arcs: [], energyFj: [], maxLoadFf, maxSlewNs })),
    macro: { clockInputs: [], isBlackBox: true },
  };
}

/** Where delays and slews are measured on one edge, as shares of the supply. */
export interface Thresholds {
  readonly delay: number;
  readonly lower: number;
  readonly upper: number;
  /** The time from `lower` to `upper`, over the slew that the tables state. */
  readonly slewDerate: number;
}

/** A guess at a net's wire from its fanout alone. Lengths have a unit of the model's own. */
export interface WireLoad {
  readonly name: string;
  readonly ffPerLength: number;
  readonly kohmPerLength: number;
  /** Fanout and length, by rising fanout. */
  readonly lengths: readonly (readonly [number, number])[];
  /** The length of each sink beyond the table. */
  readonly slope: number;
  /** Where the capacitance lies: all before the resistance, shared among equal branches, or all behind it. */
  readonly tree: 'best' | 'balanced' | 'worst';
}

/** What a Liberty file says beside its cells. */
export interface LibraryHeader {
  /** The file's own units, in which an SDC file states its values. */
  readonly units: { readonly ns: number; readonly ff: number; readonly kohm: number };
  /** By `Edge`. */
  readonly thresholds: readonly [Thresholds, Thresholds];
  readonly wireLoads: readonly WireLoad[];
  /** Where several libraries were joined whose units differ: the one that they were taken from. */
  readonly unitsFrom?: string;
}

export interface CellLibrary {
  /** Absent for genlib. */
  readonly header?: LibraryHeader;
  readonly name: string;
  readonly voltageV: number;
  /** In order of name, so that the order in which files were loaded changes nothing. */
  readonly cells: ReadonlyMap<string, LibraryCell>;
}
