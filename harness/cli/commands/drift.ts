import type { Command } from 'commander';
import { checkDrift } from '../../compare/drift.ts';
import { addVerdictOptions, deliverVerdict, type VerdictFlags } from '../verdict/command-line.ts';

const EXAMPLES = `
Examples:
  gatewatch drift --reference v1.0
  gatewatch drift --suite mcnc --markdown drift.md`;

export function register(program: Command): void {
  const command = program
    .command('drift')
    .description('fail if small changes have added up to a regression since a pinned reference')
    .addHelpText('after', EXAMPLES)
    .option('--reference <ref>', 'a tag or commit (default: gate.reference, else the oldest stored commit)');
  addVerdictOptions(command).action((flags: VerdictFlags) =>
    deliverVerdict(flags, (project) => checkDrift(project, flags)),
  );
}
