import type { Source } from '../../reading/source.ts';
import { CONTROL_COMMANDS } from './control-commands.ts';
import { type Command, Interpreter } from './interpreter.ts';
import { LIST_COMMANDS } from './list-commands.ts';
import { STRING_COMMANDS } from './string-commands.ts';
import { VARIABLE_COMMANDS } from './variable-commands.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

/** An interpreter with the part of Tcl 8.6 that only computes. A script sees a copy of `environment` as `env`. */
export function createInterpreter(source: Source, environment: Environment = {}): Interpreter {
  const commands: Record<string, Command> = {
    ...CONTROL_COMMANDS,
    ...VARIABLE_COMMANDS,
    ...LIST_COMMANDS,
    ...STRING_COMMANDS,
  };
  const variables = Object.entries(environment).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return new Interpreter(source, Object.entries(commands), new Map(variables));
}
