import type { Stimulus } from '../analysis/simulation/random-driver.ts';
import type { Conditions } from '../design/conditions.ts';
import type { Model } from '../design/model.ts';

/** `balanced` is least power × delay. */
export const GOALS = ['balanced', 'power', 'delay', 'area'] as const;
export type Goal = (typeof GOALS)[number];

export const EFFORTS = ['low', 'normal', 'high'] as const;
export type Effort = (typeof EFFORTS)[number];

/** What a flow is asked for. A limit that was not given is Infinity. */
export interface Job {
  /** Flat, and never changed. It may be a mapped netlist. */
  readonly source: Model;
  readonly conditions: Conditions;
  /** How the source's inputs and registers behave. */
  readonly stimulus: Stimulus;
  readonly goal: Goal;
  readonly maxDelayNs: number;
  readonly maxPowerUw: number;
  readonly effort: Effort;
  readonly seed: number;
  /** The flow's own settings, with defaults filled in. */
  readonly settings: Readonly<Record<string, string>>;
  /** Runs a step under a name, so that its time is recorded. */
  stage<Result>(name: string, step: () => Result): Result;
  /** Tells how much of the present stage is done, from 0 to 1. */
  progress?(share: number): void;
  /** Tells the user something about this run: a bound, say. */
  note(text: string): void;
  /** Reports that a limit from the flow's own settings was not met. */
  miss(text: string): void;
}

/** A choice that only one flow offers: `--set NAME=VALUE`. */
export interface Setting {
  readonly summary: string;
  readonly fallback: string;
  /** The values that it takes; without them, any number of 0 or more, or with `isName` any text. */
  readonly choices?: readonly string[];
  readonly isName?: boolean;
}

export function toggle(summary: string, isOn: boolean): Setting {
  return { summary, fallback: isOn ? 'on' : 'off', choices: ['on', 'off'] };
}

export interface Flow {
  readonly settings?: Readonly<Record<string, Setting>>;
  /** It optimises against the constraints themselves, and so needs no repair afterwards. */
  readonly meetsConstraints?: boolean;
  /** Returns a mapped netlist: the best that it reached, even if that misses a limit. */
  run(job: Job): Model | Promise<Model>;
}

/** Whether delay matters to the job at all. */
export function isTimed({ goal, maxDelayNs }: Job): boolean {
  return goal === 'delay' || goal === 'balanced' || Number.isFinite(maxDelayNs);
}
