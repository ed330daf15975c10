import { devNull } from 'node:os';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { FLOW_NAMES, makesLayout } from '../../../engine/flows/flow-table.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { note } from '../../system/terminal/notes.ts';
import { writeAsNamed } from './output-files.ts';

export interface LayoutFlags {
  readonly def?: string;
  readonly spef?: string;
}

export interface LayoutOutputFlags extends LayoutFlags {
  readonly output: string;
  readonly flow?: string;
}

export function addLayoutOutputs(command: Command): Command {
  return command
    .option('--def <file>', 'also write the placement, as DEF; for a flow that makes a layout')
    .option('--spef <file>', "also write the routed wires' parasitics, as SPEF; likewise");
}

export function addLayoutInputs(command: Command): Command {
  return command
    .addOption(new Option('--def <file>', 'a placement: check it, route it, and count the wires').conflicts('spef'))
    .option('--spef <file>', 'count the wires whose parasitics this file gives');
}

/** Refuses, before any work is done, files that could not be written at its end. */
export function requireLayoutFlow({ def, spef, output, flow = 'default' }: LayoutOutputFlags): void {
  if (def === undefined && spef === undefined) return;
  if (!makesLayout(flow)) {
    const choices = FLOW_NAMES.filter(makesLayout).join(' or ');
    const flag = def === undefined ? '--spef' : '--def';
    throw new InputError(`${flag} needs a layout, and the flow ${flow} makes none; use --flow ${choices}`);
  }
  const paths = [output, def, spef].flatMap((path) => (path === undefined || path === devNull ? [] : resolve(path)));
  if (new Set(paths).size < paths.length) throw new InputError('-o, --def and --spef must name different files');
}

export async function writeLayout(netlist: Model, conditions: Conditions, { def, spef }: LayoutFlags): Promise<void> {
  if (def !== undefined) {
    const { technologyOf } = await import('../../../engine/physical/technology.ts');
    const { writeDef } = await import('../../../engine/formats/def/write.ts');
    writeAsNamed(def, writeDef(netlist, technologyOf(conditions)));
  }
  if (spef !== undefined)
    writeAsNamed(spef, (await import('../../../engine/formats/spef/write.ts')).writeSpef(netlist));
}

/** Gives a netlist the wires that the flags name. False if they do not fit the layout's tracks. */
export async function readLayout(netlist: Model, conditions: Conditions, { def, spef }: LayoutFlags): Promise<boolean> {
  if (spef !== undefined)
    (await import('../../../engine/formats/spef/read.ts')).readSpef(spef, netlist, { onNote: note });
  if (def === undefined) return true;
  const { routeDef, whyUnroutable } = await import('../../../engine/physical/routing/read-layout.ts');
  const routing = routeDef(def, netlist, conditions, { onNote: note });
  const fault = whyUnroutable(routing);
  if (routing.overflowUm > 0) note(fault ?? `${Math.ceil(routing.overflowUm)} µm of wire find no track`);
  return fault === undefined;
}
