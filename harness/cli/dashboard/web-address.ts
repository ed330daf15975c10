import type { Repository } from '../../../reports/site/site-data.ts';

/** Where a remote's commits are on the web. Credentials in its URL never reach the site. Null for a local remote. */
export function repositoryOnWeb(remoteUrl: string): Repository | null {
  const address = remoteUrl.includes('://') ? remoteUrl : remoteUrl.replace(/^([^/\\:]{2,}):\/?/, 'ssh://$1/');
  if (!/^(https?|ssh|git|git\+ssh):\/\//i.test(address) || !URL.canParse(address)) return null;
  const { protocol, host, hostname, pathname } = new URL(address);
  const origin = protocol.startsWith('http')
    ? `${protocol}//${host}`
    : `https://${hostname.replace(/^ssh\.(?=github\.com$)/, '')}`;
  const name = pathname.replace(/^\/+|(\.git)?\/*$/g, '');
  return { name, commitUrl: `${origin}/${name}/${hostname === 'bitbucket.org' ? 'commits' : 'commit'}/` };
}
