import { z } from 'zod';
import { type GitHub, request, requestAt } from './github.ts';

const MARKER = '<!-- gatewatch -->';
const LONGEST_COMMENT = 65_536;
/** The starts of links, images, mentions, references to issues, and fenced diagrams. */
const TRIGGERS = /\](?=[(:])|:(?=\/\/)|www(?=\.)|@(?!&#8203;)|(?<!&)#(?=\d)|GH(?=-\d)|`(?=``)|~(?=~~)/gi;
const PAGE_SIZE = 100;

export const workflowRunSchema = z.object({
  head_sha: z.string(),
  head_branch: z.string(),
  head_repository: z.object({ full_name: z.string() }),
  html_url: z.string(),
});
type WorkflowRun = z.infer<typeof workflowRunSchema>;

const pullSchema = z.object({
  number: z.int(),
  head: z.object({ sha: z.string(), repo: z.object({ full_name: z.string() }).nullable() }),
});
const viewerSchema = z.object({ data: z.object({ viewer: z.object({ login: z.string() }) }) });
const commentSchema = z.object({
  id: z.int(),
  body: z.string().default(''),
  user: z.object({ login: z.string() }).nullable(),
});

/**
 * Puts the gate's summary on the pull requests that a workflow run was for, as one comment that is kept up to date.
 * A fork wrote the summary, so it is only text: which pull request gets it comes from GitHub's own event.
 * Returns their numbers; none if the pull request has been closed or has moved on.
 */
export async function postSummary(given: GitHub, run: WorkflowRun, summary: string): Promise<number[]> {
  const github = { ...given, hints: { 403: 'the job needs the permission "pull-requests: write"' } };
  // The event's own list of pull requests is empty for forks.
  const fork = run.head_repository.full_name;
  const query = { state: 'open', head: `${fork.split('/')[0]}:${run.head_branch}` };
  const pulls = await list(github, 'pulls', query, pullSchema);
  const numbers = pulls
    .filter(({ head }) => head.sha === run.head_sha && head.repo?.full_name === fork)
    .map(({ number }) => number);
  const body = commentBody(summary, run);
  const login = await ownLogin(github);
  for (const number of numbers) {
    const comments = await list(github, `issues/${number}/comments`, {}, commentSchema);
    const own = comments.find((comment) => comment.user?.login === login && comment.body.startsWith(MARKER));
    if (own) await request(github, 'PATCH', `issues/comments/${own.id}`, { body });
    else await request(github, 'POST', `issues/${number}/comments`, { body });
  }
  return numbers;
}

/** Leaves what a verdict is made of: headings, lists, tables and folded sections. An invisible space breaks the rest. */
function defused(markdown: string): string {
  return markdown
    .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, '')
    .replace(/&(?!(?:amp|lt|gt|#8203);)/g, '&amp;')
    .replace(/<(?!\/?(?:details|summary)>)/g, '&lt;')
    .replace(TRIGGERS, '$&&#8203;');
}

/** The line that says where the text came from stands first, where the text cannot hide it. */
function commentBody(summary: string, run: WorkflowRun): string {
  const head = `${MARKER}\n<sub>Written by [the gate's run](${run.html_url}) on ${run.head_sha}.</sub>\n\n`;
  const body = head + defused(summary.replace(MARKER, '').trim());
  if (body.length <= LONGEST_COMMENT) return body;
  const tail = '\n\n… The whole text is in the summary of the run.';
  const kept = body.slice(0, LONGEST_COMMENT - tail.length);
  return kept.slice(0, Math.max(kept.lastIndexOf('\n'), head.length)) + tail;
}

async function list<Item>(
  github: GitHub,
  path: string,
  query: Record<string, string>,
  schema: z.ZodType<Item>,
): Promise<Item[]> {
  const items: Item[] = [];
  for (let page = 1; items.length === (page - 1) * PAGE_SIZE; page++) {
    const search = new URLSearchParams({ ...query, per_page: String(PAGE_SIZE), page: String(page) });
    items.push(...z.array(schema).parse(await request(github, 'GET', `${path}?${search}`)));
  }
  return items;
}

/** Whom the token stands for. The REST API tells that of a person's token, but not of an App's or the job's. */
async function ownLogin(github: GitHub): Promise<string> {
  const answer = await requestAt(github.graphqlUrl, github, 'POST', { query: '{ viewer { login } }' });
  return viewerSchema.parse(answer).data.viewer.login;
}
