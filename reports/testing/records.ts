import { createHash } from 'node:crypto';
import type { CaseResult, Commit, PassedCase, RunRecord } from '../../harness/records/run-record.ts';

const hashOf = (text: string) => createHash('sha256').update(text).digest('hex');

export function passedCase(
  name: string,
  given: {
    power?: number;
    delay?: number;
    time?: number;
    key?: string;
    flow?: string;
    wire?: number;
    drawing?: string;
  } = {},
): PassedCase {
  const { power = 100, delay = 1, time = 50, key = 'key', flow = 'default', wire, drawing } = given;
  const step = { edge: 'rise', slewNs: 0.05, loadFf: 3 } as const;
  return {
    name,
    flow,
    seed: 1,
    key: `${name} ${key}${wire === undefined ? '' : '-r1'}`,
    status: 'passed',
    figures: {
      cells: 12,
      area: 40,
      delayNs: delay,
      powerUw: power,
      switchingUw: power - 30,
      internalUw: 29,
      leakageUw: 1,
      ...(wire !== undefined && { wireLengthUm: wire }),
      cellUsage: [
        { cell: 'INV_X1', count: 2, area: 10, powerUw: 30 },
        { cell: 'NAND2_X1', count: 10, area: 30, powerUw: power - 30 },
      ],
      criticalPath: [
        { ...step, net: 'a', arrivalNs: 0.01 },
        { ...step, net: 'y', cell: 'NAND2_X1', arrivalNs: delay },
      ],
    },
    check: { strength: 'proved', against: 'golden', vectors: 256 },
    cost: { timeMs: time, samplesMs: [time], stagesMs: { map: time, check: 2 }, peakMemoryMb: 64 },
    netlist: hashOf(`${name} ${power} ${delay}`),
    ...(drawing && { drawing }),
  };
}

export function wrongCase(name: string): CaseResult {
  const counterexample = { output: 'sum', expected: 1, inputNames: ['a', 'b'], vectors: ['10'] } as const;
  return {
    name,
    flow: 'default',
    seed: 1,
    key: `${name} key`,
    status: 'mismatch',
    counterexample,
    netlist: hashOf(name),
  };
}

/** Commit `number` of a straight history. Its date falls as the number rises, so that ordering by date shows. */
export function commitNumber(number: number, given: Partial<Commit> = {}): Commit {
  const hash = (of: number) => hashOf(`commit ${of}`).slice(0, 40);
  const date = new Date(Date.UTC(2024, 0, 400 - number)).toISOString();
  return {
    hash: hash(number),
    parents: number > 0 ? [hash(number - 1)] : [],
    author: 'Test Author',
    date,
    subject: `Change ${number}`,
    ...given,
  };
}

let runCount = 0;

/** Each record starts a minute after the one made before it. */
export function runRecord(
  commit: Commit | null,
  results: readonly CaseResult[],
  given: Partial<RunRecord> = {},
): RunRecord {
  runCount++;
  return {
    format: 'gatewatch-run',
    version: 1,
    id: `run-${runCount}`,
    startedAt: new Date(Date.UTC(2025, 0, 1, 0, runCount)).toISOString(),
    commit,
    branch: 'main',
    dirty: false,
    machine: machineNamed('one'),
    engine: 'builtin',
    suite: 'small',
    results,
    ...given,
  };
}

export function machineNamed(id: string) {
  return { id, cpuModel: `CPU ${id}`, cores: 2, platform: 'linux', node: 'v20' };
}
