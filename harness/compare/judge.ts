import { formatChange, formatNumber } from '../records/format.ts';
import { hasWires, METRIC_UNITS, METRICS } from '../records/metrics.ts';
import type { CaseResult, Metric, PassedCase } from '../records/run-record.ts';
import { caseChange, meanChange, type SeedPairs } from './changes.ts';
import { type Pair, pairResults } from './statistics/pairing.ts';
import { isOverLimit } from './statistics/ratios.ts';
import type { CaseChange, Change, Finding, MeanChange, Rules, Verdict } from './verdict.ts';

/** The two sides' results, and what is known of how they came about. */
export interface Evidence extends Pair<readonly CaseResult[]> {
  /** Whether run times can be compared at all, and how well. */
  readonly timing: 'interleaved' | 'same-machine' | 'incomparable';
  /** Cases and flows that the head no longer runs. */
  readonly dropped?: readonly CaseName[];
  /** Those of the head's results that are on the base's definition of a case, which the head has replaced. */
  readonly redefined?: readonly CaseResult[];
}

export interface CaseName {
  readonly name: string;
  readonly flow: string;
}

export type Judgement = Pick<Verdict, 'findings' | 'notes' | 'means' | 'cases'>;

/** Applies the rules. Each flow has its own means, so that one flow's gain cannot pay for another's loss. */
export function judge(evidence: Evidence, rules: Rules): Judgement {
  const metrics = METRICS.filter((metric) => metric !== 'time' || evidence.timing !== 'incomparable');
  const interleaved = evidence.timing === 'interleaved';
  const { compared, others } = sortOut(evidence);
  const comparedCases = compared.map((seeds): CaseChange => {
    const [{ base, head }] = seeds;
    const measured = metrics.filter((metric) => isMeasured(seeds, metric));
    const changes = Object.fromEntries(measured.map((metric) => [metric, caseChange(seeds, metric, interleaved)]));
    return { name: head.name, flow: head.flow, status: 'compared', changes, base: base.figures, head: head.figures };
  });
  const means = [...new Set(comparedCases.map(({ flow }) => flow))].flatMap((flow) => {
    return metrics.flatMap((metric): MeanChange[] => {
      const cases = compared.filter((seeds) => seeds[0].head.flow === flow && isMeasured(seeds, metric));
      return cases.length > 0 ? [{ flow, metric, ...meanChange(cases, metric, interleaved) }] : [];
    });
  });
  const findings = [
    ...others.flatMap(({ finding }) => finding ?? []),
    ...(compared.length === 0 ? nothingCompared(evidence) : []),
    ...means.flatMap((mean) => meanRegression(mean, rules)),
    ...comparedCases.flatMap((change) => caseRegressions(change, rules)),
  ];
  const cases = [...comparedCases, ...others.map(({ change }) => change)];
  return { findings, notes: others.flatMap(({ note }) => note ?? []), means, cases };
}

function isMeasured(seeds: SeedPairs, metric: Metric): boolean {
  return metric !== 'wire' || seeds.every(({ base, head }) => hasWires(base) && hasWires(head));
}

/** Whether a change is over a limit. Run time must be so beyond doubt, and is never judged on one sample. */
export function exceeds({ ratio, interval }: Change, metric: Metric, limitPercent: number | null): boolean {
  if (limitPercent === null || (metric === 'time' && !interval)) return false;
  const least = interval?.[0] ?? ratio;
  return Number.isNaN(least) || isOverLimit(least, limitPercent);
}

/** A case without a pair of figures. */
interface Outsider {
  readonly change: CaseChange;
  readonly finding?: Finding;
  readonly note?: string;
}

function sortOut({ base, head, dropped = [], redefined = [] }: Evidence): {
  compared: SeedPairs[];
  others: Outsider[];
} {
  const [baseCases, headCases] = [byCase(base), byCase(head)];
  const compared: SeedPairs[] = [];
  const others: Outsider[] = [];
  for (const [id, results] of headCases) {
    const before = baseCases.get(id) ?? [];
    const fault =
      results.find(({ status }) => status === 'mismatch') ?? results.find(({ status }) => status === 'failed');
    const { pairs } = pairResults(before.filter(isPassed), results.filter(isPassed));
    if (fault) others.push(faulty(fault, redefined.includes(fault)));
    else if (pairs.length === results.length) compared.push(pairs);
    else others.push(unpaired(results[0] as PassedCase, before));
  }
  const lost = [...baseCases].flatMap(([id, [result]]) => (headCases.has(id) ? [] : result));
  return { compared, others: [...others, ...[...dropped, ...lost].map(vanished)] };
}

function byCase(results: readonly CaseResult[]): Map<string, CaseResult[]> {
  const cases = new Map<string, CaseResult[]>();
  for (const result of results) {
    const id = JSON.stringify([result.name, result.flow]);
    cases.set(id, [...(cases.get(id) ?? []), result]);
  }
  return cases;
}

function isPassed(result: CaseResult): result is PassedCase {
  return result.status === 'passed';
}

function label({ name, flow }: CaseName): string {
  return `${name} (${flow})`;
}

/** A failure's message begins with its cause and ends with the engine's last words. The record has all of it. */
function gistOf(message: string): string {
  return message.length <= 300 ? message : `${message.slice(0, 120)} … ${message.slice(-170)}`;
}

function describeFault(result: CaseResult): string {
  if (result.status === 'passed') return 'passed';
  if (result.status === 'failed') return `failed (${result.cause}): ${gistOf(result.message)}`;
  const { output, expected, inputNames, vectors } = result.counterexample;
  if (vectors.length === 0) return `is wrong: ${output}`;
  const when = vectors.length > 1 ? `after the cycles ${vectors.join(', ')}` : `for the vector ${vectors[0]}`;
  return `is wrong: output ${output} should be ${expected} ${when} of the inputs ${inputNames.join(' ')}`;
}

/** An engine may rightly refuse a circuit or a library that the suite has left behind; it may never get one wrong. */
function faultFinding(result: CaseResult, isLeftBehind: boolean): Finding {
  const kind = result.status === 'mismatch' ? 'wrong' : 'failed';
  const message = `${label(result)}${isLeftBehind ? ', as the base defines it,' : ''} ${describeFault(result)}`;
  const acceptable = isLeftBehind && kind === 'failed' ? { acceptableAs: 'suite' as const } : {};
  return { kind, case: result.name, flow: result.flow, message, ...acceptable };
}

function faulty(result: CaseResult, isRedefined: boolean): Outsider {
  const status = result.status === 'mismatch' ? 'wrong' : 'failed';
  return {
    change: { name: result.name, flow: result.flow, status, changes: {} },
    finding: faultFinding(result, isRedefined),
  };
}

function unpaired(result: PassedCase, before: readonly CaseResult[]): Outsider {
  const { name, flow, figures } = result;
  const fault = before.find((earlier) => !isPassed(earlier));
  const change: CaseChange = { name, flow, status: fault ? 'repaired' : 'new', changes: {}, head: figures };
  if (fault)
    return { change, note: `${label(result)} has no baseline, because at the base it ${describeFault(fault)}` };
  if (before.length === 0) return { change };
  const cause =
    hasWires(before[0]) === hasWires(result)
      ? 'its circuit, library, conditions or measurement version differ'
      : `only the ${hasWires(result) ? 'head' : 'base'} hands over a layout, and wires change every figure`;
  const message = `${label(result)} cannot be compared: ${cause}`;
  return { change, finding: { kind: 'vanished', case: name, flow, message, acceptableAs: 'suite' } };
}

function vanished({ name, flow }: CaseName): Outsider {
  const message = `${label({ name, flow })} has vanished: the base runs it, and the head does not`;
  return {
    change: { name, flow, status: 'vanished', changes: {} },
    finding: { kind: 'vanished', case: name, flow, message, acceptableAs: 'suite' },
  };
}

function nothingCompared({ base, head, dropped = [], redefined = [] }: Evidence): Finding[] {
  const message = 'no case passes on both sides, so nothing could be compared';
  const { rekeyed } = pairResults(base.filter(isPassed), head.filter(isPassed));
  const changesLayout = rekeyed.some((pair) => hasWires(pair.base) !== hasWires(pair.head));
  const isExplained = dropped.length + redefined.length > 0 || changesLayout;
  return [{ kind: 'nothing-compared', message, ...(isExplained && { acceptableAs: 'suite' }) }];
}

function meanRegression(mean: MeanChange, rules: Rules): Finding[] {
  const { flow, metric, ratio } = mean;
  const limit = rules[metric].meanPercent;
  if (!exceeds(mean, metric, limit)) return [];
  const message = `the geometric mean of ${metric} (${flow}) is ${formatChange(ratio)}; the limit is ${limit}%`;
  return [{ kind: 'regression', flow, metric, message, acceptableAs: metric }];
}

function caseRegressions(change: CaseChange, rules: Rules): Finding[] {
  return METRICS.flatMap((metric): Finding[] => {
    const [moved, limit] = [change.changes[metric], rules[metric].casePercent];
    if (!moved || !exceeds(moved, metric, limit)) return [];
    const values = `${formatNumber(moved.base)} → ${formatNumber(moved.head)} ${METRIC_UNITS[metric]}`;
    const message = `${label(change)}: ${metric} is ${formatChange(moved.ratio)} (${values}); the limit is ${limit}%`;
    return [{ kind: 'regression', case: change.name, flow: change.flow, metric, message, acceptableAs: metric }];
  });
}
