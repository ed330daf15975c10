import { DONT_TOUCH, INSTANCE_PATH, isSet, MODULE_NAME, SOURCE_FILE } from './attributes.ts';
import { type Model, NONE } from './model.ts';
import { ModelBuilder } from './model-builder.ts';
import { bitsByPort } from './ports.ts';

/** One use of a model, with the flat net on each of its input and output bits. */
interface Occurrence {
  readonly model: Model;
  readonly prefix: string;
  readonly pins: Int32Array;
  readonly line: number;
  readonly isDontTouch: boolean;
}

/** Whether an instance stays one. */
export type KeepsInstance = (parent: Model, cell: number) => boolean;

/**
 * A model of the same entity with no instances but those that it `keeps`; a model that has no others is returned
 * itself. Inner cells and nets are named by their path, as `adder/carry`, and a net that crosses a port keeps its
 * outermost name, unless it is the state of a register that is not mapped yet.
 */
export function flatten(top: Model, keeps: KeepsInstance = () => false): Model {
  for (let cell = 0; cell < top.cellCount; cell++) {
    if (top.hasCell(cell) && top.master(cell).kind === 'model' && !keeps(top, cell))
      return flattenWithNets(top, keeps).flat;
  }
  return top;
}

/** Also tells what became of each model's nets. Of a model with several instances, it tells of one. */
export function flattenWithNets(
  top: Model,
  keeps: KeepsInstance = () => false,
): { flat: Model; flatNetOf(model: Model, net: number): number } {
  const builder = new ModelBuilder(top.file ?? top.entity.name);
  builder.attributes = top.attributes;
  const inputs = top.entity.inputNames.map((name) => builder.addNet(name));
  const outputs = Array.from(top.outputs, () => builder.addNet());
  const pins = Int32Array.from(inputs.concat(outputs));
  const pending: Occurrence[] = [{ model: top, prefix: '', pins, line: 0, isDontTouch: false }];
  const builderNets = new Map<Model, Int32Array>();
  for (let occurrence = pending.pop(); occurrence; occurrence = pending.pop()) {
    const { instances, images } = expand(builder, occurrence, keeps);
    builderNets.set(occurrence.model, images);
    for (const inner of instances.reverse()) pending.push(inner);
  }
  const flat = top.entity.addModel(`${top.name}, flat`);
  const flatNets = builder.build(flat, { inputs, outputs });
  flat.dontCare = top.dontCare;
  return { flat, flatNetOf: (model, net) => flatNets[builderNets.get(model)?.[net] ?? NONE] ?? NONE };
}

/** The name by which the user knows the model. */
export function moduleNameOf(model: Model): string {
  return String(model.attributes[MODULE_NAME] ?? model.entity.name);
}

export function instanceName(parent: Model, cell: number, inner: Model): string {
  return parent.cellName(cell) ?? `${inner.entity.name}_${cell}`;
}

/** Copies the occurrence's own cells, and returns its instances. */
function expand(
  builder: ModelBuilder,
  { model, prefix, pins, line, isDontTouch }: Occurrence,
  keeps: KeepsInstance,
): { instances: Occurrence[]; images: Int32Array } {
  const pathOf = (name: string | undefined): string | undefined => (name === undefined ? undefined : prefix + name);
  const images = new Int32Array(model.netCount).fill(NONE);
  images.set(pins.subarray(0, model.inputs.length));
  const imageOf = (net: number): number => {
    if (net === NONE) return NONE;
    if (images[net] === NONE) images[net] = builder.addNet(pathOf(model.netName(net)));
    return images[net];
  };
  for (const [bit, net] of model.outputs.entries()) {
    const outer = pins[model.inputs.length + bit];
    if (outer === NONE || net === NONE) continue;
    // The top's outputs are ports, not nets, so they have no name to hand down.
    const driver = model.driverCell(net);
    const isState = driver !== NONE && model.master(driver).kind === 'register' && model.netName(net) !== undefined;
    if (images[net] === NONE && prefix !== '' && !isState) images[net] = outer;
    else builder.join(outer, imageOf(net), line);
  }
  const instances: Occurrence[] = [];
  const ownPath = prefix.slice(0, -1);
  for (const cell of model.cells()) {
    const master = model.master(cell);
    const nets = model.netsOf(cell).map(imageOf);
    const name = master.kind === 'model' ? instanceName(model, cell, master.model) : model.cellName(cell);
    if (master.kind === 'model' && !keeps(model, cell)) {
      const isSealed = isDontTouch || model.isDontTouch(cell) || isSet(master.model.attributes[DONT_TOUCH]);
      const inner = { model: master.model, prefix: `${prefix}${name}/`, pins: nets, line: model.cellLine(cell) };
      instances.push({ ...inner, isDontTouch: isSealed });
      const [instance, module] = [prefix + name, moduleNameOf(master.model)];
      for (const [port, bits] of bitsByPort(master.model.entity.ports, [...nets])) {
        builder.buses.push({ name: `${instance}/${port.name}`, nets: bits, boundary: { instance, module, port } });
      }
      continue;
    }
    const { cellAttributes, cellCount } = builder;
    if (model.file && model.file !== builder.file) cellAttributes.set(cellCount, SOURCE_FILE, model.file);
    cellAttributes.assign(cellCount, model.cellAttributes.of(cell));
    if (prefix !== '') {
      const below = model.cellAttributes.get(cell, INSTANCE_PATH);
      cellAttributes.set(cellCount, INSTANCE_PATH, below === undefined ? ownPath : prefix + below);
    }
    if (isDontTouch && master.kind === 'library') cellAttributes.set(cellCount, DONT_TOUCH, 1);
    builder.addCell(master, nets, pathOf(name), model.cellLine(cell));
  }
  builder.netAttributes.adopt(model.netAttributes, (net) => images[net]);
  for (const { name, nets, boundary } of model.buses) {
    builder.buses.push({
      name: prefix + name,
      nets: nets.map((net) => images[net] ?? NONE),
      ...(boundary && { boundary: { ...boundary, instance: prefix + boundary.instance } }),
    });
  }
  return { instances, images };
}
