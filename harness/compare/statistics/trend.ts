import type { Metric } from '../../records/run-record.ts';
import { detectSteps, type Step } from './steps.ts';

/** Run time is noisy, and drifts with the machine's state, so a smaller change in it is not worth a reader's time. */
const MIN_TIME_CHANGE = 0.05;

export function stepsOf(metric: Metric, values: ArrayLike<number>, breaks: readonly number[]): Step[] {
  return detectSteps(values, metric === 'time' ? { breaks, noisy: true, minChange: MIN_TIME_CHANGE } : { breaks });
}

/** Run times compare only on one machine, so for them the machine is a part of the key. */
export function keyFor(metric: Metric, key: number, machine: number): number {
  return metric === 'time' ? key * 2 ** 20 + machine : key;
}
