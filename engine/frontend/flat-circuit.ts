import { breakKeptNets } from '../design/breaks.ts';
import { flatten, type KeepsInstance, moduleNameOf } from '../design/flatten.ts';
import { instancesOf, isMarkedToStay, modelsBelow, ungroup, uniquify, withEachModel } from '../design/hierarchy.ts';
import { holdsState } from '../design/master.ts';
import type { Instance } from '../design/model.ts';
import { type Model, NONE } from '../design/model.ts';
import { topologicalOrder } from '../design/order.ts';
import { ZERO } from '../design/primitives.ts';
import type { AdderStyle, Styles } from '../logic/words/gates.ts';
import { isWordLevel, lowerWords } from '../logic/words/lower-words.ts';
import { Source } from '../reading/source.ts';
import { describeLocation } from '../support/errors.ts';
import { LIMITS } from '../support/limits.ts';
import { unknownModule } from './rtl/top-module.ts';
import { tieUndriven } from './undriven.ts';

/** Marks a register that no value depends on. It may still decide where the design gives an x. */
const UNREAD = 'unread';

export interface FlatteningOptions {
  /** Keep every instance, not only those that are marked `dont_touch`, `keep` or `keep_hierarchy`. */
  readonly keepHierarchy?: boolean;
  /** Modules whose instances are not kept, unless they are marked. */
  readonly ungroup?: readonly string[];
  /** Give each instance that is kept a module of its own. */
  readonly uniquify?: boolean;
  /** Of RTL. Default: `prefix`. */
  readonly adders?: AdderStyle;
}

/** The design with the instances that the options keep, and no others. */
export function regrouped(design: Model, source: Source, options: FlatteningOptions): Model {
  const kept = ungroup(design, keeperOf(design, source, options));
  return options.uniquify ? uniquify(kept) : kept;
}

/** What flows, proofs and measurements work on. If instances are to be kept, its `hierarchy` has them. */
export function flatCircuitOf(design: Model, source: Source, options: FlatteningOptions): Model {
  const keeps = keeperOf(design, source, options);
  const keepsAny = modelsBelow(design).some((model) => instancesOf(model).some(([cell]) => keeps(model, cell)));
  const hierarchy = keepsAny ? loweredHierarchy(design, source, options) : undefined;
  const unchecked = hierarchy ? flatten(hierarchy) : lowered(flatten(design), source, options);
  const { words } = unchecked;
  const flat = checked(unchecked, source);
  flat.words = words;
  if (flat.dontCare) flat.dontCare = checked(flatten(flat.dontCare), source);
  // The flat model has shown that no output depends on what is undriven, or that the user wants it tied.
  for (const model of hierarchy ? modelsBelow(hierarchy) : []) {
    tieUndriven(model, new Source(source.file, { tieUndriven: true }));
  }
  flat.hierarchy = hierarchy;
  return flat;
}

function checked(model: Model, source: Source): Model {
  tieUndriven(model, source);
  topologicalOrder(model);
  return model;
}

function keeperOf(
  design: Model,
  source: Source,
  { keepHierarchy, ungroup: names = [] }: FlatteningOptions,
): KeepsInstance {
  const models = keepHierarchy || names.length > 0 ? modelsBelow(design) : [];
  const known = models.map(moduleNameOf);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined && models.length > 1) throw unknownModule(unknown, known, source.file);
  // BLIF's implicit clock is no port, so it cannot be handed down to a module.
  const unclocked = new Set<Model>();
  for (const model of models) {
    const lacksClock = (cell: number): boolean =>
      model.master(cell).kind === 'register' && model.inputNet(cell, 1) === NONE;
    if (model.cells().some(lacksClock) || instancesOf(model).some(([, inner]) => unclocked.has(inner)))
      unclocked.add(model);
  }
  return (parent, cell) => {
    const inner = (parent.master(cell) as Instance).model;
    if (isMarkedToStay(parent, cell, inner)) return true;
    if (!keepHierarchy || names.includes(moduleNameOf(inner))) return false;
    if (unclocked.has(inner)) source.note(`${inner.entity.name} is ungrouped: its registers name no clock`, 0);
    return !unclocked.has(inner);
  };
}

function loweredHierarchy(design: Model, source: Source, options: FlatteningOptions): Model {
  const top = withEachModel(regrouped(design, source, options), (model) => lowered(model, source, options));
  for (const model of modelsBelow(top)) {
    // What is free at a module's ports is not known to be free at the design's.
    if (model !== top) model.dontCare = undefined;
    for (const [cell] of instancesOf(model)) {
      for (const [k, net] of model.netsOf(cell).entries()) {
        if (net === NONE) model.connect(model.inputPin(cell, k), model.addNet(`${model.cellName(cell)}/open`));
      }
    }
  }
  return top;
}

function lowered(model: Model, source: Source, { adders }: FlatteningOptions): Model {
  if (!isWordLevel(model)) return model;
  breakKeptNets(model);
  const stayed = new Set<number>();
  const gates = lowerWords(model, { adders, mostGates: LIMITS.loweredGates }, stayed);
  noteSurprises(gates, source);
  gates.words = model.copy('words');
  for (const cell of model.safeCells()) {
    if (model.master(cell).kind === 'register' && !stayed.has(cell)) gates.words.cellAttributes.set(cell, UNREAD, 1);
  }
  return gates;
}

/** For a circuit that is lowered again: reading has already refused or reported what is undriven. */
export function tieSilently(model: Model): void {
  tieUndriven(model, new Source(model.file ?? model.entity.name, { tieUndriven: true }));
}

/**
 * Gates for `words`, which is a circuit's `words`. The result has the ports and registers of that
 * circuit, in the same order, however it is lowered.
 */
export function gatesOf(words: Model, options: Styles = {}): Model {
  const registers = new Set(
    words.cells().filter((cell) => holdsState(words.master(cell)) && !words.cellAttributes.get(cell, UNREAD)),
  );
  const gates = lowerWords(words, { mostGates: LIMITS.loweredGates, ...options }, registers);
  for (const cell of gates.cellAttributes.indicesWith(UNREAD)) gates.rebind(cell, ZERO, [gates.outputNet(cell)]);
  for (const model of [gates, gates.dontCare]) if (model) tieSilently(model);
  gates.words = words;
  return gates;
}

/** Once for each line that makes a latch, and once for all initial values. */
function noteSurprises(model: Model, { options: { onNote } }: Source): void {
  const noted = new Set<string>();
  const note = (cell: number, key: string, text: string): void => {
    const name = model.describeNet(model.outputNet(cell));
    if (!noted.has(key)) onNote?.(`${describeLocation(model.locationOf(cell))}: ${name} ${text}`);
    noted.add(key);
  };
  for (const cell of model.safeCells()) {
    const master = model.master(cell);
    if (master.kind !== 'register') continue;
    if (master.trigger === 'high' || master.trigger === 'low') {
      note(cell, describeLocation(model.locationOf(cell)), 'is not assigned on every path, and so is a latch');
    }
    if (master.initial < 2)
      note(cell, 'initial', 'has an initial value; such values hold only if flip-flops power up at 0');
  }
}
