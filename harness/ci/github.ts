import { InputError, messageOf } from '../../engine/support/errors.ts';

export interface GitHub {
  readonly apiUrl: string;
  readonly graphqlUrl: string;
  /** `owner/name`. */
  readonly repository: string;
  readonly token: string;
  /** What to tell the user about an answer, by its status. */
  readonly hints?: Readonly<Record<number, string>>;
}

/** Of the job's environment. `why` says what it lacks if the variable is not there. */
export function variable(name: string, why = 'this step belongs in a workflow of GitHub Actions'): string {
  const value = process.env[name];
  if (!value) throw new InputError(`${name} is not set; ${why}`);
  return value;
}

export function gitHubOfJob(): GitHub {
  return {
    apiUrl: variable('GITHUB_API_URL'),
    graphqlUrl: variable('GITHUB_GRAPHQL_URL'),
    repository: variable('GITHUB_REPOSITORY'),
    token: variable('GITHUB_TOKEN'),
  };
}

/** `path` is below the repository's own address. */
export function request(github: GitHub, method: string, path: string, body?: object): Promise<unknown> {
  const url = [github.apiUrl, 'repos', github.repository, path].filter(Boolean).join('/');
  return requestAt(url, github, method, body);
}

export async function requestAt(
  url: string,
  { token, hints }: Pick<GitHub, 'token' | 'hints'>,
  method: string,
  body?: object,
): Promise<unknown> {
  const { origin, pathname } = new URL(url);
  const response = await fetch(url, {
    method,
    headers: {
      accept: 'application/vnd.github+json',
      authorization: `Bearer ${token}`,
      'content-type': 'application/json',
      'user-agent': 'gatewatch',
    },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(60_000),
  }).catch((error) => {
    throw new InputError(`${origin} did not answer: ${messageOf(error.cause ?? error)}`);
  });
  if (response.ok) return response.json();
  const hint = hints?.[response.status] ? `; ${hints[response.status]}` : '';
  const text = (await response.text()).slice(0, 300);
  throw new InputError(`GitHub answered ${method} ${pathname} with ${response.status}${hint}: ${text}`);
}
