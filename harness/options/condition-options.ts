import type { Command } from 'commander';
import type { Conditions } from '../../engine/design/conditions.ts';
import { loadConditions } from '../../engine/flows/load-conditions.ts';
import { nonNegativeNumber, positiveNumber, repeated } from './option-values.ts';

export interface ConditionFlags {
  readonly lib?: string[];
  readonly dontUse?: string[];
  readonly driver?: string;
  readonly loadFf?: number;
  readonly clockMhz?: number;
}

export function addLibraryOption(command: Command): Command {
  return command.option(
    '--lib <file>',
    'a Liberty or genlib file; repeat for several (default: the built-in library)',
    repeated,
  );
}

export function addConditionOptions(command: Command): Command {
  return addLibraryOption(command)
    .option('--dont-use <glob>', 'cells that synthesis must not choose; repeatable', repeated)
    .option(
      '--driver <cell>',
      'the cell that drives every input (default: ideal inputs; INV_X2 with the built-in library)',
    )
    .option('--load-ff <n>', 'the load on every output, in fF (default: 5)', nonNegativeNumber)
    .option('--clock-mhz <n>', 'the clock at which power is stated (default: 100)', positiveNumber);
}

export function conditionsFrom({ lib, dontUse, driver, loadFf, clockMhz }: ConditionFlags): Conditions {
  return loadConditions({ liberty: lib, dontUse, driver, loadFf, clockMhz });
}
