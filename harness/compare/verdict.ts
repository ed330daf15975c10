import type { Figures } from '../../engine/design/figures.ts';
import type { MetricInfo } from '../records/metrics.ts';
import type { Check, Metric } from '../records/run-record.ts';

/** What `compare`, `gate` and `drift` decide. It is their JSON output, where a ratio from a zero baseline is null. */
export interface Verdict {
  readonly format: 'gatewatch-verdict';
  readonly version: 1;
  /** Every finding, if there is any, is accepted. */
  readonly passed: boolean;
  /** `undecided`: nothing failed, but noise could hide a regression. `doubts` says where. */
  readonly outcome: 'passed' | 'undecided' | 'failed';
  readonly suite: string;
  readonly subject: 'design' | 'engine';
  readonly base: Side;
  readonly head: Side;
  readonly rules: Rules;
  /** Those that some case has, in the order in which they are shown. */
  readonly metrics: readonly MetricInfo[];
  readonly findings: readonly Finding[];
  readonly doubts: readonly Doubt[];
  /** What a reviewer should know, though it decides nothing: edits to the suite or the rules, say. */
  readonly notes: readonly string[];
  readonly proofs: Proofs;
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

/** How far a metric may worsen, in percent. Null sets no limit. */
export interface Limit {
  readonly meanPercent: number | null;
  readonly casePercent: number | null;
}

export type Rules = Readonly<Record<Metric, Limit>>;

/** A reason to fail. */
export interface Finding {
  readonly kind:
    | 'wrong'
    | 'failed'
    | 'vanished'
    | 'golden'
    | 'nothing-compared'
    | 'regression'
    | 'unproved'
    | 'timing'
    | 'budget'
    | 'relaxed';
  /** Absent from a finding on a mean or on the whole suite. */
  readonly case?: string;
  readonly flow?: string;
  readonly metric?: Metric;
  readonly message: string;
  /** The word by which a commit trailer can accept it. Without one, nothing can. */
  readonly acceptableAs?: Metric | 'suite' | 'proof' | 'timing';
  readonly accepted?: { readonly commit: string; readonly reason: string };
}

/** A limit that the samples could neither show to be kept nor to be broken. */
export type Doubt = Pick<Finding, 'case' | 'flow' | 'metric' | 'message'>;

/** Of the head's right netlists, one for each case and flow. */
export interface Proofs {
  readonly cases: number;
  readonly proved: number;
  /** Those that were only simulated. */
  readonly unproved: readonly { readonly name: string; readonly flow: string; readonly open?: Check['unproved'] }[];
}

export interface Change {
  /** Head over base. */
  readonly ratio: number;
  /**
   * Under noise: where the true ratio lies. The better end holds at 99.9% over all means, or all cases, together; the
   * worse end at 95%. For run time that was sampled in turns it is the 95% confidence interval.
   */
  readonly interval?: readonly [number, number];
  /** Under noise: other seeds alone would move the ratio by less than this factor, 95 times in 100. */
  readonly scatter?: number;
  /** Under noise: the ratio that these samples would have failed 9 times in 10. */
  readonly detectable?: number;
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
  /**
   * `repaired`: it passes now and did not at the base, so that there is nothing to compare it with.
   * `untouched`: its inputs and its engine are the same on both sides, and it was not run.
   */
  readonly status: 'compared' | 'new' | 'repaired' | 'vanished' | 'wrong' | 'failed' | 'untouched';
  readonly changes: Readonly<Partial<Record<Metric, ValueChange>>>;
  /** The seeds that were compared. */
  readonly samples?: number;
  /** The head's figures by metric, where there is nothing to compare them with. */
  readonly values?: Readonly<Record<string, number>>;
  /** How the head's netlist was found right. */
  readonly check?: Check;
  /** Of the first seed. Unmapped logic has none. */
  readonly base?: Figures;
  readonly head?: Figures;
  /** What the change does to the case's own definition. */
  readonly edited?: readonly Edit[];
  /** For an edited case, by metric: the ratios that the engine's change and the edit each give, with the first seed. */
  readonly shares?: Readonly<Record<string, { readonly engine: number; readonly design: number }>>;
  readonly growth?: Growth;
}

export type Edit = 'circuit' | 'constraints' | 'workload' | 'library' | 'settings';

/** Where in the source a case changed, the parts that grew most first. */
export interface Growth {
  readonly modules: readonly PartChange[];
  readonly registers: readonly PartChange[];
  /** Named as at the head: `alu.v:12`. */
  readonly lines: readonly PartChange[];
  /** If the case got slower. */
  readonly path?: { readonly base: PathEnds; readonly head: PathEnds };
}

export interface PartChange {
  readonly name: string;
  readonly area: { readonly base: number; readonly head: number };
  readonly powerUw: { readonly base: number; readonly head: number };
}

export interface PathEnds {
  readonly from: string;
  readonly to: string;
  readonly delayNs: number;
}
