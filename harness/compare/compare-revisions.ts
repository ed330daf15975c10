import { InputError } from '../../engine/support/errors.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { readConfig } from '../project/config.ts';
import { CONFIG_FILE, needRepository, type Project } from '../project/project.ts';
import type { CaseResult, RunRecord } from '../records/run-record.ts';
import type { RunOptions } from '../run/jobs.ts';
import { emptyRecord, runSubjects } from '../run/run-subjects.ts';
import { holdsBuiltInSuites, type Setup, setupAt } from '../run/setup.ts';
import type { Subject } from '../run/subject.ts';
import { resolveOrFetch } from '../system/git/fetching.ts';
import type { Repository } from '../system/git/repository.ts';
import { type Revision, revisionAt, workingRevision } from '../system/git/revision.ts';
import { readTrailers, TRAILER } from '../system/git/trailers.ts';
import { findBaseline } from './baseline.ts';
import { judge } from './judge.ts';
import { type ComparisonOptions, evidenceOf, type Outcome, outcomeOf, runOptionsOf } from './outcome.ts';
import { naming, type Plan, planOf } from './plan.ts';
import { resolveRules } from './rules.ts';
import type { Pair } from './statistics/pairing.ts';
import type { Finding } from './verdict.ts';

export interface CompareOptions extends ComparisonOptions {
  readonly base: string;
  /** The default is the working tree. */
  readonly head?: string;
  /** Compares with `base` itself, and not with the merge base. */
  readonly exact?: boolean;
}

/** In gatewatch's own repository, the files by which a change would judge itself. */
const JUDGING_CODE = [
  'golden',
  'suites',
  'harness/compare',
  'harness/run',
  'harness/compare/statistics',
  'engine/analysis/measure.ts',
  'engine/physical/routing',
  'engine/physical/technology.ts',
  'engine/library/built-in',
  'engine/analysis/power',
  'engine/analysis/timing',
  'engine/verify',
  ':(exclude)*.test.ts',
];

/** Judges a head against its baseline, by the baseline's rules and on the baseline's cases. */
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
  const rules = resolveRules(base.config.gate, options.gateTime);
  const runOptions = runOptionsOf(options, rules);
  const plan = await planOf(base, head, options.only);
  if (!project.committed.isEmpty) notes.push('Files of the store are committed, and none of those was used');
  const reuse = { base: true, head: options.reuse === true };
  const { records, redefined } = await carryOut(project, plan, { base, head }, { ...runOptions, reuse });

  const judgement = judge({ ...evidenceOf(records, runOptions), dropped: plan.dropped, redefined }, rules);
  const trailers = await applyTrailers(repository, `${baseline.hash}..${headHash}`, [
    ...plan.findings,
    // The change that sets gatewatch up may also bring the script that runs the engine.
    ...judgement.findings.filter(
      ({ kind }) => !(kind === 'nothing-compared' && isFirst && records.head.results.length > 0),
    ),
  ]);
  const roles = { base: baseline.role, head: options.head ?? headRevision.branch ?? 'HEAD' };
  return outcomeOf(records, roles, rules, {
    ...judgement,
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
    const diff = [
      'diff',
      '--name-only',
      '--no-renames',
      '-z',
      `${revision.source}..${head.revision.source}`,
      '--',
      ...JUDGING_CODE,
    ];
    const edited = (await needRepository(project).git(diff)).split('\0').filter(Boolean);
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
  if (base.engine.hash === head.engine.hash) notes.push('Both sides have the very same engine');
  return { base, notes, isFirst };
}

async function carryOut(
  project: Project,
  plan: Plan,
  { base, head }: Pair<Setup>,
  { reuse, ...options }: Omit<RunOptions, 'reuse'> & { reuse: Pair<boolean> },
): Promise<{ records: Pair<RunRecord>; redefined: CaseResult[] }> {
  const subject = (setup: Setup, cases: readonly PreparedCase[], flows = plan.sharedFlows): Subject => {
    const { revision, engine, suite, config } = setup;
    return {
      revision,
      engine,
      suite: suite.name,
      cases,
      flows,
      limits: config.limits,
      reuse: setup === base ? reuse.base : reuse.head,
    };
  };
  const runBoth = async (subjects: readonly Subject[], save: boolean): Promise<RunRecord[]> => {
    const busy = subjects.filter(({ cases, flows }) => cases.length > 0 && flows.length > 0);
    const records = busy.length > 0 ? await runSubjects(project, busy, { ...options, save }) : [];
    return subjects.map((each) => records[busy.indexOf(each)] ?? emptyRecord(each, new Date().toISOString()));
  };
  const [baseRun, headRun] = await runBoth(
    [subject(base, plan.sharedCases), subject(head, plan.headCases, head.flows)],
    true,
  );
  // These are not the head's own cases, so they stay out of its history.
  const [baseFormer, headFormer] = await runBoth(
    [subject(base, plan.formerCases), subject(head, plan.formerCases)],
    false,
  );

  // A redefined case is judged on its former definition, unless the new one has gone wrong.
  const isSameCase = (a: CaseResult, b: CaseResult): boolean => a.name === b.name && a.flow === b.flow;
  const faults = headRun.results.filter(({ status }) => status !== 'passed');
  const redefined = headFormer.results.filter((former) => !faults.some((fault) => isSameCase(fault, former)));
  const own = headRun.results.filter((result) => !redefined.some((former) => isSameCase(former, result)));
  const baseResults = [...baseRun.results, ...baseFormer.results];
  const records = {
    base: { ...(baseRun.results.length > 0 ? baseRun : baseFormer), results: baseResults },
    head: { ...headRun, results: [...own, ...redefined] },
  };
  return { records, redefined };
}

/** Only the change's own commits can accept a finding. */
async function applyTrailers(
  repository: Repository,
  range: string,
  findings: readonly Finding[],
): Promise<{ findings: Finding[]; notes: string[] }> {
  if (findings.length === 0) return { findings: [], notes: [] };
  const log = await repository.git(['log', '-z', '--encoding=UTF-8', '--format=%H%n%B', range, '--']);
  const commits = log.split('\0').map((entry) => ({ commit: entry.split('\n')[0], ...readTrailers(entry) }));
  const acceptances = commits.flatMap(({ commit, accepted }) => accepted.map((each) => ({ commit, ...each })));
  const form = `${TRAILER}: power, delay, area, wire, time or suite: the reason`;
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
