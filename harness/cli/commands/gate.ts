import type { Command } from 'commander';
import { compareRevisions } from '../../compare/compare-revisions.ts';
import { addVerdictOptions, deliverVerdict, type VerdictFlags } from '../verdict/command-line.ts';

const EXAMPLES = `
Examples:
  gatewatch gate --base main
  gatewatch gate --base origin/main --markdown verdict.md --junit verdict.xml
  gatewatch gate --base main --gate-time --jobs 1`;

export function register(program: Command): void {
  const command = program
    .command('gate')
    .description('fail if a change makes a netlist wrong, slower or larger, or costs power')
    .addHelpText('after', EXAMPLES)
    .requiredOption('--base <ref>', 'the branch that the change is for; the baseline is the merge base')
    .option('--head <ref>', 'the change (default: the working tree)');
  addVerdictOptions(command).action((flags: VerdictFlags & { base: string; head?: string }) =>
    deliverVerdict(flags, (project) => compareRevisions(project, flags)),
  );
}
