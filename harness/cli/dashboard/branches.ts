import type { Branches, BranchLine } from '../../../reports/site/branch-lines.ts';
import type { Commit } from '../../records/run-record.ts';
import type { BranchTip, Repository } from '../../system/git/repository.ts';

type Graph = ReadonlyMap<string, Commit>;

/** The main branch, the current one, and every other with a measured commit of its own. */
export async function readBranches(
  repository: Repository | undefined,
  measured: ReadonlySet<string>,
): Promise<Branches> {
  const head = await repository?.resolve('HEAD');
  if (!repository || !head) return { lines: [], current: null, isShallow: false };
  const graph = new Map(
    (await repository.commits(['--branches', '--remotes', head])).map((commit) => [commit.hash, commit]),
  );
  const tips = await repository.branchTips();
  const current = (await repository.currentBranch()) ?? tips.find(({ hash }) => hash === head)?.name ?? 'HEAD';
  if (current === 'HEAD') tips.push({ name: current, hash: head });

  const remoteMain =
    (await repository.tryGit(['symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD'])) ?? '';
  const candidates = [
    remoteMain.replace(/^origin\//, ''),
    remoteMain,
    'main',
    'master',
    'origin/main',
    'origin/master',
    current,
  ];
  const [main] = candidates.flatMap((name) => tips.filter((tip) => tip.name === name));
  const onMain = new Set(firstParents(graph, main.hash));
  const isWorthShowing = ({ name, hash }: BranchTip): boolean => {
    const local = tips.find((tip) => `origin/${tip.name}` === name);
    const shown = local ? new Set([...onMain, ...firstParents(graph, local.hash)]) : onMain;
    return name === current || firstParents(graph, hash, shown).some((own) => measured.has(own));
  };
  const lines = [main, ...tips.filter((tip) => tip !== main && isWorthShowing(tip))].map((tip) => lineOf(graph, tip));
  return { lines, current, isShallow: await repository.isShallow() };
}

/** Newest first, down to the root or to a commit in `stop`. */
function firstParents(graph: Graph, tip: string, stop?: ReadonlySet<string>): string[] {
  const hashes: string[] = [];
  for (let commit = graph.get(tip); commit && !stop?.has(commit.hash); commit = graph.get(commit.parents[0]))
    hashes.push(commit.hash);
  return hashes;
}

/** A merge commit takes on the trailers of the commits that it brings in, as the gate of that merge did. */
function lineOf(graph: Graph, { name, hash: tip }: BranchTip): BranchLine {
  const seen = new Set<string>();
  const commits = firstParents(graph, tip)
    .reverse()
    .map((hash) => {
      const accepted: NonNullable<Commit['accepted']>[number][] = [];
      const pending = [hash];
      for (const next of pending) {
        const commit = graph.get(next);
        if (!commit || seen.has(next)) continue;
        seen.add(next);
        accepted.push(...(commit.accepted ?? []));
        pending.push(...commit.parents);
      }
      return { hash, accepted };
    });
  return { name, commits };
}
