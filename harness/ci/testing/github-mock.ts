import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const TOKEN = 'test-token';
const IDENTITY_TOKEN = 'test-identity';

/**
 * The parts of GitHub's API that commenting and publishing use, on loopback: repository `team/tool` with pull request
 * 7 from a fork. Like GitHub, it deploys only under the name of a commit, and only once for each.
 */
export async function mockGitHub(headSha: string) {
  const comments: { id: number; body: string; user: { login: string } }[] = [];
  const pull = { number: 7, head: { sha: headSha, repo: { full_name: 'fork/tool' } } };
  const state = {
    login: 'github-actions[bot]',
    isPrivate: false,
    arePagesPublic: true,
    dataCommit: 'data1',
    statuses: [] as string[],
    /** The artifact that is served, by the deployment's name. */
    deployed: new Map<string, number>(),
  };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url ?? '', 'http://127.0.0.1');
    const route = `${request.method} ${pathname.replace('/repos/team/tool/', '')}`;
    const send = (status: number, value: unknown): unknown => response.writeHead(status).end(JSON.stringify(value));
    const [page, size] = ['page', 'per_page'].map((name) => Number(searchParams.get(name)));
    if (request.headers.authorization !== `Bearer ${TOKEN}`) return send(403, { message: 'Resource not accessible' });
    if (route === 'POST /graphql') return send(200, { data: { viewer: { login: state.login } } });
    if (route === 'GET /identity') return send(200, { value: IDENTITY_TOKEN });
    if (route === 'GET /repos/team/tool') return send(200, { private: state.isPrivate });
    if (route === 'GET pages') return send(200, { public: state.arePagesPublic, html_url: 'https://pages.invalid/' });
    if (route === 'GET commits/gatewatch-data') return send(200, { sha: state.dataCommit });
    if (route.startsWith('GET pages/deployments/')) return send(200, { status: state.statuses.shift() ?? 'succeed' });
    if (route === 'GET pulls') return send(200, searchParams.get('head') === 'fork:topic' ? [pull] : []);
    if (route === 'GET issues/7/comments') return send(200, comments.slice((page - 1) * size, page * size));
    if (request.method === 'GET') return send(404, {});
    const { body, artifact_id, pages_build_version: name, oidc_token } = await json(request);
    if (route === 'POST pages/deployments') {
      if (![headSha, state.dataCommit].includes(name) || oidc_token !== IDENTITY_TOKEN) return send(404, {});
      if (!state.deployed.has(name)) state.deployed.set(name, artifact_id);
      return send(200, { id: name });
    }
    if (body.length > 65_536) return send(422, { message: 'Body is too long' });
    if (route === 'POST issues/7/comments')
      return send(201, comments.push({ id: comments.length, body, user: { login: state.login } }));
    const edited = comments.find(({ id }) => route === `PATCH issues/comments/${id}`);
    return edited ? send(200, Object.assign(edited, { body })) : send(404, {});
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const apiUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const github = { apiUrl, graphqlUrl: `${apiUrl}/graphql`, repository: 'team/tool', token: TOKEN };
  return {
    comments,
    state,
    github,
    site: { artifactId: 1, identityToken: IDENTITY_TOKEN, dataBranch: 'gatewatch-data', mayBePublic: false },
    run: { head_sha: headSha, head_branch: 'topic', head_repository: pull.head.repo, html_url: `${apiUrl}/runs/1` },
    /** What the runner gives every job. */
    env: {
      GITHUB_API_URL: apiUrl,
      GITHUB_GRAPHQL_URL: github.graphqlUrl,
      GITHUB_REPOSITORY: github.repository,
      ACTIONS_ID_TOKEN_REQUEST_URL: `${apiUrl}/identity`,
      ACTIONS_ID_TOKEN_REQUEST_TOKEN: TOKEN,
    },
  };
}
