import { InputError } from '../../engine/support/errors.ts';
import { readConfig } from '../project/config.ts';
import { CONFIG_FILE, needRepository, type Project } from '../project/project.ts';
import { sourcesOf } from '../run/code-hash.ts';
import { holdsBuiltInSuites, type Setup, setupAt } from '../run/setup.ts';
import { resolveOrFetch } from '../system/git/fetching.ts';
import type { Repository } from '../system/git/repository.ts';
import { type Revision, revisionAt, workingRevision } from '../system/git/revision.ts';
import { readTrailers, TRAILER } from '../system/git/trailers.ts';
import { findBaseline } from './baseline.ts';
import { carryOut } from './carry-out.ts';
import { judge } from './judge.ts';
import { type ComparisonOptions, type Outcome, outcomeOf, runOptionsOf } from './outcome.ts';
import { naming, planOf } from './plan.ts';
import type { Finding } from './verdict.ts';

export interface CompareOptions extends ComparisonOptions {
  readonly base: string;
  /** The default is the working tree. */
  readonly head?: string;
  /** Compares with `base` itself, and not with the merge base. */
  readonly exact?: boolean;
}

/** In gatewatch's own repository, what a change would judge itself by, besides all that the judge imports. */
const JUDGING_FOLDERS = /^(golden|suites|harness\/(compare|run)|engine\/(library\/built-in|logic\/simulation))\//;

/** Judges a head against its baseline, by the baseline's rules. */
export async function compareRevisions(project: Project, options: CompareOptions): Promise<Outcome> {
  const repository = needRepository(project);
  const headRevision = await (options.head === undefined
    ? workingRevision(project)
    : revisionAt(project, await resolveOrFetch(repository, options.head)));
  if (!headRevision.commit) throw new InputError('this repository has no commit yet');
  const headHash = headRevision.commit.hash;
  const baseline = options.exact
    ? { hash: await resolveOrFetch(repository, options.base), role: options.base }
    : await findBaseline(repository, options.base, headHash);
  const baseRevision = await revisionAt(project, baseline.hash);

  const head = await setupAt(project, headRevision, options);
  const { base, notes, isFirst } = await baseSetup(project, baseRevision, head, options);
  const runOptions = runOptionsOf(options, base.config.gate);
  const plan = await planOf(base, head, options);
  if (!project.committed.isEmpty) notes.push('Files of the store are committed, and none of those was used');
  const { records, evidence, findings, editOf } = await carryOut(project, plan, { base, head }, runOptions);

  const judgement = judge(evidence, runOptions);
  const declared = Object.keys(evidence.declared ?? {});
  const trailers = await applyTrailers(repository, `${baseline.hash}..${headHash}`, declared, [
    ...plan.findings,
    ...findings,
    // The change that sets gatewatch up may also bring the script that runs the engine.
    ...judgement.findings.filter(
      ({ kind }) => !(kind === 'nothing-compared' && isFirst && records.head.results.length > 0),
    ),
  ]);
  const roles = { base: baseline.role, head: options.head ?? headRevision.branch ?? 'HEAD' };
  return outcomeOf(records, roles, {
    ...judgement,
    cases: judgement.cases.map((change) => ({ ...change, ...editOf(change) })),
    findings: trailers.findings,
    notes: [...notes, ...plan.notes, ...trailers.notes, ...judgement.notes],
  });
}

async function baseSetup(
  project: Project,
  revision: Revision,
  head: Setup,
  options: CompareOptions,
): Promise<{ base: Setup; notes: string[]; isFirst: boolean }> {
  const [config, isGatewatch] = await Promise.all([
    readConfig(project, revision),
    holdsBuiltInSuites(project, revision),
  ]);
  const notes: string[] = [];
  if (isGatewatch) {
    const diff = ['diff', '--name-only', '--no-renames', '-z', `${revision.source}..${head.revision.source}`, '--'];
    const imported = new Set(sourcesOf('harness/run/judge.js'));
    const edited = (await needRepository(project).git(diff))
      .split('\0')
      .filter((path) => (imported.has(path) || JUDGING_FOLDERS.test(path)) && !path.endsWith('.test.ts'));
    notes.push(
      ...naming(
        'What checks, measures or judges the netlists was edited',
        edited.map((name) => ({ name })),
      ),
    );
  }
  // The change that first brings a configuration says how to run its base too, but sets no rules for itself.
  const isFirst = !isGatewatch && Object.keys(config).length === 0 && Object.keys(head.config).length > 0;
  if (isFirst) notes.push(`The base has no ${CONFIG_FILE}, so it runs as the head's says, under the default rules`);
  const used = isFirst ? { ...head.config, gate: undefined } : config;
  const base = await setupAt(project, revision, { ...options, config: used, sibling: head });
  if (base.varies === 'engine' && base.engine.hash === head.engine.hash)
    notes.push('Both sides have the very same engine');
  return { base, notes, isFirst };
}

/** Only the change's own commits can accept a finding. */
async function applyTrailers(
  repository: Repository,
  range: string,
  declared: readonly string[],
  findings: readonly Finding[],
): Promise<{ findings: Finding[]; notes: string[] }> {
  if (findings.length === 0) return { findings: [], notes: [] };
  const log = await repository.git(['log', '-z', '--encoding=UTF-8', '--format=%H%n%B', range, '--']);
  const commits = log.split('\0').map((entry) => ({ commit: entry.split('\n')[0], ...readTrailers(entry, declared) }));
  const acceptances = commits.flatMap(({ commit, accepted }) => accepted.map((each) => ({ commit, ...each })));
  const form = `${TRAILER}: a metric, timing, proof or suite: the reason`;
  return {
    findings: findings.map((finding) => {
      const found = acceptances.find(({ subjects }) => finding.acceptableAs && subjects.includes(finding.acceptableAs));
      return found ? { ...finding, accepted: { commit: found.commit, reason: found.reason } } : finding;
    }),
    notes: commits.flatMap(({ commit, malformed }) =>
      malformed.map((line) => `"${line}" in ${commit.slice(0, 10)} accepts nothing; the form is "${form}"`),
    ),
  };
}
