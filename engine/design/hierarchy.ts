import { DONT_TOUCH, INSTANCE_PATH, isSet, KEEP_HIERARCHY, MODULE_NAME } from './attributes.ts';
import { flatten, instanceName, type KeepsInstance, moduleNameOf } from './flatten.ts';
import type { Model } from './model.ts';
import { Entity } from './model.ts';
import { bitNames, type Port } from './ports.ts';

/** Each instance's cell and model. */
export function instancesOf(parent: Model): [cell: number, inner: Model][] {
  const instances: [number, Model][] = [];
  for (const cell of parent.safeCells()) {
    const master = parent.master(cell);
    if (master.kind === 'model') instances.push([cell, master.model]);
  }
  return instances;
}

/** Every model of a design once, each after those that it uses. */
export function modelsBelow(top: Model): Model[] {
  const done = new Set<Model>();
  const path = [{ model: top, waiting: instancesOf(top) }];
  while (path.length > 0) {
    const { model, waiting } = path[path.length - 1];
    const inner = waiting.pop()?.[1];
    if (!inner) {
      done.add(model);
      path.pop();
    } else if (!done.has(inner)) path.push({ model: inner, waiting: instancesOf(inner) });
  }
  return [...done];
}

/** One bit of a port of an instance that has been flattened. */
export interface ModulePin {
  readonly instance: string;
  readonly module: string;
  readonly pin: string;
  readonly direction: Port['direction'];
  /** NONE if it was open, or if no net carries its signal since lowering. */
  readonly net: number;
}

export function modulePinsOf({ buses }: Model): ModulePin[] {
  return buses.flatMap(({ nets, boundary }) => {
    if (!boundary) return [];
    const { instance, module, port } = boundary;
    return bitNames(port).map((pin, bit) => ({ instance, module, pin, direction: port.direction, net: nets[bit] }));
  });
}

/** The instance that a cell of a flattened model was written in, as `core/alu`; empty for the top module. */
export function instancePathOf(model: Model, cell: number): string {
  return String(model.cellAttributes.get(cell, INSTANCE_PATH) ?? '');
}

/** Every instance that has been flattened, each after its parent. */
export function instancePathsOf({ buses }: Model): string[] {
  return [...new Set(buses.flatMap(({ boundary }) => boundary?.instance ?? []))];
}

export function isMarkedToStay(parent: Model, cell: number, inner: Model): boolean {
  return [DONT_TOUCH, KEEP_HIERARCHY].some(
    (name) => isSet(parent.cellAttributes.get(cell, name)) || isSet(inner.attributes[name]),
  );
}

/** A design with `change` made to each model, from the top down. The given design stays as it is. */
export function withEachModel(top: Model, change: (model: Model) => Model): Model {
  const changed = new Map<Model, Model>();
  const imageOf = (model: Model): Model => {
    if (!changed.has(model)) {
      const image = change(model);
      changed.set(model, image === model ? model.copy(`${model.name}, copy`) : image);
    }
    return changed.get(model) as Model;
  };
  imageOf(top);
  // A map's iterator also visits what is added on the way.
  for (const parent of changed.values()) {
    for (const [cell, inner] of instancesOf(parent)) {
      parent.setCellName(cell, instanceName(parent, cell, inner));
      parent.rebind(cell, { kind: 'model', model: imageOf(inner) });
    }
  }
  return imageOf(top);
}

/** Replaces instances by their contents, at every level, but for those that it `keeps`. */
export function ungroup(top: Model, keeps: KeepsInstance): Model {
  return withEachModel(top, (model) => flatten(model, keeps));
}

/** Gives each instance a model of its own, so that a change to one reaches no other. Further copies are `name_1`, … */
export function uniquify(top: Model): Model {
  const taken = new Set(modelsBelow(top).map(({ entity }) => entity.name));
  const copies = new Map<Model, number>();
  const ownCopyOf = (model: Model): Model => {
    const { name, ports } = model.entity;
    let suffix = copies.get(model) ?? 0;
    while (suffix > 0 && taken.has(`${name}_${suffix}`)) suffix++;
    copies.set(model, suffix + 1);
    const entity = suffix === 0 ? model.entity : new Entity(`${name}_${suffix}`, ports);
    taken.add(entity.name);
    const copy = model.copy('unique', entity);
    copy.attributes = { ...model.attributes, [MODULE_NAME]: moduleNameOf(model) };
    return copy;
  };
  const parents = [ownCopyOf(top)];
  for (const parent of parents) {
    for (const [cell, inner] of instancesOf(parent)) {
      const model = ownCopyOf(inner);
      parent.rebind(cell, { kind: 'model', model });
      parents.push(model);
    }
  }
  return parents[0];
}

/** Tools divide a flattened path by dots or by slashes, and some keep the marks of an escaped name. */
export function pathKeyOf(name: string): string {
  return name.replace(/[\\ ]/g, '').replaceAll('.', '/');
}
