import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../engine/support/errors.ts';
import { nearestName } from '../engine/support/nearest-name.ts';
import { packagePath } from '../engine/support/package-path.ts';
import { dataFiles, gitFileSchema } from './data-sources.ts';
import { type GeneratorSpec, generatorSchema } from './generators/generate.ts';
import { readJsonFile } from './json-file.ts';
import { verilogSchema, withVerilogPaths } from './verilog-case.ts';

const CIRCUIT_KEYS = ['file', 'data', 'git', ...Object.keys(generatorSchema.shape)];
const CASE_PATH_KEYS = ['file', 'sdc', 'saif'] as const;

const text = z.string().min(1, 'must not be empty');
const name = text.regex(/^\P{Cc}*$/u, 'must not hold control characters');
/** A suite written on Windows works everywhere. */
const path = text.transform((written) => written.replaceAll('\\', '/'));
const dataName = text.superRefine((given, context) => {
  const known = dataFiles().map((file) => file.name);
  if (!known.includes(given)) context.addIssue(`unknown file ${given}; did you mean ${nearestName(given, known)}?`);
});

const delayNs = z.number().positive();

/** Slack must be at least its budget, and the others at most. */
export const BUDGET_KEYS = ['powerUw', 'area', 'delayNs', 'slackNs', 'wireLengthUm'];

/** Any other key is a metric, which the configuration must know. */
const budgetSchema = z
  .object(Object.fromEntries(BUDGET_KEYS.map((key) => [key, z.number().optional()])))
  .catchall(z.number());

const caseSchema = z
  .strictObject({
    name,
    file: path.optional(),
    data: dataName.optional(),
    git: gitFileSchema.optional(),
    tieUndriven: z.boolean().optional(),
    verilog: verilogSchema.optional(),
    maxDelayNs: delayNs.optional(),
    sdc: path.optional(),
    saif: path.optional(),
    saifScope: text.optional(),
    saifWindow: text.optional(),
    reset: z.strictObject({ port: text, active: z.literal([0, 1]) }).optional(),
    budget: budgetSchema.optional(),
    ...generatorSchema.shape,
  })
  .refine((entry) => CIRCUIT_KEYS.filter((key) => key in entry).length === 1, {
    error: `a case needs exactly one of ${CIRCUIT_KEYS.join(', ')}`,
  });

const casesSchema = z
  .array(caseSchema)
  .min(1, 'a suite needs at least one case')
  .superRefine((cases, context) => {
    // Names become file names, and some file systems ignore letter case.
    const seen = new Set<string>();
    for (const [at, entry] of cases.entries()) {
      const folded = entry.name.toLowerCase();
      const message = `an earlier case has the name "${entry.name}"`;
      if (seen.has(folded)) context.addIssue({ code: 'custom', path: [at, 'name'], message });
      seen.add(folded);
    }
  });

export const suiteSchema = z.strictObject({
  version: z.literal(1, 'this gatewatch reads only version 1').optional(),
  name: name.optional(),
  description: z.string().optional(),
  library: z
    .strictObject({
      liberty: z.array(path),
      lef: z.array(path),
      /** Third-party Liberty and LEF files. */
      data: z.array(dataName),
      dontUse: z.array(text),
      driver: text,
      wireLoad: text,
      loadFf: z.number().min(0),
      clockMhz: z.number().positive(),
    })
    .partial()
    .default({}),
  /** Of the built-in engine, where neither the command line nor the configuration names any. */
  flows: z.array(text).min(1).optional(),
  goal: z.enum(['balanced', 'power', 'delay', 'area']).optional(),
  effort: z.enum(['low', 'normal', 'high']).optional(),
  /** For the cases that have none of their own. */
  maxDelayNs: delayNs.optional(),
  /** Every netlist must come with a layout. */
  layout: z.boolean().optional(),
  golden: path.optional(),
  cases: casesSchema,
});

export type SuiteCase = z.output<typeof caseSchema>;

/** A suite file's content, with every path made absolute. */
export interface Suite extends Omit<z.output<typeof suiteSchema>, 'golden'> {
  readonly name: string;
  readonly file: string;
  readonly goldenFolder: string;
}

export const DEFAULT_SUITE = 'quick';

/** Where the built-in suites are, within this package. */
export const MANIFEST_FOLDER = 'suites/manifests';

export function builtInSuiteNames(): string[] {
  return readdirSync(packagePath(MANIFEST_FOLDER))
    .filter((file) => file.endsWith('.json'))
    .map((file) => basename(file, '.json'))
    .sort();
}

/** A built-in suite by its name, or else a suite file, by its path from `folder`. */
export function loadSuite(nameOrFile: string, folder = '.'): Suite {
  const names = builtInSuiteNames();
  if (names.includes(nameOrFile)) return readSuite(packagePath(MANIFEST_FOLDER, `${nameOrFile}.json`));
  const file = resolve(folder, nameOrFile);
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return readSuite(file);
  if (/[./\\]/.test(nameOrFile)) throw new InputError('there is no such suite file', { file });
  const hint = `did you mean ${nearestName(nameOrFile, names)}? Give a suite file, or one of ${names.join(', ')}`;
  throw new InputError(`no suite is named "${nameOrFile}"; ${hint}`);
}

function readSuite(file: string): Suite {
  const { golden, ...rest } = readJsonFile(file, suiteSchema);
  const stem = basename(file, extname(file));
  const beside = (relative: string): string => resolve(dirname(file), relative);
  const goldenFolder = beside(golden ?? `${stem}.golden`);
  return withPaths({ ...rest, name: rest.name ?? stem, file, goldenFolder }, beside);
}

/** The suite with each path of its library and its cases replaced. */
export function withPaths(suite: Suite, replace: (path: string) => string): Suite {
  const { library, cases } = suite;
  return {
    ...suite,
    library: { ...library, liberty: library.liberty?.map(replace), lef: library.lef?.map(replace) },
    cases: cases.map((entry) => ({
      ...entry,
      ...(entry.verilog && { verilog: withVerilogPaths(entry.verilog, replace) }),
      ...Object.fromEntries(CASE_PATH_KEYS.flatMap((key) => (entry[key] ? [[key, replace(entry[key])]] : []))),
    })),
  };
}

/** The generator of a case that is no file. */
export function generatorOf(entry: SuiteCase): GeneratorSpec | undefined {
  const given = Object.entries(entry).filter(([key]) => key in generatorSchema.shape);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** Where a case's golden file is, or would be. Whatever the name holds, the file stays in its folder, and Windows can hold it. */
export function goldenFileOf(suite: Suite, caseName: string): string {
  const escaped = caseName.replace(
    /^\.|^(?=(?:aux|con|nul|prn|com\d|lpt\d)(?:\.|$)).|[%/\\:*?"<>|]/gi,
    (sign) => `%${sign.charCodeAt(0).toString(16)}`,
  );
  return join(suite.goldenFolder, `${escaped}.json`);
}

/** The names of the third-party files that these cases of a suite need. */
export function dataNamesOf(suite: Suite, cases: readonly SuiteCase[] = suite.cases): string[] {
  return [...new Set([...(suite.library.data ?? []), ...cases.flatMap((entry) => entry.data ?? [])])];
}
