import { InputError } from '../../engine/support/errors.ts';
import { CONFIG_FILE, needRepository, type Project } from '../project/project.ts';
import { formatChange } from '../records/format.ts';
import { orderHistory } from '../records/history.ts';
import type { Commit, Metric } from '../records/run-record.ts';
import { vouchedRuns } from '../run/reuse.ts';
import type { Setup } from '../run/setup.ts';
import { completeHistory, resolveOrFetch } from '../system/git/fetching.ts';
import { revisionAt } from '../system/git/revision.ts';
import type { Baseline } from './baseline.ts';
import { historySteps } from './history-steps.ts';
import { exceeds, type Judgement, judge } from './judge.ts';
import { type ComparisonOptions, evidenceOf, type Outcome, outcomeOf, runOptionsOf } from './outcome.ts';
import { resolveRules } from './rules.ts';
import { Timeline } from './timeline.ts';
import type { Change, Finding, Rules } from './verdict.ts';

export interface DriftOptions extends ComparisonOptions {
  readonly reference?: string;
}

/** A commit of the first-parent line, with the regressions that it or the commits that it merged accept. */
interface Landing {
  readonly commit: Commit;
  readonly accepted: NonNullable<Commit['accepted']>;
}

/** What a landing did, measured against its first parent. */
interface Allowance extends Landing {
  readonly effect: Judgement;
}

/** Judges HEAD against a pinned reference, which catches changes that each stayed under the gate's limits. */
export async function checkDrift(project: Project, options: DriftOptions): Promise<Outcome> {
  const repository = needRepository(project);
  const revision = await revisionAt(project, 'HEAD');
  const headHash = revision.source as string;
  const timeline = await Timeline.of(project, revision, options);
  const reference = await referenceOf(project, timeline.setup, options);
  await completeHistory(repository, reference.hash, headHash);
  const rules = resolveRules(timeline.setup.config.gate, options.gateTime);
  const runOptions = runOptionsOf(options, rules);
  const compare = async (from: string, to: string): Promise<[Outcome['records'], Judgement]> => {
    const [base, head = base] = await timeline.run([...new Set([from, to])], runOptions);
    return [{ base, head }, judge(evidenceOf({ base, head }, runOptions), rules)];
  };
  const [records, judgement] = await compare(reference.hash, headHash);

  const line = landings(await repository.commits([`${reference.hash}..${headHash}`]), headHash);
  const allowances: Allowance[] = [];
  const notes = [...judgement.notes];
  for (const landing of line) {
    const [parent] = landing.commit.parents;
    if (!parent || !judgement.findings.some(({ metric }) => accepts(landing, metric))) continue;
    try {
      allowances.push({ ...landing, effect: (await compare(parent, landing.commit.hash))[1] });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.push(`The accepted commit ${landing.commit.hash.slice(0, 10)} excuses nothing: ${error.message}`);
    }
  }
  const steps = historySteps(project.store, [reference.hash, ...line.map(({ commit }) => commit.hash)], records.head);
  return outcomeOf(records, { base: reference.role, head: revision.branch ?? 'HEAD' }, rules, {
    ...judgement,
    findings: judgement.findings.map((finding) => withAllowances(finding, judgement, allowances, rules)),
    notes: [...notes, ...steps],
  });
}

async function referenceOf(
  project: Project,
  { config, suite, engine }: Setup,
  options: DriftOptions,
): Promise<Baseline> {
  const repository = needRepository(project);
  const pinned = options.reference ?? config.gate?.reference;
  if (pinned !== undefined) return { hash: await resolveOrFetch(repository, pinned), role: `the reference ${pinned}` };
  await completeHistory(repository, undefined, 'HEAD');
  const { line } = await orderHistory(project);
  const hash = line.find((commit) =>
    vouchedRuns(project, [commit]).some((run) => !run.dirty && run.suite === suite.name && run.engine === engine.name),
  );
  if (hash) return { hash, role: 'the oldest stored commit, since no reference is pinned' };
  throw new InputError(
    `there is no history to compare with: set gate.reference in ${CONFIG_FILE}, or give --reference`,
  );
}

/** The first-parent line up to `head`, oldest first, within the given commits. */
function landings(commits: readonly Commit[], head: string): Landing[] {
  const unclaimed = new Map(commits.map((commit) => [commit.hash, commit]));
  const line: Commit[] = [];
  for (let commit = unclaimed.get(head); commit; commit = unclaimed.get(commit.parents[0])) line.push(commit);
  return line.reverse().map((commit) => {
    const brought = [commit];
    unclaimed.delete(commit.hash);
    for (const { parents } of brought) {
      for (const hash of parents) {
        const parent = unclaimed.get(hash);
        if (parent && unclaimed.delete(hash)) brought.push(parent);
      }
    }
    return { commit, accepted: brought.flatMap(({ accepted = [] }) => accepted) };
  });
}

function accepts({ accepted }: Landing, metric: Metric | undefined): string | undefined {
  return accepted.find(({ metrics }) => metric && metrics.includes(metric))?.reason;
}

function changeBehind({ case: name, flow, metric }: Finding, { means, cases }: Judgement): Change | undefined {
  if (name === undefined) return means.find((mean) => mean.flow === flow && mean.metric === metric);
  return metric && cases.find((change) => change.name === name && change.flow === flow)?.changes[metric];
}

/** A trailer excuses what its own commit did, and not what others added before or after it. */
function withAllowances(given: Finding, whole: Judgement, allowances: readonly Allowance[], rules: Rules): Finding {
  const { acceptableAs: _, ...finding } = given;
  const { metric } = finding;
  const change = changeBehind(finding, whole);
  const parts = allowances
    .map((allowance) => ({
      commit: allowance.commit.hash,
      reason: accepts(allowance, metric) ?? '',
      ratio: changeBehind(finding, allowance.effect)?.ratio ?? 1,
    }))
    .filter(({ reason, ratio }) => reason && ratio > 1);
  if (!metric || !change || parts.length === 0) return finding;
  const allowed = parts.reduce((product, { ratio }) => product * ratio, 1);
  const less = (ratio: number): number => (ratio === allowed ? 1 : ratio / allowed);
  const { ratio, interval } = change;
  const rest: Change = { ratio: less(ratio), interval: interval && [less(interval[0]), less(interval[1])] };
  const message = `${finding.message}; without the accepted commits it is ${formatChange(rest.ratio)}`;
  const limit = rules[metric][finding.case === undefined ? 'meanPercent' : 'casePercent'];
  const [{ commit, reason }] = parts.toSorted((a, b) => b.ratio - a.ratio);
  return exceeds(rest, metric, limit) ? { ...finding, message } : { ...finding, message, accepted: { commit, reason } };
}
