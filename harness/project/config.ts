import { existsSync, readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../engine/support/errors.ts';
import { nearestName } from '../../engine/support/nearest-name.ts';
import { parseJson, readJsonFile } from '../../suites/json-file.ts';
import { BUDGET_KEYS } from '../../suites/suite.ts';
import { GATE_SETTINGS, gateSchema } from '../compare/rules.ts';
import { COUNTED_METRICS, type Declarations, HARNESS_METRICS, METRIC_NAME } from '../records/metrics.ts';
import type { Revision } from '../system/git/revision.ts';
import { CONFIG_FILE, type Project } from './project.ts';

const name = z.string().min(1);
const commandLine = z
  .array(z.string(), 'expected a list of a program and its arguments, such as ["make", "all"]: no shell is used')
  .refine((words) => Boolean(words[0]), 'expected a program');

const engineSchema = z
  .strictObject({
    /** `builtin`, `abc` or `yosys`; with a `command`, what the records call it. */
    name: name.optional(),
    build: commandLine.optional(),
    command: commandLine.optional(),
    /** Prints the version of the outside tools that `command` calls, so that results of another are not used again. */
    version: commandLine.optional(),
    /** Further flows for `abc` and `yosys`, by name. */
    scripts: z.record(name, z.string()).optional(),
    /** Further arguments for the built-in engine's `synth`. */
    arguments: z.array(z.string()).optional(),
    /** The format of `{netlist}`. */
    writes: z.enum(['verilog', 'blif', 'aiger']).optional(),
    /** Globs of the files that make up `command`, where the subject is the design. */
    files: z.array(name).optional(),
  })
  .refine((engine) => engine.command || engine.name, 'expected a "command", or the "name" of a known engine')
  .refine((engine) => engine.command || !(engine.build || engine.version), '"build" and "version" need a "command"')
  .refine(
    (engine) => !engine.scripts || (!engine.command && engine.name !== 'builtin'),
    '"scripts" is for abc and yosys',
  )
  .refine((engine) => !engine.arguments || (!engine.command && engine.name === 'builtin'), '"arguments" is for builtin')
  .refine((engine) => engine.command || !(engine.writes || engine.files), '"writes" and "files" need a "command"');

const metricSchema = z.strictObject({
  unit: z.string().optional(),
  better: z.enum(['lower', 'higher']).optional(),
  /** Its key in the engine's file, where that is not its name. */
  key: name.optional(),
});

const shape = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1, 'this gatewatch reads version 1; a later one needs a newer gatewatch').optional(),
  subject: z.enum(['design', 'engine']).optional(),
  suite: name.optional(),
  flows: z.array(name).min(1).optional(),
  engine: z.preprocess((value) => (typeof value === 'string' ? { name: value } : value), engineSchema).optional(),
  limits: z
    .strictObject({
      timeoutSeconds: z.number().positive().optional(),
      memoryMb: z.number().positive().optional(),
    })
    .optional(),
  metrics: z.record(z.string(), metricSchema).optional(),
  gate: gateSchema.optional(),
});

export type Config = z.infer<typeof shape>;
/** What a repository changes from commit to commit. */
export type Varies = NonNullable<Config['subject']>;
export type EngineConfig = z.infer<typeof engineSchema>;

/** Trailers ignore letter case, so these are taken in any. */
const RESERVED_NAMES = [...HARNESS_METRICS, ...GATE_SETTINGS, ...BUDGET_KEYS, 'suite', 'proof', 'timing']
  .filter((word) => !COUNTED_METRICS.some((counted) => counted === word))
  .map((word) => word.toLowerCase());

export const configSchema = shape.superRefine((config, context) => {
  const declared = Object.keys(config.metrics ?? {});
  for (const metric of declared) {
    const message = declarationFault(metric, config);
    if (message) context.addIssue({ code: 'custom', path: ['metrics', metric], message });
  }
  const known = [...GATE_SETTINGS, ...HARNESS_METRICS, ...declared];
  for (const key of Object.keys(config.gate ?? {}).filter((each) => !known.includes(each))) {
    const message = `no metric has that name; did you mean "${nearestName(key, known)}"? "metrics" declares others`;
    context.addIssue({ code: 'custom', path: ['gate', key], message });
  }
});

function declarationFault(metric: string, config: Config): string | undefined {
  if (!METRIC_NAME.test(metric)) return 'a name takes letters, digits and _ . -; give any other as its "key"';
  if (RESERVED_NAMES.includes(metric.toLowerCase()) || metric in Object.prototype) {
    return `the name is gatewatch's own; choose another, with "key": "${metric}"`;
  }
  if (reportsMetrics(config)) return undefined;
  if (!COUNTED_METRICS.some((counted) => counted === metric)) {
    return 'engine.command needs {metrics}, the JSON file in which the engine reports it';
  }
  return config.metrics?.[metric].better === 'higher' ? 'gatewatch counts it, and lower is better' : undefined;
}

function reportsMetrics({ engine }: Config): boolean {
  return engine?.command?.some((word) => /(?<!\$)\{metrics\}/.test(word)) ?? false;
}

/** The metrics that the engine must report, each with its key in the file `{metrics}`. */
export function reportedMetrics(config: Config): Record<string, Declarations[string] & { key: string }> {
  const entries = reportsMetrics(config) ? Object.entries(config.metrics ?? {}) : [];
  return Object.fromEntries(
    entries.map(([metric, { unit = '', better = 'lower', key = metric }]) => [metric, { unit, better, key }]),
  );
}

/** The design, wherever the repository cannot change the engine. `engineName` is the one in use. */
export function variesIn({ subject, engine }: Config, engineName: string, isGatewatch: boolean): Varies {
  if (subject) return subject;
  if (engineName === 'builtin' && !engine?.command) return isGatewatch ? 'engine' : 'design';
  const isConfigured = engineName === (engine?.name ?? 'command');
  return isConfigured && (engine?.command || engine?.scripts) ? 'engine' : 'design';
}

/** The project's configuration as it stands at a revision; empty if there is none. */
export async function readConfig(project: Project, revision: Revision): Promise<Config> {
  const { root, repository } = project;
  if (revision.isWorkingTree || !repository || !revision.source) {
    const file = join(root, CONFIG_FILE);
    const miscased = readdirSync(root).find((name) => name !== CONFIG_FILE && name.toLowerCase() === CONFIG_FILE);
    if (miscased)
      throw new InputError(`rename it to ${CONFIG_FILE}: letter case counts on Linux, and in git`, {
        file: join(root, miscased),
      });
    return existsSync(file) ? readJsonFile(file, configSchema) : {};
  }
  const path = [...pathInRepository(project), CONFIG_FILE].join('/');
  const text = await repository.fileAt(revision.source, path);
  return text === undefined ? {} : parseConfig(text, `${revision.source.slice(0, 10)}:${path}`);
}

export function parseConfig(text: string, file: string): Config {
  return parseJson(text, file, configSchema);
}

/** The folders from the top of the repository down to the project. */
export function pathInRepository({ root, repository }: Project): string[] {
  return relative(repository?.root ?? root, root)
    .split(sep)
    .filter(Boolean);
}
