/**
 * What the engine knows of a library's cells: plain data, so that it can be cached and sent to workers.
 * Units are fixed: ns, fF, fJ, µW and V. Area keeps the library's own unit.
 */

/** A Boolean function of a cell. Variable i is input i; in a storage cell, variable `inputs.length` is its state. */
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
}

export interface OutputPin {
  readonly name: string;
  /** Absent where the engine cannot model the pin: three-state outputs, state tables. */
  readonly logic?: Expression;
  /** Of a three-state pin: what it drives, and when it lets go. */
  readonly threeState?: { readonly logic: Expression; readonly disabled: Expression };
  /** Sorted by input. In a storage cell, only the arcs from the active edge of the clock. */
  readonly arcs: readonly TimingArc[];
  /** Internal energy of one toggle of this pin, by the input that caused it: the mean over edges and conditions. */
  readonly energyFj: readonly (Table | undefined)[];
  /** Infinity if the library sets none. */
  readonly maxLoadFf: number;
  readonly maxSlewNs: number;
}

/** What makes a register take its input: an edge of the clock, or a level. */
export type Trigger = 'rising' | 'falling' | 'high' | 'low';

/** The state is the first variable of Liberty's `ff` or `latch` group; the second one is its negation. */
export interface Storage {
  readonly trigger: Trigger;
  readonly clockInput: number;
  readonly nextState: Expression;
  readonly clear?: Expression;
  readonly preset?: Expression;
}

export interface LibraryCell {
  readonly name: string;
  readonly area: number;
  readonly leakageUw: number;
  /** Barred from synthesis, by the library or the user. It can still be read and measured. */
  readonly dontUse: boolean;
  readonly inputs: readonly InputPin[];
  readonly outputs: readonly OutputPin[];
  readonly storage?: Storage;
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
}

export interface CellLibrary {
  /** Absent for genlib. */
  readonly header?: LibraryHeader;
  readonly name: string;
  readonly voltageV: number;
  /** In order of name, so that the order in which files were loaded changes nothing. */
  readonly cells: ReadonlyMap<string, LibraryCell>;
}
