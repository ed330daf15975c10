import { readFileSync } from 'node:fs';
import { Command, InvalidArgumentError } from 'commander';
import { nearestName } from '../../engine/support/nearest-name.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { printable } from '../system/terminal/printable.ts';
import { importModule, moduleNames } from './module-folder.ts';

/** Each file in `commands/` adds the command of its own name. */
interface CommandModule {
  register(program: Command): void;
}

const GROUPS = {
  'Running and judging:': ['init', 'doctor', 'run', 'gate', 'compare', 'drift', 'bisect', 'backfill'],
  'History:': ['report', 'sync', 'merge', 'export'],
  'Suites:': ['suites', 'golden'],
};
const OTHER_GROUP = 'One circuit:';

const HELP = `
Examples:
  gatewatch run --report
  gatewatch gate --base main
  gatewatch synth adder.blif -o adder.v --lib cells.lib
  gatewatch help gate

Exit codes: 0 done and good, 1 a check failed, 2 the job could not be done.`;

/** The command line. If `wanted` is a command, only that is loaded, which keeps start-up short. */
export async function loadProgram(wanted = ''): Promise<Command> {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('gatewatch').description(description).version(version).exitOverride();
  program.addHelpText('after', HELP).configureOutput({
    outputError: (text, write) => write(text.replace(/^error:/, 'gatewatch:').replace(/[^\n]+/g, printable)),
  });
  const folder = new URL('./commands/', import.meta.url);
  const names = moduleNames(folder);
  const ordered = [...new Set([...Object.values(GROUPS).flat(), ...names])];
  for (const name of names.includes(wanted) ? [wanted] : ordered) {
    program.commandsGroup(Object.entries(GROUPS).find(([, members]) => members.includes(name))?.[0] ?? OTHER_GROUP);
    (await importModule<CommandModule>(folder, name)).register(program);
  }
  program.commandsGroup('Help:').helpCommand(true);
  commandsOf(program).forEach(suggestChoices);
  return program;
}

/** The command itself and all below it. */
export function commandsOf(command: Command): Command[] {
  return [command, ...command.commands.flatMap(commandsOf)];
}

/** Commander suggests commands and flags, but not their values. */
function suggestChoices(command: Command): void {
  for (const input of [...command.options, ...command.registeredArguments]) {
    const { argChoices, parseArg } = input;
    if (!argChoices || !parseArg) continue;
    input.argParser((value: string, earlier: unknown) => {
      if (argChoices.includes(value)) return parseArg.call(input, value, earlier);
      throw new InvalidArgumentError(
        `Did you mean ${nearestName(value, argChoices)}? Choose from ${argChoices.join(', ')}.`,
      );
    });
  }
}
