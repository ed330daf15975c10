import type { Conditions } from '../../design/conditions.ts';
import { holdsState } from '../../design/master.ts';
import type { Model } from '../../design/model.ts';
import { readRecording } from '../../formats/activity/read.ts';
import { timeWindowOf } from '../../formats/activity/recording.ts';
import { networkOf } from '../../logic/lower.ts';
import { resetInputsOf } from '../../logic/resets.ts';
import { stimulusUnder } from '../simulation/held-inputs.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { withResets } from '../simulation/toggle-counts.ts';
import { type RecordedActivity, type RecordingUse, recordedActivity } from './recorded-activity.ts';

/** What a circuit does, as a user states it. */
export interface ActivitySpec extends Pick<RecordingUse, 'keepsPace' | 'onlyInputs'> {
  /** A SAIF or VCD file. Default: random vectors. */
  readonly saif?: string;
  readonly saifScope?: string;
  /** `FROM:TO`. */
  readonly saifWindow?: string;
  /** Default: those that the logic shows. */
  readonly resets?: readonly { readonly port: string; readonly active: 0 | 1 }[];
  /** Told of what was matched and assumed. */
  readonly onNote?: (note: string) => void;
}

/** The stimulus holds for every netlist with the model's ports; the activity, only for the model. */
export function activityFrom(
  model: Model,
  conditions: Conditions,
  spec: ActivitySpec,
): Omit<RecordedActivity, 'summary'> {
  const { saif, saifScope: scope, saifWindow, keepsPace, onlyInputs, onNote } = spec;
  const { inputNames } = model.entity;
  const resets = spec.resets && resetInputsOf(model.entity, spec.resets);
  const given: Stimulus = stimulusUnder(conditions, model, resets && { resets });
  if (saif !== undefined) {
    const recording = readRecording(saif, {
      onNote,
      window: saifWindow === undefined ? undefined : timeWindowOf(saifWindow),
    });
    const use = { scope, stimulus: given, keepsPace, onlyInputs };
    const { summary, ...recorded } = recordedActivity(model, recording, conditions.clockMhz, use);
    onNote?.(summary);
    return recorded;
  }
  if (resets || !model.cells().some((cell) => holdsState(model.master(cell)))) return { stimulus: given };
  const stimulus = withResets(networkOf(model), given);
  const found = stimulus.resets?.map(({ input, active }) => `${inputNames[input]}=${active}`) ?? [];
  if (found.length > 0) onNote?.(`power is under random vectors, after a reset by ${found.join(', ')}`);
  return { stimulus };
}
