import { z } from 'zod';
import { InputError, messageOf } from '../../engine/support/errors.ts';
import { METRIC_NAME, METRICS } from './metrics.ts';
import type { CaseResult, RunRecord } from './run-record.ts';
import { listOf } from './untrusted.ts';

const RECORD_VERSION = 2;
const MAX_KEYS = 1000;

/** Ids and hashes become file names and arguments of git, so their forms are strict. */
const id = z.string().regex(/^\w[\w.-]{0,99}$/);
const commitHash = z.string().regex(/^[0-9a-f]{40}([0-9a-f]{24})?$/);
const contentHash = z.string().regex(/^[0-9a-f]{64}$/);
const time = z.iso.datetime({ offset: true });
const amount = z.number().nonnegative();
const count = z.int().nonnegative();
const text = z.string();
const metricName = z.string().regex(METRIC_NAME);

function tableOf<Value>(key: z.ZodString, value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  return z.custom((table) => Object.keys(table ?? {}).length <= MAX_KEYS, 'too many keys').pipe(z.record(key, value));
}

const share = { area: amount, powerUw: z.number() };

/** Internal energy, and so any power, may be negative in a real library; so may a delay. */
const figures = z.object({
  cells: count,
  area: amount,
  delayNs: z.number(),
  powerUw: z.number(),
  switchingUw: z.number(),
  internalUw: z.number(),
  leakageUw: z.number(),
  glitchUw: z.number().optional(),
  slackNs: z.number().optional(),
  holdSlackNs: z.number().optional(),
  endpoint: text.optional(),
  violations: listOf(text).optional(),
  wireLengthUm: amount.optional(),
  groupsUw: z
    .object({
      clock: z.number(),
      sequential: z.number(),
      combinational: z.number(),
      macro: z.number(),
      input: z.number(),
    })
    .optional(),
  modules: listOf(z.object({ path: text, ...share })).optional(),
  registers: listOf(z.object({ name: text, bits: count, ...share })).optional(),
  lines: listOf(z.object({ file: text, line: count, ...share })).optional(),
  cellUsage: listOf(z.object({ cell: text, count, area: amount, powerUw: z.number() })),
  criticalPath: listOf(
    z.object({
      net: text,
      cell: text.optional(),
      edge: z.enum(['rise', 'fall']),
      arrivalNs: z.number(),
      slewNs: z.number(),
      loadFf: z.number(),
    }),
  ),
});

const identity = { name: text, flow: text, seed: count, key: text };

const check = z.object({
  strength: z.enum(['proved', 'simulated']),
  against: z.enum(['golden', 'source']),
  vectors: count,
  resets: listOf(z.object({ port: text, active: z.literal([0, 1]) })).optional(),
  assumptions: listOf(text).optional(),
  warnings: listOf(text).optional(),
  unproved: z
    .object({ outputs: listOf(text), outputCount: count, registers: listOf(text), registerCount: count })
    .optional(),
});

const cost = z.object({
  timeMs: amount,
  samplesMs: listOf(amount),
  cpuMs: amount.optional(),
  cpuSamplesMs: listOf(amount).optional(),
  stagesMs: tableOf(text, amount),
  peakMemoryMb: amount.nullable(),
});

const result = z.discriminatedUnion('status', [
  z
    .object({
      ...identity,
      status: z.literal('passed'),
      figures: figures.optional(),
      logic: z
        .object({ nodes: count, luts: count.optional(), lutInputs: count.optional(), levels: count, registers: count })
        .optional(),
      reported: tableOf(metricName, z.number()).optional(),
      budget: tableOf(metricName, z.number()).optional(),
      check,
      frontEnd: text.optional(),
      goldenHash: text.optional(),
      cost,
      netlist: contentHash,
      drawing: contentHash.optional(),
    })
    .refine((passed) => !passed.figures !== !passed.logic, { path: ['figures'], error: 'expected figures or logic' }),
  z.object({
    ...identity,
    status: z.literal('mismatch'),
    counterexample: z.object({
      output: text,
      expected: z.literal([0, 1]),
      inputNames: listOf(text),
      vectors: listOf(z.string().regex(/^[01]*$/)),
      initialOnes: listOf(text).optional(),
      clock: z.object({ port: text, edge: z.enum(['rising', 'falling']) }).optional(),
    }),
    netlist: contentHash,
  }),
  z.object({
    ...identity,
    status: z.literal('failed'),
    cause: z.enum(['error', 'crash', 'timeout', 'memory']),
    message: text,
  }),
]) as z.ZodType<CaseResult>;

const record: z.ZodType<RunRecord> = z.object({
  format: z.literal('gatewatch-run'),
  version: z.literal([1, RECORD_VERSION]),
  id,
  startedAt: time,
  commit: z
    .object({
      hash: commitHash,
      parents: listOf(commitHash),
      author: text,
      date: time,
      subject: text,
      accepted: listOf(z.object({ metrics: listOf(metricName), reason: text })).optional(),
    })
    .nullable(),
  branch: text.nullable(),
  dirty: z.boolean(),
  machine: z.object({ id: text, cpuModel: text, cores: count, platform: text, node: text }),
  engine: text,
  engineHash: text.optional(),
  yardstickHash: text.optional(),
  suite: text,
  subject: z.enum(['design', 'engine']).optional(),
  metrics: tableOf(metricName, z.object({ unit: text, better: z.enum(['lower', 'higher']) })).optional(),
  shard: z
    .object({ index: z.int().positive(), count: z.int().positive(), plan: text.optional() })
    .refine((shard) => shard.index <= shard.count, 'the index exceeds the count')
    .optional(),
  results: listOf(result).refine(hasNoRepeats, 'a case stands twice with the same flow and seed'),
});

function hasNoRepeats(results: readonly { name: string; flow: string; seed: number }[]): boolean {
  return new Set(results.map(({ name, flow, seed }) => `${name}\0${flow}\0${seed}`)).size === results.length;
}

/** A team upgrades one machine at a time, so a record stays at version 1 while a reader of that can open it. */
export function versionFor({ commit, results }: Pick<RunRecord, 'commit' | 'results'>): RunRecord['version'] {
  const accepted = commit?.accepted?.flatMap(({ metrics }) => metrics) ?? [];
  const hasLogic = results.some((result) => result.status === 'passed' && result.logic);
  return hasLogic || accepted.some((metric) => !METRICS.includes(metric)) ? 2 : 1;
}

/** Reads a record from anywhere. Fields that this version does not know are dropped. */
export function parseRecord(json: string, file: string): RunRecord {
  let value: unknown;
  try {
    value = JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new InputError(json.trim() ? `damaged: ${messageOf(error)}` : 'damaged: the file is empty', { file });
  }
  return checkRecord(value, file);
}

/** The same for JSON that is parsed already. */
export function checkRecord(parsed: unknown, file: string): RunRecord {
  const value = parsed as { format?: unknown; version?: unknown } | null;
  if (value?.format !== 'gatewatch-run') throw new InputError('not a gatewatch run record', { file });
  if (typeof value.version === 'number' && value.version > RECORD_VERSION) {
    const cause = `a record of version ${value.version}, but this gatewatch reads up to version ${RECORD_VERSION}`;
    throw new InputError(`${cause}: upgrade gatewatch`, { file });
  }
  const { data, error } = record.safeParse(value);
  if (data) return data;
  throw new InputError(`damaged: ${error.issues[0].path.join('.')}: ${error.issues[0].message}`, { file });
}

/** One line for each case: compact, and still fit for `grep` and `diff`. */
export function formatRecord({ results, ...head }: RunRecord): string {
  const lines = results.map((result) => JSON.stringify(result)).join(',\n');
  return `${JSON.stringify(head).slice(0, -1)},"results":[\n${lines}\n]}\n`;
}
