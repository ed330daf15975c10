import type { Figures } from '../../engine/design/figures.ts';
import type { Check, Counterexample } from '../../engine/verify/verdict.ts';

export type { Check, Counterexample };

/** The stored result of one run. The harness validates and migrates it; reports only read it. */
export interface RunRecord {
  readonly format: 'gatewatch-run';
  /** 2 only where a reader of version 1 would take the record for damaged: see `versionFor`. */
  readonly version: 1 | 2;
  readonly id: string;
  /** ISO 8601. It orders runs of one commit; commits are ordered by their parents. */
  readonly startedAt: string;
  /** Null outside a git repository. */
  readonly commit: Commit | null;
  readonly branch: string | null;
  /** The working tree differed from the commit. */
  readonly dirty: boolean;
  readonly machine: Machine;
  /** `builtin`, `abc`, `yosys`, or the name of a configured command. */
  readonly engine: string;
  /** A hash of the engine's content. Equal hashes give equal netlists, so their results can be used again. */
  readonly engineHash?: string;
  /** A hash of the code that checked and measured. Where it differs, a baseline's netlists are measured again. */
  readonly yardstickHash?: string;
  readonly suite: string;
  /** What the repository changes from commit to commit. Absent from the records of the first release. */
  readonly subject?: 'design' | 'engine';
  /** The metrics that the engine reports, by name. */
  readonly metrics?: Readonly<Record<string, MetricDeclaration>>;
  /** Set on one part of a run, until `merge` joins the parts. `index` counts from 1; the parts share a `plan`. */
  readonly shard?: { readonly index: number; readonly count: number; readonly plan?: string };
  readonly results: readonly CaseResult[];
}

export interface Commit {
  readonly hash: string;
  readonly parents: readonly string[];
  readonly author: string;
  /** ISO 8601. */
  readonly date: string;
  readonly subject: string;
  /** Regressions that the commit's trailers accept. */
  readonly accepted?: readonly { readonly metrics: readonly Metric[]; readonly reason: string }[];
}

/** One of the harness's own figures, or a name that the configuration declares. */
export type Metric = 'power' | 'delay' | 'area' | 'wire' | 'time' | (string & {});

export interface MetricDeclaration {
  readonly unit: string;
  readonly better: 'lower' | 'higher';
}

/** Run times compare only between runs with the same `id`. */
export interface Machine {
  readonly id: string;
  readonly cpuModel: string;
  readonly cores: number;
  readonly platform: string;
  readonly node: string;
}

interface CaseIdentity {
  readonly name: string;
  readonly flow: string;
  readonly seed: number;
  /** Stands for the circuit, the library, the conditions, the measurement version and whether wires count. Only equal keys are compared. */
  readonly key: string;
}

interface RightAnswer extends CaseIdentity {
  readonly status: 'passed';
  readonly check: Check;
  /** The declared metrics, on the engine's own word. Every other figure is the harness's. */
  readonly reported?: Readonly<Record<string, number>>;
  /** The case's budget, as its suite had it. */
  readonly budget?: Readonly<Record<string, number>>;
  /** The program that parsed the RTL for the check, with its version. */
  readonly frontEnd?: string;
  /** Of the golden file that it was checked against, if any. */
  readonly goldenHash?: string;
  readonly cost: Cost;
  /** The hash under which the store keeps the netlist. */
  readonly netlist: string;
  /** The hash under which the store keeps a picture of the layout, if the engine handed one over. */
  readonly drawing?: string;
}

/** A right netlist of library cells. */
export interface MappedCase extends RightAnswer {
  readonly figures: Figures;
  readonly logic?: undefined;
}

/** Right logic that is not mapped to a library, and so has no power, delay or area. */
export interface UnmappedCase extends RightAnswer {
  readonly figures?: undefined;
  readonly logic: LogicCounts;
}

export interface LogicCounts {
  /** Elements of two or more inputs, as they were written. */
  readonly nodes: number;
  /** Absent from an AND-inverter graph. */
  readonly luts?: number;
  /** Of the widest LUT. */
  readonly lutInputs?: number;
  /** Of LUTs where there are any, else of AND nodes. */
  readonly levels: number;
  readonly registers: number;
}

export type PassedCase = MappedCase | UnmappedCase;

/** A wrong netlist has no figures. */
export interface MismatchedCase extends CaseIdentity {
  readonly status: 'mismatch';
  readonly counterexample: Counterexample;
  readonly netlist: string;
}

export interface FailedCase extends CaseIdentity {
  readonly status: 'failed';
  readonly cause: 'error' | 'crash' | 'timeout' | 'memory';
  readonly message: string;
}

export type CaseResult = PassedCase | MismatchedCase | FailedCase;

export interface Cost {
  /** The engine's wall time: the median of `samplesMs`. */
  readonly timeMs: number;
  readonly samplesMs: readonly number[];
  /** The processor time of the engine and its children: the median of `cpuSamplesMs`. Absent where it is not known. */
  readonly cpuMs?: number;
  readonly cpuSamplesMs?: readonly number[];
  /** The engine's stages in order, then the harness's own `check` and `measure`, which `timeMs` leaves out. */
  readonly stagesMs: Readonly<Record<string, number>>;
  /** Null where the platform does not tell. */
  readonly peakMemoryMb: number | null;
}
