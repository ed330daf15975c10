import type { Command } from 'commander';
import { checkEquivalence } from '../../../engine/verify/equivalence.ts';
import { counterexampleTestbench, counterexampleVcd } from '../../../engine/verify/testbench.ts';
import type { Counterexample, Equivalence } from '../../../engine/verify/verdict.ts';
import { describePremises, describeUnproved } from '../../../engine/verify/verdict-text.ts';
import { tuneCompiler } from '../../system/processes/compiler-flags.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { printable } from '../../system/terminal/printable.ts';
import { StatusLine } from '../../system/terminal/status-line.ts';
import { addResetOption, resetsFrom } from '../options/activity-option.ts';
import { addCircuitOptions, type CircuitFlags, circuitFrom } from '../options/circuit-options.ts';
import { addLibraryOption, type ConditionFlags, conditionsFrom } from '../options/condition-options.ts';
import { nonNegativeNumber } from '../options/option-values.ts';
import { refuseToReplaceInputs, writeAsNamed } from '../options/output-files.ts';

interface Flags extends ConditionFlags, CircuitFlags {
  readonly both?: boolean;
  readonly reset?: readonly string[];
  readonly requireProof?: boolean;
  readonly proofEffort?: number;
  readonly vcd?: string;
  readonly testbench?: string;
  readonly json?: boolean;
}

/** A longer counterexample is cut in the middle on the terminal. */
const MAX_STEPS_SHOWN = 24;

const EXAMPLES = `
Examples:
  gatewatch equiv adder.blif adder.v --lib cells.lib
  gatewatch equiv core.v netlist.v --lib cells.lib --reset rst_n=0 --require-proof --testbench wrong.v`;

export function register(program: Command): void {
  const command = program
    .command('equiv')
    .description('check that two circuits behave alike')
    .argument('<a>', "the reference; its don't-cares are honoured")
    .argument('<b>');
  addResetOption(addCircuitOptions(addLibraryOption(command)))
    .option('--both', 'apply --file, --top and --param to B too, and not only to A')
    .option('--require-proof', 'exit 1 unless the two are proved equal')
    .option(
      '--proof-effort <n>',
      'scales the work that a proof may take; 0 only simulates (default: 1)',
      nonNegativeNumber,
    )
    .option('--vcd <file>', "write a counterexample's inputs as a VCD")
    .option('--testbench <file>', 'write a counterexample as a Verilog testbench')
    .option('--json', 'print the verdict as JSON')
    .addHelpText('after', EXAMPLES)
    .action(equiv);
}

function equiv(a: string, b: string, flags: Flags): void {
  tuneCompiler();
  refuseToReplaceInputs([flags.vcd, flags.testbench], [a, b, ...(flags.file ?? []), ...(flags.lib ?? [])]);
  const { library } = conditionsFrom(flags);
  const reference = circuitFrom(a, library, flags);
  const candidate = circuitFrom(b, library, flags.both ? flags : forNetlist(flags));
  const status = new StatusLine();
  const verdict = checkEquivalence(reference, candidate, {
    resets: resetsFrom(flags.reset),
    proofEffort: flags.proofEffort,
    onProgress: ({ stage, openOutputs, spent }) => status.show(`${stage}, ${openOutputs} outputs open`, spent),
  });
  status.end();
  console.log(flags.json ? JSON.stringify(verdict, null, 2) : describe(verdict, a).map(printable).join('\n'));
  if (verdict.status === 'mismatch' && verdict.counterexample.vectors.length > 0) {
    const entity = verdict.portsMatchedBy === 'name' ? candidate.entity : reference.entity;
    if (flags.vcd) writeAsNamed(flags.vcd, counterexampleVcd(entity, verdict.counterexample));
    if (flags.testbench) writeAsNamed(flags.testbench, counterexampleTestbench(entity, verdict.counterexample));
  }
  if (verdict.status === 'mismatch' || (flags.requireProof && verdict.status !== 'proved'))
    process.exitCode = EXIT_AGAINST;
}

/** B is mostly A's netlist, which has no parameters and needs no other file. */
function forNetlist(flags: Flags): Flags {
  return { ...flags, file: undefined, fileList: undefined, top: undefined, param: undefined };
}

function describe(verdict: Equivalence, reference: string): string[] {
  const ports = `ports matched by ${verdict.portsMatchedBy}`;
  const premises = describePremises(verdict).map((line) => `  ${line}`);
  if (verdict.status === 'proved') return [`equivalent: proved (${ports})`, ...premises];
  if (verdict.status !== 'mismatch') {
    const open = verdict.unproved ? [`  left open: ${describeUnproved(verdict.unproved)}`] : [];
    return [`no difference in ${verdict.vectors} vectors: simulated only, not proved (${ports})`, ...open, ...premises];
  }
  const { output, expected, vectors, clock, initialOnes } = verdict.counterexample;
  if (vectors.length === 0) return [`mismatch in ${output} (${ports})`, ...premises];
  const when = vectors.length > 1 ? ` in ${clock ? 'cycle' : 'step'} ${vectors.length - 1}` : '';
  return [
    `mismatch: output ${output} is ${expected} in ${reference} but ${1 - expected} in the other${when} (${ports})`,
    ...premises,
    ...(initialOnes
      ? [`  if these power up at 1: ${initialOnes.slice(0, 8).join(', ')}${initialOnes.length > 8 ? ' and more' : ''}`]
      : []),
    ...stepsOf(verdict.counterexample),
  ];
}

function stepsOf({ inputNames, vectors, clock }: Counterexample): string[] {
  const lineOf = (vector: string, step: number): string => {
    const label = vectors.length > 1 ? `${clock ? 'cycle' : 'step'} ${step}` : 'inputs';
    return `  ${label}: ${inputNames.map((name, input) => `${name}=${vector[input]}`).join(' ')}`;
  };
  const [lines, hidden] = [vectors.map(lineOf), vectors.length - MAX_STEPS_SHOWN];
  return hidden > 1
    ? lines.toSpliced(MAX_STEPS_SHOWN / 2, hidden, `  … ${hidden} more, which --vcd and --json give`)
    : lines;
}
