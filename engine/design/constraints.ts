/**
 * What an SDC file asks of a circuit, as plain data. Everything is held by name, and ports and registers keep their
 * names through synthesis, so constraints that were read against a source hold for its netlists too.
 */
import type { Edge, LibraryCell } from './library-cell.ts';
import { type Model, NONE } from './model.ts';

export type ByEdge = readonly [number, number];

/** In the place of a clock's index. */
export const NO_CLOCK = -1;
/** A set of edges has bit `1 << edge` for each. */
export const BOTH_EDGES = 3;

export interface Clock {
  readonly name: string;
  readonly periodNs: number;
  /** When it rises and when it falls. */
  readonly edgesNs: ByEdge;
}

/** From one edge of a clock to the opposite one. */
export function pulseNs({ edgesNs, periodNs }: Clock, from: Edge): number {
  return (edgesNs[from ^ 1] - edgesNs[from] + periodNs) % periodNs;
}

/** An edge of a clock, as it launches or captures paths at one port or register. */
export interface ClockEvent {
  readonly clock: number;
  readonly edge: Edge;
  readonly latencyNs: number;
  /** Time spent outside the circuit, by the edge of the data; −∞ where that edge is not timed. */
  readonly delaysNs: ByEdge;
  /** Of a capture. */
  readonly uncertaintyNs: number;
  /** At a register: how far the source's late latency is from its early one. It cannot be both within one path. */
  readonly spreadNs?: number;
}

export interface PortConstraints {
  readonly events: readonly ClockEvent[];
  /** Of an input. It may be a made-up cell that stands for a fixed slew or a resistance. */
  readonly driver?: LibraryCell;
  readonly loadsFf?: ByEdge;
  /** Of an output where a region was cut out: each event is a launch, and its delays are all that its paths have left. */
  readonly isStub?: boolean;
}

export interface RegisterConstraints {
  /** The name that the SDC file knows its cell by. */
  readonly instance?: string;
  readonly launches: readonly ClockEvent[];
  readonly captures: readonly ClockEvent[];
  /** The clock's slew, at its slowest and at its fastest. */
  readonly launchSlewNs: number;
  readonly captureSlewNs: number;
}

/** A place in a circuit. A register's pins go by their roles, since another cell may come to stand for it. */
export type SdcObjectRef =
  | { readonly kind: 'input' | 'output' | 'net'; readonly name: string }
  | { readonly kind: 'register'; readonly name: string; readonly role: 'clock' | 'data' | 'output' }
  | { readonly kind: 'pin'; readonly name: string; readonly pin: string };

/** The argument of one `-from`, `-through` or `-to`. */
export interface Selection {
  readonly refs: readonly SdcObjectRef[];
  readonly clocks: readonly number[];
  readonly edges: number;
}

export type PathRule =
  | { readonly kind: 'false' }
  | { readonly kind: 'max-delay'; readonly delayNs: number; readonly ignoresLatency: boolean }
  | {
      readonly kind: 'multicycle';
      readonly cycles: number;
      readonly of: 'launch' | 'capture';
      readonly isHold?: boolean;
    };

export interface Exception {
  readonly rule: PathRule;
  readonly from?: Selection;
  readonly throughs: readonly Selection[];
  readonly to?: Selection;
}

/** Factors on delays, for the whole circuit or for some cells. */
export interface Derates {
  readonly cell?: number;
  readonly check?: number;
  readonly net?: number;
}

/** Upper limits on a net. */
export interface NetRules {
  readonly slewNs?: number;
  readonly loadFf?: number;
  readonly fanout?: number;
}

export interface Cases {
  readonly constants: readonly { readonly ref: SdcObjectRef; readonly value: boolean }[];
  /** By the cell's name. A pin that is not given stands for all. */
  readonly disabledArcs: ReadonlyMap<string, readonly { readonly from?: string; readonly to?: string }[]>;
}

export interface Constraints {
  readonly file: string;
  /** The shortest clock period; without clocks, the least maximum delay. Undefined if no path is constrained. */
  readonly periodNs: number | undefined;
  readonly clocks: readonly Clock[];
  /** Each holds groups of clocks, between which no path is timed. */
  readonly clockGroups: readonly (readonly (readonly number[])[])[];
  /** By `edgePairKey`. */
  readonly pairUncertaintiesNs: ReadonlyMap<string, number>;
  readonly inputs: ReadonlyMap<string, PortConstraints>;
  readonly outputs: ReadonlyMap<string, PortConstraints>;
  /** By `registerName`. */
  readonly registers: ReadonlyMap<string, RegisterConstraints>;
  readonly exceptions: readonly Exception[];
  /** With it, tied pins too block the paths that they control. */
  readonly cases?: Cases;
  readonly derates: Derates;
  readonly cellDerates: ReadonlyMap<string, Derates>;
  readonly libraryCellDerates: ReadonlyMap<string, Derates>;
  /** By the net's name. It stands in the place of the net's wire. */
  readonly wireLoadsFf: ReadonlyMap<string, number>;
  readonly rules: NetRules;
  readonly objectRules: readonly { readonly ref: SdcObjectRef; readonly rules: NetRules }[];
  /** Gates whose pins or nets a constraint names. Another pin order, or their removal, would change its meaning. */
  readonly anchoredCells: ReadonlySet<string>;
  /** By the name of a gate on a clock: the inputs that must not change while it passes a pulse, and that pulse's start. */
  readonly gatingChecks?: ReadonlyMap<
    string,
    { readonly inputs: readonly number[]; readonly captures: readonly ClockEvent[] }
  >;
  /** A sentence for each constraint that could not be applied, and whose loss may hide a miss. */
  readonly dropped?: readonly string[];
  /**
   * The same file as hold checks see it: a launch has the early values and a capture the late ones, `set_min_delay` is
   * the rule `max-delay`, and a gating check's capture is the end of the pulse.
   */
  readonly hold?: Constraints;
}

export const NO_CONSTRAINTS: Constraints = {
  file: '',
  periodNs: undefined,
  clocks: [],
  clockGroups: [],
  pairUncertaintiesNs: new Map(),
  inputs: new Map(),
  outputs: new Map(),
  registers: new Map(),
  exceptions: [],
  derates: {},
  cellDerates: new Map(),
  libraryCellDerates: new Map(),
  wireLoadsFf: new Map(),
  rules: {},
  objectRules: [],
  anchoredCells: new Set(),
};

export function edgePairKey(launch: Pick<ClockEvent, 'clock' | 'edge'>, capture: typeof launch): string {
  return `${2 * launch.clock + launch.edge} ${2 * capture.clock + capture.edge}`;
}

/** The name that a register keeps through synthesis: that of the first net that it drives. A macro keeps its own. */
export function registerName(model: Model, cell: number): string {
  const own = model.libraryCell(cell)?.macro && model.cellName(cell);
  if (own) return own;
  const driven = model
    .netsOf(cell)
    .subarray(model.inputCount(cell))
    .find((net) => net !== NONE);
  return (driven === undefined ? undefined : model.netName(driven)) ?? model.cellName(cell) ?? `state${cell}`;
}
