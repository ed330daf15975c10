import type { Command } from 'commander';
import { addCircuitOptions, addHierarchyOptions } from '../options/circuit-options.ts';
import { addConditionOptions } from '../options/condition-options.ts';
import { refuseToReplaceInputs, writeAsNamed } from '../options/output-files.ts';
import { type ConversionFlags, conversionTo } from './convert/conversions.ts';

const HELP = `
The output's extension chooses what is written; a further .gz packs it:
  .v, .blif   the same circuit in gates; flat, but for the modules that Verilog is told to keep
  .gwd        a saved design, with its hierarchy, its word-level cells and its layout
  .dot        a drawing of the data-flow graph for Graphviz, with arrival times
  .saif       a circuit's activity under random vectors, or the summary of a .vcd
  .sdf        a mapped netlist's delays
  .genlib     a Liberty library's usable cells

Examples:
  gatewatch convert c432.bench -o c432.blif
  gatewatch convert alu.v -o gates.v --top alu --param WIDTH=16 --keep-hierarchy
  gatewatch convert chip.gwd -o corner.v --region 0,0,50,50
  gatewatch convert adder.v -o adder.sdf --lib cells.lib --driver INVX2`;

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('write a circuit, its activity, its delays or a library in another format')
    .argument('<input>')
    .requiredOption('-o, --out <file>', 'the file to write');
  addHierarchyOptions(addCircuitOptions(addConditionOptions(command)))
    .option('--uniquify', 'keep every module, and give each instance one of its own')
    .addHelpText('after', HELP)
    .action((path: string, { out, ...flags }: ConversionFlags & { out: string }) => {
      refuseToReplaceInputs([out], [path, ...(flags.lib ?? []), ...(flags.file ?? [])]);
      writeAsNamed(out, conversionTo(out)(path, flags));
    });
}
