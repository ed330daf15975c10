import { countOf } from '../../harness/records/format.ts';
import type { Commit } from '../../harness/records/run-record.ts';

/** A branch's first-parent commits, oldest first, measured or not. */
export interface BranchLine {
  readonly name: string;
  readonly commits: readonly Pick<Commit, 'hash' | 'accepted'>[];
}

export interface Branches {
  /** The main branch first. */
  readonly lines: readonly BranchLine[];
  readonly current: string | null;
  /** The lines may stop short of the measured commits. */
  readonly isShallow: boolean;
}

export interface MeasuredCommit {
  readonly commit: Commit;
  /** The branches on which its runs were made. */
  readonly branches: Set<string>;
}

const MAX_NAMED_COMMITS = 20;

/** The lines along which to show the measured commits, and what the reader must know about those that git cannot place. */
export function placeCommits(
  measured: readonly MeasuredCommit[],
  { lines, isShallow }: Branches,
): { lines: readonly BranchLine[]; notes: string[] } {
  const onLines = new Set(lines.flatMap(({ commits }) => commits.map(({ hash }) => hash)));
  const strays = measured.filter(({ commit }) => !onLines.has(commit.hash));
  if (strays.length === 0) return { lines, notes: [] };
  const named = strays
    .slice(0, MAX_NAMED_COMMITS)
    .map(({ commit }) => `${commit.hash.slice(0, 10)} (${commit.subject})`);
  if (strays.length > named.length) named.push(`and ${strays.length - named.length} more`);
  const count = countOf(strays.length, 'measured commit');
  if (!isShallow && strays.length < measured.length) {
    const cause = "on no branch's first-parent line (rebased away, merged in from the side, or not fetched)";
    return { lines, notes: [`The trends leave out ${count} ${cause}: ${named.join(', ')}.`] };
  }
  const recorded = linesFromRecords(strays);
  const order = 'the parents in their records order them, and dates between gaps';
  if (!isShallow)
    return { lines: recorded, notes: [`No branch here holds the ${count}, so ${order}: ${named.join(', ')}.`] };
  // Only the main branch's records are taken to lie beyond the edge of the clone; any other branch stands alone.
  const [main, ...others] = recorded;
  const deepened = lines.map(({ name, commits }) => ({ name, commits: [...main.commits, ...commits] }));
  return {
    lines: [...deepened, ...others.filter(({ name }) => !lines.some((line) => line.name === name))],
    notes: [`This shallow clone lacks ${count}, so ${order}. \`git fetch --unshallow\` gives the true order.`],
  };
}

/**
 * The best order to be had without the repository: the commits of each recorded branch by date, but never a commit
 * before its first parent.
 */
function linesFromRecords(measured: readonly MeasuredCommit[]): BranchLine[] {
  const byHash = new Map(measured.map(({ commit }) => [commit.hash, commit]));
  const byDate = measured.toSorted((a, b) => Date.parse(a.commit.date) - Date.parse(b.commit.date));
  const recorded = byDate.flatMap(({ branches }) => [...branches]);
  const main = ['main', 'master'].find((name) => recorded.includes(name)) ?? recorded[0] ?? 'HEAD';
  return [...new Set([main, ...recorded])].map((name) => {
    const placed = new Set<Commit>();
    for (const { commit, branches } of byDate) {
      if (!branches.has(name) && (branches.size > 0 || name !== main)) continue;
      const unplaced = new Set<Commit>();
      let ancestor: Commit | undefined = commit;
      while (ancestor && !placed.has(ancestor) && !unplaced.has(ancestor)) {
        unplaced.add(ancestor);
        ancestor = byHash.get(ancestor.parents[0]);
      }
      for (const next of [...unplaced].reverse()) placed.add(next);
    }
    return { name, commits: [...placed] };
  });
}
