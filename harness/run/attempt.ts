import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Bench } from 'tinybench';
import { median, sum } from '../../engine/support/statistics.ts';
import type { Driver, EngineReport, EngineTask, Invocation } from '../engines/engine.ts';
import type { Cost } from '../records/run-record.ts';
import { CaseFailure, type Limits } from '../system/processes/limits.ts';
import { lastWords, runProgram } from '../system/processes/run-program.ts';

interface Sample {
  readonly wallMs: number;
  readonly cpuMs: number | null;
  readonly peakMemoryMb: number | null;
  readonly stagesMs: Readonly<Record<string, number>>;
}

/** One engine's work on one case, which can be repeated to sample its run time. */
export class Attempt {
  failure: CaseFailure | undefined;
  /** The declared metrics, from the last sample. */
  reported: EngineReport['reported'];

  private readonly driver: Driver;
  private readonly task: EngineTask;
  private readonly limits: Limits;
  private readonly samples: Sample[] = [];
  private invocation: Invocation | undefined;

  constructor(driver: Driver, task: Omit<EngineTask, 'netlistFile' | 'layoutFile' | 'memoryMb'>, limits: Limits) {
    const netlistFile = join(task.folder, 'netlist.v');
    this.driver = driver;
    const layoutFile = join(task.folder, 'handed-over.def');
    this.task = { ...task, netlistFile, layoutFile, memoryMb: limits.memoryMb };
    this.limits = limits;
  }

  get netlistFile(): string {
    return this.invocation?.netlistFile ?? this.task.netlistFile;
  }

  /** The DEF that the engine wrote, if it did. */
  get layoutFile(): string | undefined {
    return isFile(this.task.layoutFile) ? this.task.layoutFile : undefined;
  }

  /** Runs the engine once and returns its time. After a failure it does nothing. */
  async sample(): Promise<number> {
    if (this.failure) return 0;
    try {
      const sample = await this.runEngine();
      this.samples.push(sample);
      return sample.wallMs;
    } catch (error) {
      if (!(error instanceof CaseFailure)) throw error;
      this.failure = error;
      return 0;
    }
  }

  cost(): Cost {
    const samplesMs = this.samples.map(({ wallMs }) => roundedMs(wallMs));
    const cpuSamplesMs = this.samples.flatMap(({ cpuMs }) => cpuMs ?? []);
    const peaksMb = this.samples.flatMap(({ peakMemoryMb }) => peakMemoryMb ?? []);
    const stages = Object.keys(this.samples[0].stagesMs).map((stage) => [
      stage,
      roundedMs(median(this.samples.map(({ stagesMs }) => stagesMs[stage] ?? 0))),
    ]);
    return {
      timeMs: median(samplesMs),
      samplesMs,
      ...(cpuSamplesMs.length === samplesMs.length && { cpuMs: median(cpuSamplesMs), cpuSamplesMs }),
      stagesMs: Object.fromEntries(stages),
      peakMemoryMb: peaksMb.length > 0 ? Math.round(10 * Math.max(...peaksMb)) / 10 : null,
    };
  }

  private async runEngine(): Promise<Sample> {
    mkdirSync(this.task.folder, { recursive: true });
    this.invocation ??= await this.driver(this.task);
    const written = [this.netlistFile, this.task.layoutFile, ...(this.invocation.outputFiles ?? [])];
    for (const file of written) rmSync(file, { force: true, recursive: true });
    const finished = await runProgram({ ...this.invocation, isTimed: true }, this.limits);
    const { stagesMs: stages, reported } = await this.invocation.finish(finished);
    this.reported = reported;
    if (!isFile(this.netlistFile)) throw new CaseFailure('error', `the engine wrote no netlist${lastWords(finished)}`);
    if (this.task.prepared.layout && !this.layoutFile) {
      throw new CaseFailure('error', `the suite asks for a layout, and the engine wrote none${lastWords(finished)}`);
    }
    const { wallMs, cpuMs, peakMemoryMb } = finished;
    if (!stages) return { wallMs, cpuMs, peakMemoryMb, stagesMs: { engine: wallMs } };
    // The harness's own stages have these two names.
    const named = Object.entries(stages).map(([name, ms]) => [
      /^(check|measure)$/.test(name) ? `own ${name}` : name,
      ms,
    ]);
    const restMs = Math.max(0, wallMs - sum(Object.values(stages)));
    return { wallMs, cpuMs, peakMemoryMb, stagesMs: { 'start-up': restMs, ...Object.fromEntries(named) } };
  }
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

export function roundedMs(ms: number): number {
  return Math.round(100 * ms) / 100;
}

/**
 * Samples each attempt `repeats` times. Several attempts take turns, in the order AB BA AB…, so that a drift in the
 * machine's speed falls on all alike and their samples of one round are a pair.
 */
export async function sampleInTurns(attempts: readonly Attempt[], repeats: number): Promise<void> {
  const [rounds, iterations] = attempts.length > 1 ? [repeats, 1] : [1, repeats];
  for (let round = 0; round < rounds; round++) {
    // Every sample is a new process, which no warm-up would reach.
    const bench = new Bench({ iterations, time: 0, warmup: false, throws: true });
    for (const [at, attempt] of (round % 2 === 0 ? attempts : attempts.toReversed()).entries()) {
      bench.add(String(at), async () => ({ overriddenDuration: await attempt.sample() }));
    }
    await bench.run();
  }
}
