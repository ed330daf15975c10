import { DONT_TOUCH, SOURCE_FILE } from '../../design/attributes.ts';
import { isThreeState, roleOf } from '../../design/master.ts';
import { Entity, type Model, NONE } from '../../design/model.ts';
import { scalarPorts } from '../../design/ports.ts';
import { ZERO } from '../../design/primitives.ts';
import type { Region } from '../../design/region.ts';

/** A module's netlist, with its net for each port bit of the part. */
export interface Stitched extends Region {
  /** The name in the whole design of each net that has one. */
  readonly wholeNames: ReadonlyMap<number, string>;
}

/**
 * What a flow may change of one module: all but its instances, break points, three-state cells and library cells that
 * are don't-touch. Each net to or from those gets a stub port, after the module's own ports. Cells keep their indices,
 * and nets have the names that the whole design, and so its constraints, know them by.
 */
export class Part implements Region {
  readonly module: Model;
  readonly model: Model;
  readonly inputNets: readonly number[];
  readonly outputNets: readonly number[];
  private readonly path: string;
  private readonly kept: readonly number[];
  private readonly ownNames = new Map<string, string | undefined>();

  constructor(module: Model, path: string, wholeNameOf: (net: number) => string | undefined) {
    this.module = module;
    this.path = path;
    this.kept = module.cells().filter((cell) => isKept(module, cell));
    const pinsOf = (cell: number, side: 'inputs' | 'outputs'): number[] => {
      const nets = [...module.netsOf(cell)];
      const outputs = nets.splice(module.inputCount(cell));
      return (side === 'inputs' ? nets : outputs).filter((net) => net !== NONE);
    };
    const fromKept = this.kept.flatMap((cell) => pinsOf(cell, 'outputs'));
    const toKept = [...new Set(this.kept.flatMap((cell) => pinsOf(cell, 'inputs')))];
    this.inputNets = [...module.inputs, ...fromKept];
    const given = new Set(this.inputNets);
    this.outputNets = [...module.outputs, ...toKept.filter((net) => !given.has(net))];
    this.model = this.entityOf(path === '').addModel('part');
    this.fill(wholeNameOf);
  }

  /** The module again, with `netlist` in the place of the part. A break point leaves only its net behind. */
  stitch(netlist: Model, innerOf: (module: Model) => Model): Stitched {
    const { module, inputNets, outputNets } = this;
    const { entity } = module;
    // Registers without a clock have gained a port for it.
    const added = netlist.entity.ports.slice(this.model.entity.ports.length);
    const model = (added.length > 0 ? new Entity(entity.name, [...entity.ports, ...added]) : entity).addModel(
      'netlist',
    );
    model.attributes = module.attributes;
    const images = new Int32Array(netlist.netCount).fill(NONE);
    images.set(module.inputs);
    if (added.length > 0) images[inputNets.length] = module.inputs.length;
    const stubs = new Map(outputNets.map((net, bit) => [net, netlist.outputs[bit]]));
    for (const [bit, net] of inputNets.entries()) stubs.set(net, bit);
    const breaks = this.kept.filter((cell) => roleOf(module.master(cell)) === 'break');
    const joins = new Map(
      breaks.map((cell) => [stubs.get(module.outputNet(cell)), stubs.get(module.inputNet(cell, 0))]),
    );
    const wholeNames = new Map<number, string>();
    const imageOf = (start: number | undefined): number => {
      let net = start ?? NONE;
      while (joins.has(net)) net = joins.get(net) ?? NONE;
      if (net === NONE || images[net] !== NONE) return images[net] ?? NONE;
      const name = net < inputNets.length ? undefined : netlist.netName(net);
      images[net] = model.addNet(name === undefined ? undefined : this.ownNames.get(name));
      if (name !== undefined) wholeNames.set(images[net], name);
      return images[net];
    };
    for (let cell = 0; cell < netlist.cellCount; cell++) {
      if (netlist.hasCell(cell))
        model.addCell(
          netlist.master(cell),
          netlist.netsOf(cell).map(imageOf),
          this.ownCellName(netlist.cellName(cell)),
        );
      else model.removeCell(model.addCell(ZERO, []));
    }
    for (const cell of this.kept.filter((kept) => roleOf(module.master(kept)) !== 'break')) {
      const master = module.master(cell);
      const nets = module.netsOf(cell).map((net) => imageOf(stubs.get(net)));
      const bound = master.kind === 'model' ? { ...master, model: innerOf(master.model) } : master;
      model.cellAttributes.assign(model.addCell(bound, nets, module.cellName(cell)), module.cellAttributes.of(cell));
    }
    for (const bit of module.outputs.keys()) model.setOutput(bit, imageOf(netlist.outputs[bit]));
    for (const [net, stub] of stubs) this.restoreName(model, imageOf(stub), net);
    const imagesOf = (nets: readonly number[]): number[] => nets.map((net) => imageOf(stubs.get(net)));
    return { model, inputNets: imagesOf(inputNets), outputNets: imagesOf(outputNets), wholeNames };
  }

  /** Constraints name a register by its whole path. */
  private ownCellName(name: string | undefined): string | undefined {
    return name?.startsWith(this.path) ? name.slice(this.path.length) : name;
  }

  private restoreName(model: Model, image: number, net: number): void {
    if (image === NONE || model.isInput(image)) return;
    const { module } = this;
    const mark = module.netAttributes.get(net, DONT_TOUCH);
    if (mark !== undefined) model.netAttributes.set(image, DONT_TOUCH, mark);
    if (mark !== undefined || model.netName(image) === undefined) model.setNetName(image, module.netName(net));
  }

  private entityOf(isTop: boolean): Entity {
    const { entity, inputs, outputs } = this.module;
    const stubs = (prefix: string, from: number, to: number): string[] =>
      Array.from({ length: to - from }, (_, k) => `stub ${prefix} ${from + k}`);
    const ports = scalarPorts(
      stubs('in', isTop ? inputs.length : 0, this.inputNets.length),
      stubs('out', isTop ? outputs.length : 0, this.outputNets.length),
    );
    return new Entity(entity.name, isTop ? [...entity.ports, ...ports] : ports);
  }

  private fill(wholeNameOf: (net: number) => string | undefined): void {
    const { module, model } = this;
    model.file = module.file;
    const images = new Map(this.inputNets.map((net, bit) => [net, bit])).set(NONE, NONE);
    const imageOf = (net: number): number => {
      if (!images.has(net)) {
        const name = wholeNameOf(net);
        if (name !== undefined) this.ownNames.set(name, module.netName(net));
        images.set(net, model.addNet(name));
      }
      return images.get(net) as number;
    };
    const kept = new Set(this.kept);
    for (let cell = 0; cell < module.cellCount; cell++) {
      if (module.hasCell(cell) && !kept.has(cell)) {
        model.addCell(
          module.master(cell),
          module.netsOf(cell).map(imageOf),
          module.cellName(cell),
          module.cellLine(cell),
        );
        model.cellAttributes.set(cell, SOURCE_FILE, module.locationOf(cell).file);
      } else model.removeCell(model.addCell(ZERO, []));
    }
    for (const [bit, net] of this.outputNets.entries()) model.setOutput(bit, imageOf(net));
    for (const [net, image] of images) if (net !== NONE) model.setWire(image, module.wire(net));
  }
}

function isKept(module: Model, cell: number): boolean {
  const master = module.master(cell);
  if (master.kind === 'library' && module.isDontTouch(cell)) return true;
  return master.kind === 'model' || roleOf(master) === 'break' || isThreeState(master);
}
