import { InputError } from '../../engine/support/errors.ts';
import { nearestName } from '../../engine/support/nearest-name.ts';
import { type Config, reportedMetrics } from '../project/config.ts';
import { CONFIG_FILE, type Project } from '../project/project.ts';
import type { Revision } from '../system/git/revision.ts';
import { builtinEngine } from './builtin.ts';
import { COMMAND_ENGINE, commandEngine } from './command.ts';
import type { Engine } from './engine.ts';
import { TOOL_NAMES, toolEngine } from './outside-tools.ts';

export interface EngineChoice {
  /** The configuration at that revision. */
  readonly config: Config;
  /** From `--engine`; it overrides the configuration. */
  readonly name?: string;
}

/** The engine as it is at a revision. Nothing is built yet. */
export async function engineAt(project: Project, revision: Revision, choice: EngineChoice): Promise<Engine> {
  const configured = choice.config.engine ?? { name: 'builtin' };
  const configuredName = configured.name ?? COMMAND_ENGINE;
  const name = choice.name ?? configuredName;
  const settings = name === configuredName ? configured : {};
  if (settings.command) return commandEngine(project, revision, settings, reportedMetrics(choice.config));
  if (name === 'builtin') return builtinEngine(project, revision, settings.arguments ?? []);
  if (TOOL_NAMES.includes(name)) return toolEngine(name, settings.scripts);
  const known = new Set(['builtin', ...TOOL_NAMES, ...(configured.command ? [configuredName] : [])]);
  const hint = `did you mean ${nearestName(name, known)}? Use ${[...known].join(', ')}, or give a command in ${CONFIG_FILE}`;
  throw new InputError(`no engine is named "${name}"; ${hint}`);
}
