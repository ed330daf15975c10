import { Model } from './model.ts';

export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output';
  /** Makes the port a bus, declared as `[left:right]`. Its bits are listed from `right` to `left`. */
  readonly range?: { readonly left: number; readonly right: number };
}

/** A named group of nets, least significant first. */
export interface Bus {
  readonly name: string;
  readonly nets: readonly number[];
}

/** An interface, and the alternative models that implement it: its source, say, and a netlist. */
export class Entity {
  readonly name: string;
  readonly ports: readonly Port[];
  /** One name for each bit, in port order; a bit of a bus is `name[index]`. */
  readonly inputNames: readonly string[];
  readonly outputNames: readonly string[];
  readonly models = new Map<string, Model>();

  constructor(name: string, ports: readonly Port[]) {
    this.name = name;
    this.ports = ports;
    this.inputNames = ports.filter((port) => port.direction === 'input').flatMap(bitNames);
    this.outputNames = ports.filter((port) => port.direction === 'output').flatMap(bitNames);
  }

  /** An empty model with a net for each input bit. It replaces any earlier model of that name. */
  addModel(name: string): Model {
    const model = new Model(this, name);
    this.models.set(name, model);
    return model;
  }
}

/** The entities of one design. */
export class DesignLibrary {
  readonly entities = new Map<string, Entity>();

  addEntity(name: string, ports: readonly Port[]): Entity {
    const entity = new Entity(name, ports);
    this.entities.set(name, entity);
    return entity;
  }
}

export function bitNames({ name, range }: Port): string[] {
  if (!range) return [name];
  const step = range.left >= range.right ? 1 : -1;
  return Array.from(
    { length: Math.abs(range.left - range.right) + 1 },
    (_, bit) => `${name}[${range.right + bit * step}]`,
  );
}

/** Single-bit ports: the inputs, then the outputs. */
export function scalarPorts(inputs: readonly string[], outputs: readonly string[]): Port[] {
  return [
    ...inputs.map((name): Port => ({ name, direction: 'input' })),
    ...outputs.map((name): Port => ({ name, direction: 'output' })),
  ];
}
