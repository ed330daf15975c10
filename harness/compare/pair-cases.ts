/** Sets each case of the head beside the base's, and explains those that have no such pair. */
import { hasWires, isPassed, metricsIn, metricValue } from '../records/metrics.ts';
import type { CaseResult, PassedCase } from '../records/run-record.ts';
import type { SampledCase } from './checks.ts';
import { type Pair, pairResults } from './statistics/pairing.ts';
import type { CaseChange, Finding } from './verdict.ts';

export interface CaseName {
  readonly name: string;
  readonly flow: string;
}

export interface Results extends Pair<readonly CaseResult[]> {
  /** Cases and flows that the head no longer runs. */
  readonly dropped?: readonly CaseName[];
  /** Those of the head's results that are on the base's definition of a case, which the head has replaced. */
  readonly redefined?: readonly CaseResult[];
  /** Stored results of the base for further seeds. */
  readonly spare?: readonly CaseResult[];
  /** Each side was run on its own definition of a case, and they compare all the same. */
  readonly acrossEdits?: boolean;
}

const MAX_VECTORS_SHOWN = 8;

/** A case without a pair of figures. */
interface Outsider {
  readonly change: CaseChange;
  readonly finding?: Finding;
  readonly note?: string;
}

export function sortOut({ base, head, dropped = [], redefined = [], spare = [], acrossEdits }: Results): {
  compared: SampledCase[];
  others: Outsider[];
} {
  const spares = byCase(spare);
  const [baseCases, headCases] = [byCase(base), byCase(head)];
  const compared: SampledCase[] = [];
  const others: Outsider[] = [];
  for (const [id, results] of headCases) {
    const before = baseCases.get(id) ?? [];
    const fault =
      results.find(({ status }) => status === 'mismatch') ?? results.find(({ status }) => status === 'failed');
    const { pairs } = pairResults(before.filter(isPassed), results.filter(isPassed), { acrossEdits });
    const { name, flow } = results[0];
    const unused = (spares.get(id) ?? [])
      .filter(isPassed)
      .filter(({ seed }) => !pairs.some(({ base }) => base.seed === seed));
    if (fault) others.push(faulty(fault, redefined.includes(fault)));
    else if (pairs.length > 0 && isAlike(pairs[0])) compared.push({ name, flow, pairs, spare: unused });
    else others.push(unpaired(results[0] as PassedCase, before));
  }
  const lost = [...baseCases].flatMap(([id, [result]]) => (headCases.has(id) ? [] : result));
  return { compared, others: [...others, ...[...dropped, ...lost].map(vanished)] };
}

export function byCase(results: readonly CaseResult[]): Map<string, CaseResult[]> {
  const cases = new Map<string, CaseResult[]>();
  for (const result of results) {
    const id = JSON.stringify([result.name, result.flow]);
    cases.set(id, [...(cases.get(id) ?? []), result]);
  }
  return cases;
}

/** Unmapped logic shares no figure with a netlist of cells. */
function isAlike({ base, head }: Pair<PassedCase>): boolean {
  return !base.figures === !head.figures;
}

export function label({ name, flow }: CaseName): string {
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
  const shown = vectors.length > MAX_VECTORS_SHOWN ? ['…', ...vectors.slice(-MAX_VECTORS_SHOWN)] : vectors;
  const when = vectors.length > 1 ? `after the cycles ${shown.join(', ')}` : `for the vector ${vectors[0]}`;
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
  const { name, flow, figures, check } = result;
  const fault = before.find((earlier) => !isPassed(earlier));
  const change: CaseChange = {
    name,
    flow,
    status: fault ? 'repaired' : 'new',
    changes: {},
    values: valuesOf(result),
    check,
    head: figures,
  };
  if (fault)
    return { change, note: `${label(result)} has no baseline, because at the base it ${describeFault(fault)}` };
  if (before.length === 0) return { change };
  const cause = !isAlike({ base: before[0] as PassedCase, head: result })
    ? `only the ${figures ? 'head' : 'base'} maps it to library cells`
    : hasWires(before[0]) === hasWires(result)
      ? 'its circuit, library, conditions or measurement version differ'
      : `only the ${hasWires(result) ? 'head' : 'base'} hands over a layout, and wires change every figure`;
  const message = `${label(result)} cannot be compared: ${cause}`;
  return { change, finding: { kind: 'vanished', case: name, flow, message, acceptableAs: 'suite' } };
}

function valuesOf(result: PassedCase): Record<string, number> {
  return Object.fromEntries(metricsIn([result]).map(({ name }) => [name, metricValue(result, name)]));
}

function vanished({ name, flow }: CaseName): Outsider {
  const message = `${label({ name, flow })} has vanished: the base runs it, and the head does not`;
  return {
    change: { name, flow, status: 'vanished', changes: {} },
    finding: { kind: 'vanished', case: name, flow, message, acceptableAs: 'suite' },
  };
}

export function nothingCompared({ base, head, dropped = [], redefined = [] }: Results): Finding[] {
  const message = 'no case passes on both sides, so nothing could be compared';
  const { rekeyed } = pairResults(base.filter(isPassed), head.filter(isPassed));
  const changesLayout = rekeyed.some((pair) => hasWires(pair.base) !== hasWires(pair.head));
  const isExplained = dropped.length + redefined.length > 0 || changesLayout;
  return [{ kind: 'nothing-compared', message, ...(isExplained && { acceptableAs: 'suite' }) }];
}
