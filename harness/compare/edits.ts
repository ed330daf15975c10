/** What a change does to the definition of a case, and whether that makes the case easier. */
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readText } from '../../engine/reading/text.ts';
import { once } from '../../engine/support/once.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { isVerilog, sourceFilesOf } from '../../suites/verilog-case.ts';
import { isFloor } from '../records/budget.ts';
import { formatChange, formatNumber } from '../records/format.ts';
import { type Declarations, isMapped } from '../records/metrics.ts';
import type { CaseResult } from '../records/run-record.ts';
import { caseKey } from '../run/case-key.ts';
import { followLines, type LineMap } from './growth.ts';
import type { Pair } from './statistics/pairing.ts';
import type { Edit, Finding } from './verdict.ts';

export type Definitions = Pair<PreparedCase>;

const PARTS: Readonly<Record<Edit, (prepared: PreparedCase) => unknown>> = {
  circuit: ({ circuitHash, reset }) => [circuitHash, reset],
  constraints: ({ constraintsHash, maxDelayNs }) => [constraintsHash, maxDelayNs],
  workload: ({ workloadHash, saifScope, saifWindow }) => [workloadHash, saifScope, saifWindow],
  library: ({ libraryHash, conditions: { dontUse, driver, loadFf, clockMhz, wireLoad } }) => [
    libraryHash,
    dontUse?.toSorted(),
    driver,
    loadFf,
    clockMhz,
    wireLoad,
  ],
  settings: ({ goal, effort, layout }) => [goal, effort, layout],
};

/** Two recordings of one workload differ by about this much. */
const POWER_TOLERANCE = 0.01;
const TIME_TOLERANCE_NS = 1e-6;

export function editsOf({ base, head }: Definitions): Edit[] {
  const edits = (Object.keys(PARTS) as Edit[]).filter(
    (edit) => !isDeepStrictEqual(PARTS[edit](base), PARTS[edit](head)),
  );
  // Only the LEF files are left.
  return edits.length === 0 && caseKey(base) !== caseKey(head) ? ['library'] : edits;
}

/** The head's circuit, under the base's constraints, workload and loads; undefined if those are the head's too. */
export function underFormerConditions(definitions: Definitions): PreparedCase | undefined {
  if (editsOf(definitions).every((edit) => edit === 'circuit' || edit === 'settings')) return undefined;
  const { circuitFile, circuitHash, tieUndriven, verilog, generator, goldenFile, reset } = definitions.head;
  return {
    ...definitions.base,
    circuitFile,
    circuitHash,
    tieUndriven,
    verilog,
    generator,
    goldenFile,
    reset,
    layout: undefined,
  };
}

/** `now` and `formerly` are one netlist of the head, measured under each side's conditions. */
export function easedConditions(
  definitions: Definitions,
  now: CaseResult,
  formerly: CaseResult | undefined,
): Finding[] {
  if (!isMapped(now)) return [];
  const { base, head } = definitions;
  const edited = editsOf(definitions).filter((edit) => edit !== 'circuit' && edit !== 'settings');
  const finding = (why: string): Finding[] => [
    { ...relaxed(head.name, `the edit of its ${edited.join(' and ')} ${why}`), flow: now.flow },
  ];
  if (!formerly || !isMapped(formerly)) return finding("cannot be weighed, since its netlist does not fit the base's");
  const [before, after] = [formerly.figures, now.figures];
  if ((head.maxDelayNs ?? Number.POSITIVE_INFINITY) > (base.maxDelayNs ?? Number.POSITIVE_INFINITY))
    return finding('raises maxDelayNs');
  if (before.slackNs !== undefined && after.slackNs === undefined) return finding('leaves no path timed');
  const gainNs = before.slackNs === undefined ? before.delayNs - after.delayNs : (after.slackNs ?? 0) - before.slackNs;
  if (gainNs > TIME_TOLERANCE_NS) return finding(`gives the same netlist ${formatNumber(gainNs)} ns more slack`);
  const ratio = after.powerUw / before.powerUw;
  return ratio < 1 - POWER_TOLERANCE ? finding(`moves the same netlist's power by ${formatChange(ratio)}`) : [];
}

export function easedBudget({ base, head }: Definitions, declared: Declarations): Finding[] {
  return Object.entries(base.budget ?? {}).flatMap(([key, before]) => {
    const after = head.budget?.[key];
    if (after === undefined) return relaxed(head.name, `its budget for ${key} was removed`);
    const isEased = isFloor(key, declared) ? after < before : after > before;
    return isEased ? relaxed(head.name, `its budget for ${key} was relaxed from ${before} to ${after}`) : [];
  });
}

function relaxed(name: string, what: string): Finding {
  return { kind: 'relaxed', case: name, message: `${name}: ${what}`, acceptableAs: 'suite' };
}

export function lineMapOf({ base, head }: Definitions): LineMap {
  const followed = once(() => {
    const [before, after] = [base, head].map(({ circuitFile, verilog }) => {
      const files = isVerilog(circuitFile) ? sourceFilesOf(circuitFile, verilog) : [];
      return new Map(files.map((file) => [basename(file), readText(file)]));
    });
    return new Map(Array.from(before, ([name, text]) => [name, followLines(text, after.get(name) ?? text)]));
  });
  return (file, line) => followed().get(file)?.[line] ?? line;
}
