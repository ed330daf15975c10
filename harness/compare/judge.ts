import { describeUnproved } from '../../engine/verify/verdict-text.ts';
import { budgetFaults, missedTiming } from '../records/budget.ts';
import { formatChange, formatNumber } from '../records/format.ts';
import { type Declarations, isPassed, metricsIn } from '../records/metrics.ts';
import type { CaseResult, PassedCase } from '../records/run-record.ts';
import { type CheckOptions, checksOf, type LimitCheck, type SampledCase } from './checks.ts';
import { growthOf, type LineMap } from './growth.ts';
import { byCase, type CaseName, label, nothingCompared, type Results, sortOut } from './pair-cases.ts';
import { type GateConfig, resolveRules } from './rules.ts';
import type { CaseChange, Doubt, Finding, MeanChange, Proofs, ValueChange, Verdict } from './verdict.ts';

/** The two sides' results, and what is known of how they came about. */
export interface Evidence extends Results, Pick<CheckOptions, 'excuse'> {
  /** Whether run times can be compared at all, and how well. */
  readonly timing: 'interleaved' | 'same-machine' | 'incomparable';
  /** The metrics that the engine reports. */
  readonly declared?: Declarations;
  /** The most samples that a case can have. Default: those that it has. */
  readonly maxSeeds?: number;
  /** Cases that were not run, because nothing that they depend on has changed. */
  readonly untouched?: readonly CaseName[];
  /** The head's results on its own definitions, if `head` holds others. Budgets, timing and proofs are judged on them. */
  readonly own?: readonly CaseResult[];
  /** By the name of a case. */
  readonly lineMaps?: ReadonlyMap<string, LineMap>;
}

export interface Gate {
  readonly gate?: GateConfig;
  readonly gateTime?: boolean;
  readonly requireProof?: boolean;
}

export type Judgement = Pick<
  Verdict,
  'rules' | 'metrics' | 'findings' | 'doubts' | 'notes' | 'proofs' | 'means' | 'cases'
>;

/** Applies the rules. Each flow has its own means, so that one flow's gain cannot pay for another's loss. */
export function judge(evidence: Evidence, gate: Gate = {}): Judgement {
  const { untouched = [], lineMaps } = evidence;
  const { compared, others, checks, metrics, rules } = weigh(evidence, gate);
  const comparedCases = compared.map((sampled): CaseChange => {
    const { name, flow, pairs } = sampled;
    const [{ base, head }] = pairs;
    const own = checks.filter(({ of }) => of === sampled);
    const changes = Object.fromEntries(own.map(({ metric, change }) => [metric.name, change as ValueChange]));
    const growth = growthOf(base.figures, head.figures, lineMaps?.get(name));
    const sides = { base: base.figures, head: head.figures };
    return { name, flow, status: 'compared', changes, samples: pairs.length, check: head.check, ...sides, growth };
  });
  const ofMeans = checks.filter(({ of }) => !of);
  const means = ofMeans.map(({ flow, metric, change }) => ({ flow, metric: metric.name, ...change }) as MeanChange);
  const own = firstOfEach(evidence.own ?? evidence.head);
  const over = [...ofMeans, ...checks.filter(({ of }) => of)].filter(({ standing }) => standing === 'over');
  const findings = [
    ...others.flatMap(({ finding }) => finding ?? []),
    ...(compared.length + untouched.length === 0 ? nothingCompared(evidence) : []),
    ...own.flatMap((result) => brokenPromises(result, evidence, gate)),
    ...over.map(regression),
  ];
  const cases = [
    ...comparedCases,
    ...others.map(({ change }) => change),
    ...untouched.map((named): CaseChange => ({ ...named, status: 'untouched', changes: {} })),
  ];
  const doubts = checks.filter(({ standing }) => standing === 'open').map(doubt);
  const notes = others.flatMap(({ note }) => note ?? []);
  return { rules, metrics, findings, doubts, notes, proofs: proofsOf(own), means, cases };
}

/**
 * The cases of which more samples would help to decide. Once a change has failed, only what seems over its limit is still
 * worth the time, since a trailer must be able to name it all.
 */
export function casesInDoubt(evidence: Evidence, gate: Gate): SampledCase[] {
  const { checks, others } = weigh(evidence, gate);
  if (others.some(({ finding }) => finding && !finding.acceptableAs)) return [];
  const open = checks.filter(({ standing }) => standing === 'open');
  const hasFailed = checks.some(({ standing }) => standing === 'over');
  const wanted = open.flatMap(({ seemsOver, helpful }) => (seemsOver || !hasFailed ? helpful : []));
  return [...new Set(wanted)];
}

function weigh(
  evidence: Evidence,
  { gate, gateTime }: Gate,
): ReturnType<typeof sortOut> & Pick<Judgement, 'metrics' | 'rules'> & { checks: LimitCheck[] } {
  const { timing, declared, maxSeeds = 1, excuse } = evidence;
  const { compared, others } = sortOut(evidence);
  const metrics = metricsIn([...evidence.base, ...evidence.head], declared).filter(
    ({ name }) => name !== 'time' || timing !== 'incomparable',
  );
  const rules = resolveRules(
    gate,
    gateTime,
    metrics.map(({ name }) => name),
  );
  // A seed on which the base fails has no pair, and must not be asked for again.
  const taken = byCase(evidence.head);
  const isFinal = ({ name, flow }: SampledCase): boolean =>
    (taken.get(JSON.stringify([name, flow]))?.length ?? 0) >= maxSeeds;
  const checks = checksOf(compared, { metrics, rules, isInterleaved: timing === 'interleaved', isFinal, excuse });
  return { compared, others, checks, metrics, rules };
}

/** The first seed's netlist is the one that a user gets. */
function firstOfEach(results: readonly CaseResult[]): PassedCase[] {
  return [...byCase(results).values()].flatMap((seeds) => (seeds.every(isPassed) ? seeds[0] : []));
}

/** What must hold of a netlist whatever its figures do: its proof, its timing and its budget. */
function brokenPromises(head: PassedCase, { base, declared }: Evidence, { gate, requireProof }: Gate): Finding[] {
  const { name, flow, seed, check } = head;
  const before = base.filter(isPassed).find((each) => each.name === name && each.flow === flow && each.seed === seed);
  const finding = (kind: Finding['kind'], what: string, acceptableAs?: string): Finding[] => [
    { kind, case: name, flow, message: `${label(head)}: ${what}`, ...(acceptableAs && { acceptableAs }) },
  ];
  const open = check.unproved ? `; left open: ${describeUnproved(check.unproved)}` : '';
  const isRequired = requireProof || gate?.requireProof;
  const why = isRequired ? 'a proof is required' : 'it was proved at the base';
  const isLost = check.strength !== 'proved' && (isRequired || before?.check.strength === 'proved');
  const late = before?.figures?.slackNs !== undefined && !missedTiming(before) && missedTiming(head);
  return [
    ...(isLost ? finding('unproved', `${why}, and it is only simulated${open}`, isRequired ? undefined : 'proof') : []),
    ...(late ? finding('timing', `${late}, and was met at the base`, 'timing') : []),
    ...budgetFaults(head, declared).flatMap((fault) => finding('budget', fault)),
  ];
}

function proofsOf(results: readonly PassedCase[]): Proofs {
  const unproved = results
    .filter(({ check }) => check.strength !== 'proved')
    .map(({ name, flow, check }) => ({ name, flow, open: check.unproved }));
  return { cases: results.length, proved: results.length - unproved.length, unproved };
}

function describe({ of, flow, metric: { name, unit }, change }: LimitCheck): string {
  const moved = formatChange(change.ratio);
  if (!of) return `the geometric mean of ${name} (${flow}) is ${moved}`;
  const values = `${formatNumber(change.base ?? 0)} → ${formatNumber(change.head ?? 0)} ${unit}`.trim();
  return `${label(of)}: ${name} is ${moved} (${values})`;
}

function placeOf({ of, flow, metric }: LimitCheck): Omit<Doubt, 'message'> {
  return { ...(of && { case: of.name }), flow, metric: metric.name };
}

function regression(check: LimitCheck): Finding {
  const message = `${describe(check)}; the limit is ${check.limitPercent}%`;
  return { kind: 'regression', ...placeOf(check), message, acceptableAs: check.metric.name };
}

function doubt(check: LimitCheck): Doubt {
  const { interval } = check.change;
  const range = interval ? `it may lie from ${interval.map(formatChange).join(' to ')}` : 'its noise is not known';
  return { ...placeOf(check), message: `${describe(check)}, but ${range}; the limit is ${check.limitPercent}%` };
}
