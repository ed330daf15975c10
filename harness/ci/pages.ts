/**
 * Deploys an uploaded site through GitHub's API. `actions/deploy-pages` would name the deployment after the workflow's
 * commit, and GitHub ignores a second one of the same name, so a night without a new commit would not show. The name
 * must be a commit of the repository; the data branch has a new one whenever the site has something new.
 */
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { InputError } from '../../engine/support/errors.ts';
import { type GitHub, request } from './github.ts';

export interface Site {
  /** From `actions/upload-pages-artifact`. */
  readonly artifactId: number;
  /** The job's OpenID Connect token. */
  readonly identityToken: string;
  readonly dataBranch: string;
  /** The user has said that a private repository's figures may be public. */
  readonly mayBePublic: boolean;
}

const HINTS = {
  403: 'the job needs the permission "pages: write"',
  404: "in the repository's settings, the source of Pages must be GitHub Actions",
};
const FINAL_FAULTS = ['deployment_failed', 'deployment_content_failed', 'deployment_cancelled', 'deployment_lost'];
/** GitHub gives a deployment ten minutes. */
const MAX_POLLS = 120;

/** Returns the site's address once it is served. */
export async function deploySite(given: GitHub, site: Site, pollMs = 5000): Promise<string> {
  const github = { ...given, hints: HINTS };
  const get = async <Shape extends z.ZodRawShape>(path: string, shape: Shape) =>
    z.object(shape).parse(await request(github, 'GET', path));
  const repository = await get('', { private: z.boolean() });
  const pages = await get('pages', { public: z.boolean().default(true), html_url: z.string() });
  if (repository.private && pages.public && !site.mayBePublic) {
    throw new InputError(
      "this repository is private, but anyone could read its Pages, with the design's names and figures; " +
        'nothing was published. If that is meant, set the variable GATEWATCH_PAGES to "public"',
    );
  }
  const { sha } = await get(`commits/${site.dataBranch}`, { sha: z.string() });
  const deployment = { artifact_id: site.artifactId, pages_build_version: sha, oidc_token: site.identityToken };
  const created = await request(github, 'POST', 'pages/deployments', deployment);
  const { id } = z.object({ id: z.union([z.string(), z.number()]).default(sha) }).parse(created);
  for (let poll = 0; poll < MAX_POLLS; poll++) {
    await setTimeout(poll === 0 ? pollMs / 10 : pollMs);
    const { status } = await get(`pages/deployments/${id}`, { status: z.string().default('') });
    if (status === 'succeed') return pages.html_url;
    if (FINAL_FAULTS.includes(status)) throw new InputError(`GitHub could not deploy the site: ${status}`);
  }
  throw new InputError('GitHub has not deployed the site after ten minutes');
}
