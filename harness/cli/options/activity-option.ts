import type { Command } from 'commander';
import type { MeasureOptions } from '../../../engine/analysis/measure.ts';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { note } from '../../system/terminal/notes.ts';

export interface ActivityFlags {
  readonly saif?: string;
}

export function addActivityOption(command: Command): Command {
  return command.option('--saif <file>', 'switching activity from a SAIF or VCD file (default: random vectors)');
}

export async function recordedActivityFrom(
  model: Model,
  { clockMhz }: Conditions,
  { saif }: ActivityFlags,
): Promise<Pick<MeasureOptions, 'activity' | 'stimulus'> | undefined> {
  if (saif === undefined) return undefined;
  const { readRecording } = await import('../../../engine/formats/activity/read.ts');
  const { recordedActivity } = await import('../../../engine/analysis/power/recorded-activity.ts');
  const { activity, stimulus, summary } = recordedActivity(model, readRecording(saif, { onNote: note }), clockMhz);
  note(summary);
  return { activity, stimulus };
}
