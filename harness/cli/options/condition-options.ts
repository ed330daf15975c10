import type { Command } from 'commander';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { loadConditions } from '../../../engine/frontend/load-conditions.ts';
import { note } from '../../system/terminal/notes.ts';
import { nonNegativeNumber, positiveNumber, repeated } from './option-values.ts';

export interface ConditionFlags {
  readonly lib?: string[];
  readonly dontUse?: string[];
  readonly driver?: string;
  readonly loadFf?: number;
  readonly clockMhz?: number;
  readonly wireLoad?: string;
  readonly sdc?: string;
  readonly lef?: string[];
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
    .option('--load-ff <n>', 'the load on every output, in fF (default: 5; with --sdc, 0)', nonNegativeNumber)
    .option('--clock-mhz <n>', 'the clock at which power is stated (default: that of --sdc, else 100)', positiveNumber)
    .option('--sdc <file>', 'timing constraints; exit 1 if one is missed')
    .option('--wire-load <name>', "estimate wires by one of the library's wire-load models (default: ideal wires)")
    .option('--lef <file>', 'the technology and the outlines of the cells, for a layout; repeatable', repeated);
}

/** With `--sdc`, they are not ready for use until `constrained` has seen the circuit. */
export function conditionsFrom(flags: ConditionFlags): Conditions {
  const { lib, dontUse, driver, loadFf, clockMhz, wireLoad, sdc, lef } = flags;
  return loadConditions({ liberty: lib, dontUse, driver, loadFf, clockMhz, wireLoad, sdc, lef }, { onNote: note });
}

export async function constrained(conditions: Conditions, model: Model): Promise<Conditions> {
  if (!conditions.unreadSdc) return conditions;
  const { applySdc } = await import('../../../engine/constraints/sdc/read.ts');
  return applySdc(conditions, model, { onNote: note });
}
