import { existsSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { z } from 'zod';
import { parseJson, readJsonFile } from '../../suites/json-file.ts';
import { gateSchema } from '../compare/rules.ts';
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
  })
  .refine((engine) => engine.command || engine.name, 'expected a "command", or the "name" of a known engine')
  .refine((engine) => engine.command || !(engine.build || engine.version), '"build" and "version" need a "command"')
  .refine(
    (engine) => !engine.scripts || (!engine.command && engine.name !== 'builtin'),
    '"scripts" is for abc and yosys',
  )
  .refine(
    (engine) => !engine.arguments || (!engine.command && engine.name === 'builtin'),
    '"arguments" is for builtin',
  );

export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1, 'this gatewatch reads version 1; a later one needs a newer gatewatch').optional(),
  suite: name.optional(),
  flows: z.array(name).min(1).optional(),
  engine: z.preprocess((value) => (typeof value === 'string' ? { name: value } : value), engineSchema).optional(),
  limits: z
    .strictObject({
      timeoutSeconds: z.number().positive().optional(),
      memoryMb: z.number().positive().optional(),
    })
    .optional(),
  gate: gateSchema.optional(),
});

export type Config = z.infer<typeof configSchema>;
export type EngineConfig = z.infer<typeof engineSchema>;

/** The project's configuration as it stands at a revision; empty if there is none. */
export async function readConfig(project: Project, revision: Revision): Promise<Config> {
  const { root, repository } = project;
  if (revision.isWorkingTree || !repository || !revision.source) {
    const file = join(root, CONFIG_FILE);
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
