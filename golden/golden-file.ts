import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { gunzipSync, gzipSync } from 'node:zlib';
import { z } from 'zod';
import { range } from '../engine/support/arrays.ts';
import { InputError } from '../engine/support/errors.ts';
import { writeAtomically } from '../engine/support/write-atomically.ts';
import { readJsonFile } from '../suites/json-file.ts';
import type { PreparedCase } from '../suites/prepare.ts';
import type { Golden } from './golden.ts';
import { stimulusOf } from './stimulus.ts';

const FORMAT = 'gatewatch-golden';
const VERSION = 1;
export const REMEDY = 'run `gatewatch golden update` for its suite';

const fileSchema = z.strictObject({
  format: z.literal(FORMAT),
  version: z.literal(VERSION, `this gatewatch reads only version ${VERSION}; ${REMEDY}`),
  circuitHash: z.string(),
  inputNames: z.array(z.string()),
  outputNames: z.array(z.string()),
  clocking: z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.enum(['none', 'edges']) }),
    z.strictObject({ kind: z.literal('cycles'), clock: z.number().int().min(0), falling: z.boolean() }),
  ]),
  implicitClock: z.boolean(),
  asynchronous: z.boolean(),
  /** The rows of `expected` and then those of `free`, as little-endian words, in gzip, in base 64. */
  rows: z.string(),
});

export function writeGolden(file: string, { expected, free, ...header }: Golden): void {
  const bytes = Buffer.concat([...expected, ...free].map((row) => new Uint8Array(row.slice().buffer)));
  const content = {
    format: FORMAT,
    version: VERSION,
    ...header,
    rows: gzipSync(bytes, { level: 9 }).toString('base64'),
  };
  const lines = Object.entries(content).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  writeAtomically(file, `{\n${lines.join(',\n')}\n}\n`);
}

/** Undefined if the case has no golden file. One that is damaged, or was made for another circuit, is an error. */
export function readGolden({ goldenFile: file, circuitHash, name }: PreparedCase): Golden | undefined {
  if (!existsSync(file)) return undefined;
  const { format: _format, version: _version, rows, ...header } = readJsonFile(file, fileSchema);
  if (header.circuitHash !== circuitHash) {
    throw new InputError(`this golden file was made for another version of the circuit ${name}; ${REMEDY}`, { file });
  }
  const { words, steps } = stimulusOf(header);
  const [outputCount, length] = [header.outputNames.length, words * steps.length];
  const byteCount = 2 * outputCount * length * 4;
  const bytes = unpacked(rows, byteCount);
  if (bytes?.length !== byteCount) throw new InputError(`its rows are damaged; ${REMEDY}`, { file });
  const all = range(2 * outputCount).map((row) => new Int32Array(bytes.buffer, 4 * row * length, length));
  return { ...header, expected: all.slice(0, outputCount), free: all.slice(outputCount) };
}

function unpacked(rows: string, mostBytes: number): Uint8Array | undefined {
  try {
    return new Uint8Array(gunzipSync(Buffer.from(rows, 'base64'), { maxOutputLength: Math.max(1, mostBytes) }));
  } catch {
    return undefined;
  }
}

export type GoldenState =
  { readonly state: 'current' | 'missing' } | { readonly state: 'wrong'; readonly cause: string };

/** Compares content, since the bytes that gzip writes differ from one version of Node to the next. */
export function goldenState(prepared: PreparedCase, reference: Golden): GoldenState {
  try {
    const stored = readGolden(prepared);
    if (!stored) return { state: 'missing' };
    if (isDeepStrictEqual(stored, reference)) return { state: 'current' };
    return { state: 'wrong', cause: `${prepared.goldenFile}: its outputs are not those of the circuit; ${REMEDY}` };
  } catch (error) {
    if (error instanceof InputError) return { state: 'wrong', cause: error.message };
    throw error;
  }
}
