import { simulateActivity } from '../../../../engine/analysis/power/activity.ts';
import { recordingOf } from '../../../../engine/analysis/power/recorded-activity.ts';
import { pathDelaysOf } from '../../../../engine/analysis/timing/path-delays.ts';
import { Timer } from '../../../../engine/analysis/timing/timer.ts';
import { applySdc } from '../../../../engine/constraints/sdc/read.ts';
import type { Conditions } from '../../../../engine/design/conditions.ts';
import { flatten } from '../../../../engine/design/flatten.ts';
import type { Model } from '../../../../engine/design/model.ts';
import { readRecording } from '../../../../engine/formats/activity/read.ts';
import type { Recording } from '../../../../engine/formats/activity/recording.ts';
import { writeSaif } from '../../../../engine/formats/activity/saif-writer.ts';
import { writeAiger } from '../../../../engine/formats/aiger/write.ts';
import { writeBlif } from '../../../../engine/formats/blif/write.ts';
import { type GraphTiming, writeDot } from '../../../../engine/formats/dot/write.ts';
import { writeGenlib } from '../../../../engine/formats/genlib/write.ts';
import { writeSavedDesign } from '../../../../engine/formats/saved/write.ts';
import { writeSdf } from '../../../../engine/formats/sdf/write.ts';
import { writeVerilog } from '../../../../engine/formats/verilog/write.ts';
import { readDesign } from '../../../../engine/frontend/circuit.ts';
import { regrouped } from '../../../../engine/frontend/flat-circuit.ts';
import { readLibrary } from '../../../../engine/frontend/library/load.ts';
import { aigerOf } from '../../../../engine/logic/aiger.ts';
import { Source } from '../../../../engine/reading/source.ts';
import { extensionOf } from '../../../../engine/reading/text.ts';
import { InputError } from '../../../../engine/support/errors.ts';
import { note } from '../../../system/terminal/notes.ts';
import { type CircuitFlags, circuitFrom, circuitOptionsFrom } from '../../options/circuit-options.ts';
import { type ConditionFlags, conditionsFrom } from '../../options/condition-options.ts';

export interface ConversionFlags extends ConditionFlags, CircuitFlags {}

/** Reads a file and gives its conversion. */
type Conversion = (path: string, flags: ConversionFlags) => string | Buffer;

const CONVERSIONS = new Map<string, Conversion>([
  ['v', (path, flags) => writeVerilog(load(path, flags).model)],
  ['blif', (path, flags) => writeBlif(load(path, flags).model)],
  ['aig', (path, flags) => writeAiger(aigerOf(load(path, flags).model), 'binary')],
  ['aag', (path, flags) => writeAiger(aigerOf(load(path, flags).model), 'ascii')],
  ['gwd', toSavedDesign],
  ['dot', toDrawing],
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
  const model = circuitFrom(path, conditions.library, flags);
  return { model, conditions: applySdc(conditions, model, { onNote: note }) };
}

/** The design as it was read: its hierarchy stays unless a flag changes it, and RTL stays a data-flow graph. */
function toSavedDesign(path: string, flags: ConversionFlags): Buffer {
  const options = circuitOptionsFrom(conditionsFrom(flags).library, flags);
  const design = readDesign(path, options);
  return writeSavedDesign(options.keepHierarchy ? regrouped(design, new Source(path, options), options) : design);
}

function toDrawing(path: string, flags: ConversionFlags): string {
  const conditions = conditionsFrom(flags);
  const graph = flatten(readDesign(path, circuitOptionsFrom(conditions.library, flags)));
  return writeDot(graph, timingOf(graph, conditions));
}

/** Words may form a loop where their bits do not. */
function timingOf(graph: Model, conditions: Conditions): GraphTiming | undefined {
  try {
    const timer = new Timer(graph, applySdc(conditions, graph, { onNote: note }));
    return {
      arrivalNs: (net) => timer.arrivalNs(net),
      criticalNets: new Set(timer.criticalPath().map(({ net }) => net)),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    note(`the drawing shows no times: ${error.message}`);
    return undefined;
  }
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
