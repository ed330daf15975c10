import { type Command, InvalidArgumentError } from 'commander';
import type { Box } from '../../../engine/design/kd-tree.ts';
import type { CellLibrary } from '../../../engine/design/library-cell.ts';
import type { Model } from '../../../engine/design/model.ts';
import { type CircuitOptions, readCircuit } from '../../../engine/frontend/circuit.ts';
import { note } from '../../system/terminal/notes.ts';
import { repeated } from './option-values.ts';

export interface CircuitFlags {
  readonly tieUndriven?: boolean;
  readonly file?: readonly string[];
  readonly fileList?: readonly string[];
  readonly top?: string;
  readonly param?: Readonly<Record<string, string>>;
  readonly define?: Readonly<Record<string, string>>;
  readonly include?: readonly string[];
  readonly keepHierarchy?: boolean;
  readonly ungroup?: readonly string[];
  readonly uniquify?: boolean;
  readonly region?: Box;
  /** Those of `synth`, which say what kind of adder serves best. */
  readonly goal?: string;
  readonly maxDelay?: number;
  readonly sdc?: string;
}

export function addCircuitOptions(command: Command): Command {
  return command
    .option('--tie-undriven', 'tie undriven nets to 0 instead of refusing the circuit')
    .option('--file <file>', 'a further Verilog file, read before the main one; repeatable', repeated)
    .option(
      '-f, --file-list <file>',
      'a list of Verilog files, folders and macros, as simulators take; repeatable',
      repeated,
    )
    .option('--top <module>', 'the top module (default: the one that no other uses)')
    .option('--param <name=value>', 'a parameter of the top module; repeatable', assignment())
    .option('-D, --define <name[=value]>', 'a Verilog macro; repeatable', assignment('1'))
    .option('-I, --include <folder>', 'a folder for `include and $readmemh; repeatable', repeated)
    .option('--region <left,bottom,right,top>', 'read only this part of a saved layout, in µm', boxOf);
}

/** For the commands that write a circuit. */
export function addHierarchyOptions(command: Command): Command {
  return command
    .option('--keep-hierarchy', 'keep every module, not only those marked dont_touch or keep_hierarchy')
    .option('--ungroup <module>', 'keep every module but this one; repeatable', repeated);
}

export function circuitOptionsFrom(library: CellLibrary, flags: CircuitFlags): CircuitOptions {
  const { tieUndriven, top, ungroup, uniquify, region, goal, maxDelay, sdc } = flags;
  const isUnhurried = (goal === 'area' || goal === 'power') && maxDelay === undefined && sdc === undefined;
  return {
    library,
    onNote: note,
    tieUndriven,
    files: flags.file,
    fileLists: flags.fileList,
    top,
    parameters: flags.param,
    defines: flags.define,
    includeFolders: [...(flags.include ?? []), '.'],
    keepHierarchy: flags.keepHierarchy || uniquify || ungroup !== undefined,
    ungroup,
    uniquify,
    region,
    adders: isUnhurried ? 'ripple' : 'prefix',
  };
}

export function circuitFrom(path: string, library: CellLibrary, flags: CircuitFlags): Model {
  return readCircuit(path, circuitOptionsFrom(library, flags));
}

function assignment(fallback?: string): (text: string, earlier?: Record<string, string>) => Record<string, string> {
  return (text, earlier = {}) => {
    const [, name, value = fallback] = /^([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
    if (name === undefined || value === undefined) throw new InvalidArgumentError('Expected NAME=VALUE.');
    return { ...earlier, [name]: value };
  };
}

function boxOf(text: string): Box {
  const edges = text.split(',').map((edge) => (edge.trim() === '' ? Number.NaN : Number(edge)));
  const [left, bottom, right, top] = edges;
  if (edges.length === 4 && left < right && bottom < top) return { left, bottom, right, top };
  throw new InvalidArgumentError('Expected four numbers, the lower left corner first.');
}
