import type { Command } from 'commander';
import { compareRevisions } from '../../compare/compare-revisions.ts';
import { addVerdictOptions, deliverVerdict, type VerdictFlags } from '../verdict/command-line.ts';

const EXAMPLES = `
Examples:
  gatewatch compare main
  gatewatch compare v1.0 v2.0 --exact --html comparison.html
  gatewatch compare main feature --seeds 5`;

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('show every case of two revisions side by side, and say why they differ')
    .addHelpText('after', EXAMPLES)
    .argument('<base>', 'a branch, tag or commit; the baseline is its merge base with the head')
    .argument('[head]', 'a branch, tag or commit (default: the working tree)')
    .option('--exact', 'compare with the base itself, and not with the merge base');
  addVerdictOptions(command).action((base: string, head: string | undefined, flags: VerdictFlags) =>
    deliverVerdict(flags, (project) => compareRevisions(project, { ...flags, base, head, reuse: true }), {
      everyCase: true,
    }),
  );
}
