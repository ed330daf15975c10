import { InputError } from '../../engine/support/errors.ts';
import { CONFIG_FILE, needRepository, type Project } from '../project/project.ts';
import { formatChange } from '../records/format.ts';
import { orderHistory } from '../records/history.ts';
import type { Commit } from '../records/run-record.ts';
import { vouchedRuns } from '../run/reuse.ts';
import type { Setup } from '../run/setup.ts';
import { completeHistory, resolveOrFetch } from '../system/git/fetching.ts';
import { revisionAt } from '../system/git/revision.ts';
import type { Baseline } from './baseline.ts';
import { historySteps } from './history-steps.ts';
import { type Judgement, judge } from './judge.ts';
import { type ComparisonOptions, evidenceOf, type Outcome, outcomeOf, runOptionsOf } from './outcome.ts';
import { sampleSubjects } from './sampling.ts';
import { isOverLimit, worsening } from './statistics/ratios.ts';
import { Timeline } from './timeline.ts';
import type { Change, Finding } from './verdict.ts';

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

/** How far back a trailer is followed to the change that it accepts. */
const MAX_REBASED = 20;

/** Judges HEAD against a pinned reference, which catches changes that each stayed under the gate's limits. */
export async function checkDrift(project: Project, options: DriftOptions): Promise<Outcome> {
  const repository = needRepository(project);
  const revision = await revisionAt(project, 'HEAD');
  const headHash = revision.source as string;
  const timeline = await Timeline.of(project, revision, options);
  const reference = await referenceOf(project, timeline.setup, options);
  await completeHistory(repository, reference.hash, headHash);
  const runOptions = runOptionsOf(options, timeline.setup.config.gate);
  const compare = async (from: string, to: string): Promise<[Outcome['records'], Judgement]> => {
    const [base, head = base] = await timeline.run([...new Set([from, to])], runOptions);
    const subjects = { base: await timeline.subjectAt(from), head: await timeline.subjectAt(to) };
    const evidence = await sampleSubjects(project, subjects, evidenceOf({ base, head }, runOptions), runOptions);
    return [{ base, head }, judge(evidence, runOptions)];
  };
  const [records, judgement] = await compare(reference.hash, headHash);

  const line = landings(
    await repository.commits([`${reference.hash}..${headHash}`], Object.keys(timeline.setup.metrics)),
    headHash,
  );
  const allowances: Allowance[] = [];
  const notes = [...judgement.notes];
  for (const [at, landing] of line.entries()) {
    if (!landing.commit.parents[0] || !judgement.findings.some((finding) => accepts(landing, finding))) continue;
    try {
      allowances.push({
        ...landing,
        effect: await effectOf(line.slice(0, at + 1), async (from, to) => (await compare(from, to))[1]),
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.push(`The accepted commit ${landing.commit.hash.slice(0, 10)} excuses nothing: ${error.message}`);
    }
  }
  const steps = historySteps(project.store, [reference.hash, ...line.map(({ commit }) => commit.hash)], records.head);
  return outcomeOf(
    records,
    { base: reference.role, head: revision.branch ?? 'HEAD' },
    {
      ...judgement,
      findings: judgement.findings.map((finding) => withAllowances(finding, judgement, allowances)),
      notes: [...notes, ...steps],
    },
  );
}

/**
 * What the last landing accepts. A rebase can leave a trailer in a later commit than its change, so one that changed
 * nothing is taken together with those before it, back to the first that the gate would have failed.
 */
async function effectOf(
  line: readonly Landing[],
  compare: (from: string, to: string) => Promise<Judgement>,
): Promise<Judgement> {
  const landing = line[line.length - 1];
  const own = await compare(landing.commit.parents[0], landing.commit.hash);
  const isAccepted = (finding: Finding): boolean => accepts(landing, finding) !== undefined;
  const isNamed = (metric: string): boolean => landing.accepted.some(({ metrics }) => metrics.includes(metric));
  if (own.findings.some(isAccepted) || own.means.some(({ metric, ratio }) => isNamed(metric) && ratio !== 1))
    return own;
  for (const { commit, accepted } of line.slice(-MAX_REBASED, -1).reverse()) {
    if (accepted.length > 0 || !commit.parents[0]) break;
    const effect = await compare(commit.parents[0], commit.hash);
    if (effect.findings.some(isAccepted)) return effect;
  }
  return own;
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

function accepts({ accepted }: Landing, { acceptableAs }: Finding): string | undefined {
  return accepted.find(({ metrics }) => acceptableAs && metrics.includes(acceptableAs))?.reason;
}

function changeBehind({ case: name, flow, metric }: Finding, { means, cases }: Judgement): Change | undefined {
  if (name === undefined) return means.find((mean) => mean.flow === flow && mean.metric === metric);
  return metric && cases.find((change) => change.name === name && change.flow === flow)?.changes[metric];
}

/** A trailer excuses what its own commit did, and not what others added before or after it. */
function withAllowances(given: Finding, whole: Judgement, allowances: readonly Allowance[]): Finding {
  const { acceptableAs: _, ...finding } = given;
  const metric = whole.metrics.find(({ name }) => name === finding.metric);
  const change = changeBehind(finding, whole);
  const excuses = allowances.flatMap((allowance) => {
    const reason = accepts(allowance, given);
    return reason ? { commit: allowance.commit.hash, reason, effect: allowance.effect } : [];
  });
  if (!metric || !change) {
    const isSame = (other: Finding): boolean => other.kind === finding.kind && other.case === finding.case;
    const cause = excuses.find(({ effect }) => effect.findings.some(isSame));
    return cause ? { ...finding, accepted: { commit: cause.commit, reason: cause.reason } } : finding;
  }
  const worse = (ratio: number): number => worsening(ratio, metric.better);
  const parts = excuses
    .map((excuse) => ({ ...excuse, ratio: changeBehind(finding, excuse.effect)?.ratio ?? 1 }))
    .filter(({ ratio }) => worse(ratio) > 1);
  if (parts.length === 0) return finding;
  const allowed = parts.reduce((product, { ratio }) => product * ratio, 1);
  const less = (ratio: number): number => (ratio === allowed ? 1 : ratio / allowed);
  const message = `${finding.message}; without the accepted commits it is ${formatChange(less(change.ratio))}`;
  const limit = whole.rules[metric.name][finding.case === undefined ? 'meanPercent' : 'casePercent'];
  const isOver = (change.interval ?? [change.ratio]).every((ratio) => isOverLimit(worse(less(ratio)), limit));
  const [{ commit, reason }] = parts.toSorted((a, b) => worse(b.ratio) - worse(a.ratio));
  return isOver ? { ...finding, message } : { ...finding, message, accepted: { commit, reason } };
}
