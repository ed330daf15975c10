import { range } from '../../engine/support/arrays.ts';
import { InputError } from '../../engine/support/errors.ts';
import type { RunRecord } from '../records/run-record.ts';
import type { RunOptions } from '../run/jobs.ts';
import type { SubjectOptions } from '../run/setup.ts';
import type { Evidence, Gate, Judgement } from './judge.ts';
import { resolveRules } from './rules.ts';
import type { Pair } from './statistics/pairing.ts';
import type { Verdict } from './verdict.ts';

/** The flags that every comparison takes. */
export interface ComparisonOptions extends SubjectOptions, Omit<RunOptions, 'seeds' | 'save'>, Omit<Gate, 'gate'> {
  readonly seeds?: number;
}

export interface Outcome {
  readonly verdict: Verdict;
  readonly records: Pair<RunRecord>;
}

const GATED_TIME_SAMPLES = 7;

export function runOptionsOf(options: ComparisonOptions, gate: Gate['gate']): RunOptions & Gate {
  const { time } = resolveRules(gate, options.gateTime);
  const isTimeGated = time.meanPercent !== null || time.casePercent !== null;
  const repeats = options.repeats ?? (isTimeGated ? GATED_TIME_SAMPLES : 1);
  if (isTimeGated && repeats < 3) throw new InputError('a limit on run time needs --repeats 3 or more');
  return { ...options, gate, repeats, seeds: range(options.seeds ?? 1).map((at) => at + 1) };
}

export function evidenceOf({ base, head }: Pair<RunRecord>, { repeats = 1 }: RunOptions): Evidence {
  const once = base.machine.id === head.machine.id ? 'same-machine' : 'incomparable';
  return {
    base: base.results,
    head: head.results,
    timing: repeats > 1 ? 'interleaved' : once,
    // Where the two differ on which way is better, a change must not have the last word.
    declared: { ...head.metrics, ...base.metrics },
    acrossEdits: base.subject === 'design',
  };
}

export function outcomeOf(records: Pair<RunRecord>, roles: Pair<string>, judgement: Judgement): Outcome {
  const [base, head] = (['base', 'head'] as const).map((side) => {
    const { commit, dirty, engine } = records[side];
    return { role: roles[side], commit: commit?.hash ?? null, subject: commit?.subject ?? '', dirty, engine };
  });
  const passed = judgement.findings.every((finding) => finding.accepted);
  const outcome = !passed ? 'failed' : judgement.doubts.length > 0 ? 'undecided' : 'passed';
  const { suite } = records.head;
  const { subject = 'engine' } = records.base;
  return {
    verdict: { format: 'gatewatch-verdict', version: 1, passed, outcome, suite, subject, base, head, ...judgement },
    records,
  };
}
