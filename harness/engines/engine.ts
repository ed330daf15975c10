import type { PreparedCase } from '../../suites/prepare.ts';
import type { Worker } from '../run/worker-pool.ts';
import type { Finished, Program } from '../system/processes/run-program.ts';

/** Something that turns a circuit into a netlist, as it is at one revision. Every engine runs as a program. */
export interface Engine {
  readonly name: string;
  /** Of everything that decides its netlists. Absent where that cannot be known. */
  readonly hash: string | undefined;
  /** Whether its netlist can depend on the task's seed: it takes one, or its input is reordered by it. */
  readonly isSeeded: boolean;
  readonly defaultFlows: readonly string[];
  /** Those that make a layout, where that is known. They are the default in a suite that asks for layouts. */
  readonly layoutFlows?: readonly string[];
  /** Absent if only the engine itself can tell which flows it has. */
  readonly knownFlows?: readonly string[];
  /** Builds the engine, or finds it built. */
  build(): Promise<Driver>;
}

export interface EngineTask {
  readonly prepared: PreparedCase;
  readonly flow: string;
  readonly seed: number;
  /** Empty, and this task's alone. */
  readonly folder: string;
  /** Where the netlist must end up. */
  readonly netlistFile: string;
  /** Where a DEF of the placed netlist must end up, if there is one. */
  readonly layoutFile: string;
  readonly memoryMb: number;
  /** Reads and writes circuits, so that a large one neither stalls nor crashes the harness. */
  readonly worker: Worker;
}

/** Writes what the program needs. Only the program itself is timed. */
export type Driver = (task: EngineTask) => Promise<Invocation>;

export interface Invocation extends Program {
  /** Where it writes the netlist, if not at the task's `netlistFile`. */
  readonly netlistFile?: string;
  /** Further files that it writes. They are removed before each sample. */
  readonly outputFiles?: readonly string[];
  /** Throws a `CaseFailure` unless the program did its job. */
  finish(finished: Finished): Promise<EngineReport>;
}

/** What an engine tells of its own work. */
export interface EngineReport {
  readonly stagesMs?: Readonly<Record<string, number>>;
  /** The declared metrics. */
  readonly reported?: Readonly<Record<string, number>>;
}
