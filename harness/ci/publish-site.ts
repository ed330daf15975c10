/** The last step of the nightly workflow's job `publish`. */
import { appendFileSync } from 'node:fs';
import { z } from 'zod';
import { runMain } from '../system/terminal/failure.ts';
import { note } from '../system/terminal/notes.ts';
import { gitHubOfJob, requestAt, variable } from './github.ts';
import { deploySite } from './pages.ts';

await runMain(async () => {
  const why = 'the job needs the permission "id-token: write"';
  const token = variable('ACTIONS_ID_TOKEN_REQUEST_TOKEN', why);
  const identity = await requestAt(variable('ACTIONS_ID_TOKEN_REQUEST_URL', why), { token }, 'GET');
  const address = await deploySite(gitHubOfJob(), {
    artifactId: Number(variable('ARTIFACT_ID')),
    identityToken: z.object({ value: z.string() }).parse(identity).value,
    dataBranch: variable('DATA_BRANCH'),
    mayBePublic: process.env.GATEWATCH_PAGES === 'public',
  });
  appendFileSync(variable('GITHUB_OUTPUT'), `page_url=${address}\n`);
  note(`published at ${address}`);
});
