import type { Project } from '../project/project.ts';
import type { Repository } from '../system/git/repository.ts';
import type { Commit } from './run-record.ts';
import { noteSkip, type OnSkip, readRecords, type Store } from './store.ts';

/** The commits that have stored runs, in order. Read each one's runs with `store.runsOf`. */
export interface History {
  /** Those on the first-parent line of the ref, oldest first. */
  readonly line: readonly string[];
  /** Those on other branches, or merged in from the side. */
  readonly aside: readonly string[];
}

/**
 * Orders the store's commits by first parents, never by dates. A commit that no branch or tag leads to any more is
 * named and left out. Where git cannot tell (no repository, a shallow clone, another project's store), the parents
 * that the records name give the order.
 */
export async function orderHistory(project: Project, ref?: string, onSkip: OnSkip = noteSkip): Promise<History> {
  const { store, repository } = project;
  const stored = new Set(store.commits());
  if (!repository || !(await repository.resolve(ref ?? 'HEAD'))) {
    if (repository && ref) await repository.commit(ref);
    return { line: recordedOrder(store, stored), aside: [] };
  }
  const line = (await repository.firstParents(ref ?? 'HEAD')).filter((hash) => stored.delete(hash)).reverse();
  const reachable = stored.size > 0 ? await repository.reachableCommits() : new Set();
  const aside = [...stored].filter((hash) => reachable.has(hash));
  const lost = [...stored].filter((hash) => !reachable.has(hash));
  if (lost.length === 0) return { line, aside };
  if ((await repository.isShallow()) || (line.length + aside.length === 0 && !(await knowsAny(repository, lost)))) {
    onSkip(`git's order for ${lost.length} commits that this clone lacks: the parents in their records order them`);
    return { line: [...recordedOrder(store, new Set(lost)), ...line], aside };
  }
  for (const hash of lost) onSkip(`commit ${hash.slice(0, 10)}: no branch or tag leads to it; was it rebased away?`);
  return { line, aside };
}

async function knowsAny(repository: Repository, hashes: readonly string[]): Promise<boolean> {
  const answers = await repository.git(['cat-file', '--batch-check'], { input: `${hashes.join('\n')}\n` });
  return answers.includes(' commit ');
}

/** Every commit after its first parent. Only across a gap in the records do dates decide. */
function recordedOrder(store: Store, hashes: ReadonlySet<string>): string[] {
  const commits = new Map<string, Commit | undefined>();
  for (const hash of hashes) {
    // Damaged files are named by whoever reads the commit's runs.
    const [first] = readRecords(store.runFiles(hash), () => {});
    commits.set(hash, first?.commit ?? undefined);
  }
  const dateMs = (hash: string): number => Date.parse(commits.get(hash)?.date ?? '') || 0;
  const ordered: string[] = [];
  const seen = new Set<string>();
  for (const start of [...hashes].sort((a, b) => dateMs(a) - dateMs(b))) {
    const chain: string[] = [];
    for (let hash = start; commits.has(hash) && !seen.has(hash); hash = commits.get(hash)?.parents[0] ?? '') {
      seen.add(hash);
      chain.push(hash);
    }
    for (const hash of chain.reverse()) ordered.push(hash);
  }
  return ordered;
}
