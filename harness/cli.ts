#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../engine/support/errors.ts';
import { packagePath } from '../engine/support/package-path.ts';
import { importModule, moduleNames } from './module-folder.ts';
import { EXIT_NOT_DONE } from './terminal/exit-codes.ts';

/** Each file in `commands/` adds the command of its own name. */
interface CommandModule {
  register(program: Command): void;
}

async function main(): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('gatewatch').description(description).version(version).exitOverride();
  const folder = new URL('./commands/', import.meta.url);
  const names = moduleNames(folder);
  // Loading only the command that was asked for keeps start-up short.
  for (const name of names.includes(process.argv[2]) ? [process.argv[2]] : names) {
    (await importModule<CommandModule>(folder, name)).register(program);
  }
  await program.parseAsync();
}

function isSystemError(error: unknown): error is Error {
  return error instanceof Error && 'syscall' in error;
}

try {
  await main();
} catch (error) {
  if (error instanceof InputError || isSystemError(error)) console.error(`gatewatch: ${error.message}`);
  else if (!(error instanceof CommanderError)) console.error('gatewatch: internal error:', error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT_NOT_DONE;
}
