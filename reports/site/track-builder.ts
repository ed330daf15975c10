import { measurementOf } from '../../harness/compare/statistics/pairing.ts';
import { budgetFaults } from '../../harness/records/budget.ts';
import { roundToDigits } from '../../harness/records/format.ts';
import { byMetric, type Declarations, isPassed, metricsIn, metricValue } from '../../harness/records/metrics.ts';
import type { CaseResult, Metric, PassedCase } from '../../harness/records/run-record.ts';
import type { DrawingChunks } from './drawing-chunks.ts';
import { NameNumbering, Numbering } from './numbering.ts';
import { type DetailsChunk, netlistIdentity, type PackedCase, packCase, packNetlist } from './packed-details.ts';
import {
  type CaseHistory,
  type ChunkSink,
  chunkName,
  type PackedResult,
  type Snapshot,
  type Track,
} from './site-data.ts';

/** A case's figures in each snapshot, NaN where it has none. */
export interface CircuitColumns {
  readonly name: string;
  readonly keys: number[];
  readonly values: Record<Metric, number[]>;
  /** For each netlist, the snapshot whose details hold it. */
  readonly packedIn: Map<string, number>;
}

export interface TrackSetup {
  readonly number: number;
  readonly suite: string;
  readonly engine: string;
  readonly flow: string;
  readonly keys: NameNumbering;
  readonly drawings: DrawingChunks;
  readonly write: ChunkSink;
  /** A case keeps its history when its circuit or its conditions are edited. */
  readonly isDesign: boolean;
}

export const DEFAULT_SEED = 1;
const NO_FIGURES = { switchingUw: 0, internalUw: 0, leakageUw: 0, cellUsage: [], criticalPath: [] };

/** Writes each snapshot as it arrives, and keeps only its figures and key for each case. */
export class TrackBuilder {
  readonly setup: TrackSetup;
  readonly snapshots: Snapshot[] = [];
  readonly circuits = new Numbering<CircuitColumns>();
  readonly metrics: Metric[] = [];

  constructor(setup: TrackSetup) {
    this.setup = setup;
  }

  add(run: Omit<Snapshot, 'cases' | 'failed'>, results: readonly CaseResult[], declared?: Declarations): void {
    const { number, keys, write, isDesign } = this.setup;
    for (const { name } of metricsIn(results)) if (!this.metrics.includes(name)) this.metrics.push(name);
    const names = new NameNumbering();
    const cases: PackedCase[] = [];
    const packed = results.map((result): PackedResult => {
      const circuit = this.circuitOf(result);
      const key = keys.of(isDesign ? measurementOf(result.key) : result.key);
      const columns = this.circuits.items[circuit];
      this.pad(columns);
      columns.keys.push(key);
      if (result.status === 'mismatch') {
        return [circuit, key, { status: result.status, counterexample: result.counterexample }];
      }
      if (result.status === 'failed') {
        return [circuit, key, { status: result.status, cause: result.cause, message: result.message }];
      }
      const values = this.metrics.map((metric) => metricValue(result, metric));
      for (const [at, metric] of this.metrics.entries()) columns.values[metric].push(values[at]);
      cases.push(this.packDetails(result, circuit, names));
      return [circuit, key, values];
    });
    write(chunkName.results(number, this.snapshots.length), packed);
    write(chunkName.details(number, this.snapshots.length), { names: names.items, cases } satisfies DetailsChunk);
    const passed = results.filter(isPassed);
    const unproved = [...new Set(passed.filter(({ check }) => check.strength !== 'proved').map(({ name }) => name))];
    const faults = passed.flatMap((result) =>
      budgetFaults(result, declared).map((fault) => `${result.name}: ${fault}.`),
    );
    this.snapshots.push({
      ...run,
      cases: results.length,
      failed: results.length - cases.length,
      ...(unproved.length > 0 && { unproved }),
      ...(faults.length > 0 && { faults }),
    });
  }

  finish(): void {
    const { number, write } = this.setup;
    const circuits = this.circuits.items;
    write(chunkName.track(number), {
      circuits: circuits.map(({ name }) => name),
      columns: this.metrics,
      snapshots: this.snapshots,
    } satisfies Track);
    circuits.forEach((columns, circuit) => {
      this.pad(columns);
      // JSON writes NaN as null.
      const values = byMetric((metric) => columns.values[metric].map((value) => roundToDigits(value, 7)), this.metrics);
      write(chunkName.history(number, circuit), { keys: columns.keys, values } satisfies CaseHistory);
    });
  }

  private circuitOf({ name, seed }: CaseResult): number {
    const label = seed === DEFAULT_SEED ? name : `${name} (seed ${seed})`;
    return this.circuits.numberOf(label, () => ({
      name: label,
      keys: [],
      values: byMetric(() => []),
      packedIn: new Map(),
    }));
  }

  /** Gives every column one entry for each finished snapshot. */
  private pad({ keys, values }: CircuitColumns): void {
    const length = this.snapshots.length;
    for (const metric of this.metrics) values[metric] ??= [];
    for (const column of [keys, ...this.metrics.map((metric) => values[metric])]) {
      while (column.length < length) column.push(Number.NaN);
      if (column.length > length) column.length = length;
    }
  }

  private packDetails(result: PassedCase, circuit: number, names: NameNumbering): PackedCase {
    const { packedIn } = this.circuits.items[circuit];
    const identity = netlistIdentity(result);
    const holder = packedIn.get(identity);
    // A source may leave out the lists of a netlist; such a result cannot stand for others.
    if (holder === undefined && (result.figures?.cellUsage.length ?? 1) > 0)
      packedIn.set(identity, this.snapshots.length);
    const netlist = holder ?? packNetlist(result.figures ?? NO_FIGURES, names);
    return packCase(result, { circuit, names, netlist, drawing: this.setup.drawings.numberOf(result.drawing) });
  }
}
