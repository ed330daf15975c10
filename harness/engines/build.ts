import { InputError, messageOf } from '../../engine/support/errors.ts';
import type { Revision } from '../system/git/revision.ts';
import { type Program, runToSuccess } from '../system/processes/run-program.ts';
import { note } from '../system/terminal/notes.ts';

const BUILD_LIMITS = { timeoutSeconds: 6 * 3600, memoryMb: Number.POSITIVE_INFINITY };

/** The engine of one revision cannot be built. Other revisions may be fine. */
export class BuildError extends InputError {
  override readonly name = 'BuildError';
}

function describeRevision({ commit, dirty }: Revision): string {
  if (!commit) return 'this folder';
  return `${commit.hash.slice(0, 10)}${dirty ? ' with uncommitted work' : ''}`;
}

export async function runBuildStep(step: Program, revision: Revision): Promise<void> {
  note(`${step.title ?? step.command.join(' ')}, for ${describeRevision(revision)}`);
  try {
    await runToSuccess(step, BUILD_LIMITS);
  } catch (error) {
    throw new BuildError(`the engine of ${describeRevision(revision)} does not build: ${messageOf(error)}`);
  }
}
