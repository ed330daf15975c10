/** The last step of the commenting workflow: `node post-comment.js SUMMARY.md`. */
import { lstatSync, readFileSync } from 'node:fs';
import { InputError } from '../../engine/support/errors.ts';
import { runMain } from '../system/terminal/failure.ts';
import { note } from '../system/terminal/notes.ts';
import { postSummary, workflowRunSchema } from './comment.ts';
import { gitHubOfJob, variable } from './github.ts';

const LARGEST_SUMMARY_BYTES = 2 ** 20;

/** The file comes from the pull request's artifact, and must not lead to any other. */
function readSummary(file: string): string {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  if (stats?.isFile() && stats.size <= LARGEST_SUMMARY_BYTES) return readFileSync(file, 'utf8');
  return 'The gate left no summary. Its log says why.';
}

await runMain(async () => {
  const run = workflowRunSchema.safeParse(JSON.parse(readFileSync(variable('GITHUB_EVENT_PATH'), 'utf8')).workflow_run);
  if (!run.success) throw new InputError('the event is not the workflow_run of a pull request');
  const numbers = await postSummary(gitHubOfJob(), run.data, readSummary(process.argv[2]));
  note(
    numbers.length > 0 ? `commented on pull request ${numbers.join(', ')}` : 'no open pull request is at that commit',
  );
});
