/** The library API. Everything here is promised to keep working, so designs and libraries are opaque handles. */

import { measure as measureModel } from './analysis/measure.ts';
import { applySdc } from './constraints/sdc/read.ts';
import type { Conditions as FullConditions } from './design/conditions.ts';
import type { Figures } from './design/figures.ts';
import type { Model } from './design/model.ts';
import { type SynthesisOptions, synthesize as synthesizeModel } from './flows/synthesize.ts';
import { writeBlif } from './formats/blif/write.ts';
import { writeDef } from './formats/def/write.ts';
import { writeSavedDesign } from './formats/saved/write.ts';
import { readSpef } from './formats/spef/read.ts';
import { writeSpef } from './formats/spef/write.ts';
import { writeVerilog } from './formats/verilog/write.ts';
import { readCircuit as readModel } from './frontend/circuit.ts';
import { type ConditionSpec, loadConditions as load } from './frontend/load-conditions.ts';
import type { VerilogOptions } from './frontend/rtl/options.ts';
import { routeDef, whyUnroutable } from './physical/routing/read-layout.ts';
import { technologyOf } from './physical/technology.ts';
import { range } from './support/arrays.ts';
import { InputError } from './support/errors.ts';
import { checkEquivalence as checkModels } from './verify/equivalence.ts';
import type { Equivalence } from './verify/verdict.ts';

export type { ConditionSpec, Equivalence, Figures, SynthesisOptions };
export { InputError };

/** A library, with what drives a circuit's inputs and loads its outputs. An SDC file may set both for a circuit. */
export interface Conditions {
  readonly loadFf: number;
  readonly clockMhz: number;
}

/** A circuit or a netlist. */
export interface Circuit {
  readonly name: string;
  /** One name for each bit, in port order. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  toVerilog(): string;
  toBlif(): string;
  /** The placement. It throws if there is none. */
  toDef(conditions: Conditions): string;
  /** The wires' parasitics. It throws if there are none. */
  toSpef(): string;
  /** The content of a `.gwd` file, which `readCircuit` opens, layout included. */
  toSavedDesign(): Uint8Array;
}

/** What `synthesize` makes. */
export interface Netlist extends Circuit {
  readonly notes: readonly string[];
  /** What the flow could not do, or `verify` found. `measure` tells whether delay, power and the SDC's limits hold. */
  readonly missed: readonly string[];
}

export interface NoteOptions {
  /** Told, with file and line, of what was skipped or assumed. */
  readonly onNote?: (note: string) => void;
}

export interface ReadOptions extends VerilogOptions, NoteOptions {
  /** Needed to read a mapped netlist. */
  readonly conditions?: Conditions;
  /** Tie undriven nets to 0 instead of refusing the circuit. */
  readonly tieUndriven?: boolean;
  /** Keep every module, not only those marked `dont_touch` or `keep_hierarchy`. */
  readonly keepHierarchy?: boolean;
  /** A DEF file with the netlist's placement, which is checked and routed. It needs `conditions`. */
  readonly def?: string;
  /** A SPEF file with the netlist's wires. */
  readonly spef?: string;
}

/** A model with conditions that hold for it. */
interface Constrained {
  readonly model: Model;
  readonly conditions: FullConditions;
}

const circuits = new WeakMap<Circuit, { model: Model; under: WeakMap<Conditions, Constrained> }>();
const loaded = new WeakMap<Conditions, NoteOptions & { full: FullConditions }>();

/** An SDC file is read later, once for each circuit, and its warnings go to `onNote` then. */
export function loadConditions(spec: ConditionSpec = {}, { onNote }: NoteOptions = {}): Conditions {
  const full = load(spec, { onNote });
  const conditions = Object.freeze({ loadFf: full.loadFf, clockMhz: full.clockMhz });
  loaded.set(conditions, { full, onNote });
  return conditions;
}

/** Reads BLIF, PLA, BENCH, AIGER, structural or RTL Verilog, or a saved design. */
export function readCircuit(path: string, options: ReadOptions = {}): Circuit {
  const { conditions, def, spef, ...reading } = options;
  const full = conditions && behind(loaded, conditions).full;
  if (def !== undefined && (spef !== undefined || !full))
    throw new TypeError('def needs conditions, and excludes spef');
  const model = readModel(path, { ...reading, library: full?.library });
  if (spef !== undefined) readSpef(spef, model, reading);
  const fault = def !== undefined && full && whyUnroutable(routeDef(def, model, full, reading));
  if (fault) throw new InputError(fault, { file: def });
  return circuitOf(model, {});
}

/** The best netlist that the flow reaches. The flows `constant-delay` and `conventional-placement` also lay it out. */
export async function synthesize(
  circuit: Circuit,
  conditions: Conditions,
  options: SynthesisOptions = {},
): Promise<Netlist> {
  const source = constrained(circuit, conditions);
  const { netlist: model, notes, missed } = await synthesizeModel(source.model, source.conditions, options);
  const netlist = circuitOf(model, { notes, missed });
  // The SDC may name nets and cells that only the source has.
  behind(circuits, netlist).under.set(conditions, { ...source, model });
  return netlist;
}

export function measure(netlist: Circuit, conditions: Conditions): Figures {
  const subject = constrained(netlist, conditions);
  return measureModel(subject.model, subject.conditions, { glitches: true });
}

/** `candidate` may differ wherever `reference` does not care. */
export function checkEquivalence(reference: Circuit, candidate: Circuit): Equivalence {
  return checkModels(behind(circuits, reference).model, behind(circuits, candidate).model);
}

/** An SDC marks cells of the model, so it gets a copy, and the circuit stays as it was for other conditions. */
function constrained(circuit: Circuit, conditions: Conditions): Constrained {
  const { model: plain, under } = behind(circuits, circuit);
  const { full, onNote } = behind(loaded, conditions);
  let found = under.get(conditions);
  if (!found) {
    const model = full.unreadSdc ? plain.copy('constrained') : plain;
    found = { model, conditions: applySdc(full, model, { onNote }) };
    under.set(conditions, found);
  }
  return found;
}

function circuitOf<Extra extends object>(model: Model, extra: Extra): Circuit & Extra {
  const { name, inputNames, outputNames } = model.entity;
  const requireLayout = (has: boolean): Model => {
    if (!has) throw new InputError(`${name} has no layout; the flow constant-delay makes one`);
    return model;
  };
  const circuit: Circuit & Extra = {
    ...extra,
    name,
    inputs: [...inputNames],
    outputs: [...outputNames],
    toVerilog: () => writeVerilog(model),
    toBlif: () => writeBlif(model),
    toDef: (conditions) =>
      writeDef(requireLayout(Boolean(model.placement)), technologyOf(behind(loaded, conditions).full)),
    toSpef: () => writeSpef(requireLayout(range(model.netCount).some((net) => model.wire(net)))),
    toSavedDesign: () => writeSavedDesign(model),
  };
  circuits.set(circuit, { model, under: new WeakMap() });
  return circuit;
}

function behind<Handle extends object, Value>(known: WeakMap<Handle, Value>, handle: Handle): Value {
  const value = known.get(handle);
  if (!value) throw new TypeError('expected a circuit or conditions that gatewatch made');
  return value;
}
