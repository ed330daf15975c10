import { isDeepStrictEqual } from 'node:util';
import { goldenState } from '../../golden/golden-file.ts';
import { referenceOutputs } from '../../golden/reference.ts';
import { contentHash } from '../../suites/content-hash.ts';
import { matchesOnly, type PreparedCase, prepareCases, selectCases } from '../../suites/prepare.ts';
import { CONFIG_FILE } from '../project/project.ts';
import { caseKey, goldenHash } from '../run/case-key.ts';
import type { Setup } from '../run/setup.ts';
import { note } from '../system/terminal/notes.ts';
import { type Definitions, easedBudget } from './edits.ts';
import type { CaseName } from './pair-cases.ts';
import type { Finding } from './verdict.ts';

/** What to run, so that no edit to a suite or a golden file can hide a regression. */
export interface Plan {
  /** The cases that the head must run, as it defines them. */
  readonly headCases: readonly PreparedCase[];
  /** Those of them that the base defines alike. */
  readonly sharedCases: readonly PreparedCase[];
  /** Those that the base defines otherwise. */
  readonly edited: readonly Definitions[];
  /** Where the subject is the design: those that neither the edit nor the engine can have changed. */
  readonly untouched: readonly CaseName[];
  readonly sharedFlows: readonly string[];
  readonly dropped: readonly CaseName[];
  readonly findings: readonly Finding[];
  readonly notes: readonly string[];
}

interface PlanOptions {
  readonly only?: readonly string[];
  readonly requireProof?: boolean;
}

const MAX_NAMED = 10;

export async function planOf(base: Setup, head: Setup, { only, requireProof }: PlanOptions): Promise<Plan> {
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
  const isDesign = base.varies === 'design';
  const isSameWork =
    head.engine.hash !== undefined &&
    base.engine.hash === head.engine.hash &&
    isDeepStrictEqual(base.flows, head.flows);
  // A rule that is new has not been applied to the cases at the base.
  const maySkip = isDesign && isSameWork && !requireProof && isDeepStrictEqual(base.config.gate, head.config.gate);
  const headCases: PreparedCase[] = [];
  const sharedCases: PreparedCase[] = [];
  const edited: Definitions[] = [];
  const untouched: CaseName[] = [];
  for (const given of after) {
    const prepared = findings.some((finding) => finding.case === given.name) ? againstSource(given) : given;
    const former = before.get(prepared.name);
    const isSame = former && caseKey(former) === caseKey(prepared);
    if (former) findings.push(...easedBudget({ base: former, head: prepared }, base.metrics));
    if (maySkip && isSame && isDeepStrictEqual(former.budget, prepared.budget)) {
      untouched.push(...head.flows.map((flow) => ({ name: prepared.name, flow })));
      continue;
    }
    headCases.push(prepared);
    if (isSame) sharedCases.push(prepared);
    else if (former) edited.push({ base: againstSource(former), head: prepared });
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
      isDesign ? [] : edited.map((definitions) => definitions.head),
    ),
    ...naming(
      'New, and so checked but not compared',
      after.filter(({ name }) => !before.has(name)),
    ),
  ];
  const sharedFlows = base.flows.filter((flow) => head.flows.includes(flow));
  return { headCases, sharedCases, edited, untouched, sharedFlows, dropped, findings, notes };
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
  const keys = ['subject', 'suite', 'flows', 'engine', 'metrics', 'limits', 'gate'] as const;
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
