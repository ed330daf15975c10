import { existsSync, realpathSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Command } from 'commander';
import { InputError } from '../../engine/support/errors.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import { addCircuitOptions } from '../options/circuit-options.ts';
import { addConditionOptions } from '../options/condition-options.ts';
import { type ConversionFlags, conversionTo } from './convert/conversions.ts';

const HELP = `
The output's extension chooses what is written; a further .gz packs it:
  .v, .blif   the same circuit, flattened
  .saif       a circuit's activity under random vectors, or the summary of a .vcd
  .sdf        a mapped netlist's delays
  .genlib     a Liberty library's usable cells

Examples:
  gatewatch convert c432.bench -o c432.blif
  gatewatch convert adder.v -o adder.sdf --lib cells.lib --driver INVX2`;

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('write a circuit, its activity, its delays or a library in another format')
    .argument('<input>')
    .requiredOption('-o, --out <file>', 'the file to write');
  addCircuitOptions(addConditionOptions(command))
    .addHelpText('after', HELP)
    .action((path: string, { out, ...flags }: ConversionFlags & { out: string }) => {
      const text = conversionTo(out)(path, flags);
      if (existsSync(out) && [path, ...(flags.lib ?? [])].some((input) => realpathSync(input) === realpathSync(out))) {
        throw new InputError('the output would replace an input; choose another name', { file: out });
      }
      writeAtomically(out, /\.gz$/i.test(out) ? gzipSync(text) : text);
    });
}
