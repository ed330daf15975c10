import { isDeepStrictEqual } from 'node:util';
import { goldenState } from '../../golden/golden-file.ts';
import { referenceOutputs } from '../../golden/reference.ts';
import { contentHash } from '../../suites/content-hash.ts';
import { matchesOnly, type PreparedCase, prepareCases, selectCases } from '../../suites/prepare.ts';
import { CONFIG_FILE } from '../project/project.ts';
import { caseKey, goldenHash } from '../run/case-key.ts';
import type { Setup } from '../run/setup.ts';
import { note } from '../system/terminal/notes.ts';
import type { CaseName } from './judge.ts';
import type { Finding } from './verdict.ts';

/** What to run, so that no edit to a suite or a golden file can hide a regression. */
export interface Plan {
  /** Every case of the head, as it defines them. */
  readonly headCases: readonly PreparedCase[];
  /** Those of them that the base defines alike. */
  readonly sharedCases: readonly PreparedCase[];
  /** The base's definitions of the cases that the head defines otherwise. Both engines are compared on these. */
  readonly formerCases: readonly PreparedCase[];
  readonly sharedFlows: readonly string[];
  readonly dropped: readonly CaseName[];
  readonly findings: readonly Finding[];
  readonly notes: readonly string[];
}

const MAX_NAMED = 10;

export async function planOf(base: Setup, head: Setup, only: readonly string[] | undefined): Promise<Plan> {
  selectCases({ ...head.suite, cases: [...head.suite.cases, ...base.suite.cases] }, only);
  const isChosen = matchesOnly(only);
  const casesOf = ({ suite }: Setup): Promise<PreparedCase[]> =>
    prepareCases({ ...suite, cases: suite.cases.filter(({ name }) => isChosen(name)) }, { onNote: note });
  const before = new Map((await casesOf(base)).map((prepared) => [prepared.name, prepared]));
  const after = await casesOf(head);

  const editedGolden = after.filter(
    (prepared) => goldenHash(prepared) !== goldenHash(before.get(prepared.name) ?? againstSource(prepared)),
  );
  const findings = editedGolden.flatMap(goldenFault);
  const headCases = after.map((prepared) =>
    findings.some((finding) => finding.case === prepared.name) ? againstSource(prepared) : prepared,
  );
  const sharedCases: PreparedCase[] = [];
  const formerCases: PreparedCase[] = [];
  for (const prepared of headCases) {
    const former = before.get(prepared.name);
    if (former && caseKey(former) === caseKey(prepared)) sharedCases.push(prepared);
    else if (former) formerCases.push(againstSource(former));
  }

  const kept = new Set(after.map(({ name }) => name));
  const dropped = [...before.keys()].flatMap((name) =>
    base.flows.filter((flow) => !kept.has(name) || !head.flows.includes(flow)).map((flow) => ({ name, flow })),
  );
  const notes = [
    ...settingEdits(base, head),
    ...naming('Golden files were edited, and checked against their circuits', editedGolden),
    ...naming(
      "The circuit, library or conditions changed, so both sides are compared on the base's definition of",
      formerCases,
    ),
    ...naming(
      'New, and so checked but not compared',
      after.filter(({ name }) => !before.has(name)),
    ),
  ];
  const sharedFlows = base.flows.filter((flow) => head.flows.includes(flow));
  return { headCases, sharedCases, formerCases, sharedFlows, dropped, findings, notes };
}

function againstSource(prepared: PreparedCase): PreparedCase {
  return { ...prepared, goldenFile: '' };
}

/** An edited golden file is not believed: it could have been bent to fit a wrong netlist. */
function goldenFault(prepared: PreparedCase): Finding[] {
  if (goldenHash(prepared) === undefined) return [];
  if (goldenState(prepared, referenceOutputs(prepared)).state !== 'wrong') return [];
  const message = `the edited golden file of ${prepared.name} does not match its circuit; run \`gatewatch golden update\``;
  return [{ kind: 'golden', case: prepared.name, message }];
}

function settingEdits(base: Setup, head: Setup): string[] {
  const keys = ['suite', 'flows', 'engine', 'limits', 'gate'] as const;
  const edited = keys.filter((key) => !isDeepStrictEqual(base.config[key], head.config[key]));
  return [
    ...(edited.length > 0 ? [`${CONFIG_FILE} was edited: ${edited.join(', ')}`] : []),
    ...(edited.includes('gate') ? ["The rules were edited; this verdict follows the base's"] : []),
    ...(contentHash(base.suite.file) === contentHash(head.suite.file)
      ? []
      : [`The suite ${base.suite.name} was edited`]),
  ];
}

export function naming(what: string, items: readonly { readonly name: string }[]): string[] {
  const names = items.slice(0, MAX_NAMED).map(({ name }) => name);
  const rest = items.length > names.length ? ` and ${items.length - names.length} more` : '';
  return items.length > 0 ? [`${what}: ${names.join(', ')}${rest}`] : [];
}
