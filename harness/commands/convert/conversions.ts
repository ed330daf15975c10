import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { readRecording } from '../../../engine/formats/activity/read.ts';
import type { Recording } from '../../../engine/formats/activity/recording.ts';
import { writeSaif } from '../../../engine/formats/activity/saif-writer.ts';
import { writeBlif } from '../../../engine/formats/blif-writer.ts';
import { writeGenlib } from '../../../engine/formats/genlib/write.ts';
import { readLibrary } from '../../../engine/formats/library.ts';
import { writeSdf } from '../../../engine/formats/sdf-writer.ts';
import { extensionOf } from '../../../engine/formats/text.ts';
import { writeVerilog } from '../../../engine/formats/verilog-writer.ts';
import { simulateActivity } from '../../../engine/power/activity.ts';
import { recordingOf } from '../../../engine/power/recorded-activity.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { pathDelaysOf } from '../../../engine/timing/path-delays.ts';
import { Timer } from '../../../engine/timing/timer.ts';
import { type CircuitFlags, circuitFrom } from '../../options/circuit-options.ts';
import { type ConditionFlags, conditionsFrom } from '../../options/condition-options.ts';
import { note } from '../../terminal/notes.ts';

export interface ConversionFlags extends ConditionFlags, CircuitFlags {}

/** Reads a file and gives the text of its conversion. */
type Conversion = (path: string, flags: ConversionFlags) => string;

const CONVERSIONS = new Map<string, Conversion>([
  ['v', (path, flags) => writeVerilog(load(path, flags).model)],
  ['blif', (path, flags) => writeBlif(load(path, flags).model)],
  ['saif', (path, flags) => writeSaif(recordingFrom(path, flags))],
  ['sdf', toSdf],
  ['genlib', (path, { lib = [], dontUse }) => writeGenlib(readLibrary([path, ...lib], { dontUse }))],
]);

/** The conversion that the extension of `outPath` asks for. */
export function conversionTo(outPath: string): Conversion {
  const conversion = CONVERSIONS.get(extensionOf(outPath));
  if (conversion) return conversion;
  const known = [...CONVERSIONS.keys()].map((extension) => `.${extension}`).join(', ');
  throw new InputError(`the name of the output must end in one of ${known}`, { file: outPath });
}

function load(path: string, flags: ConversionFlags): { model: Model; conditions: Conditions } {
  const conditions = conditionsFrom(flags);
  return { model: circuitFrom(path, conditions.library, flags), conditions };
}

function recordingFrom(path: string, flags: ConversionFlags): Recording {
  if (['vcd', 'saif'].includes(extensionOf(path))) return readRecording(path, { onNote: note });
  const { model, conditions } = load(path, flags);
  return recordingOf(model, simulateActivity(model), conditions.clockMhz);
}

function toSdf(path: string, flags: ConversionFlags): string {
  const { model, conditions } = load(path, flags);
  return writeSdf(model, pathDelaysOf(new Timer(model, conditions)));
}
