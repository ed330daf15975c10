import { roundToDigits } from '../../harness/records/format.ts';
import { byMetric, hasWires, metricsWith, metricValue } from '../../harness/records/metrics.ts';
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
}

const DEFAULT_SEED = 1;

/** Writes each snapshot as it arrives, and keeps only its figures and key for each case. */
export class TrackBuilder {
  readonly setup: TrackSetup;
  readonly snapshots: Snapshot[] = [];
  readonly circuits = new Numbering<CircuitColumns>();
  hasWires = false;

  constructor(setup: TrackSetup) {
    this.setup = setup;
  }

  add(run: Omit<Snapshot, 'cases' | 'failed'>, results: readonly CaseResult[]): void {
    const { number, keys, write } = this.setup;
    const names = new NameNumbering();
    const cases: PackedCase[] = [];
    const packed = results.map((result): PackedResult => {
      const circuit = this.circuitOf(result);
      const key = keys.of(result.key);
      const columns = this.circuits.items[circuit];
      this.hasWires ||= hasWires(result);
      this.pad(columns);
      columns.keys.push(key);
      if (result.status === 'mismatch') {
        return [circuit, key, { status: result.status, counterexample: result.counterexample }];
      }
      if (result.status === 'failed') {
        return [circuit, key, { status: result.status, cause: result.cause, message: result.message }];
      }
      const metrics = metricsWith(hasWires(result));
      for (const metric of metrics) columns.values[metric].push(metricValue(result, metric));
      cases.push(this.packDetails(result, circuit, names));
      return [circuit, key, metrics.map((metric) => metricValue(result, metric))];
    });
    write(chunkName.results(number, this.snapshots.length), packed);
    write(chunkName.details(number, this.snapshots.length), { names: names.items, cases } satisfies DetailsChunk);
    this.snapshots.push({ ...run, cases: results.length, failed: results.length - cases.length });
  }

  finish(): void {
    const { number, write } = this.setup;
    const circuits = this.circuits.items;
    write(chunkName.track(number), {
      circuits: circuits.map(({ name }) => name),
      snapshots: this.snapshots,
    } satisfies Track);
    circuits.forEach((columns, circuit) => {
      this.pad(columns);
      // JSON writes NaN as null.
      const values = byMetric((metric) => columns.values[metric].map((value) => roundToDigits(value, 7)));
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
    for (const column of [keys, ...metricsWith(this.hasWires).map((metric) => values[metric])]) {
      while (column.length < length) column.push(Number.NaN);
      if (column.length > length) column.length = length;
    }
  }

  private packDetails(result: PassedCase, circuit: number, names: NameNumbering): PackedCase {
    const { packedIn } = this.circuits.items[circuit];
    const identity = netlistIdentity(result);
    const holder = packedIn.get(identity);
    // A source may leave out the lists of a netlist; such a result cannot stand for others.
    if (holder === undefined && result.figures.cellUsage.length > 0) packedIn.set(identity, this.snapshots.length);
    const netlist = holder ?? packNetlist(result.figures, names);
    return packCase(result, { circuit, names, netlist, drawing: this.setup.drawings.numberOf(result.drawing) });
  }
}
