import type { Figures } from '../../engine/design/figures.ts';
import type { Metric } from '../records/run-record.ts';

/** What `compare`, `gate` and `drift` decide. It is their JSON output, where a ratio from a zero baseline is null. */
export interface Verdict {
  readonly format: 'gatewatch-verdict';
  readonly version: 1;
  /** Every finding, if there is any, is accepted. */
  readonly passed: boolean;
  readonly suite: string;
  readonly base: Side;
  readonly head: Side;
  readonly rules: Rules;
  readonly findings: readonly Finding[];
  /** What a reviewer should know, though it decides nothing: edits to the suite or the rules, say. */
  readonly notes: readonly string[];
  readonly means: readonly MeanChange[];
  readonly cases: readonly CaseChange[];
}

export interface Side {
  /** Why it is this commit: `the merge base with main`. */
  readonly role: string;
  readonly commit: string | null;
  readonly subject: string;
  readonly dirty: boolean;
  readonly engine: string;
}

/** How far a metric may grow, in percent. Null sets no limit. */
export interface Limit {
  readonly meanPercent: number | null;
  readonly casePercent: number | null;
}

export type Rules = Readonly<Record<Metric, Limit>>;

/** A reason to fail. */
export interface Finding {
  readonly kind: 'wrong' | 'failed' | 'vanished' | 'golden' | 'nothing-compared' | 'regression';
  /** Absent from a finding on a mean or on the whole suite. */
  readonly case?: string;
  readonly flow?: string;
  readonly metric?: Metric;
  readonly message: string;
  /** The word by which a commit trailer can accept it. Without one, nothing can. */
  readonly acceptableAs?: Metric | 'suite';
  readonly accepted?: { readonly commit: string; readonly reason: string };
}

export interface Change {
  /** Head over base. */
  readonly ratio: number;
  /** For run time that was sampled in turns: the ratio's 95% confidence interval. */
  readonly interval?: readonly [number, number];
  /** With several seeds: other seeds alone would move the ratio by less than this factor, 95 times in 100. */
  readonly scatter?: number;
}

/** The geometric mean over one flow's cases. */
export interface MeanChange extends Change {
  readonly flow: string;
  readonly metric: Metric;
  readonly cases: number;
}

/** Over several seeds, the values are geometric means. */
export interface ValueChange extends Change {
  readonly base: number;
  readonly head: number;
}

export interface CaseChange {
  readonly name: string;
  readonly flow: string;
  /** `repaired`: it passes now and did not at the base, so that there is nothing to compare it with. */
  readonly status: 'compared' | 'new' | 'repaired' | 'vanished' | 'wrong' | 'failed';
  readonly changes: Readonly<Partial<Record<Metric, ValueChange>>>;
  /** Of the first seed. */
  readonly base?: Figures;
  readonly head?: Figures;
}
