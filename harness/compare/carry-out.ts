/** Runs what a plan asks for, and gathers the evidence for a verdict. */
import type { PreparedCase } from '../../suites/prepare.ts';
import type { Project } from '../project/project.ts';
import { isPassed, metricsIn, metricValue } from '../records/metrics.ts';
import type { CaseResult, RunRecord } from '../records/run-record.ts';
import type { RunOptions } from '../run/jobs.ts';
import { emptyRecord, runSubjects } from '../run/run-subjects.ts';
import type { Setup } from '../run/setup.ts';
import { type Subject, subjectOf } from '../run/subject.ts';
import { easedConditions, editsOf, lineMapOf, underFormerConditions } from './edits.ts';
import type { Evidence, Gate } from './judge.ts';
import { evidenceOf } from './outcome.ts';
import type { CaseName } from './pair-cases.ts';
import type { Plan } from './plan.ts';
import { sampleSubjects } from './sampling.ts';
import type { Pair } from './statistics/pairing.ts';
import { ratioOf } from './statistics/ratios.ts';
import type { CaseChange, Finding } from './verdict.ts';

export interface Trial {
  readonly records: Pair<RunRecord>;
  readonly evidence: Evidence;
  readonly findings: readonly Finding[];
  /** What there is to say of an edited case. */
  readonly editOf: (named: CaseName) => Pick<CaseChange, 'edited' | 'shares'>;
}

const isSameCase = (a: CaseName, b: CaseName): boolean => a.name === b.name && a.flow === b.flow;

/**
 * Where the subject is the design, each side has its own definition of an edited case. Where it is the engine, both have
 * the base's. The head's engine on the base's definition is also what tells the engine's share from the edit's.
 */
export async function carryOut(
  project: Project,
  plan: Plan,
  setups: Pair<Setup>,
  options: RunOptions & Gate,
): Promise<Trial> {
  const isDesign = setups.base.varies === 'design';
  const subject = (side: 'base' | 'head', cases: readonly PreparedCase[], flows = plan.sharedFlows): Subject => ({
    ...subjectOf(setups[side], cases),
    flows,
    reuse: side === 'base' || options.reuse === true,
  });
  const run = async (subjects: readonly Subject[], changes: RunOptions = {}): Promise<RunRecord[]> => {
    const busy = subjects.filter(({ cases, flows }) => cases.length > 0 && flows.length > 0);
    const records = busy.length > 0 ? await runSubjects(project, busy, { ...options, ...changes }) : [];
    return subjects.map((each) => records[busy.indexOf(each)] ?? emptyRecord(each, new Date().toISOString()));
  };
  const formerCases = plan.edited.map(({ base }) => base);
  const baseCases = [...plan.sharedCases, ...formerCases];
  const [baseRun, headRun] = await run([
    subject('base', isDesign ? baseCases : plan.sharedCases),
    subject('head', plan.headCases, setups.head.flows),
  ]);
  // These are not the head's own cases, so they stay out of its history.
  const aside = { save: false };
  const once = { ...aside, seeds: [1], repeats: 1 };
  const isOtherEngine = setups.base.engine.hash !== setups.head.engine.hash;
  const [headFormer, baseFormer] = isDesign
    ? await run([subject('head', isOtherEngine ? formerCases : []), subject('base', [])], once)
    : await run([subject('head', formerCases), subject('base', formerCases)], aside);

  // A redefined case is judged on its former definition, unless the new one has gone wrong.
  const faults = headRun.results.filter((result) => !isPassed(result));
  const redefined = isDesign
    ? []
    : headFormer.results.filter((former) => !faults.some((fault) => isSameCase(fault, former)));
  const own = headRun.results.filter((result) => !redefined.some((former) => isSameCase(former, result)));
  const records = {
    base: {
      ...(baseRun.results.length > 0 ? baseRun : baseFormer),
      results: [...baseRun.results, ...baseFormer.results],
    },
    head: { ...headRun, results: [...own, ...redefined] },
  };
  const first = {
    ...evidenceOf(records, options),
    dropped: plan.dropped,
    untouched: plan.untouched,
    redefined,
    own: headRun.results,
    lineMaps: new Map(isDesign ? plan.edited.map((each) => [each.head.name, lineMapOf(each)]) : []),
  };
  const compared = { base: subject('base', baseCases), head: subject('head', isDesign ? plan.headCases : baseCases) };
  const save = isDesign || formerCases.length === 0;
  const evidence = await sampleSubjects(project, compared, first, { ...options, save });

  const findings: Finding[] = [];
  for (const definitions of isDesign ? plan.edited : []) {
    const former = underFormerConditions(definitions);
    const passes = headRun.results.filter((each) => each.name === former?.name && each.seed === 1 && isPassed(each));
    if (!former || passes.length === 0) continue;
    const [again] = await run(
      [
        {
          ...subject(
            'head',
            [former],
            passes.map(({ flow }) => flow),
          ),
          answers: headRun,
        },
      ],
      once,
    );
    for (const now of passes)
      findings.push(
        ...easedConditions(
          definitions,
          now,
          again.results.find((each) => isSameCase(each, now)),
        ),
      );
  }
  const editOf: Trial['editOf'] = (named) => {
    const definitions = plan.edited.find(({ head }) => head.name === named.name);
    if (!definitions) return {};
    const steps = [records.base, headFormer, headRun].map(({ results }) =>
      results.find((each) => isSameCase(each, named)),
    );
    return { edited: editsOf(definitions), shares: sharesOf(steps) };
  };
  return { records, evidence, findings, editOf };
}

/** From the base, by way of the head's engine on the base's definition, to the head. */
function sharesOf(steps: readonly (CaseResult | undefined)[]): CaseChange['shares'] {
  const passed = steps.flatMap((step) => (step && isPassed(step) ? step : []));
  if (passed.length < steps.length) return undefined;
  const shares = metricsIn(passed).flatMap(({ name }) => {
    const [base, between, head] = passed.map((result) => metricValue(result, name));
    return name === 'time' ? [] : [[name, { engine: ratioOf(base, between), design: ratioOf(between, head) }] as const];
  });
  return Object.fromEntries(shares);
}
