import { constantOf } from './master.ts';
import { Entity, type Master, type Model, NONE } from './model.ts';
import type { Port } from './ports.ts';

/** A flat model's cells and connections at one moment, as plain data: quick to take, and fit to send to a thread. */
export interface PackedNetlist {
  readonly name: string;
  readonly ports: readonly Port[];
  readonly masters: readonly Master[];
  /** The nets of each cell in turn: inputs, then outputs. */
  readonly pinNets: Int32Array;
  readonly outputs: Int32Array;
  readonly netCount: number;
  readonly netNames: ReadonlyMap<number, string>;
  /** By the place in `masters`. */
  readonly cellNames: ReadonlyMap<number, string>;
}

/** Constants that feed nothing are left out. */
export function packNetlist(model: Model): PackedNetlist {
  const masters: Master[] = [];
  const pinNets = new Int32Array(model.pinCount);
  const [netNames, cellNames] = [new Map<number, string>(), new Map<number, string>()];
  let pins = 0;
  for (let cell = 0; cell < model.cellCount; cell++) {
    if (!model.hasCell(cell)) continue;
    const master = model.master(cell);
    if (constantOf(master) !== undefined && model.fanout(model.outputNet(cell)) === 0) continue;
    const name = model.cellName(cell);
    if (name !== undefined) cellNames.set(masters.length, name);
    masters.push(master);
    const end = model.outputPin(cell, model.outputCount(cell));
    for (let pin = model.inputPin(cell, 0); pin < end; pin++) pinNets[pins++] = model.pinNets[pin];
  }
  for (let net = 0; net < model.netCount; net++) {
    const name = model.netName(net);
    if (name !== undefined) netNames.set(net, name);
  }
  const { entity, outputs, netCount } = model;
  return {
    name: entity.name,
    ports: entity.ports,
    masters,
    pinNets,
    outputs: outputs.slice(),
    netCount,
    netNames,
    cellNames,
  };
}

/** A new model, with the cells in their order and only the nets that are in use. */
export function unpackNetlist(packed: PackedNetlist, entity: Entity = new Entity(packed.name, packed.ports)): Model {
  const model = entity.addModel('netlist');
  const nets = new Int32Array(packed.netCount).fill(NONE);
  nets.set(model.inputs);
  const netOf = (old: number): number => {
    if (old !== NONE && nets[old] === NONE) nets[old] = model.addNet(packed.netNames.get(old));
    return old === NONE ? NONE : nets[old];
  };
  let pins = 0;
  for (const [place, master] of packed.masters.entries()) {
    const cell = model.addCell(master, [], packed.cellNames.get(place));
    const end = model.outputPin(cell, model.outputCount(cell));
    for (let pin = model.inputPin(cell, 0); pin < end; pin++) model.connect(pin, netOf(packed.pinNets[pins++]));
  }
  for (const [bit, net] of packed.outputs.entries()) model.setOutput(bit, netOf(net));
  return model;
}
