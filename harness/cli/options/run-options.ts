import type { Command } from 'commander';
import { storeOption } from '../../project/project.ts';
import { DEFAULT_LIMITS } from '../../system/processes/limits.ts';
import { positiveInteger, positiveNumber, repeated } from './option-values.ts';

/** The flags behind `SubjectOptions`. */
export function addSubjectOptions(command: Command): Command {
  return command
    .option('--suite <name|file>', 'a built-in suite or a suite file (default: the configured one, else quick)')
    .option('--flow <name>', 'a flow of the engine, or "all"; may be repeated', repeated)
    .option('--engine <name>', 'builtin, abc or yosys (default: the configured one, else builtin)')
    .option('--only <glob>', 'only the cases with a matching name; may be repeated', repeated);
}

/** The flags of `RunOptions` that every command which runs cases offers, and `--store`. */
export function addRunOptions(command: Command): Command {
  const { timeoutSeconds, memoryMb } = DEFAULT_LIMITS;
  return command
    .option('--jobs <n>', 'cases at a time (default: one for each core, as far as memory allows)', positiveInteger)
    .option('--timeout <seconds>', `the engine's time for one case (default: ${timeoutSeconds})`, positiveNumber)
    .option('--memory-mb <n>', `the engine's memory for one case (default: ${memoryMb})`, positiveNumber)
    .option('--fresh', 'start over, instead of resuming an interrupted run')
    .addOption(storeOption());
}
