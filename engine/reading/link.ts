import { BLACK_BOX, isSet } from '../design/attributes.ts';
import { blackBoxCell } from '../design/library-cell.ts';
import { DesignLibrary, Entity, type Model, NONE } from '../design/model.ts';
import { bound } from '../design/primitives.ts';
import type { Draft } from './draft.ts';
import { Extents } from './extents.ts';
import { addInstance, libraryPinout, modulePinout, type Pinout } from './instances.ts';
import { type Interface, interfaceOf } from './ports.ts';
import type { Source } from './source.ts';

/** A file's modules by name, and the one that is the circuit. */
export interface DraftDesign {
  readonly top: Draft;
  readonly modules?: ReadonlyMap<string, Draft>;
}

/** The top model of a design, whose instances are bound to models and library cells. */
export function link({ top, modules = new Map() }: DraftDesign): Model {
  const linker = new Linker(top.source, modules);
  const model = linker.modelOf(top);
  if (top.dontCare) {
    model.dontCare = model.entity.addModel("don't care");
    linker.addInstances(top.dontCare);
    linker.fill(top.dontCare, top.dontCare, model.dontCare);
  }
  return model;
}

/** It is marked so, or it has outputs and nothing inside. */
export function isBlackBox(draft: Draft): boolean {
  if (isSet(draft.attributes[BLACK_BOX])) return true;
  const isEmpty = draft.cellCount + draft.instances.length === 0 && draft.outputs.length > 0;
  return isEmpty && !draft.outputs.some((net) => draft.isDriven(net) || draft.isInput(net));
}

function headerOf({ ports }: Draft): string[] {
  return ports.map(({ name }) => name);
}

class Linker {
  private readonly source: Source;
  private readonly modules: ReadonlyMap<string, Draft>;
  private readonly design = new DesignLibrary();
  private readonly pinouts = new Map<string, Pinout>();
  private readonly extents = new Extents();

  constructor(source: Source, modules: ReadonlyMap<string, Draft>) {
    this.source = source;
    this.modules = modules;
  }

  /** Makes the model of `top`, after those of the modules below it. */
  modelOf(top: Draft): Model {
    const path = [{ draft: top, next: 0 }];
    const entered = new Set([top]);
    for (;;) {
      const step = path[path.length - 1];
      const { draft } = step;
      const instance = draft.instances[step.next++];
      if (instance) {
        const inner = this.pinoutOf(instance.type) ? undefined : this.modules.get(instance.type);
        if (!inner) continue;
        if (entered.has(inner)) throw draft.source.error(`${inner.name} contains itself`, instance.line);
        entered.add(inner);
        path.push({ draft: inner, next: 0 });
        continue;
      }
      this.addInstances(draft);
      const face = interfaceOf(draft, draft === top ? 'top' : 'inner');
      const model = this.design.addEntity(draft.name, face.ports).addModel('source');
      this.fill(draft, face, model);
      if (draft === top) return model;
      if (draft.dontCare) this.source.note(`the don't-cares of the inner model ${draft.name} are not used`, draft.line);
      this.pinouts.set(draft.name, modulePinout({ kind: 'model', model }, face.ports, headerOf(draft)));
      path.pop();
    }
  }

  addInstances(draft: Draft): void {
    for (const instance of draft.instances) {
      const cell = draft.cellCount;
      addInstance(draft, instance, this.pinoutOf(instance.type));
      // Constants for its pins come before the instance's own cell.
      if (draft.cellCount > cell) draft.cellAttributes.assign(draft.cellCount - 1, instance.attributes);
    }
    draft.joinDrivers();
  }

  fill(draft: Draft, face: Interface, model: Model): void {
    const images = draft.build(model, face);
    for (const { net, value, line } of draft.initialValues) {
      if (images[net] !== NONE) this.setInitialValue(model, images[net], value, draft.source, line);
    }
    this.extents.measure(model, draft.source, draft.line);
  }

  /** The library comes first: netlists often carry stubs or simulation models of their cells. */
  private pinoutOf(type: string): Pinout | undefined {
    if (this.pinouts.has(type)) return this.pinouts.get(type);
    const [cell, draft] = [this.source.options.library?.cells.get(type), this.modules.get(type)];
    if (cell) {
      // A stub gives the order of the pins, which a library does not.
      this.pinouts.set(type, { ...libraryPinout(cell), order: draft && headerOf(draft) });
      if (draft?.cellCount) draft.source.note(`the library's ${type} is used, not this definition`, draft.line);
    } else if (draft && isBlackBox(draft)) {
      const { ports, inputNames, outputNames } = new Entity(type, interfaceOf(draft, 'box').ports);
      this.pinouts.set(type, modulePinout(bound(blackBoxCell(type, inputNames, outputNames)), ports, headerOf(draft)));
      const cause = 'it is kept, but without a Liberty file it has no area, timing or power';
      draft.source.note(`${type} is a black box: ${cause}`, draft.line);
    }
    return this.pinouts.get(type);
  }

  private setInitialValue(model: Model, net: number, value: 0 | 1, source: Source, line: number): void {
    const cell = model.driverCell(net);
    if (cell === NONE) return;
    const master = model.master(cell);
    if (master.kind === 'register') {
      model.rebind(cell, { ...master, initial: value });
      return;
    }
    const flipFlop = master.kind === 'library' && master.cell.storage ? master.cell : undefined;
    const startsAtOne = flipFlop?.outputs[model.pinIndex(model.driverPin(net))].logic?.op === 'not';
    if (value === Number(startsAtOne)) return;
    const reason = flipFlop ? 'library flip-flops start at 0' : 'no register of its module drives it';
    const cause = `net ${model.describeNet(net)} cannot start at ${value} as the file asks: ${reason}`;
    // This changes the circuit's behaviour, so it must not pass unheard.
    if (!source.options.onNote) throw source.error(cause, line);
    source.note(cause, line);
  }
}
