import type { Command } from 'commander';
import type { MeasureOptions } from '../../../engine/analysis/measure.ts';
import { activityFrom } from '../../../engine/analysis/power/activity-spec.ts';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { InputError } from '../../../engine/support/errors.ts';
import type { Reset } from '../../../engine/verify/verdict.ts';
import { note } from '../../system/terminal/notes.ts';

export interface ActivityFlags {
  readonly saif?: string;
  readonly saifScope?: string;
  readonly saifWindow?: string;
  readonly reset?: readonly string[];
  readonly clockMhz?: number;
}

export function addActivityOption(command: Command): Command {
  return addResetOption(command)
    .option('--saif <file>', 'a VCD whose input ports are replayed, or activity from SAIF (default: random vectors)')
    .option('--saif-scope <path>', "the design's scope in that file, as tb/dut (default: the best match)")
    .option('--saif-window <from:to>', 'the part of the VCD that counts, as 200ns:1.5us (default: all)');
}

export function addResetOption(command: Command): Command {
  return command.option(
    '--reset <port=level>',
    'a reset and its active level, or none; may be repeated (default: found from the logic)',
    (reset: string, resets: string[] = []) => [...resets, reset],
  );
}

export async function recordedActivityFrom(
  model: Model,
  conditions: Conditions,
  { saif, saifScope, saifWindow, reset, clockMhz }: ActivityFlags,
): Promise<Pick<MeasureOptions, 'activity' | 'stimulus'>> {
  if (saif === undefined && (saifScope ?? saifWindow) !== undefined) {
    throw new InputError(`--saif-${saifScope === undefined ? 'window' : 'scope'} needs --saif`);
  }
  const resets = resetsFrom(reset);
  const keepsPace = clockMhz === undefined && !conditions.constraints?.clocks.length;
  return activityFrom(model, conditions, { saif, saifScope, saifWindow, resets, keepsPace, onNote: note });
}

export function resetsFrom(given: readonly string[] | undefined): Reset[] | undefined {
  return given?.filter((text) => text !== 'none').map(resetOf);
}

function resetOf(text: string): Reset {
  const [, port, level] = /^(.+)=([01])$/.exec(text) ?? [];
  if (port === undefined) throw new InputError(`--reset takes PORT=0, PORT=1 or none, not "${text}"`);
  return { port, active: level === '1' ? 1 : 0 };
}
