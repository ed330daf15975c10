import type { Command } from 'commander';
import { checkEquivalence } from '../../../engine/verify/equivalence.ts';
import type { Equivalence } from '../../../engine/verify/verdict.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { printable } from '../../system/terminal/printable.ts';
import { addCircuitOptions, type CircuitFlags, circuitFrom } from '../options/circuit-options.ts';
import { addLibraryOption, type ConditionFlags, conditionsFrom } from '../options/condition-options.ts';

interface Flags extends ConditionFlags, CircuitFlags {
  readonly both?: boolean;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('equiv')
    .description('check that two circuits compute the same function')
    .argument('<a>', "the reference; its don't-cares are honoured")
    .argument('<b>');
  addCircuitOptions(addLibraryOption(command))
    .option('--both', 'apply --file, --top and --param to B too, and not only to A')
    .option('--json', 'print the verdict as JSON')
    .addHelpText('after', '\nExample:\n  gatewatch equiv adder.blif adder.v --lib cells.lib')
    .action((a: string, b: string, flags: Flags) => {
      const { library } = conditionsFrom(flags);
      const verdict = checkEquivalence(
        circuitFrom(a, library, flags),
        circuitFrom(b, library, flags.both ? flags : forNetlist(flags)),
      );
      console.log(flags.json ? JSON.stringify(verdict, null, 2) : describe(verdict, a).map(printable).join('\n'));
      if (verdict.status === 'mismatch') process.exitCode = EXIT_AGAINST;
    });
}

/** B is mostly A's netlist, which has no parameters and needs no other file. */
function forNetlist(flags: Flags): Flags {
  return { ...flags, file: undefined, top: undefined, param: undefined };
}

function describe(verdict: Equivalence, reference: string): string[] {
  const ports = `ports matched by ${verdict.portsMatchedBy}`;
  if (verdict.status === 'proved') return [`equivalent: proved (${ports})`];
  if (verdict.status !== 'mismatch')
    return [`no difference in ${verdict.vectors} vectors: simulated only, not proved (${ports})`];
  const { output, expected, inputNames, vectors } = verdict.counterexample;
  if (vectors.length === 0) return [`mismatch in ${output} (${ports})`];
  const assignments = vectors.map((vector) => inputNames.map((name, input) => `${name}=${vector[input]}`).join(' '));
  return [
    `mismatch: output ${output} is ${expected} in ${reference} but ${1 - expected} in the other (${ports})`,
    ...assignments.map((text, cycle) => `  ${vectors.length > 1 ? `cycle ${cycle}` : 'inputs'}: ${text}`),
  ];
}
