#!/usr/bin/env node
import { CommanderError } from 'commander';
import { loadProgram } from './cli/program.ts';
import { EXIT_NOT_DONE } from './system/terminal/exit-codes.ts';
import { runMain } from './system/terminal/failure.ts';

await runMain(async () => {
  const program = await loadProgram(process.argv[2]);
  await program.parseAsync().catch((error) => {
    // Commander has said what it had to.
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) process.exitCode = EXIT_NOT_DONE;
  });
});
