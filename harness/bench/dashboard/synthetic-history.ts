import { join } from 'node:path';
import { Random } from '../../../engine/support/random.ts';
import { writeAtomically } from '../../../engine/support/write-atomically.ts';
import { sha256 } from '../../../suites/content-hash.ts';
import { formatRecord } from '../../records/record-schema.ts';
import type { CaseResult, Commit, MappedCase } from '../../records/run-record.ts';
import { recordPath, runId } from '../../records/store.ts';
import { Repository } from '../../system/git/repository.ts';

export interface HistoryShape {
  readonly commits: number;
  readonly cases: number;
  /** The share of the netlists that an ordinary commit changes. */
  readonly churn: number;
}

/** A synthetic case between two commits. */
interface Circuit {
  readonly name: string;
  readonly gates: number;
  key: string;
  quality: number;
  result?: Pick<MappedCase, 'figures' | 'netlist'>;
}

const CELL_TYPES = 20;
const PATH_STEPS = 14;
const STAGES = ['optimise', 'map', 'buffer', 'size', 'check', 'measure'];
const MACHINE = { id: 'synthetic', cpuModel: 'Synthetic CPU', cores: 8, platform: 'linux-x64', node: 'v20' };

/**
 * Makes `folder` a git repository with a run for each commit in `storeDir`. The history has what a real one has:
 * lasting steps, a change of library, cases that join, failures, an accepted regression and noisy run times.
 */
export async function writeSyntheticHistory(folder: string, storeDir: string, shape: HistoryShape): Promise<void> {
  const at = (share: number): number => Math.floor(shape.commits * share);
  const steps = new Map([
    [at(0.2), 0.93],
    [at(0.6), 0.96],
    [at(0.8), 1.03],
    [at(0.93), 0.97],
  ]);
  const random = new Random(1);
  const circuits = Array.from({ length: shape.cases }, (_, number): Circuit => {
    const name = `${random.pick(['adder', 'multiplier', 'rom', 'decoder', 'alu'])}-${number}`;
    return { name, gates: Math.round(30 * 100 ** random.fraction()), key: sha256(name), quality: 1 };
  });
  for (const [position, commit] of (await createCommits(folder, shape.commits, at(0.8))).entries()) {
    const present = circuits.slice(0, position < at(0.3) ? Math.ceil(shape.cases * 0.9) : shape.cases);
    const results = present.map((circuit, number): CaseResult => {
      if (position === at(0.45)) circuit.key = sha256(circuit.key);
      if (!circuit.result || steps.has(position) || position === at(0.45) || random.fraction() < shape.churn) {
        circuit.quality *= (steps.get(position) ?? 1) * (position === at(0.45) ? 0.9 : 1);
        circuit.result = netlistOf(circuit, random);
      }
      const identity = { name: circuit.name, flow: 'default', seed: 1, key: circuit.key };
      if (position === at(0.7) && number % 7 === 0)
        return { ...identity, status: 'failed', cause: 'timeout', message: 'no result after 600 s' };
      const timeMs = circuit.gates * (position < at(0.6) ? 2 : 2.4) * (0.95 + 0.1 * random.fraction());
      const stagesMs = Object.fromEntries(STAGES.map((stage) => [stage, timeMs * (0.2 + 0.1 * random.fraction())]));
      const cost = { timeMs, samplesMs: [timeMs], stagesMs, peakMemoryMb: 80 + 40 * random.fraction() };
      return {
        ...identity,
        status: 'passed',
        ...circuit.result,
        check: { strength: 'proved', against: 'golden', vectors: 4096 },
        cost,
      };
    });
    const run = {
      id: runId(commit.date, 'synthetic'),
      startedAt: commit.date,
      commit,
      branch: 'main',
      dirty: false,
      machine: MACHINE,
    };
    const record = {
      format: 'gatewatch-run',
      version: 1,
      ...run,
      engine: 'builtin',
      suite: 'synthetic',
      results,
    } as const;
    writeAtomically(join(storeDir, recordPath(record)), formatRecord(record));
  }
}

async function createCommits(folder: string, count: number, accepted: number): Promise<Commit[]> {
  const repository = new Repository(folder);
  const stream = Array.from({ length: count }, (_, number) => {
    const trailer = number === accepted ? '\n\nGatewatch-Accept: power, area: hold times are now met' : '';
    const message = `Synthetic change number ${number + 1}${trailer}\n`;
    return `commit refs/heads/main\ncommitter Benchmark <> ${1.7e9 + number * 20_000} +0000\ndata ${message.length}\n${message}\n`;
  });
  await repository.git(['init', '--quiet', '--initial-branch=main']);
  await repository.git(['fast-import', '--quiet'], { input: stream.join('') });
  return repository.commits(['--reverse', 'main']);
}

function netlistOf({ gates, quality }: Circuit, random: Random): Pick<MappedCase, 'figures' | 'netlist'> {
  const scattered = (value: number): number => value * (0.99 + 0.02 * random.fraction());
  const [powerUw, delayNs, area] = [
    gates * 0.4 * quality,
    0.15 * Math.log(gates) * quality ** 0.3,
    gates * 6 * quality,
  ].map(scattered);
  const cellOf = (type: number): string =>
    `sky130_fd_sc_hd__${['nand2', 'nor2', 'inv', 'a21oi', 'xnor2'][type % 5]}_${2 ** Math.floor(type / 5)}`;
  const cellUsage = Array.from({ length: CELL_TYPES }, (_, type) => {
    const share = scattered(0.2 * 0.8 ** type);
    return { cell: cellOf(type), count: Math.ceil(gates * share), area: area * share, powerUw: powerUw * share };
  });
  const criticalPath = Array.from({ length: PATH_STEPS }, (_, step) => ({
    net: `n${random.below(gates)}`,
    cell: cellOf(random.below(CELL_TYPES)),
    edge: step % 2 ? ('rise' as const) : ('fall' as const),
    arrivalNs: scattered((delayNs * (step + 1)) / PATH_STEPS),
    slewNs: scattered(0.06),
    loadFf: 2 + 8 * random.fraction(),
  }));
  const parts = { switchingUw: powerUw * 0.55, internalUw: powerUw * 0.449, leakageUw: powerUw * 0.001 };
  return {
    figures: { cells: gates, area, delayNs, powerUw, ...parts, cellUsage, criticalPath },
    netlist: sha256(String(powerUw)),
  };
}
